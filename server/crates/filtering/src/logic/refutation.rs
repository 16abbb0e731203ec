//! Finds facts that break an axiom.
//!
//! More facts may exist than are given, so a missing atom breaks nothing and satisfies no negated one.

use super::{Axiom, Theory};
use crate::{Atom, Comparison, Formula, Literal, Relation, Rule, Term, Test};

/// A join of an axiom's atoms tries this many facts, besides those for its first atom.
const MAX_STEPS: usize = 1 << 20;

/// A fact with pools and intervals stands for this many at most.
const MAX_INSTANCES: usize = 256;

impl Axiom {
    /// The indices of facts that match the body, and for which the head is false.
    #[doc(hidden)] // Internal: `ide` warns of them.
    pub fn counterexample(&self, theory: &Theory, facts: &[Atom]) -> Option<Vec<usize>> {
        let theory = &Theory {
            names_may_be_integers: theory.names_may_be_integers,
            ..Theory::new(theory.integers, [])
        };
        let mut search = Search { axiom: self, theory, facts, matched: Vec::new(), steps: 0 };
        search.complete(&vec![Term::Any; self.variables]).then_some(search.matched)
    }
}

struct Search<'a> {
    axiom: &'a Axiom,
    /// It has no axioms.
    theory: &'a Theory,
    facts: &'a [Atom],
    matched: Vec<usize>,
    steps: usize,
}

impl Search<'_> {
    /// `values` has `_` for the variables that are not bound yet.
    fn complete(&mut self, values: &[Term]) -> bool {
        let denied = match &self.axiom.head {
            Test::Holds(_, true, _) => return false,
            Test::Holds(relation, false, arguments) => Some((*relation, arguments.clone())),
            _ => None,
        };
        let Some((relation, pattern)) =
            self.axiom.atoms.iter().cloned().chain(denied.clone()).nth(self.matched.len())
        else {
            let holds = |check: &Test| self.theory.entails(&Formula::top(), &check.substitute(values).into());
            return self.axiom.checks.iter().all(holds)
                && (denied.is_some()
                    || !self.theory.is_satisfiable([&self.axiom.head.substitute(values)], &[]));
        };
        for (index, fact) in
            self.facts.iter().enumerate().filter(|(_, it)| Relation::Input(it.predicate) == relation)
        {
            self.steps += usize::from(!self.matched.is_empty());
            let Some(values) = bind(&pattern, &fact.arguments, values).filter(|_| self.steps <= MAX_STEPS)
            else {
                continue;
            };
            self.matched.push(index);
            if self.complete(&values) {
                return true;
            }
            self.matched.pop();
        }
        false
    }
}

fn bind(pattern: &[Term], arguments: &[Term], values: &[Term]) -> Option<Vec<Term>> {
    let mut values = values.to_vec();
    for (wanted, argument) in pattern.iter().zip(arguments) {
        match wanted {
            Term::Any => {}
            Term::Var(variable) if values[*variable as usize] == Term::Any => {
                values[*variable as usize] = argument.clone()
            }
            _ if wanted.substitute(&values) == *argument => {}
            _ => return None,
        }
    }
    Some(values)
}

impl Rule {
    /// The ground atoms of a fact whose body gives the values of its pools and intervals. Of an interval, these
    /// have the two ends.
    #[doc(hidden)] // Internal: `ide` holds the facts in sight against the axioms.
    pub fn extreme_instances(&self) -> Vec<Atom> {
        let mut values: Vec<(u32, &Term)> = Vec::new();
        for literal in &self.body {
            literal.walk(&mut |literal| {
                let Literal::Test(Test::Compare(
                    Comparison::Equal | Comparison::LessOrEqual(_),
                    [left, right],
                )) = literal
                else {
                    return;
                };
                for (name, value) in [(left, right), (right, left)] {
                    if let Term::Var(variable) = name {
                        values.extend((!value.has_variables()).then_some((*variable, value)));
                    }
                }
            });
        }
        let is_empty = |pair: &[Literal]| {
            matches!(pair, [Literal::Test(first), Literal::Test(second)]
            if matches!((first.terms(), second.terms()), ([Term::Integer(low), one], [other, Term::Integer(high)]) if one == other && low > high))
        };
        let Some(head) = self.head.as_ref().filter(|_| !self.body.windows(2).any(is_empty)) else {
            return Vec::new();
        };
        let variables: Vec<u32> = head.arguments.iter().flat_map(Term::variables).collect();
        let mut rows = vec![vec![Term::Any; variables.iter().max().map_or(0, |last| *last as usize + 1)]];
        for variable in variables {
            let own = values.iter().filter(|(other, _)| *other == variable);
            let pairs = own.flat_map(|(_, value)| rows.iter().map(move |row| (row.clone(), value)));
            let set = |(mut row, value): (Vec<Term>, &&Term)| {
                row[variable as usize] = (*value).clone();
                row
            };
            rows = pairs.map(set).take(MAX_INSTANCES).collect();
        }
        let instance = |row: Vec<Term>| Atom {
            arguments: head.arguments.iter().map(|it| it.substitute(&row)).collect(),
            ..*head
        };
        rows.into_iter().map(instance).collect()
    }
}
