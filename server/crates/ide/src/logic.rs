//! The rules of a program as the analyzer is given them, kept from one edit to the next.

use std::sync::Arc;

use filtering::{Analyzer, Clause, Predicate, Program, edited};
use rustc_hash::FxHashMap;

use crate::sample::Sampler;

#[derive(Default)]
pub(crate) struct Logic {
    pub program: Program,
    pub analyzer: Analyzer,
    pub sampler: Sampler,
    /// How many heads and how many body atoms each predicate has. Reading all rules for this is slow.
    atoms: FxHashMap<Predicate, [i32; 2]>,
}

impl Logic {
    /// Looks only at the clauses between the first and the last that differ.
    pub fn set_clauses(&mut self, clauses: &[&Arc<Clause>]) {
        let (replaced, new) = edited(&self.program.clauses, clauses, |old, new| Arc::ptr_eq(old, new));
        let gone: Vec<_> = self.program.clauses.splice(replaced, new.iter().copied().cloned()).collect();
        new.iter().for_each(|clause| self.count(clause, 1));
        gone.iter().for_each(|clause| self.count(clause, -1));
    }

    fn count(&mut self, clause: &Clause, step: i32) {
        let mut count = |predicate: Predicate, side: usize| {
            let counts = self.atoms.entry(predicate).or_default();
            counts[side] += step;
            if *counts == [0, 0] {
                self.atoms.remove(&predicate);
            }
        };
        for rule in clause.rules() {
            rule.head.iter().for_each(|head| count(head.predicate, 0));
            rule.walk_atoms(&mut |atom| count(atom.predicate, 1));
        }
    }

    /// The predicates of the rules in no order, each with whether it heads one.
    pub fn predicates(&self) -> impl Iterator<Item = (Predicate, bool)> {
        self.atoms.iter().map(|(predicate, [heads, _])| (*predicate, *heads > 0))
    }

    /// How many body atoms have the predicate.
    pub fn reads(&self, predicate: Predicate) -> i32 {
        self.atoms.get(&predicate).map_or(0, |[_, reads]| *reads)
    }

    pub fn mentions(&self, predicate: Predicate) -> bool {
        self.atoms.contains_key(&predicate)
    }
}
