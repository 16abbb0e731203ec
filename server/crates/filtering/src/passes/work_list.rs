//! What one pass has left to compute.

use std::collections::BinaryHeap;

/// The ids whose results may be out of date. It outlasts a cancelled analysis, and may hold ids that have gone.
#[derive(Default)]
pub(super) struct WorkList {
    is_listed: Vec<bool>,
    unranked: Vec<usize>,
    ranked: BinaryHeap<(i64, usize)>,
}

impl WorkList {
    pub fn add(&mut self, id: usize) {
        self.is_listed.resize(self.is_listed.len().max(id + 1), false);
        if !std::mem::replace(&mut self.is_listed[id], true) {
            self.unranked.push(id);
        }
    }

    /// Takes out the id with the highest rank. An id that has gone has no rank, and is dropped.
    pub fn pop(&mut self, rank: impl Fn(usize) -> Option<i64>) -> Option<usize> {
        for id in self.unranked.drain(..) {
            match rank(id) {
                Some(rank) => self.ranked.push((rank, id)),
                None => self.is_listed[id] = false,
            }
        }
        let Some((_, id)) = self.ranked.pop() else {
            // The first analysis lists every id, and later ones need little room.
            (self.unranked, self.ranked) = Default::default();
            return None;
        };
        self.is_listed[id] = false;
        Some(id)
    }

    /// Must be called after an edit, which may change ranks.
    pub fn forget_ranks(&mut self) {
        self.unranked.extend(self.ranked.drain().map(|(_, id)| id));
    }
}

impl Extend<usize> for WorkList {
    fn extend<Ids: IntoIterator<Item = usize>>(&mut self, ids: Ids) {
        ids.into_iter().for_each(|id| self.add(id));
    }
}
