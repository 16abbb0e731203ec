//! A body's literals, each in the shape in which a law can move it or write it anew.

use dialects::form::{self, Body, Inner, Kind, Sign};
use dialects::{NewLiteral, RuleText};
use filtering::{Atom, Binder, Bindings, Comparison, Literal, Order, Term, Test};
use rustc_hash::FxHashSet;

pub(in crate::laws) type Variables = FxHashSet<u32>;

pub(in crate::laws) struct Part<'a> {
    /// In its body.
    pub index: usize,
    pub literal: &'a form::Literal,
    /// `None` unless it is one atom, one comparison or one interval, whose terms can all be written.
    pub plain: Option<NewLiteral>,
    /// Those with a name, once for each occurrence.
    pub variables: Vec<u32>,
}

pub(in crate::laws) fn parts<'a>(rule: &RuleText, body: &'a Body) -> Vec<Part<'a>> {
    let part = |(index, literal): (usize, &'a form::Literal)| {
        let mut variables = literal.variables();
        variables.retain(|variable| is_named(rule, *variable));
        Part { index, literal, plain: plain(rule, literal), variables }
    };
    body.literals.iter().enumerate().map(part).collect()
}

/// `None` unless every literal is [plain](Part::plain).
pub(in crate::laws) fn plain_body(rule: &RuleText, body: &Body) -> Option<Vec<NewLiteral>> {
    body.literals.iter().map(|literal| plain(rule, literal)).collect()
}

/// The literal's atom, if it is positive and plain.
pub(in crate::laws) fn plain_atom(rule: &RuleText, literal: &form::Literal) -> Option<Atom> {
    if let NewLiteral::Atom(Sign::Positive, atom) = plain(rule, literal)? { Some(atom) } else { None }
}

/// Whether the atom has a different variable in each argument.
pub(in crate::laws) fn has_own_variables(atom: &Atom) -> bool {
    let is_own =
        |(at, term): (usize, &Term)| matches!(term, Term::Var(_)) && !atom.arguments[..at].contains(term);
    atom.arguments.iter().enumerate().all(is_own)
}

fn is_named(rule: &RuleText, variable: u32) -> bool {
    rule.variables.get(variable as usize).is_some_and(Option::is_some)
}

fn plain(rule: &RuleText, literal: &form::Literal) -> Option<NewLiteral> {
    let is_written = |term: &Term| term.variables().into_iter().all(|variable| is_named(rule, variable));
    match (&literal.kind, &literal.inner[..]) {
        (Kind::Atom(sign @ (Sign::Positive | Sign::Negated), atom), []) => {
            let arguments = atom.meaning.arguments.iter().map(|argument| pattern(argument, &is_written));
            let arguments = arguments.collect::<Option<_>>()?;
            Some(NewLiteral::Atom(*sign, Atom { predicate: atom.meaning.predicate, arguments, place: 0 }))
        }
        (Kind::Comparison(comparison), inner) => match (&comparison.meaning, inner) {
            (Literal::Test(test @ Test::Compare(_, sides)), []) if sides.iter().all(is_written) => {
                Some(NewLiteral::Test(test.clone()))
            }
            (Literal::Test(Test::Compare(Comparison::Equal, sides)), [lower, upper]) => {
                let ([low, value], [same, high]) = (at_most(lower)?, at_most(upper)?);
                let named = sides.iter().find(|side| *side != value)?;
                let is_interval = value == same && sides.contains(value) && matches!(named, Term::Var(_));
                let terms = [named.clone(), low.clone(), high.clone()];
                (is_interval && terms.iter().all(is_written)).then_some(NewLiteral::Interval(terms))
            }
            _ => None,
        },
        _ => None,
    }
}

fn at_most(inner: &Inner) -> Option<&[Term; 2]> {
    match inner {
        Inner::Values(Literal::Test(Test::Compare(Comparison::LessOrEqual(_), sides))) => Some(sides),
        _ => None,
    }
}

/// An argument in which each variable without a name is `_`.
fn pattern(term: &Term, is_written: &impl Fn(&Term) -> bool) -> Option<Term> {
    match term {
        _ if is_written(term) => Some(term.clone()),
        Term::Var(_) => Some(Term::Any),
        Term::Function(name, fields) => {
            let fields = fields.iter().map(|field| pattern(field, is_written));
            Some(Term::Function(*name, fields.collect::<Option<_>>()?))
        }
        _ => None,
    }
}

impl Part<'_> {
    pub fn atom(&self) -> Option<&Atom> {
        if let Some(NewLiteral::Atom(Sign::Positive, atom)) = &self.plain { Some(atom) } else { None }
    }

    pub fn comparison(&self) -> Option<(Comparison, &[Term; 2])> {
        if let Some(NewLiteral::Test(Test::Compare(how, sides))) = &self.plain {
            Some((*how, sides))
        } else {
            None
        }
    }

    /// Whether it is a positive atom that binds each of its variables by matching, and computes none.
    pub fn is_pattern(&self) -> bool {
        self.atom().is_some_and(|atom| atom.arguments.iter().all(|term| term.variables() == term.matched()))
    }

    /// The literal as its author wrote it.
    pub fn copy(&self) -> NewLiteral {
        NewLiteral::Copy(self.literal.range, self.variables.clone())
    }

    pub fn mentions(&self, variable: u32) -> bool {
        self.variables.contains(&variable)
    }
}

/// The variables that these literals bind in a grounder, once the `given` ones have values.
pub(in crate::laws) fn bound_by<'a>(
    given: impl IntoIterator<Item = u32>,
    literals: impl IntoIterator<Item = &'a NewLiteral>,
) -> Variables {
    let matching = |values: &[Term], patterns: &[Term]| {
        let binds: Vec<u32> = patterns.iter().flat_map(solved).collect();
        let computed = patterns.iter().flat_map(Term::variables).filter(|variable| !binds.contains(variable));
        Binder::new(values.iter().flat_map(Term::variables).chain(computed).collect(), binds.clone())
    };
    let binders = literals.into_iter().flat_map(|literal| match literal {
        NewLiteral::Atom(Sign::Positive, atom) => vec![matching(&[], &atom.arguments)],
        NewLiteral::Test(Test::Compare(Comparison::Equal, sides)) => {
            vec![matching(&sides[..1], &sides[1..]), matching(&sides[1..], &sides[..1])]
        }
        NewLiteral::Interval(terms) => vec![matching(&terms[1..], &terms[..1])],
        _ => Vec::new(),
    });
    Bindings::new(given, &binders.collect::<Vec<_>>()).bound
}

/// The variables that matching the term binds. A grounder solves `T-1` for `T`.
fn solved(term: &Term) -> Vec<u32> {
    match term.unshifted().0 {
        Term::Var(variable) => vec![*variable],
        Term::Function(_, fields) => fields.iter().flat_map(solved).collect(),
        _ => Vec::new(),
    }
}

/// What an estimate reads of plain literals.
pub(in crate::laws) fn meanings<'a>(literals: impl IntoIterator<Item = &'a NewLiteral>) -> Vec<Literal> {
    let meaning = |literal: &NewLiteral| match literal {
        NewLiteral::Atom(Sign::Positive, atom) => vec![Literal::Atom(atom.clone())],
        NewLiteral::Atom(_, atom) => vec![Literal::Not(atom.clone())],
        NewLiteral::Test(test) => vec![test.clone().into()],
        NewLiteral::Interval([value, low, high]) => [(low, value), (value, high)]
            .map(|(low, high)| Test::at_most(Order::Discrete, low.clone(), high.clone()).into())
            .into(),
        _ => Vec::new(),
    };
    literals.into_iter().flat_map(meaning).collect()
}

/// Puts a term in the place of each variable for which `image` has one.
pub(in crate::laws) fn substitution(image: impl Fn(u32) -> Option<Term>) -> impl Fn(&Term) -> Term {
    fn substitute(term: &Term, image: &impl Fn(u32) -> Option<Term>) -> Term {
        let all = |terms: &[Term]| terms.iter().map(|term| substitute(term, image)).collect();
        match term {
            Term::Var(variable) => image(*variable).unwrap_or_else(|| term.clone()),
            Term::Apply(operator, operands) => Term::Apply(*operator, all(operands)),
            Term::Function(name, fields) => Term::Function(*name, all(fields)),
            _ => term.clone(),
        }
    }
    move |term| substitute(term, &image)
}
