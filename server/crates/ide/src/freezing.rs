//! Keeps rewrites out of the members that other programs may depend on.
//!
//! Their clauses get the gate that refuses every change, so the analysis relies on nothing that they would gain.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use dialects::{FileRole, Piece, Program, SharedFile};
use filtering::Clause;
use rustc_hash::FxHashMap;

use crate::project::Project;

/// Why a member is never edited.
pub(crate) enum Freeze {
    /// It lies outside the searched root, so the programs that include it are not known.
    Unsearched,
    /// This other program includes it, and is not analysed.
    Shared(Arc<Path>),
}

/// By the index of the file.
pub(crate) type Frozen = BTreeMap<usize, Freeze>;

#[derive(Default)]
pub(crate) struct Freezer {
    /// Each piece with its frozen copy, by the piece's address. The analysis keeps results for the same copy.
    copies: FxHashMap<usize, [Arc<Piece>; 2]>,
    /// The pieces that the last program lost, each with the index of its file and its own index there.
    replaced: Vec<(usize, usize, Arc<Piece>)>,
}

impl Freezer {
    pub fn freeze(&mut self, project: &Project, program: &mut Program, shared: Vec<SharedFile>) -> Frozen {
        let (mut before, mut frozen) = (std::mem::take(&mut self.copies), Frozen::new());
        self.replaced.clear();
        for (index, file) in
            program.files.iter_mut().enumerate().filter(|(_, file)| file.role == FileRole::Member)
        {
            let freeze = match shared.iter().find(|shared| shared.path == file.path) {
                _ if !project.may_edit(&file.path) => Freeze::Unsearched,
                Some(shared) => Freeze::Shared(shared.includer.clone()),
                None => continue,
            };
            frozen.insert(index, freeze);
            for (at, placed) in
                file.pieces.iter_mut().enumerate().filter(|(_, placed)| !placed.piece.rules.is_empty())
            {
                self.replaced.push((index, at, placed.piece.clone()));
                let address = Arc::as_ptr(&placed.piece).addr();
                let pair =
                    || before.remove(&address).unwrap_or_else(|| [placed.piece.clone(), copy(&placed.piece)]);
                placed.piece = self.copies.entry(address).or_insert_with(pair)[1].clone();
            }
        }
        frozen
    }

    /// Gives the program that was frozen last its own pieces back.
    pub fn thaw(&mut self, program: &mut Program) {
        for (file, at, piece) in self.replaced.drain(..) {
            program.files[file].pieces[at].piece = piece;
        }
    }
}

fn copy(piece: &Piece) -> Arc<Piece> {
    let mut piece = piece.clone();
    for text in &mut piece.rules {
        text.clause = Clause::new(text.clause.rules().to_vec(), filtering::Frozen);
    }
    Arc::new(piece)
}
