//! Keeps a chunk's lowering for as long as all that it depended on stays the same.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::souffle::edit::lower_with_gates;
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::lower::{Context, Lowered, Reading};
use crate::souffle::parse::chunk::Chunk;
use crate::souffle::parse::texts::{Text, Texts};

/// One row for each text, with a memo for each of its chunks that something reads.
#[derive(Default)]
pub struct Memos {
    pub rows: Vec<Vec<Option<Memo>>>,
}

impl Memos {
    /// Moves each memo to where its chunk is now.
    pub fn follow(&mut self, texts: &Texts) {
        let memos = self.rows.drain(..).flatten().flatten();
        let mut known: FxHashMap<_, _> = memos.map(|memo| (Arc::as_ptr(&memo.chunk), memo)).collect();
        let row =
            |text: &Text| text.chunks().iter().map(|(_, chunk)| known.remove(&Arc::as_ptr(chunk))).collect();
        self.rows = texts.all.iter().map(row).collect();
    }
}

pub struct Memo {
    chunk: Arc<Chunk>,
    readings: SmallVec<[Reading; 1]>,
    restrictions: Restrictions,
    is_frozen: bool,
    layout: u64,
    pub lowered: Lowered,
}

impl Memo {
    pub fn new(chunk: Arc<Chunk>, context: Context, layout: u64) -> Self {
        let Context { readings, restrictions, is_frozen, .. } = context;
        Self {
            chunk,
            readings: readings.into(),
            restrictions: restrictions.clone(),
            is_frozen,
            layout,
            lowered: lower_with_gates(context),
        }
    }

    pub fn serves(&self, context: &Context, layout: u64) -> bool {
        (&self.restrictions, self.is_frozen, self.layout) == (context.restrictions, context.is_frozen, layout)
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
