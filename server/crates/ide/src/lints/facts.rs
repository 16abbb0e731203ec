//! Keeps the facts that were parsed for a lint, so that the next keystroke need not parse them again.

use std::sync::Arc;

use dialects::Program;
use filtering::{Predicate, Rule, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ledger::Pieces;

/// Once this much text has been parsed, all is forgotten.
const MAX_BYTES: usize = 128 << 10;

#[derive(Default)]
pub(crate) struct FactCache {
    by_piece: FxHashMap<usize, Parsed>,
    bytes: usize,
}

struct Parsed {
    facts: Arc<[Rule]>,
    /// Each name in the facts, and whether it was a parameter. Another piece can change that.
    names: Vec<(Symbol, bool)>,
}

impl FactCache {
    pub fn get(&mut self, program: &Program, pieces: &Pieces, id: usize) -> Arc<[Rule]> {
        let is_current =
            |parsed: &&Parsed| parsed.names.iter().all(|(name, was)| is_parameter(program, *name) == *was);
        if let Some(parsed) = self.by_piece.get(&id).filter(is_current) {
            return parsed.facts.clone();
        }
        if self.bytes > MAX_BYTES {
            *self = Self::default();
        }
        let (file, placed) = pieces.locate(program, id);
        let facts: Arc<[Rule]> =
            program.notation.facts(&program.files[file].text[placed.span()], &placed.piece).into();
        let mut names = FxHashSet::default();
        let mut note = |term: &Term| {
            if let Term::Constant(name) | Term::Parameter(name) = term {
                names.insert((*name, is_parameter(program, *name)));
            }
        };
        facts.iter().for_each(|fact| fact.walk_terms(&mut |term| term.walk(&mut note)));
        self.bytes += placed.piece.len;
        self.by_piece.insert(id, Parsed { facts: facts.clone(), names: names.into_iter().collect() });
        facts
    }

    pub(super) fn forget(&mut self, id: usize) {
        self.by_piece.remove(&id);
    }
}

/// Whether the program declares the name as a constant, or uses it where only a number makes sense.
pub(crate) fn is_parameter(program: &Program, name: Symbol) -> bool {
    let (notation, written) = (&program.notation, Term::Constant(name));
    notation.names_may_be_integers()
        && notation.value_in(Predicate { name, arity: 1 }, 0, &written).as_ref() != Some(&written)
}
