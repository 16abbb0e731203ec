//! What is doubtful in any dialect, although its engine accepts it.
//!
//! Each piece is examined once, so a keystroke costs only the pieces that it changed.

mod contradictions;
mod fixes;
mod slips;
mod uses;
mod variables;

use dialects::{FileRole, Problem, Program};
use filtering::{Predicate, Theory};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::fixes::{with_anonymous, with_respelling};
pub(crate) use self::slips::is_slip;
pub(crate) use self::uses::{Counts, Uses, predicate_of};
use crate::ledger::{News, Pieces};

pub(crate) struct Lint {
    pub problem: Problem,
    /// The predicate of the atom in which a variable is used once.
    pub read: Option<Predicate>,
}

impl Lint {
    pub fn new(problem: Problem) -> Self {
        Self { problem, read: None }
    }
}

/// The findings in the pieces of a program's members, by the ids of its ledger.
#[derive(Default)]
pub(crate) struct Linter {
    /// Pieces wait until diagnostics are asked for, which a rewrite never does.
    waiting: FxHashSet<usize>,
    found: FxHashMap<usize, Vec<Lint>>,
    pub uses: Uses,
}

impl Linter {
    pub fn follow(&mut self, pieces: &Pieces, news: &News) {
        if news.is_fresh {
            *self = Self::default();
        }
        for (id, listed) in news.turnover.gone.iter().filter(|(_, listed)| listed.role == FileRole::Member) {
            if !self.waiting.remove(id) {
                self.found.remove(id);
                self.uses.count(&listed.piece, -1);
            }
        }
        self.waiting.extend(news.turnover.come.iter().filter(|id| pieces.get(**id).role == FileRole::Member));
    }

    /// Examines the pieces that have come since the last time.
    pub fn catch_up(&mut self, program: &Program, pieces: &Pieces) {
        let mut waiting = Vec::from_iter(std::mem::take(&mut self.waiting));
        waiting.sort_unstable();
        let theory = Theory::new(program.integers, []);
        for id in waiting {
            let (file, placed) = pieces.locate(program, id);
            let (piece, text) = (&placed.piece, &program.files[file].text[placed.span()]);
            self.uses.count(piece, 1);
            let mut lints = variables::check(piece, text);
            let contradictions =
                piece.rules.iter().filter_map(|rule| contradictions::check(&theory, rule, text));
            lints.extend(contradictions.map(Lint::new));
            self.found.extend((!lints.is_empty()).then_some((id, lints)));
        }
    }

    /// The ids of the pieces that have lints, in no order.
    pub fn doubtful_pieces(&self) -> impl Iterator<Item = usize> {
        self.found.keys().copied()
    }

    /// Their spans count from the start of the piece.
    pub fn lints_of(&self, piece: usize) -> &[Lint] {
        self.found.get(&piece).map_or(&[], |lints| lints)
    }
}
