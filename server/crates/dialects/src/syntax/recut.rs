//! What an edit did to the chunks of a document, for the rows that hold one item for each chunk.

use std::ops::Range;

pub struct Recut<T> {
    /// How many chunks at the start and at the end of the text were not cut again.
    pub(super) kept: [usize; 2],
    /// The chunks between those.
    pub(super) chunks: Vec<Cut<T>>,
}

pub(super) enum Cut<T> {
    /// It has the text of one of the replaced chunks, which is counted from the first of them.
    Same(usize),
    New(T),
}

impl<T> Recut<T> {
    /// The indices of the chunks that are replaced, if there were `count` before the edit.
    pub fn replaced(&self, count: usize) -> Range<usize> {
        self.kept[0]..count - self.kept[1]
    }

    /// The same edit for another row, whose new items start out as the default.
    pub fn for_other_row<Other: Default>(&self) -> Recut<Other> {
        let blank = |cut: &Cut<T>| match cut {
            Cut::Same(index) => Cut::Same(*index),
            Cut::New(_) => Cut::New(Other::default()),
        };
        Recut { kept: self.kept, chunks: self.chunks.iter().map(blank).collect() }
    }

    /// Returns the indices of the items that took the place of the replaced ones.
    pub fn apply(self, row: &mut Vec<T>) -> Range<usize>
    where
        T: Default,
    {
        let (replaced, added) = (self.replaced(row.len()), self.kept[0]..self.kept[0] + self.chunks.len());
        let items = self.chunks.into_iter().map(|cut| match cut {
            Cut::Same(index) => std::mem::take(&mut row[replaced.start + index]),
            Cut::New(item) => item,
        });
        let items = items.collect();
        splice(row, replaced, items);
        added
    }
}

/// Replaces a run of a long row. The row grows by an eighth, where a `Vec` would double.
pub(crate) fn splice<T>(row: &mut Vec<T>, replaced: Range<usize>, mut items: Vec<T>) {
    if row.is_empty() {
        items.shrink_to_fit();
        return *row = items;
    }
    let growth = items.len().saturating_sub(replaced.len());
    if row.len() + growth > row.capacity() {
        row.reserve_exact(growth + row.len() / 8);
    }
    row.splice(replaced, items);
}
