//! The arguments that a recursive rule steps, and that no atom outside the recursion lists.

use super::{positive_atoms, shares_variable};
use crate::graph::{Graph, LinkedRule};
use crate::{Atom, Comparison, Growth, Law, Term, Test};

pub(crate) struct Counter {
    /// Its position in the head.
    pub position: usize,
    pub growth: Growth,
    /// The rule compares it with something, which may end it.
    pub is_compared: bool,
}

pub(crate) fn of(graph: &Graph, rule: &LinkedRule) -> Vec<Counter> {
    let is_recursive =
        |atom: &&Atom| graph.index.get(&atom.predicate).is_some_and(|id| graph.is_within(rule, *id));
    let (inner, outer): (Vec<&Atom>, Vec<&Atom>) =
        positive_atoms(&graph.original(rule).body).partition(is_recursive);
    let is_listed = |term: &Term| outer.iter().any(|atom| shares_variable(term, &atom.arguments));
    // How much more than a term a recursive atom has in its place: -1 for `T` in `on(T-1)`.
    let carried = |term: &Term| {
        let mut arguments = inner.iter().flat_map(|atom| atom.arguments.iter()).map(Term::unshifted);
        let is_free = matches!(term, Term::Var(_)) && !is_listed(term);
        arguments.find(|(base, _)| is_free && *base == term).map(|(_, offset)| offset)
    };
    let counter = |(position, argument): (usize, &Term)| {
        let value = rule.normal.own.tests().find_map(|test| definition(test, argument)).unwrap_or(argument);
        let (variable, step) = match value {
            Term::Apply(operator, operands) => match (operator.law, &operands[..]) {
                (Law::Sum(_), [left, right]) if carried(left).is_some() => (left, amount(right)),
                (Law::Sum(_), [left, right]) => (right, amount(left)),
                (Law::Difference(_), [left, right]) => (left, -amount(right)),
                _ => return None,
            },
            _ => (value, 0.0),
        };
        let step = step - carried(variable).filter(|_| value == argument || !is_listed(argument))? as f64;
        let is_compared = rule.normal.own.tests().any(|test| {
            matches!(test, Test::Compare(Comparison::Less(_) | Comparison::LessOrEqual(_), sides)
                if [variable, argument].iter().any(|term| shares_variable(term, &sides[usize::from(step < 0.0)..][..1])))
        });
        (step != 0.0).then_some(Counter {
            position,
            growth: if step > 0.0 { Growth::Up } else { Growth::Down },
            is_compared,
        })
    };
    rule.normal.head_arguments().iter().enumerate().filter_map(counter).collect()
}

/// The sum that the test equates with the variable.
fn definition<'a>(test: &'a Test, variable: &Term) -> Option<&'a Term> {
    let Test::Compare(Comparison::Equal, [left, right]) = test else { return None };
    (left == variable && matches!(right, Term::Apply(..))).then_some(right)
}

/// An amount that is not a constant is taken to be positive, as weights are.
fn amount(term: &Term) -> f64 {
    term.magnitude().unwrap_or(1.0)
}
