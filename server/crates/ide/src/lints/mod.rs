//! What is doubtful in any dialect, although its engine accepts it.
//!
//! Each piece is examined once, so a keystroke costs only the pieces that it changed.

pub(crate) mod checks;
mod contradictions;
mod dots;
mod facts;
mod fixes;
mod globals;
mod lint;
mod review;
mod slips;
mod tuples;
mod uses;
mod variables;

use dialects::{Dialect, FileRole, Piece, Program, Severity};
use filtering::Theory;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::facts::{FactCache, is_parameter};
pub(crate) use self::fixes::{with_anonymous, with_respelling};
pub(crate) use self::globals::fresh_name;
pub(crate) use self::lint::Lint;
pub(crate) use self::review::{Review, Window};
pub(crate) use self::slips::{is_slip, is_slip_among};
pub(crate) use self::tuples::{Total, Tuples, name_of};
pub(crate) use self::uses::{Counts, Uses, predicate_of};
use crate::ledger::{News, Pieces};

/// The findings in the pieces of a program's members, by the ids of its ledger.
#[derive(Default)]
pub(crate) struct Linter {
    /// Pieces wait until diagnostics are asked for, which a rewrite never does.
    waiting: FxHashSet<usize>,
    found: FxHashMap<usize, Vec<Lint>>,
    pub uses: Uses,
    pub habit: variables::Habit,
    pub facts: FactCache,
}

impl Linter {
    pub fn follow(&mut self, news: &News) {
        if news.is_fresh {
            *self = Self::default();
        }
        for (id, listed) in &news.turnover.gone {
            self.facts.forget(*id);
            if !self.waiting.remove(id) {
                self.uses.count_constants(&listed.piece, -1);
                if listed.role == FileRole::Member {
                    self.habit.count(&listed.piece, &self.found.remove(id).unwrap_or_default(), -1);
                    self.uses.count(&listed.piece, -1);
                }
            }
        }
        self.waiting.extend(&news.turnover.come);
    }

    /// Examines the pieces that have come since the last time.
    pub fn catch_up(&mut self, dialect: &Dialect, program: &Program, pieces: &Pieces) {
        let mut waiting = Vec::from_iter(std::mem::take(&mut self.waiting));
        waiting.sort_unstable();
        let theory = Theory::new(program.integers, []);
        for id in waiting {
            let (file, placed) = pieces.locate(program, id);
            let (piece, text) = (&placed.piece, &program.files[file].text[placed.span()]);
            self.uses.count_constants(piece, 1);
            if pieces.get(id).role != FileRole::Member {
                continue;
            }
            self.uses.count(piece, 1);
            let mut lints = variables::check(piece, text);
            let contradictions =
                piece.rules.iter().filter_map(|rule| contradictions::check(&theory, rule, text));
            lints.extend(contradictions.map(Lint::new));
            // Only ASP has constraints, bounds and tuples.
            if dialect.has_implicit_inputs {
                lints.extend(check_forms(piece, text));
            }
            self.habit.count(piece, &lints, 1);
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

/// A statement that is longer than this was not typed, so it has no slips.
pub(crate) const MAX_TYPED_BYTES: usize = 8 << 10;

/// Whether the piece is a statement that someone may have typed, and that has no error.
pub(crate) fn is_typed(piece: &Piece) -> bool {
    let code = piece.len - piece.comments.iter().map(|comment| comment.len()).sum::<usize>().min(piece.len);
    !piece.is_data && code <= MAX_TYPED_BYTES && !has_error(piece)
}

/// Such a piece gets no further lints: the error comes first, and mending it often mends the rest.
fn has_error(piece: &Piece) -> bool {
    piece.problems.iter().any(|problem| problem.code.severity() == Severity::Error)
}

/// The lints on how a statement is put together.
fn check_forms(piece: &Piece, source: &str) -> Vec<Lint> {
    let mut lints = Vec::new();
    for text in if is_typed(piece) { &piece.rules[..] } else { &[] } {
        let Some(statement) = text.statements().first() else { continue };
        lints.extend(dots::check(piece, text, statement, source));
        for tuples in Tuples::all_in(text, statement, source) {
            lints.extend(globals::check(piece, text, statement, &tuples));
        }
    }
    lints
}
