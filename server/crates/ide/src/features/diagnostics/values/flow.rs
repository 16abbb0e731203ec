//! Where a term of a rule takes its values from.

use filtering::{Atom, Comparison, Law, Literal, Order, Predicate, Term, Test};
use smallvec::SmallVec;

use super::set::{Value, Values};

/// Values are followed into this many constructors, and through this many equations.
pub(crate) const MAX_DEPTH: usize = 3;

/// The way into a term: at each step a constructor, and the index of one of its arguments.
pub(crate) type Path = SmallVec<[(Value, u32); 1]>;

/// An argument of a predicate, or a place inside it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Column {
    pub predicate: Predicate,
    pub position: usize,
    pub path: Path,
}

pub(super) enum Flow {
    Known(Values),
    Column(Column),
    Intersection(Vec<Flow>),
    Union(Vec<Flow>),
}

impl Column {
    /// Calls `visit` on each argument of the atom and on each term inside its constructors, until that gives `false`.
    pub fn walk<'a>(atom: &'a Atom, visit: &mut impl FnMut(&Column, &'a Term) -> bool) {
        for (position, argument) in atom.arguments.iter().enumerate() {
            Self { predicate: atom.predicate, position, path: Path::new() }.descend(argument, visit);
        }
    }

    fn descend<'a>(&mut self, term: &'a Term, visit: &mut impl FnMut(&Column, &'a Term) -> bool) {
        if let (true, Term::Function(name, fields)) = (visit(self, term) && self.path.len() < MAX_DEPTH, term)
        {
            for (index, field) in (0..).zip(fields.iter()) {
                self.path.push((Value::Function(*name, fields.len() as u32), index));
                self.descend(field, visit);
                self.path.pop();
            }
        }
    }
}

impl Flow {
    /// The values at the path in a term, wherever the body holds.
    pub fn of(term: &Term, path: &[(Value, u32)], body: &[Literal], depth: usize) -> Self {
        match (term, path.split_first()) {
            (Term::Var(variable), _) => Self::of_variable(*variable, path, body, depth),
            (Term::Apply(operator, _), None)
                if matches!(operator.law, Law::Sum(Order::Discrete) | Law::Difference(Order::Discrete)) =>
            {
                Self::Known(Values::between(i64::MIN, i64::MAX))
            }
            _ => match (Value::of(term), path.split_first()) {
                (None, _) => Self::Known(Values::any()),
                (Some(value), None) => Self::Known(Values::of(vec![value])),
                (Some(value), Some(((wanted, index), rest))) if value == *wanted => {
                    Self::of(&term.children()[*index as usize], rest, body, depth)
                }
                _ => Self::Known(Values::default()),
            },
        }
    }

    fn of_variable(variable: u32, path: &[(Value, u32)], body: &[Literal], depth: usize) -> Self {
        let (own, mut sources) = (Term::Var(variable), Vec::new());
        for literal in body {
            let Literal::Atom(atom) = literal else { continue };
            Column::walk(atom, &mut |column, term| {
                if *term == own && column.path.len() + path.len() <= MAX_DEPTH {
                    let path = column.path.iter().chain(path).copied().collect();
                    sources.push(Self::Column(Column { path, ..*column }));
                }
                true
            });
        }
        let is_in_atom = |literal: &Literal| matches!(literal, Literal::Atom(atom) if atom.arguments.iter().any(|it| it.any(&mut |term| *term == own)));
        let is_matched = body.iter().any(is_in_atom);
        for literal in body.iter().filter(|_| depth < MAX_DEPTH) {
            match literal {
                Literal::Test(Test::Compare(Comparison::Equal, sides)) if sides.contains(&own) => {
                    let other = &sides[usize::from(sides[0] == own)];
                    if !is_matched || !other.has_variables() {
                        sources.push(Self::of(other, path, body, depth + 1));
                    }
                }
                Literal::Either(cases) if !is_matched => {
                    let cases = cases.iter().map(|case| Self::of_variable(variable, path, case, depth + 1));
                    sources.push(Self::Union(cases.collect()));
                }
                _ => {}
            }
        }
        sources.extend(interval(&own, body).filter(|_| !is_matched && path.is_empty()).map(Self::Known));
        Self::Intersection(sources)
    }

    pub fn walk_columns<'a>(&'a self, visit: &mut impl FnMut(&'a Column)) {
        match self {
            Self::Known(_) => {}
            Self::Column(column) => visit(column),
            Self::Intersection(flows) | Self::Union(flows) => {
                flows.iter().for_each(|flow| flow.walk_columns(visit))
            }
        }
    }

    /// A column that `known` does not have may hold anything.
    pub fn values<'a>(&self, known: &impl Fn(&Column) -> Option<&'a Values>) -> Values {
        match self {
            Self::Known(values) => values.clone(),
            Self::Column(column) => known(column).cloned().unwrap_or_else(Values::any),
            Self::Intersection(flows) => {
                flows.iter().fold(Values::any(), |all, flow| all.intersection(&flow.values(known)))
            }
            Self::Union(flows) => {
                flows.iter().fold(Values::default(), |all, flow| all.union(&flow.values(known)))
            }
        }
    }
}

/// The integers between the bounds of a variable, if it has one on each side and one of them is a number.
fn interval(variable: &Term, body: &[Literal]) -> Option<Values> {
    let bound = |side: usize| {
        body.iter().find_map(|literal| match literal {
            Literal::Test(Test::Compare(Comparison::LessOrEqual(Order::Discrete), sides)) => {
                (sides[1 - side] == *variable).then_some(&sides[side])
            }
            _ => None,
        })
    };
    match (bound(0)?, bound(1)?) {
        (Term::Integer(low), Term::Integer(high)) => Some(Values::between(*low, *high)),
        (Term::Integer(low), _) => Some(Values::between(*low, i64::MAX)),
        (_, Term::Integer(high)) => Some(Values::between(i64::MIN, *high)),
        _ => None,
    }
}
