//! Approximate entailment and the canonical form of formulas.
//!
//! Everything here errs towards "not entailed", and every formula that it builds is implied by
//! what it was built from.

mod axioms;
mod classes;
mod closure;
mod dense;
mod discrete;
mod projection;
mod refutation;
mod union;

pub use axioms::{Axiom, AxiomError, Theory};
pub(crate) use closure::Closure;
pub(crate) use projection::Bounds;
pub(crate) use union::Union;

use crate::term::variables;
use crate::{Comparison, Conjunction, Formula, Order, Term, Test};

impl Theory {
    /// `premise ⊨ conclusion`.
    pub fn entails(&self, premise: &Formula, conclusion: &Formula) -> bool {
        self.entails_given(premise, &[], conclusion)
    }

    /// `premise ⊨ conclusion`, wherever the terms in `defined` have a value.
    pub(crate) fn entails_given(&self, premise: &Formula, defined: &[Term], conclusion: &Formula) -> bool {
        conclusion.is_top()
            || premise.cases().iter().all(|case| {
                Closure::of(self, case, defined)
                    .is_none_or(|mut closure| closure.entails_one_of(conclusion.cases()))
            })
    }

    /// Whether `tests` entail `conclusion`, if need be by telling cases apart: `0 <= X` entails
    /// `X = 0 ∨ 1 <= X`. Each case takes a step of the `budget`.
    pub(crate) fn entails_by_cases(
        &self,
        tests: &mut Conjunction,
        defined: &[Term],
        conclusion: &Formula,
        budget: &mut usize,
    ) -> bool {
        let Some(mut closure) = Closure::of(self, &*tests, defined) else { return true };
        if closure.entails_one_of(conclusion.cases()) {
            return true;
        }
        let is_possible = |case: &&Conjunction| self.is_satisfiable(tests.iter().chain(*case), defined);
        let mut open = conclusion.cases().iter().filter(is_possible);
        let (Some(first), Some(_), true) = (open.next(), open.next(), *budget > 0) else { return false };
        *budget -= 1;
        let Some(test) = first.iter().find(|test| !closure.entails(test)) else { return false };
        let others = match test {
            _ if !closure.defines(test) => return false,
            Test::Compare(Comparison::Equal, [place, value @ Term::Integer(_)])
                if self.integers == Order::Discrete =>
            {
                [(place, value), (value, place)]
                    .map(|(a, b)| Test::less(Order::Discrete, a.clone(), b.clone()))
                    .into()
            }
            _ => Vec::from_iter(test.complement()),
        };
        !others.is_empty()
            && others.into_iter().chain([test.clone()]).all(|side| {
                tests.push(side);
                let holds = self.entails_by_cases(tests, defined, conclusion, budget);
                tests.pop();
                holds
            })
    }

    /// The paper's `rep`: each case is saturated and sorted, and none entails another.
    pub fn canonical(&self, formula: &Formula, arity: u32) -> Formula {
        let positions = variables(arity);
        let mut union = Union::default();
        for case in
            formula.cases().iter().filter_map(|case| self.project(case, &[], &positions, Bounds::Solved))
        {
            union.add(self, case);
        }
        union.into_formula()
    }

    /// The formula with `W <= 8` in the place of `W+1 < 10`.
    pub(crate) fn with_solved_bounds(&self, formula: &Formula, arity: u32) -> Formula {
        let is_shifted = |test: &Test| {
            matches!(test, Test::Compare(..)) && test.terms().iter().any(|side| side.unshifted().1 != 0)
        };
        if formula.tests().any(is_shifted) { self.canonical(formula, arity) } else { formula.clone() }
    }

    /// Line 8 of Algorithm 1: the strongest conjunction over an atom's positions that `tests` entail
    /// of its `arguments`. `None` is ⊥.
    pub(crate) fn project<'a>(
        &self,
        tests: impl IntoIterator<Item = &'a Test>,
        defined: &'a [Term],
        arguments: &'a [Term],
        bounds: Bounds,
    ) -> Option<Conjunction> {
        Some(Closure::of(self, tests, defined.iter().chain(arguments))?.project(arguments, bounds))
    }

    pub(crate) fn is_satisfiable<'a>(
        &self,
        tests: impl IntoIterator<Item = &'a Test>,
        defined: &'a [Term],
    ) -> bool {
        Closure::of(self, tests, defined).is_some()
    }
}
