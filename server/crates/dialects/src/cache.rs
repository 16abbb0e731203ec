//! The cache of lowered statements, which all dialects share.
//!
//! A chunk's meaning depends on its text and on a *context*: what the rest of the program says of its names.
//! A chunk is lowered again only if one of the two has changed.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use crate::parallel;
use crate::syntax::Recut;

/// One memo for each chunk of a [`Document`](crate::syntax::Document), in order.
pub(crate) struct Cache<Context, Lowered> {
    memos: Vec<Memo<Context, Lowered>>,
}

pub(crate) struct Memo<Context, Lowered> {
    /// The context that the chunk was lowered in. It is `None` if `lowered` serves in no context.
    pub context: Option<Context>,
    pub lowered: Lowered,
}

impl<Context, Lowered> Default for Cache<Context, Lowered> {
    fn default() -> Self {
        Self { memos: Vec::new() }
    }
}

impl<Context, Lowered: Default> Default for Memo<Context, Lowered> {
    fn default() -> Self {
        Self { context: None, lowered: Lowered::default() }
    }
}

impl<Context, Lowered> Memo<Context, Lowered> {
    pub fn new(context: Context, lowered: Lowered) -> Self {
        Self { context: Some(context), lowered }
    }
}

impl<Context: PartialEq + Send + Sync, Lowered: Default + Send + Sync> Cache<Context, Lowered> {
    pub fn memos(&self) -> &[Memo<Context, Lowered>] {
        &self.memos
    }

    pub fn all(&self) -> Range<usize> {
        0..self.memos.len()
    }

    /// Follows an edit of the document. Returns the indices of the chunks that were cut again.
    pub fn follow(&mut self, recut: Recut<Memo<Context, Lowered>>) -> Range<usize> {
        recut.apply(&mut self.memos)
    }

    /// Lowers those of the chunks again whose context is not the one that they were lowered in.
    ///
    /// `context` gives a chunk's present context, or `None` if the chunk needs none. Both functions get its index.
    pub fn renew(
        &mut self,
        chunks: Range<usize>,
        mut context: impl FnMut(usize, &Memo<Context, Lowered>) -> Option<Context>,
        lower: impl Fn(usize, &Context, &Lowered) -> Lowered + Sync,
    ) {
        let stale = chunks.clone().zip(&mut self.memos[chunks]).filter_map(|(index, memo)| {
            let context = context(index, memo).filter(|context| memo.context.as_ref() != Some(context))?;
            Some((index, context, memo))
        });
        parallel::map(stale.collect(), |(index, context, memo)| {
            memo.lowered = lower(index, &context, &memo.lowered);
            memo.context = Some(context);
        });
    }

    /// Makes the next [`Self::renew`] lower the chunk again, for a reason that its context does not show.
    pub fn forget(&mut self, chunk: usize) {
        self.memos[chunk].context = None;
    }
}

/// Stands for a value that is only ever compared with its later states.
pub(crate) fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
