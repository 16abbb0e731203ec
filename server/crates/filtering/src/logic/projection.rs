//! Says what a closure knows in terms of one atom's positions.
//!
//! Each class of equal values gets one name: a ground term if it has one, else its first position,
//! else a place inside a position, a parameter, or a term over such names. Since all that is known
//! of named classes is then listed, equivalent conjunctions come out the same.

use std::collections::VecDeque;

use super::classes::{Kind, Need, Value, ZERO};
use super::closure::{Closure, MAX_DEPTH};
use crate::{Conjunction, Functor, Order, Term, Test};

/// Terms that grow beyond this many nodes get no name.
const MAX_TERM_SIZE: usize = 32;

/// How a bound on a sum is said.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bounds {
    /// `W <= 8`, which a recursion needs to reach its fixpoint.
    Solved,
    /// `W+1 < 10`, which is right even if the sum overflows.
    AsSpelled,
}

impl Closure {
    /// The arguments must have been assumed to be defined.
    pub(super) fn project(mut self, arguments: &[Term], bounds: Bounds) -> Conjunction {
        let values = arguments.iter().map(|argument| self.classes.value(argument, Need::Assume));
        let places =
            (0..).zip(values).filter_map(|(position, value)| Some((Term::Var(position), value?))).collect();
        let mut projection = Projection { closure: &self, bounds, names: Vec::new(), tests: Vec::new() };
        projection.name_places(places);
        projection.name_terms();
        projection.discrete_bounds();
        projection.dense_bounds();
        projection.differences();
        projection.facts();
        let mut tests = projection.tests;
        tests.sort();
        tests.dedup();
        tests
    }
}

struct Projection<'a> {
    closure: &'a Closure,
    bounds: Bounds,
    /// At most one for each class, and none for a ground one.
    names: Vec<(Term, Value)>,
    tests: Conjunction,
}

impl Projection<'_> {
    fn name_places(&mut self, mut places: VecDeque<(Term, Value)>) {
        while let Some((place, value)) = places.pop_front() {
            if !self.name(place.clone(), value) || place.depth() >= MAX_DEPTH {
                continue;
            }
            if let Some(Kind::Function(name, fields)) = self.closure.classes.head(value) {
                let functor = Functor { name: *name, arity: fields.len() as u32 };
                places.extend(
                    (0..).zip(fields).map(|(index, field)| (place.clone().field(functor, index), *field)),
                );
                self.tests.push(Test::Shape(place, functor));
            }
        }
    }

    /// Names parameters, and then terms whose arguments have names. Arguments come before their terms.
    fn name_terms(&mut self) {
        let classes = &self.closure.classes;
        for node in 0..classes.len() {
            // A constant that is not the head of its class has been set to an integer.
            if let Kind::Leaf(parameter @ (Term::Parameter(_) | Term::Constant(_))) = classes.kind(node) {
                self.name(parameter.clone(), Value::of(node));
            }
        }
        for node in 0..classes.len() {
            let all =
                |values: &[Value]| values.iter().map(|value| self.express(*value)).collect::<Option<_>>();
            let term = match classes.kind(node) {
                Kind::Apply(operator, values) => all(values).map(|terms| Term::Apply(*operator, terms)),
                Kind::Function(name, values) if self.express(Value::of(node)).is_none() => {
                    all(values).map(|terms| Term::Function(*name, terms))
                }
                _ => None,
            };
            // A shift by a known integer is an offset, which the names already cover.
            let is_new = |term: &Term| term.size() <= MAX_TERM_SIZE && !is_shift(term);
            if let Some(term) = term.filter(is_new) {
                self.name(term, Value::of(node));
            }
        }
    }

    /// Gives the value this name and returns true, or else equates it with the name that it has.
    fn name(&mut self, term: Term, value: Value) -> bool {
        match self.express(value) {
            Some(name) if name == term => {}
            // `X = n-1` reads better than `X+1 = n`.
            Some(name) if !term.has_variables() && name.has_variables() => {
                let (base, shift) = name.unshifted();
                self.tests.push(Test::equal(base.clone(), term.shifted(-shift)));
            }
            Some(name) => self.tests.push(Test::equal(term, name)),
            None => {
                self.names.push((term, self.closure.classes.find(value)));
                return true;
            }
        }
        false
    }

    fn express(&self, value: Value) -> Option<Term> {
        let value = self.closure.classes.find(value);
        self.ground(value, MAX_DEPTH).or_else(|| {
            let (name, named) = self.names.iter().find(|(_, named)| named.node == value.node)?;
            Some(name.clone().shifted((value.offset - named.offset).try_into().ok()?))
        })
    }

    fn ground(&self, value: Value, depth: usize) -> Option<Term> {
        match self.closure.classes.head(value) {
            Some(Kind::Function(name, fields)) => {
                let depth = depth.checked_sub(1)?;
                let fields = fields.iter().map(|field| self.ground(*field, depth)).collect::<Option<_>>()?;
                Some(Term::Function(*name, fields))
            }
            _ => self.closure.classes.constant(value),
        }
    }

    fn discrete_bounds(&mut self) {
        let (classes, discrete) = (&self.closure.classes, &self.closure.discrete);
        let difference = |left: Value, right: Value| discrete.difference(classes, left, right);
        let zero = Value::of(ZERO);
        let at_most = |left: Term, right: Term| Test::at_most(Order::Discrete, left, right);
        // Constants that are no integers have an order too, though only comparisons tell of it.
        let grounds = (0..classes.len()).map(Value::of).filter(|value| classes.find(*value) == *value);
        let grounds = grounds.skip(1).filter_map(|value| Some((self.ground(value, MAX_DEPTH)?, value)));
        let names: Vec<_> = self.names.iter().cloned().chain(grounds).collect();
        for (name, value) in &names {
            let (upper, lower) = (difference(*value, zero), difference(zero, *value));
            if let Some(bound) = upper.and_then(|bound| bound.try_into().ok()) {
                let spelled = self.as_spelled((name, *value), (&Term::Integer(0), zero));
                self.tests.push(spelled.unwrap_or_else(|| at_most(name.clone(), Term::Integer(bound))));
            }
            if let Some(bound) = lower.and_then(|bound| (-bound).try_into().ok()) {
                let spelled = self.as_spelled((&Term::Integer(0), zero), (name, *value));
                self.tests.push(spelled.unwrap_or_else(|| at_most(Term::Integer(bound), name.clone())));
            }
            for (other, other_value) in names.iter().filter(|(_, other)| other.node != value.node) {
                let Some(slack) = difference(*value, *other_value) else { continue };
                let by_bounds =
                    upper.zip(difference(zero, *other_value)).is_some_and(|(a, b)| a + b <= slack);
                let Some(slack) = i32::try_from(slack).ok().map(i64::from).filter(|_| !by_bounds) else {
                    continue;
                };
                let (left, right) = (name.clone(), other.clone());
                let spelled = self.as_spelled((name, *value), (other, *other_value));
                self.tests.extend(spelled.or_else(|| match slack {
                    0 => Some(at_most(left, right)),
                    -1 => Some(Test::less(Order::Discrete, left, right)),
                    _ if classes.is_integer(*other_value) => Some(at_most(left, right.shifted(slack))),
                    _ if classes.is_integer(*value) => Some(at_most(left.shifted(-slack), right)),
                    ..0 => Some(Test::less(Order::Discrete, left, right)),
                    _ => None,
                }));
            }
        }
    }

    /// The comparison that gave the tightest bound on `left - right`, if it adds something to a variable.
    fn as_spelled(&self, left: (&Term, Value), right: (&Term, Value)) -> Option<Test> {
        let (classes, discrete) = (&self.closure.classes, &self.closure.discrete);
        let (offsets, is_strict) = discrete.tightest_comparison(classes, left.1, right.1)?;
        let side = |name: &Term, offset: i128| match (name, i64::try_from(offset).ok()?) {
            (Term::Integer(0), offset) => Some(Term::Integer(offset)),
            (_, offset) => Some(name.clone().shifted(offset)),
        };
        let shifts_variable =
            (left.0.has_variables() && offsets[0] != 0) || (right.0.has_variables() && offsets[1] != 0);
        let compare = if is_strict { Test::less } else { Test::at_most };
        let test = compare(Order::Discrete, side(left.0, offsets[0])?, side(right.0, offsets[1])?);
        (self.bounds == Bounds::AsSpelled && shifts_variable).then_some(test)
    }

    fn dense_bounds(&mut self) {
        let (classes, dense) = (&self.closure.classes, &self.closure.dense);
        let mut named: Vec<(Term, Value)> =
            dense.values().filter_map(|v| Some((self.express(v)?, v))).collect();
        named.sort_by(|(left, _), (right, _)| left.cmp(right));
        named.dedup_by(|(left, _), (right, _)| left == right);
        let (numbers, others): (Vec<_>, Vec<_>) =
            named.iter().partition(|(term, _)| term.magnitude().is_some());
        let bound = |low: &(Term, Value), high: &(Term, Value)| {
            let strict = dense.below(classes, low.1, high.1)?;
            let compare = if strict { Test::less } else { Test::at_most };
            Some(compare(Order::Dense, low.0.clone(), high.0.clone()))
        };
        let magnitude = |test: &Test, side: usize| test.terms()[side].magnitude().unwrap_or_default();
        for &name in &others {
            let uppers = numbers.iter().filter_map(|number| bound(name, number));
            let lowers = numbers.iter().filter_map(|number| bound(number, name));
            let upper = uppers.min_by(|a, b| magnitude(a, 1).total_cmp(&magnitude(b, 1)));
            let lower = lowers.max_by(|a, b| magnitude(a, 0).total_cmp(&magnitude(b, 0)));
            self.tests.extend(upper.into_iter().chain(lower));
            self.tests.extend(
                others.iter().filter(|other| other.0 != name.0).filter_map(|other| bound(name, other)),
            );
        }
    }

    fn differences(&mut self) {
        for &(left, right) in &self.closure.different {
            // `N+1 != 3` is said as `N != 2`.
            let named =
                self.names.iter().find(|(_, named)| named.node == self.closure.classes.find(left).node);
            let is_number = self.closure.classes.find(right).node == ZERO;
            let shift = named
                .filter(|_| is_number)
                .map_or(0, |(_, named)| named.offset - self.closure.classes.find(left).offset);
            if let (Some(first), Some(second)) =
                (self.express(left.plus(shift)), self.express(right.plus(shift)))
                && !self.closure.are_apart(left, right)
            {
                self.tests.push(Test::not_equal(first, second));
            }
        }
    }

    fn facts(&mut self) {
        for fact in &self.closure.facts {
            let argument = |value: &Option<Value>| value.map_or(Some(Term::Any), |value| self.express(value));
            if let Some(arguments) = fact.arguments.iter().map(argument).collect() {
                self.tests.push(Test::Holds(fact.relation, fact.sign, arguments));
            }
        }
    }
}

fn is_shift(term: &Term) -> bool {
    use crate::Law::{Difference, Sum};
    let Term::Apply(operator, arguments) = term else { return false };
    matches!(
        (operator.law, &arguments[..]),
        (Sum(Order::Discrete) | Difference(Order::Discrete), [_, Term::Integer(_)])
            | (Sum(Order::Discrete), [Term::Integer(_), _])
    )
}
