//! Limits the remarks on a large file to those near the offset that the user is at.

use std::ops::Range;

use crate::Model;

/// An editor gets this many remarks on rules, those nearest to where the user is. More would only slow it.
pub const MAX_REMARKS: usize = 250;

/// What `find` gives for the clauses of a file, in order. With a `focus`, it is asked only for as much on either
/// side as [`keep_nearest`] could keep.
pub(super) fn around<Found: DoubleEndedIterator>(
    model: &Model,
    file: usize,
    focus: Option<usize>,
    find: impl Fn(Range<usize>) -> Found,
) -> Vec<Found::Item> {
    let clauses = model.clauses_in(file, &(0..usize::MAX));
    let Some(focus) = focus else { return find(clauses).collect() };
    let near = model.clauses_in(file, &(focus..focus));
    let middle = near.start + near.take_while(|clause| model.rule(*clause).span().end < focus).count();
    let mut found: Vec<_> = find(clauses.start..middle).rev().take(MAX_REMARKS).collect();
    found.reverse();
    found.extend(find(middle..clauses.end).take(MAX_REMARKS));
    found
}

/// Keeps the [`MAX_REMARKS`] that lie around the `focus`. The remarks must be in order.
pub(super) fn keep_nearest<T>(remarks: &mut Vec<T>, focus: Option<usize>, offset: impl Fn(&T) -> usize) {
    if let Some(focus) = focus.filter(|_| remarks.len() > MAX_REMARKS) {
        let nearest = remarks.partition_point(|remark| offset(remark) < focus);
        remarks.drain(..nearest.saturating_sub(MAX_REMARKS / 2).min(remarks.len() - MAX_REMARKS));
        remarks.truncate(MAX_REMARKS);
    }
}
