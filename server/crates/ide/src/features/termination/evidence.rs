//! The facts in sight that tell whether a recursion ends, read once for each predicate.

use std::rc::Rc;

use dialects::FileRole;
use filtering::{Atom, Predicate};
use rustc_hash::FxHashMap;

use crate::Model;
use crate::facts::Facts;

/// Facts are parsed on each keystroke, so only this much of them for each predicate.
const MAX_FACT_BYTES: usize = 4096;

/// On a keystroke, only this many predicates have their facts read or their existential rules followed.
const MAX_INQUIRIES: usize = 12;

pub(super) struct Evidence<'a> {
    pub model: &'a Model,
    facts: FxHashMap<Predicate, Rc<Facts>>,
    inquiries_left: usize,
}

impl<'a> Evidence<'a> {
    pub fn new(model: &'a Model, is_rationed: bool) -> Self {
        let inquiries_left = if is_rationed { MAX_INQUIRIES } else { usize::MAX };
        Self { model, facts: FxHashMap::default(), inquiries_left }
    }

    /// Takes one inquiry from the ration, if there is one left.
    pub fn may_inquire(&mut self) -> bool {
        self.inquiries_left.checked_sub(1).inspect(|left| self.inquiries_left = *left).is_some()
    }

    pub fn facts(&mut self, predicate: Predicate) -> Rc<Facts> {
        if !self.facts.contains_key(&predicate) {
            let facts = match self.model.status(predicate).is_some_and(|status| status.facts.is_some()) {
                false => Facts::default(),
                true if self.may_inquire() => self.model.facts(&[predicate], MAX_FACT_BYTES),
                true => Facts { is_cut_short: true, ..Facts::default() },
            };
            self.facts.insert(predicate, facts.into());
        }
        self.facts[&predicate].clone()
    }

    /// The facts in the program's own files, and in the `instance` file if one is given.
    pub fn own<'facts>(&self, facts: &'facts Facts, instance: Option<usize>) -> Vec<&'facts Atom> {
        let is_own = |file: usize| self.model.file(file).role == FileRole::Member || Some(file) == instance;
        facts
            .atoms
            .iter()
            .zip(&facts.locations)
            .filter(|(_, at)| is_own(at.file))
            .map(|(fact, _)| fact)
            .collect()
    }

    /// The predicate's facts, if it can get no others than those and what its rules derive.
    pub fn all_facts(&mut self, predicate: Predicate) -> Option<Vec<Atom>> {
        let facts = self.facts(predicate);
        let is_closed = self.model.status(predicate).is_none_or(|status| status.open.is_none());
        let own = self.own(&facts, None);
        (is_closed && !facts.is_cut_short && own.len() == facts.atoms.len()).then(|| facts.atoms.clone())
    }

    /// Whether the engine may keep fewer facts of the predicate than its rules give, or derive them in steps.
    pub fn is_special(&self, predicate: Predicate) -> bool {
        // Subsumption and `.limitsize` pin a predicate. So does a guess, but a grounder keeps all that may be guessed.
        let pins_may_bound = !self.model.program.notation.is_grounded();
        self.model.status(predicate).is_some_and(|is| is.immovable || (pins_may_bound && is.pinned.is_some()))
    }
}
