//! Counts how often the program's rules and marks mention each predicate.

use dialects::{Notation, Target};
use filtering::{Clause, Predicate, Symbol};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Default)]
pub(crate) struct Census {
    counts: FxHashMap<Predicate, Counts>,
    /// The predicates that each [`Target::Named`] stands for.
    by_word: FxHashMap<Symbol, SmallVec<[Predicate; 1]>>,
    /// The predicates whose counts changed since this was last emptied. Some are listed twice.
    pub(super) touched: Vec<Predicate>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Counts {
    pub heads: i32,
    pub reads: i32,
    /// Those of the `reads` that are in companion files.
    pub foreign_reads: i32,
    pub marks: i32,
}

impl Census {
    /// Adds a clause's atoms, or takes them away with `-1`.
    pub(super) fn count_clause(
        &mut self,
        notation: &dyn Notation,
        clause: &Clause,
        is_foreign: bool,
        step: i32,
    ) {
        for rule in clause.rules() {
            rule.head
                .iter()
                .for_each(|head| self.count(notation, head.predicate, |counts| counts.heads += step));
            rule.walk_atoms(&mut |atom| {
                self.count(notation, atom.predicate, |counts| {
                    counts.reads += step;
                    counts.foreign_reads += if is_foreign { step } else { 0 };
                })
            });
        }
    }

    /// Adds a mark, or takes it away with `-1`. One that gives no arity makes no predicate known.
    pub(super) fn count_mark(&mut self, notation: &dyn Notation, target: Target, step: i32) {
        if let Target::Predicate(predicate) = target {
            self.count(notation, predicate, |counts| counts.marks += step);
        }
    }

    fn count(&mut self, notation: &dyn Notation, predicate: Predicate, change: impl FnOnce(&mut Counts)) {
        self.touched.push(predicate);
        let counts = self.counts.entry(predicate).or_default();
        if *counts == Counts::default() {
            self.by_word.entry(word(notation, predicate)).or_default().push(predicate);
        }
        change(counts);
        if *counts == Counts::default() {
            self.counts.remove(&predicate);
            let word = word(notation, predicate);
            let namesakes = self.by_word.entry(word).or_default();
            namesakes.retain(|other| *other != predicate);
            if namesakes.is_empty() {
                self.by_word.remove(&word);
            }
        }
    }

    /// `None` for a predicate that the program does not mention.
    pub fn get(&self, predicate: Predicate) -> Option<Counts> {
        self.counts.get(&predicate).copied()
    }

    /// The predicates that a mark with this target is about, in no order.
    pub fn targets(&self, target: Target) -> Vec<Predicate> {
        match target {
            Target::Predicate(predicate) => vec![predicate],
            Target::Named(word) => self.by_word.get(&word).map_or_else(Vec::new, |named| named.to_vec()),
            Target::All => self.counts.keys().copied().collect(),
        }
    }

    /// The predicates that `name` or `name/arity` stands for, in no order.
    pub fn named(&self, notation: &dyn Notation, name: &str) -> Vec<Predicate> {
        let spellings = [name].into_iter().chain(name.rsplit_once('/').map(|(name, _)| name));
        let mut named: Vec<Predicate> =
            spellings.flat_map(|name| self.targets(Target::Named(notation.word(name).into()))).collect();
        named.retain(|predicate| is_named(*predicate, name));
        named
    }
}

/// The word by which a [`Target::Named`] means the predicate.
pub(super) fn word(notation: &dyn Notation, predicate: Predicate) -> Symbol {
    let word = notation.word(&predicate.name);
    if word.len() == predicate.name.len() { predicate.name } else { word.into() }
}

/// Whether `name` or `name/arity` stands for the predicate.
pub(crate) fn is_named(predicate: Predicate, name: &str) -> bool {
    predicate.name == name
        || name
            .rsplit_once('/')
            .is_some_and(|(name, arity)| predicate.name == name && arity.parse() == Ok(predicate.arity))
}
