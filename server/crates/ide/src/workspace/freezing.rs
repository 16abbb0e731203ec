//! Keeps rewrites out of the members that other programs may depend on.
//!
//! Their clauses get the gate that refuses every change, so the analysis relies on nothing that they would gain.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use dialects::{FileRole, Piece, Program, SharedFile};
use filtering::Clause;
use rustc_hash::FxHashMap;

use super::Project;

/// Why a member is never edited.
pub(crate) enum Freeze {
    /// It lies outside the searched root, so the programs that include it are not known.
    Unsearched,
    /// This other program includes it, and is not analysed.
    Shared(Arc<Path>),
}

/// By the index of the file.
pub(crate) type Frozen = BTreeMap<usize, Freeze>;

/// Each piece with its frozen copy, by the piece's address. The analysis keeps results for the same copy.
#[derive(Default)]
pub(super) struct Freezer(FxHashMap<usize, [Arc<Piece>; 2]>);

impl Freezer {
    pub fn freeze(&mut self, project: &Project, program: &mut Program, shared: Vec<SharedFile>) -> Frozen {
        let (mut before, mut frozen) = (std::mem::take(&mut self.0), Frozen::new());
        for (index, file) in
            program.files.iter_mut().enumerate().filter(|(_, file)| file.role == FileRole::Member)
        {
            let freeze = match shared.iter().find(|shared| shared.path == file.path) {
                _ if !project.may_edit(&file.path) => Freeze::Unsearched,
                Some(shared) => Freeze::Shared(shared.includer.clone()),
                None => continue,
            };
            frozen.insert(index, freeze);
            for placed in file.pieces.iter_mut().filter(|placed| !placed.piece.rules.is_empty()) {
                let address = Arc::as_ptr(&placed.piece).addr();
                let pair =
                    || before.remove(&address).unwrap_or_else(|| [placed.piece.clone(), copy(&placed.piece)]);
                placed.piece = self.0.entry(address).or_insert_with(pair)[1].clone();
            }
        }
        frozen
    }
}

fn copy(piece: &Piece) -> Arc<Piece> {
    let mut piece = piece.clone();
    for text in &mut piece.rules {
        text.clause = Clause::new(text.clause.rules().to_vec(), filtering::Frozen);
    }
    Arc::new(piece)
}
