//! One spelling for literals that say the same, such as `|X-Y| = 1` and `1 = |Y-X|`. It is only ever compared.

use std::collections::BTreeMap;

use dialects::NewLiteral;
use filtering::{Comparison, Law, Operator, Order, Term, Test};

/// Each summand with its factor. The numbers add up under the summand 1.
///
/// A summand whose factor is 0 stays, since the sum has no value unless that summand is a number.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::laws) struct Sum(pub BTreeMap<Term, i64>);

impl Sum {
    pub fn of(term: &Term) -> Self {
        Self::default().plus(term, 1)
    }

    pub fn plus(mut self, term: &Term, factor: i64) -> Self {
        let (summand, factor) = match (operation(term), term) {
            (Some(("+", [left, right])), _) => return self.plus(left, factor).plus(right, factor),
            (Some(("-", [left, right])), _) => {
                return self.plus(left, factor).plus(right, factor.wrapping_neg());
            }
            (_, Term::Integer(value)) => (Term::Integer(1), factor.wrapping_mul(*value)),
            _ => (term.clone(), factor),
        };
        let known = self.0.entry(summand).or_default();
        *known = known.wrapping_add(factor);
        self
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|(summand, factor)| (summand.clone(), factor.wrapping_neg())).collect())
    }

    /// As a term that can be written. `None` unless each factor is 1 or -1, and one is 1.
    pub fn written(&self) -> Option<Term> {
        let with = |wanted: i64| {
            self.0.iter().filter(move |(_, factor)| **factor == wanted).map(|(it, _)| it.clone())
        };
        let plus = Operator::new("+", Law::Sum(Order::Discrete));
        let minus = Operator::new("-", Law::Difference(Order::Discrete));
        let added = with(1).reduce(|sum, summand| Term::apply(plus, [sum, summand]))?;
        let sum = with(-1).fold(added, |sum, summand| Term::apply(minus, [sum, summand]));
        self.0.values().all(|factor| factor.abs() == 1).then_some(sum)
    }

    fn canonical(&self) -> Term {
        let summand =
            |(summand, factor): (&Term, &i64)| mark("times", vec![term(summand), Term::Integer(*factor)]);
        mark("sum", sorted(self.0.iter().map(summand).collect()))
    }

    fn up_to_sign(&self) -> Term {
        self.canonical().min(self.negated().canonical())
    }
}

fn operation(term: &Term) -> Option<(&str, &[Term])> {
    if let Term::Apply(operator, operands) = term { Some((operator.name.as_str(), operands)) } else { None }
}

/// Whether the term's value, if it has one, is an integer.
pub(in crate::laws) fn is_arithmetic(term: &Term) -> bool {
    matches!(operation(term), Some((_, [_, _]) | ("abs", _))) || matches!(term, Term::Integer(_))
}

fn mark(name: &str, operands: Vec<Term>) -> Term {
    Term::apply(Operator::new(name, Law::Partial), operands)
}

fn sorted(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort();
    terms
}

fn term(whole: &Term) -> Term {
    let all = |terms: &[Term]| terms.iter().map(term).collect::<Vec<Term>>();
    match (operation(whole), whole) {
        (Some(("+" | "-", [_, _])), _) => Sum::of(whole).canonical(),
        (Some(("abs", [operand])), _) => mark("abs", vec![Sum::of(operand).up_to_sign()]),
        (Some(("*", operands)), _) => mark("*", sorted(all(operands))),
        (Some((name, operands)), _) => mark(name, all(operands)),
        (_, Term::Function(name, fields)) => Term::Function(*name, all(fields).into()),
        // A name becomes a parameter wherever it stands in a number's place.
        (_, Term::Parameter(name)) => Term::Constant(*name),
        _ => whole.clone(),
    }
}

pub(in crate::laws) fn canonical(literal: &NewLiteral) -> NewLiteral {
    let NewLiteral::Test(Test::Compare(how, [left, right])) = literal else { return literal.map(&term) };
    let at_most = Comparison::LessOrEqual(Order::Discrete);
    let (how, sides) = match (how, left, right) {
        (Comparison::Equal | Comparison::NotEqual, ..) if is_arithmetic(left) && is_arithmetic(right) => {
            (*how, [Sum::of(left).plus(right, -1).up_to_sign(), Term::Integer(0)])
        }
        (Comparison::Equal | Comparison::NotEqual, ..) => {
            (*how, [term(left).min(term(right)), term(left).max(term(right))])
        }
        (Comparison::Less(Order::Discrete), _, Term::Integer(high)) => {
            (at_most, [term(left), Term::Integer(high.saturating_sub(1))])
        }
        (Comparison::Less(Order::Discrete), Term::Integer(low), _) => {
            (at_most, [Term::Integer(low.saturating_add(1)), term(right)])
        }
        _ => (*how, [term(left), term(right)]),
    };
    NewLiteral::Test(Test::Compare(how, sides))
}

/// What is left of a literal when all variables look alike. It tells whether a law has been there before.
pub(in crate::laws) fn skeleton(literal: &NewLiteral) -> NewLiteral {
    canonical(&literal.map(&super::substitution(|_| Some(Term::Any))))
}
