//! Lays the lowered chunks of one text over its source.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::caches::Kept;
use super::plan::Plan;
use crate::cache::Memo;
use crate::changes::Pieces;
use crate::{Piece, Span};

pub struct FilePieces<'a> {
    plan: &'a Plan<'a>,
    memos: &'a [Memo<u64, Kept>],
    /// The pieces that are not simply that of their one chunk, by their indices.
    own: FxHashMap<usize, Arc<Piece>>,
}

impl<'a> FilePieces<'a> {
    pub fn new(plan: &'a Plan, memos: &'a [Memo<u64, Kept>]) -> Self {
        let shared = plan.groups.iter().enumerate().filter(|(_, group)| group.chunks.len() > 1);
        let own =
            shared.map(|(index, group)| (index, merge(&memos[group.chunks.clone()], group.source.len())));
        Self { plan, memos, own: own.collect() }
    }

    /// The piece in which a name ends, with its start, unless the name's `extent` starts before it.
    pub fn around(&mut self, name: &Span, extent: &Span) -> Option<(usize, &mut Piece)> {
        let index = match &self.plan.groups[..] {
            [] => self.plan.text.spans().partition_point(|span| span.end < name.end),
            groups => groups.partition_point(|group| group.source.end < name.end),
        };
        let (start, piece) = (index < self.count()).then(|| self.get(index))?;
        let piece = (start <= extent.start).then(|| piece.clone())?;
        Some((start, Arc::make_mut(self.own.entry(index).or_insert(piece))))
    }
}

impl Pieces for FilePieces<'_> {
    fn count(&self) -> usize {
        if self.plan.groups.is_empty() { self.memos.len() } else { self.plan.groups.len() }
    }

    fn get(&self, index: usize) -> (usize, &Arc<Piece>) {
        let (start, chunk) = match self.plan.groups.get(index) {
            Some(group) => (group.source.start, group.chunks.start),
            None => (self.plan.text.spans()[index].start, index),
        };
        (start, self.own.get(&index).unwrap_or(&self.memos[chunk].lowered.piece))
    }
}

fn merge(memos: &[Memo<u64, Kept>], len: usize) -> Arc<Piece> {
    let read: Vec<&Kept> = memos.iter().map(|memo| &memo.lowered).filter(|kept| kept.is_read).collect();
    if let [only] = read[..] {
        return only.piece.clone();
    }
    let mut merged = Piece { len, ..Piece::default() };
    for part in read.iter().map(|kept| Piece::clone(&kept.piece)) {
        merged.rules.extend(part.rules);
        merged.facts.extend(part.facts);
        merged.marks.extend(part.marks);
        merged.symbols.extend(part.symbols);
        merged.problems.extend(part.problems);
        merged.comments.extend(part.comments);
    }
    merged.symbols.sort_by_key(|occurrence| occurrence.span.start);
    merged.symbols.dedup();
    merged.problems.dedup();
    Arc::new(merged)
}
