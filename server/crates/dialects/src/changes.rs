//! What an edit changed in a program. A piece keeps its `Arc` for as long as it means the same, so that is its id.

use std::ops::Range;
use std::sync::Arc;

use crate::syntax::splice;
use crate::{Piece, Placed, Program, SourceFile};

#[non_exhaustive]
pub enum Changes {
    /// The program has other files, or they have other roles.
    Files,
    /// It has the same files, and the same pieces but for these. They are in the program's order.
    /// The marks and problems of a whole file, and the notation, may differ in any case.
    Pieces(Vec<Splice>),
}

/// A run of pieces that took the place of another.
#[non_exhaustive]
pub struct Splice {
    pub file: usize,
    /// The indices of the new pieces, in the file as it is now.
    pub added: Range<usize>,
    pub removed: Vec<Arc<Piece>>,
}

/// Makes a program's files out of those of an earlier program, and notes how they differ.
///
/// It compares only the addresses of pieces, and so never touches a piece that stays.
#[derive(Default)]
pub(crate) struct Patcher {
    earlier: Vec<SourceFile>,
    /// How many files it has filled.
    count: usize,
    has_other_files: bool,
    splices: Vec<Splice>,
}

/// The pieces of one file, each with its start.
pub(crate) trait Pieces {
    fn count(&self) -> usize;
    fn get(&self, index: usize) -> (usize, &Arc<Piece>);
}

impl Pieces for [Placed] {
    fn count(&self) -> usize {
        self.len()
    }

    fn get(&self, index: usize) -> (usize, &Arc<Piece>) {
        (self[index].start, &self[index].piece)
    }
}

impl Patcher {
    /// Replaces the program with the one that `read` gives, which must pass each file to [`Self::fill`], in order.
    pub fn update(program: &mut Program, read: impl FnOnce(&mut Self) -> Program) -> Changes {
        let mut patcher = Self { earlier: std::mem::take(&mut program.files), ..Self::default() };
        *program = read(&mut patcher);
        match patcher.has_other_files || patcher.count != patcher.earlier.len() {
            true => Changes::Files,
            false => Changes::Pieces(patcher.splices),
        }
    }

    /// Gives the program's next file its pieces.
    pub fn fill(&mut self, file: &mut SourceFile, pieces: &(impl Pieces + ?Sized)) {
        let is_same = |earlier: &&mut SourceFile| (&earlier.path, earlier.role) == (&file.path, file.role);
        let earlier = self.earlier.get_mut(self.count).filter(is_same);
        self.has_other_files |= earlier.is_none();
        file.pieces = earlier.map(|earlier| std::mem::take(&mut earlier.pieces)).unwrap_or_default();
        self.patch(&mut file.pieces, pieces);
        self.count += 1;
    }

    /// An edit adds or removes pieces in one place. Any other piece that it changes is replaced one for one.
    fn patch(&mut self, row: &mut Vec<Placed>, pieces: &(impl Pieces + ?Sized)) {
        let mut index = 0;
        while index < row.len().min(pieces.count()) {
            let (start, piece) = pieces.get(index);
            if Arc::ptr_eq(&row[index].piece, piece) {
                row[index].start = start;
                index += 1;
                continue;
            }
            // The pieces are added or removed here if the two rows agree after that.
            let rest = row.len().min(pieces.count()) - index;
            let (old_end, new_end) = (row.len() - rest, pieces.count() - rest);
            let (old_end, new_end) = match Arc::ptr_eq(&row[old_end].piece, pieces.get(new_end).1) {
                true => (old_end, new_end),
                false => (index + 1, index + 1),
            };
            self.replace(row, index..old_end, pieces, index..new_end);
            index = new_end;
        }
        if row.len() != pieces.count() {
            self.replace(row, index..row.len(), pieces, index..pieces.count());
        }
    }

    fn replace(
        &mut self,
        row: &mut Vec<Placed>,
        replaced: Range<usize>,
        pieces: &(impl Pieces + ?Sized),
        added: Range<usize>,
    ) {
        let removed = row[replaced.clone()].iter().map(|placed| placed.piece.clone());
        match self.splices.last_mut().filter(|last| (last.file, last.added.end) == (self.count, added.start))
        {
            Some(last) => {
                last.added.end = added.end;
                last.removed.extend(removed);
            }
            None => self.splices.push(Splice {
                file: self.count,
                added: added.clone(),
                removed: removed.collect(),
            }),
        }
        let placed = |(start, piece): (usize, &Arc<Piece>)| Placed { start, piece: piece.clone() };
        splice(row, replaced, added.map(|index| placed(pieces.get(index))).collect());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_splices_turn_any_row_into_any_other() {
        let pool: Vec<Arc<Piece>> = (0..3).map(|len| Arc::new(Piece { len, ..Piece::default() })).collect();
        // The digits of a number in base 3, but for the leading one.
        let row = |number: usize| -> Vec<Placed> {
            let digits =
                std::iter::successors(Some(number), |rest| Some(rest / 3)).take_while(|rest| *rest > 2);
            digits.map(|rest| Placed { start: rest, piece: pool[rest % 3].clone() }).collect()
        };
        let shown =
            |row: &[Placed]| row.iter().map(|placed| (placed.start, placed.piece.len)).collect::<Vec<_>>();
        for (old, new) in (0..160).flat_map(|old| (0..160).map(move |new| (old, new))) {
            let (mut patcher, mut patched, new) = (Patcher::default(), row(old), row(new));
            patcher.patch(&mut patched, &new[..]);
            assert_eq!(shown(&patched), shown(&new));
            let mut undone: Vec<usize> = new.iter().map(|placed| placed.piece.len).collect();
            for Splice { added, removed, .. } in patcher.splices.into_iter().rev() {
                undone.splice(added, removed.iter().map(|piece| piece.len));
            }
            assert!(undone.into_iter().eq(row(old).iter().map(|placed| placed.piece.len)));
        }
    }
}
