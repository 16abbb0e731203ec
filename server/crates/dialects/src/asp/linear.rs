//! The linear comparisons of a rule, as clingo solves them before it grounds.

use filtering::{Comparison, Symbol, Term, Test};
use rustc_hash::FxHashMap;

use super::safety::{Bounds, Sum};

/// A parameter counts as any number up to this size.
const PARAMETER_SIZE: i64 = 1_000_000;

/// clingo takes bounds from `-X` as if `X` were a number, so a range drops symbols that pass the test.
pub(super) fn negates_variable(test: &Test) -> bool {
    matches!(test, Test::Compare(..))
        && test.any(|term| {
            matches!(term, Term::Apply(operator, operands)
                if operator.name == "-" && matches!(&operands[..], [operand] if operand.has_variables()))
        })
}

/// Whether it multiplies a variable by something that may be negative, and so may bound it on either side.
pub(super) fn has_unknown_factor(test: &Test, sizes: &FxHashMap<Symbol, i64>) -> bool {
    let is_unknown = |factor: &Term| match factor {
        Term::Integer(_) => false,
        Term::Parameter(name) => !sizes.contains_key(name),
        _ => !factor.has_variables(),
    };
    test.any(|term| {
        matches!(term, Term::Apply(operator, operands)
            if operator.name == "*" && term.has_variables() && operands.iter().any(is_unknown))
    })
}

#[derive(Default)]
pub(super) struct System<'a> {
    /// Variables, places inside terms, and terms whose value is set from outside.
    pub unknowns: Vec<&'a Term>,
    /// Each is at least 0.
    inequalities: Vec<Sum>,
    /// The variables of the equations that have at most one on each side, where `None` is a value.
    ties: Vec<[Option<usize>; 2]>,
}

impl<'a> System<'a> {
    pub fn add(&mut self, test: &'a Test) {
        let Test::Compare(how, [low, high]) = test else { return };
        let (Some(low), Some(high)) = (self.sum(low), self.sum(high)) else { return };
        let gap = Sum::number(i64::from(matches!(how, Comparison::Less(_))));
        self.inequalities.push(high.clone().plus(-1, &low).plus(-1, &gap));
        if *how == Comparison::Equal {
            let sides = [self.variables(&low), self.variables(&high)];
            if sides.iter().all(|side| side.len() <= 1) {
                self.ties.push(sides.map(|mut side| side.pop()));
            }
            self.inequalities.push(low.plus(-1, &high));
        }
    }

    /// The one variable of a term such as `2*X+1`, for which clingo can solve it.
    pub fn solve(&mut self, term: &'a Term) -> Option<usize> {
        let sum = self.sum(term)?;
        <[usize; 1]>::try_from(self.variables(&sum)).ok().map(|[only]| only)
    }

    fn variables(&self, sum: &Sum) -> Vec<usize> {
        let unknowns = sum.terms.iter().map(|(unknown, _)| *unknown);
        unknowns.filter(|unknown| self.unknowns[*unknown].has_variables()).collect()
    }

    fn sum(&mut self, term: &'a Term) -> Option<Sum> {
        match term {
            Term::Integer(value) => Some(Sum::number(*value)),
            Term::Var(_) | Term::Field(..) | Term::Parameter(_) => Some(self.unknown(term)),
            Term::Apply(operator, operands) => match (operator.name.as_str(), &operands[..]) {
                ("+", [left, right]) => Some(self.sum(left)?.plus(1, &self.sum(right)?)),
                ("-", [left, right]) => Some(self.sum(left)?.plus(-1, &self.sum(right)?)),
                ("-", [operand]) => Some(Sum::default().plus(-1, &self.sum(operand)?)),
                ("*", [Term::Integer(factor), operand] | [operand, Term::Integer(factor)]) => {
                    Some(Sum::default().plus(*factor, &self.sum(operand)?))
                }
                _ if !term.has_variables() => Some(self.unknown(term)),
                // A factor that is set from outside widens bounds, as a summand does.
                ("*", [factor, operand] | [operand, factor]) if !factor.has_variables() => {
                    Some(self.sum(operand)?.plus(1, &self.unknown(factor)))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn unknown(&mut self, term: &'a Term) -> Sum {
        if let Some(known) = self.unknowns.iter().position(|known| *known == term) {
            return Sum::variable(known);
        }
        let unknown = Sum::variable(self.unknowns.len());
        self.unknowns.push(term);
        if !term.has_variables() {
            self.limit(&unknown, PARAMETER_SIZE);
        }
        unknown
    }

    fn limit(&mut self, unknown: &Sum, size: i64) {
        self.inequalities.extend([1, -1].map(|sign| Sum::number(size).plus(sign, unknown)));
    }

    /// Takes these parameters to be no larger than their sizes.
    pub fn assume(&mut self, sizes: &FxHashMap<Symbol, i64>) {
        for (unknown, term) in self.unknowns.clone().into_iter().enumerate() {
            if let Term::Parameter(name) = term
                && let Some(size) = sizes.get(name)
            {
                self.limit(&Sum::variable(unknown), *size);
            }
        }
    }

    pub fn len(&self) -> usize {
        self.inequalities.len()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(&self.inequalities, &Bounds::default())
    }

    /// The variables that get their values together, as in `M = N+1`, unless an equation gives them one.
    pub fn free_groups(&self) -> Vec<Vec<usize>> {
        let variables = (0..self.unknowns.len()).filter(|unknown| self.unknowns[*unknown].has_variables());
        let mut groups: Vec<Vec<Option<usize>>> =
            variables.map(Some).chain([None]).map(|member| vec![member]).collect();
        for tie in &self.ties {
            let tied = groups.extract_if(.., |group| tie.iter().any(|side| group.contains(side)));
            let joined = tied.flatten().collect();
            groups.push(joined);
        }
        groups.into_iter().filter_map(|group| group.into_iter().collect()).collect()
    }
}
