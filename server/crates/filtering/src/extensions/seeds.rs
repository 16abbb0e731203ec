//! Derived predicates and single columns as filters.
//!
//! In `out(Y) :- start(X), tc(X,Y).` the atom `start(X)` is both a read and a test. As a read it asks for all of
//! `start` that the rule's other tests let pass, so `start` is right wherever it decides anything, although it may
//! gain a filter itself. The reader always keeps the atom.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Extensions, positive_atoms, predicates_in, shares_variable};
use crate::graph::LinkedRule;
use crate::{Atom, Literal, Mode, Predicate, Relation, Rule, Term, Test};

/// The search for a predicate's inputs looks at the rules of this many others.
const MAX_VISITED: usize = 32;

impl Extensions<'_> {
    /// The derived predicates in the rule that may filter another of its atoms.
    pub(super) fn seeds_in(&self, rule: &LinkedRule) -> impl Iterator<Item = Predicate> {
        let is_seed = move |seed: usize| {
            let standing = self.standings[seed];
            standing.is_settled && rule.targets().any(|other| standing.is_lighter_than(self.standings[other]))
        };
        let reads = rule.reads().filter(move |(_, target)| !rule.normal.too_wide && is_seed(*target));
        reads.map(|(read, _)| read.atom.predicate)
    }

    /// Whether a derived predicate may filter the one with this id.
    pub(super) fn may_seed(&self, seed: Predicate, is_positive: bool, target: usize) -> bool {
        let standing = self.consult(seed).map(|seed| self.standings[seed]).unwrap_or_default();
        standing.is_settled
            && standing.is_lighter_than(self.standings[target])
            && !(is_positive && self.is_domain(seed, target))
    }

    /// For each positive atom among the tests that has further variables than `atom`: its columns for those of `atom`.
    pub(super) fn columns<'t>(
        &self,
        tests: impl Iterator<Item = &'t Test> + Clone,
        atom: &Atom,
        target: usize,
    ) -> Vec<Test> {
        let is_own = |term: &Term| {
            term.variables()
                .into_iter()
                .all(|variable| shares_variable(&Term::Var(variable), &atom.arguments))
        };
        let column = |test: &Test| {
            let Test::Holds(Relation::Input(predicate), true, arguments) = test else { return None };
            let column = test.map(|term| if is_own(term) { term.clone() } else { Term::Any });
            let is_new = !arguments.iter().all(is_own) && !column.variables().is_empty();
            // A predicate that a rule reads several times is walked through, and no list of what is asked for.
            let is_alone =
                tests.clone().filter(|other| predicates_in(other).any(|it| it == *predicate)).count() == 1;
            (is_new
                && is_alone
                && !self.is_domain(*predicate, target)
                && !self.shares_input(*predicate, target))
            .then_some(column)
        };
        tests.clone().filter_map(column).collect()
    }

    /// Whether the values of the target come from the predicate anyway, so that it would filter next to nothing.
    pub(super) fn is_domain(&self, predicate: Predicate, target: usize) -> bool {
        if let Some(known) = self.domains.borrow().get(&(predicate, target)) {
            return *known;
        }
        let is_domain = self.has_source(target, &mut |source| source == predicate)
            || self.copies_inputs_of(predicate, target);
        self.domains.borrow_mut().insert((predicate, target), is_domain);
        is_domain
    }

    /// Whether the predicate is derived, and only copies columns of what the target is made from, as in
    /// `node(X) :- edge(X,_).`
    fn copies_inputs_of(&self, predicate: Predicate, target: usize) -> bool {
        let is_copy = |rule: &LinkedRule| {
            let is_free = |term: &Term| matches!(term, Term::Var(_) | Term::Any);
            matches!(&self.graph.original(rule).body[..], [Literal::Atom(atom)]
                if atom.arguments.iter().all(is_free)
                    && self.has_source(target, &mut |source| source == atom.predicate))
        };
        self.consult(predicate)
            .is_some_and(|id| self.graph.rules_of(&self.graph.predicates[id].rules).all(is_copy))
    }

    /// Whether the predicate is derived from an input that the target is made from too. A column of it is then
    /// likely to have the same values as the target.
    fn shares_input(&self, predicate: Predicate, target: usize) -> bool {
        let own = self.consult(predicate).map(|id| self.inputs(id)).unwrap_or_default();
        !own.is_empty() && self.inputs(target).iter().any(|input| own.contains(input))
    }

    /// The inputs that the predicate with this id depends on in any way, as far as the search goes.
    fn inputs(&self, id: usize) -> Rc<[Predicate]> {
        let find = || {
            let mut inputs = FxHashSet::default();
            self.search(id, &|_, _, _| true, &mut |rule| {
                rule.walk_atoms(&mut |atom| {
                    inputs.extend(self.consult(atom.predicate).is_none().then_some(atom.predicate))
                });
                false
            });
            inputs.into_iter().collect()
        };
        self.inputs.borrow_mut().entry(id).or_insert_with(find).clone()
    }

    /// Whether the target's rules take values from a `wanted` predicate, directly or through lower components.
    fn has_source(&self, target: usize, wanted: &mut dyn FnMut(Predicate) -> bool) -> bool {
        let is_source =
            |rule: &LinkedRule, mode, lower| mode == Mode::Positive && !self.graph.is_within(rule, lower);
        self.search(target, &is_source, &mut |rule| sources(rule).any(&mut *wanted))
    }

    /// Whether a rule is `wanted` among those for the predicate with this id, and for the reads that it `follows`.
    fn search(
        &self,
        id: usize,
        follows: &dyn Fn(&LinkedRule, Mode, usize) -> bool,
        wanted: &mut dyn FnMut(&Rule) -> bool,
    ) -> bool {
        let mut visited = vec![id];
        for next in 0..MAX_VISITED {
            let Some(derived) = visited.get(next).map(|id| &self.graph.predicates[*id]) else { break };
            self.consult(derived.predicate);
            for rule in self.graph.rules_of(&derived.rules) {
                if wanted(self.graph.original(rule)) {
                    return true;
                }
                for (read, lower) in rule.reads() {
                    visited.extend(
                        (follows(rule, read.mode, lower) && !visited.contains(&lower)).then_some(lower),
                    );
                }
            }
        }
        false
    }
}

/// The predicates of the rule's positive atoms, but for those that only test another: `ask(_,X)` beside `e(X,Y)`.
fn sources(rule: &Rule) -> impl Iterator<Item = Predicate> {
    let covers = |other: &Atom, atom: &Atom| {
        atom.arguments
            .iter()
            .flat_map(Term::variables)
            .all(|it| shares_variable(&Term::Var(it), &other.arguments))
    };
    let is_test = move |atom: &Atom| {
        positive_atoms(&rule.body).any(|other| covers(other, atom) && !covers(atom, other))
    };
    positive_atoms(&rule.body).filter(move |atom| !is_test(atom)).map(|atom| atom.predicate)
}
