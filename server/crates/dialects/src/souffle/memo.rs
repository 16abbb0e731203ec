//! Keeps a chunk's lowering for as long as all that it depended on stays the same.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use super::chunk::Chunk;
use super::effects::Caution;
use super::lowering::{Context, Lowered, Reading, lower};

/// They lie in one row for each text, since every keystroke goes through all of them.
#[derive(Clone)]
pub struct Slot {
    pub chunk: Arc<Chunk>,
    /// `None` if nothing reads the chunk.
    pub memo: Option<Memo>,
}

#[derive(Clone)]
pub struct Memo {
    readings: SmallVec<[Reading; 1]>,
    caution: Caution,
    is_frozen: bool,
    layout: u64,
    pub lowered: Lowered,
}

impl Memo {
    pub fn new(context: Context, layout: u64) -> Self {
        let Context { readings, caution, is_frozen, .. } = context;
        Self {
            readings: readings.into(),
            caution: caution.clone(),
            is_frozen,
            layout,
            lowered: lower(context),
        }
    }

    pub fn serves(&self, context: &Context, layout: u64) -> bool {
        (&self.caution, self.is_frozen, self.layout) == (context.caution, context.is_frozen, layout)
            && *self.readings == *context.readings
    }
}

/// A hash of how macros map a chunk to its piece. `source` is that of the piece's source, and `start`
/// the place of its text.
pub fn layout(context: &Context, source: u64, start: usize) -> u64 {
    let constants = context.units.iter().flat_map(|unit| unit.constants_in(context.span));
    let constants = constants.map(|(value, used)| {
        (value.start - start, value.end - start, &used.names, used.settled, used.always_defined)
    });
    hash((source, context.span.start - start, constants.collect::<Vec<_>>()))
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
