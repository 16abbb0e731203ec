//! What was found by reading statements together with the rest of their program.

use std::ops::Range;

use super::lint::Lint;

/// A file, and the indices of some of its pieces.
pub(crate) type Window = (usize, Range<usize>);

#[derive(Default)]
pub(crate) struct Review {
    /// The pieces that were read, unless those are all.
    pub window: Option<Window>,
    /// Each lint with its file, and the offset that its spans count from.
    pub found: Vec<(usize, usize, Lint)>,
    /// The clauses in which a slip keeps an atom or a comparison from ever holding.
    pub slips: Vec<usize>,
}
