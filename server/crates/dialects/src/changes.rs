//! What an edit changed in a program. A piece keeps its `Arc` for as long as it means the same, so that is its id.

use std::sync::Arc;

use filtering::edited;

use crate::{Piece, Program};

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
    pub added: std::ops::Range<usize>,
    pub removed: Vec<Arc<Piece>>,
}

impl Changes {
    /// Finds the changes by comparing all pieces.
    pub(crate) fn between(old: &Program, new: &Program) -> Self {
        let files = || old.files.iter().zip(&new.files);
        if old.files.len() != new.files.len()
            || files().any(|(old, new)| (&old.path, old.role) != (&new.path, new.role))
        {
            return Self::Files;
        }
        let splices = files().enumerate().map(|(file, (old, new))| {
            let (removed, added) =
                edited(&old.pieces, &new.pieces, |old, new| Arc::ptr_eq(&old.piece, &new.piece));
            let added = removed.start..removed.start + added.len();
            Splice {
                file,
                added,
                removed: old.pieces[removed].iter().map(|placed| placed.piece.clone()).collect(),
            }
        });
        Self::Pieces(
            splices.filter(|splice| !splice.added.is_empty() || !splice.removed.is_empty()).collect(),
        )
    }
}
