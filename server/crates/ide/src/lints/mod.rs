//! What is doubtful in any dialect, although its engine accepts it.
//!
//! Each piece is examined once, so a keystroke costs only the pieces that it changed.

mod contradictions;
mod predicates;
mod repairs;
mod slips;
mod variables;

use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use dialects::{Piece, Problem, SourceFile};
use filtering::{Predicate, Theory, edited};
use rustc_hash::FxHashMap;

use self::predicates::Uses;
pub(crate) use self::repairs::add_repairs;
use crate::Model;
use crate::status::Status;

/// Lints whose spans count from an offset in their file.
pub(crate) type Group = (usize, Arc<[Lint]>);

pub(crate) struct Lint {
    pub problem: Problem,
    /// The predicate of the atom in which a variable is used once.
    read: Option<Predicate>,
}

impl Lint {
    fn new(problem: Problem) -> Self {
        Self { problem, read: None }
    }

    /// Pushing a filter leaves its variable behind, and that name still tells the reader something.
    pub fn applies(&self, model: &Model) -> bool {
        let takes_filters = |read: Predicate| {
            let role = model.status(read).map(Status::role).unwrap_or_default();
            model.analysis.filter(read).is_some() && !role.observed && !role.open
        };
        !self.read.is_some_and(takes_filters)
    }
}

/// The findings for one model. They are worked out when they are first asked for.
#[derive(Default)]
pub(crate) struct Lints {
    /// Shared by the successive models of a program.
    pub linter: Arc<Mutex<Linter>>,
    by_file: OnceLock<Vec<Vec<Group>>>,
}

#[derive(Default)]
pub(crate) struct Linter {
    files: FxHashMap<Arc<Path>, Vec<Examined>>,
    uses: Uses,
}

struct Examined {
    piece: Arc<Piece>,
    lints: Option<Arc<[Lint]>>,
}

/// The findings in a file, in the order of their offsets.
pub(crate) fn lints(model: &Model, file: usize) -> &[Group] {
    let run = || model.lints.linter.lock().unwrap_or_else(PoisonError::into_inner).run(model);
    &model.lints.by_file.get_or_init(run)[file]
}

impl Linter {
    fn run(&mut self, model: &Model) -> Vec<Vec<Group>> {
        // What is kept is put back only at the end, so that a panic leaves an empty linter.
        let (mut before, mut linter) = (std::mem::take(self), Self::default());
        linter.uses = before.uses;
        let theory = Theory::new(model.program.integers, []);
        let mut by_file = vec![Vec::new(); model.program.files.len()];
        for file in model.members() {
            let source = model.file(file);
            let mut examined = before.files.remove(&source.path).unwrap_or_default();
            linter.update(&mut examined, source, &theory);
            let pieces = source.pieces.iter().zip(&examined);
            by_file[file]
                .extend(pieces.filter_map(|(placed, each)| Some((placed.start, each.lints.clone()?))));
            linter.files.insert(source.path.clone(), examined);
        }
        before.files.values().flatten().for_each(|gone| linter.uses.count(&gone.piece, -1));
        for (file, start, problem) in predicates::check(model, &linter.uses) {
            by_file[file].push((start, [Lint::new(problem)].into()));
        }
        by_file.iter_mut().for_each(|groups| groups.sort_by_key(|(start, _)| *start));
        *self = linter;
        by_file
    }

    fn update(&mut self, examined: &mut Vec<Examined>, source: &SourceFile, theory: &Theory) {
        let (replaced, changed) =
            edited(examined, &source.pieces, |old, new| Arc::ptr_eq(&old.piece, &new.piece));
        changed.iter().for_each(|placed| self.uses.count(&placed.piece, 1));
        let fresh = changed.iter().map(|placed| {
            let (piece, text) = (&placed.piece, &source.text[placed.span()]);
            let mut lints = variables::check(piece, text);
            lints.extend(
                piece
                    .rules
                    .iter()
                    .filter_map(|rule| contradictions::check(theory, rule, text))
                    .map(Lint::new),
            );
            Examined { piece: piece.clone(), lints: (!lints.is_empty()).then(|| lints.into()) }
        });
        examined.splice(replaced, fresh).for_each(|gone| self.uses.count(&gone.piece, -1));
    }
}
