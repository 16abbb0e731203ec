//! The values that rules and filters speak of.

use std::sync::{Arc, LazyLock};

/// An interned string.
pub type Symbol = ustr::Ustr;

/// A term with at most one value. A dialect lowers anything else, such as an interval, to a variable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Term {
    /// A rule's variable or, in `flt(p)`, an argument position counted from 0.
    Var(u32),
    /// The argument at this index of a term; undefined unless that term has this functor.
    Field(Functor, u32, Arc<Term>),
    /// An interpreted function.
    Apply(Operator, Arc<[Term]>),
    /// A constructor: a function term, tuple or record.
    Function(Symbol, Arc<[Term]>),
    /// A name whose value is set from outside, and so may equal anything.
    Parameter(Symbol),
    /// A value that differs from every other constant, integer, number and constructor.
    Constant(Symbol),
    /// A constant with a place in the dense order, given as the bits of an `f64`.
    Number(Symbol, u64),
    Integer(i64),
    /// `_` as a whole argument of a body atom.
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Functor {
    pub name: Symbol,
    pub arity: u32,
}

/// A function or built-in test. Two with the same name and law must be the same function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operator {
    pub name: Symbol,
    pub law: Law,
}

/// What entailment may assume of an operator, beyond equal results for equal arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Law {
    /// Defined for all arguments.
    Total,
    /// Where it is undefined, the rule's instance is dropped.
    Partial,
    /// Exact and defined on integers alone (discrete), or rounded and defined on numbers (dense).
    Sum(Order),
    Difference(Order),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Order {
    /// Total over all values, with nothing between neighbouring integers: `X < 6` is `X <= 5`.
    #[default]
    Discrete,
    /// Only transitive: some values are unordered, and `x <= y <= x` does not make them equal.
    Dense,
}

impl Operator {
    pub fn new(name: &str, law: Law) -> Self {
        Self { name: name.into(), law }
    }

    /// The name of a total operator that adds numbers which are never negative. It may wrap round, as a counter
    /// does, but a sum of two variables is taken not to.
    #[doc(hidden)] // Internal: `dialects` names Soufflé's operator so.
    pub const UNSIGNED_SUM: &str = "+ unsigned";
}

impl Term {
    pub fn constant(name: &str) -> Self {
        Self::Constant(name.into())
    }

    pub fn number(name: &str, value: f64) -> Self {
        Self::Number(name.into(), value.to_bits())
    }

    pub fn apply(operator: Operator, arguments: impl IntoIterator<Item = Term>) -> Self {
        Self::Apply(operator, arguments.into_iter().collect())
    }

    /// `self + offset` in exact integer arithmetic.
    pub fn shifted(self, offset: i64) -> Self {
        static PLUS: LazyLock<Operator> = LazyLock::new(|| Operator::new("+", Law::Sum(Order::Discrete)));
        static MINUS: LazyLock<Operator> =
            LazyLock::new(|| Operator::new("-", Law::Difference(Order::Discrete)));
        match offset.checked_neg() {
            Some(0) => self,
            Some(amount) if amount > 0 => Self::apply(*MINUS, [self, Self::Integer(amount)]),
            _ => Self::apply(*PLUS, [self, Self::Integer(offset)]),
        }
    }

    /// The inverse of [`Term::shifted`].
    pub fn unshifted(&self) -> (&Term, i64) {
        match self {
            Self::Apply(operator, arguments) => match (operator.law, &arguments[..]) {
                (Law::Sum(Order::Discrete), [base, Self::Integer(amount)]) => (base, *amount),
                (Law::Difference(Order::Discrete), [base, Self::Integer(amount)]) if *amount != i64::MIN => {
                    (base, -amount)
                }
                _ => (self, 0),
            },
            _ => (self, 0),
        }
    }

    pub fn children(&self) -> &[Term] {
        match self {
            Self::Apply(_, arguments) | Self::Function(_, arguments) => arguments,
            Self::Field(_, _, whole) => std::slice::from_ref(whole),
            _ => &[],
        }
    }

    /// Whether this term or one inside it is `wanted`.
    pub fn any(&self, wanted: &mut impl FnMut(&Term) -> bool) -> bool {
        wanted(self) || self.children().iter().any(|child| child.any(wanted))
    }

    /// Calls `visit` on this term and on all inside it.
    pub fn walk(&self, visit: &mut impl FnMut(&Term)) {
        visit(self);
        self.children().iter().for_each(|child| child.walk(visit));
    }

    pub fn has_variables(&self) -> bool {
        self.any(&mut |term| matches!(term, Self::Var(_) | Self::Any))
    }

    /// The variables in this term, once for each occurrence.
    #[doc(hidden)] // Internal: the laws in `ide` call it.
    pub fn variables(&self) -> Vec<u32> {
        let mut variables = Vec::new();
        self.walk(&mut |term| {
            if let Self::Var(variable) = term {
                variables.push(*variable);
            }
        });
        variables
    }

    pub(crate) fn depth(&self) -> usize {
        self.children().iter().map(|child| child.depth() + 1).max().unwrap_or(0)
    }

    pub(crate) fn size(&self) -> usize {
        1 + self.children().iter().map(Self::size).sum::<usize>()
    }

    /// The paper's ι: puts `arguments` in the place of positions.
    pub fn substitute(&self, arguments: &[Term]) -> Term {
        let all = |terms: &[Term]| terms.iter().map(|term| term.substitute(arguments)).collect();
        match self {
            Self::Var(position) => arguments[*position as usize].clone(),
            Self::Apply(operator, terms) => Self::Apply(*operator, all(terms)),
            Self::Function(name, terms) => Self::Function(*name, all(terms)),
            Self::Field(functor, index, whole) => whole.substitute(arguments).field(*functor, *index),
            _ => self.clone(),
        }
    }

    pub(crate) fn field(self, functor: Functor, index: u32) -> Term {
        match &self {
            Self::Function(_, fields) if self.functor() == Some(functor) => fields[index as usize].clone(),
            _ => Self::Field(functor, index, Arc::new(self)),
        }
    }

    pub(crate) fn functor(&self) -> Option<Functor> {
        match self {
            Self::Function(name, fields) => Some(Functor { name: *name, arity: fields.len() as u32 }),
            _ => None,
        }
    }

    /// The place of a numeric constant in the dense order, if an `f64` holds it exactly.
    pub(crate) fn magnitude(&self) -> Option<f64> {
        match *self {
            Self::Integer(value) if value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => Some(value as f64),
            Self::Number(_, bits) => Some(f64::from_bits(bits)).filter(|value| !value.is_nan()),
            _ => None,
        }
    }
}

/// The positions of a predicate with this arity, or the variables of a rule with that many.
pub(crate) fn variables(count: u32) -> Vec<Term> {
    (0..count).map(Term::Var).collect()
}
