//! Whether a rule keeps to the filter of its head already, or what pushing filters would do about it.

use std::rc::Rc;

use filtering::Predicate;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Model;

/// Below a rule, this many predicates are searched for a filter that is still to push.
const MAX_PREDICATES: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Enforcement {
    /// The rule derives only facts that pass the filter.
    InPlace,
    /// Pushing filters adds a test to this rule.
    Gained,
    /// Pushing filters adds tests only to rules that this one depends on.
    Inherited,
    /// The filter is not worth writing here, or the rule's text cannot take it.
    Unwritten,
}

/// Keeps what it learns of each predicate, since the rules on one screen depend on much the same.
pub(super) struct Enforcer<'a> {
    model: &'a Model,
    /// The filtered predicates that a predicate's rules read, or `None` if one of those rules gains a filter.
    reads: FxHashMap<Predicate, Option<Rc<[Predicate]>>>,
}

impl<'a> Enforcer<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, reads: FxHashMap::default() }
    }

    pub fn of(&mut self, clause: usize) -> Enforcement {
        let analysis = &self.model.analysis;
        if !analysis.gain(clause).is_top() {
            Enforcement::Gained
        } else if analysis.tests_its_filter(clause) {
            Enforcement::InPlace
        } else if analysis.refusals(clause).next().is_some() {
            Enforcement::Unwritten
        } else if self.may_gain_below(clause) {
            Enforcement::Inherited
        } else {
            Enforcement::InPlace
        }
    }

    /// Whether some rule for the predicate gains a filter.
    pub fn is_still_to_push(&mut self, predicate: Predicate) -> bool {
        self.reads_of(predicate).is_none()
    }

    fn may_gain_below(&mut self, clause: usize) -> bool {
        let (mut pending, mut seen) = (filtered_reads(self.model, &[clause]), FxHashSet::default());
        while let Some(predicate) = pending.pop() {
            if !seen.insert(predicate) {
                continue;
            }
            match self.reads_of(predicate).filter(|_| seen.len() <= MAX_PREDICATES) {
                Some(reads) => pending.extend_from_slice(&reads),
                None => return true,
            }
        }
        false
    }

    fn reads_of(&mut self, predicate: Predicate) -> Option<Rc<[Predicate]>> {
        let model = self.model;
        let look = || {
            let clauses = model.analysis.clauses_for(predicate);
            let stays = clauses.iter().all(|clause| model.analysis.gain(*clause).is_top());
            stays.then(|| filtered_reads(model, &clauses).into())
        };
        self.reads.entry(predicate).or_insert_with(look).clone()
    }
}

fn filtered_reads(model: &Model, clauses: &[usize]) -> Vec<Predicate> {
    let mut reads = FxHashSet::default();
    for rule in clauses.iter().flat_map(|clause| model.rule(*clause).text.clause.rules()) {
        rule.walk_atoms(&mut |atom| reads.extend([atom.predicate]));
    }
    let is_filtered = |read: &Predicate| model.analysis.filter(*read).is_some_and(|it| !it.formula.is_top());
    reads.into_iter().filter(is_filtered).collect()
}
