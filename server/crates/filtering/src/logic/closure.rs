//! Everything that follows from one conjunction.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Theory;
use super::classes::{Classes, Need, Value};
use super::dense::Dense;
use super::discrete::Discrete;
use crate::{Comparison, Conjunction, Order, Relation, Term, Test};

/// How deep inside function terms filters look.
pub(super) const MAX_DEPTH: usize = 6;

/// A relation that holds, or does not, of these values. `None` is `_`.
#[derive(Clone)]
pub(super) struct Fact {
    pub relation: Relation,
    pub sign: bool,
    pub arguments: SmallVec<[Option<Value>; 2]>,
}

pub(crate) struct Closure {
    pub(super) classes: Classes,
    pub(super) discrete: Discrete,
    pub(super) dense: Dense,
    pub(super) different: Vec<(Value, Value)>,
    pub(super) facts: Vec<Fact>,
    /// The comparisons that axioms gave. None is given twice, so saturation ends.
    pub(super) concluded: FxHashSet<(Comparison, Value, Value)>,
}

impl Closure {
    /// Assumes that `tests` hold and that the terms in `defined` have values. `None` if they cannot.
    pub fn of<'a>(
        theory: &Theory,
        tests: impl IntoIterator<Item = &'a Test>,
        defined: impl IntoIterator<Item = &'a Term>,
    ) -> Option<Self> {
        let mut closure = Self {
            classes: Classes::new(theory.names_may_be_integers),
            discrete: Discrete::default(),
            dense: Dense::default(),
            different: Vec::new(),
            facts: Vec::new(),
            concluded: FxHashSet::default(),
        };
        for test in tests {
            closure.assume(test)?;
        }
        for term in defined.into_iter().filter(|term| !term.children().is_empty()) {
            closure.classes.value(term, Need::Assume)?;
        }
        closure.close();
        while !closure.classes.contradictory && theory.saturate(&mut closure) {
            closure.close();
        }
        closure.is_consistent().then_some(closure)
    }

    fn assume(&mut self, test: &Test) -> Option<()> {
        match test {
            Test::Shape(term, functor) => {
                let whole = self.classes.value(term, Need::Assume)?;
                self.classes.fields(whole, *functor, Need::Assume)?;
            }
            Test::Compare(comparison, terms) => {
                let (left, right) = self.sides(terms, Need::Assume)?;
                self.assume_comparison(*comparison, left, right);
            }
            Test::Holds(relation, sign, terms) => {
                let fact = self.fact(*relation, *sign, terms, Need::Assume)?;
                self.facts.push(fact);
            }
        }
        Some(())
    }

    pub(super) fn assume_comparison(&mut self, comparison: Comparison, left: Value, right: Value) {
        match comparison {
            Comparison::Equal => drop(self.classes.union(left, right)),
            Comparison::NotEqual => self.different.push((left, right)),
            Comparison::Less(Order::Discrete) => self.discrete.assume(left, right, true),
            Comparison::LessOrEqual(Order::Discrete) => self.discrete.assume(left, right, false),
            Comparison::Less(Order::Dense) => self.dense.assume(&self.classes, left, right, true),
            Comparison::LessOrEqual(Order::Dense) => self.dense.assume(&self.classes, left, right, false),
        }
    }

    /// Each round but the last merges two classes, so this ends.
    fn close(&mut self) {
        self.classes.close();
        while !self.classes.contradictory && self.discrete.close(&mut self.classes) {
            self.classes.close();
        }
        self.dense.close(&mut self.classes);
    }

    fn is_consistent(&self) -> bool {
        let refuted =
            |denied: &Fact| self.facts.iter().any(|fact| fact.sign && self.is_instance(fact, denied));
        !self.classes.contradictory
            && !self.different.iter().any(|(left, right)| self.classes.same(*left, *right))
            && !self.facts.iter().filter(|fact| !fact.sign).any(refuted)
    }

    /// Whether all terms of the test are known to have values.
    pub fn defines(&mut self, test: &Test) -> bool {
        test.terms().iter().all(|term| self.classes.value(term, Need::Prove).is_some())
    }

    pub fn entails_one_of(&mut self, cases: &[Conjunction]) -> bool {
        cases.iter().any(|case| self.entails_all(case))
    }

    pub fn entails_all(&mut self, tests: &[Test]) -> bool {
        tests.iter().all(|test| self.entails(test))
    }

    pub fn entails(&mut self, test: &Test) -> bool {
        match test {
            Test::Shape(term, functor) => {
                let whole = self.classes.value(term, Need::Prove);
                whole.and_then(|whole| self.classes.fields(whole, *functor, Need::Prove)).is_some()
            }
            Test::Compare(comparison, terms) => self
                .sides(terms, Need::Prove)
                .is_some_and(|(left, right)| self.compares(*comparison, left, right)),
            Test::Holds(relation, sign, terms) => {
                self.fact(*relation, *sign, terms, Need::Prove).is_some_and(|fact| self.knows(&fact))
            }
        }
    }

    pub(super) fn compares(&self, comparison: Comparison, left: Value, right: Value) -> bool {
        let difference = || self.discrete.difference(&self.classes, left, right);
        let below = || self.dense.below(&self.classes, left, right);
        match comparison {
            Comparison::Equal => self.classes.same(left, right),
            Comparison::Less(Order::Discrete) => difference().is_some_and(|bound| bound < 0),
            Comparison::LessOrEqual(Order::Discrete) => difference().is_some_and(|bound| bound <= 0),
            Comparison::Less(Order::Dense) => below() == Some(true),
            Comparison::LessOrEqual(Order::Dense) => below().is_some(),
            Comparison::NotEqual => {
                let is_pair = |a: Value, b: Value| {
                    let (a, b, left, right) =
                        [a, b, left, right].map(|value| self.classes.find(value)).into();
                    (a.node, b.node, a.offset - b.offset)
                        == (left.node, right.node, left.offset - right.offset)
                };
                self.different.iter().any(|&(a, b)| is_pair(a, b) || is_pair(b, a))
                    || self.are_apart(left, right)
            }
        }
    }

    /// Whether two values differ, by what is known without disequalities.
    pub(super) fn are_apart(&self, left: Value, right: Value) -> bool {
        let less = |order| {
            self.compares(Comparison::Less(order), left, right)
                || self.compares(Comparison::Less(order), right, left)
        };
        self.classes.distinct(left, right, MAX_DEPTH) || less(Order::Discrete) || less(Order::Dense)
    }

    /// `p(a,b)` entails `p(a,_)`, and `not p(a,_)` entails `not p(a,b)`.
    pub(super) fn knows(&self, wanted: &Fact) -> bool {
        self.facts.iter().filter(|fact| fact.sign == wanted.sign).any(|fact| match wanted.sign {
            true => self.is_instance(fact, wanted),
            false => self.is_instance(wanted, fact),
        })
    }

    fn is_instance(&self, instance: &Fact, pattern: &Fact) -> bool {
        instance.relation == pattern.relation
            && instance.arguments.len() == pattern.arguments.len()
            && instance.arguments.iter().zip(&pattern.arguments).all(|pair| match pair {
                (_, None) => true,
                (Some(left), Some(right)) => self.classes.same(*left, *right),
                (None, Some(_)) => false,
            })
    }

    fn sides(&mut self, [left, right]: &[Term; 2], need: Need) -> Option<(Value, Value)> {
        Some((self.classes.value(left, need)?, self.classes.value(right, need)?))
    }

    fn fact(&mut self, relation: Relation, sign: bool, terms: &[Term], need: Need) -> Option<Fact> {
        let argument = |term: &Term| match term {
            Term::Any => Some(None),
            _ => self.classes.value(term, need).map(Some),
        };
        Some(Fact { relation, sign, arguments: terms.iter().map(argument).collect::<Option<_>>()? })
    }
}
