//! Bounds from facts.
//!
//! `limit(L), N <= L` holds for some `L` just if `N` is at most the greatest value of `limit`. That value is one
//! more name that is set from outside, so a filter has it as a [`Term::Parameter`], and needs no variable for it.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::counters::{self, Counter};
use super::{Extensions, shares_variable};
use crate::{Atom, Comparison, Conjunction, Formula, Growth, Order, Relation, Term, Test};

/// Starts the name of a limit's parameter, and separates its parts. No dialect's own parameters have it.
const MARK: char = '\0';

/// The greatest or least value in one argument of the facts that match an atom.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// Its arguments are integers, names and `_`.
    pub atom: Atom,
    /// The argument that has the value. It is `_` in the atom.
    pub position: usize,
    pub is_greatest: bool,
}

impl Limit {
    /// The limit that a term stands for, if it stands for one.
    pub fn of(term: &Term) -> Option<Self> {
        let Term::Parameter(name) = term else { return None };
        let mut parts = name.strip_prefix(MARK)?.split(MARK);
        let (is_greatest, position, name) =
            (parts.next()? == "max", parts.next()?.parse().ok()?, parts.next()?);
        let argument = |part: &str| match part.split_at(1) {
            ("i", digits) => digits.parse().map_or(Term::Any, Term::Integer),
            ("c", name) => Term::constant(name),
            ("p", name) => Term::Parameter(name.into()),
            _ => Term::Any,
        };
        Some(Self { atom: Atom::new(name, parts.map(argument)), position, is_greatest })
    }

    /// The limits in a test, which has them only as whole sides or in tuples of one.
    pub fn all_in(test: &Test) -> impl Iterator<Item = Self> {
        let sides = if let Test::Compare(_, sides) = test { &sides[..] } else { &[] };
        sides.iter().flat_map(|side| [side].into_iter().chain(side.children())).filter_map(Self::of)
    }

    /// The test that gives the limit's values to this term.
    pub fn binding(&self, value: Term) -> Test {
        let mut arguments = self.atom.arguments.to_vec();
        arguments[self.position] = value;
        Test::Holds(Relation::Input(self.atom.predicate), true, arguments.into())
    }
}

/// What an atom says of its argument at the position: that it does not exceed the limit.
fn within_limit(atom: &Test, position: usize, is_greatest: bool, order: Order) -> Option<Test> {
    let Test::Holds(Relation::Input(predicate), true, arguments) = atom else { return None };
    let part = |argument: &Term| match argument {
        Term::Integer(value) => format!("{MARK}i{value}"),
        Term::Constant(name) if !name.contains(MARK) => format!("{MARK}c{name}"),
        Term::Parameter(name) => format!("{MARK}p{name}"),
        _ => format!("{MARK}_"),
    };
    let (end, parts) =
        (if is_greatest { "max" } else { "min" }, arguments.iter().map(part).collect::<String>());
    let limit = Term::Parameter(format!("{MARK}{end}{MARK}{position}{MARK}{}{parts}", predicate.name).into());
    let value = arguments[position].clone();
    Some(if is_greatest { Test::at_most(order, value, limit) } else { Test::at_most(order, limit, value) })
}

/// The limits of the variables that one atom gives and that bound something else, unless they are `joined`.
fn compared<'t>(tests: impl Iterator<Item = &'t Test> + Clone, joined: &[Term]) -> Vec<Test> {
    let mut found = Vec::new();
    for test in tests.clone() {
        let Test::Compare(Comparison::Less(order) | Comparison::LessOrEqual(order), [low, high]) = test
        else {
            continue;
        };
        for (bound, bounded, is_greatest) in [(high, low, true), (low, high, false)] {
            let bound = bound.unshifted().0;
            if !matches!(bound, Term::Var(_)) || !bounded.has_variables() || shares_variable(bound, joined) {
                continue;
            }
            let mut atoms = tests
                .clone()
                .filter(|test| matches!(test, Test::Holds(_, true, terms) if terms.contains(bound)));
            if let (Some(atom), None) = (atoms.next(), atoms.next())
                && let Some(position) = atom.terms().iter().position(|term| term == bound)
            {
                found.extend(within_limit(atom, position, is_greatest, *order));
            }
        }
    }
    found
}

/// A rule's own filters with the limits that they compare with. `None` if there are none.
pub(super) fn enforced_by(own: &Formula) -> Option<Formula> {
    own.cases().iter().find(|case| !compared(case.iter(), &[]).is_empty())?;
    let extended = |case: &Conjunction| [case.clone(), compared(case.iter(), &[])].concat();
    Some(Formula::new(own.cases().iter().map(extended).collect()))
}

impl Extensions<'_> {
    /// The limits that the tests set on the atom. One that only lists a value, as `horizon(T)` does beside `on(T)`,
    /// is a limit if the atom's predicate counts there without an end.
    pub(super) fn limits<'t>(
        &self,
        tests: impl Iterator<Item = &'t Test> + Clone,
        atom: &Atom,
        target: usize,
    ) -> Vec<Test> {
        let mut found = compared(tests.clone(), &atom.arguments);
        let derived = &self.graph.predicates[target];
        let listed = || tests.clone().filter(|test| matches!(test, Test::Holds(Relation::Input(_), true, _)));
        if listed().next().is_some() && self.graph.components[derived.component].recursive {
            self.consult(derived.predicate);
            for counter in self.free_counters(target).iter() {
                let value = atom.arguments[counter.position].unshifted().0;
                let limit = |test: &Test| {
                    let position =
                        test.terms().iter().position(|term| term == value && matches!(term, Term::Var(_)))?;
                    within_limit(test, position, counter.growth == Growth::Up, self.theory.integers)
                };
                found.extend(listed().filter_map(limit));
            }
        }
        found.retain(|test| Limit::all_in(test).all(|limit| !self.is_source_of(&limit, target)));
        found
    }

    /// The counters that a rule for the predicate with this id compares with nothing, each once.
    fn free_counters(&self, id: usize) -> Rc<[Counter]> {
        let find = || {
            let rules = self.graph.rules_of(&self.graph.predicates[id].rules);
            let mut seen = FxHashSet::default();
            let all = rules.flat_map(|rule| counters::of(self.graph, rule));
            all.filter(|it| !it.is_compared && seen.insert((it.position, it.growth == Growth::Up))).collect()
        };
        self.free_counters.borrow_mut().entry(id).or_insert_with(find).clone()
    }

    /// A limit that the target's rules compare with already is still one, so that it reaches the other rules.
    fn is_source_of(&self, limit: &Limit, target: usize) -> bool {
        let is_compared = |rule: &crate::graph::LinkedRule| {
            let limits = rule
                .normal
                .own
                .cases()
                .iter()
                .flat_map(|case| compared(case.iter(), rule.normal.head_arguments()));
            limits.collect::<Vec<_>>().iter().flat_map(Limit::all_in).any(|own| own == *limit)
        };
        self.is_domain(limit.atom.predicate, target)
            && !self.graph.rules_of(&self.graph.predicates[target].rules).any(is_compared)
    }
}
