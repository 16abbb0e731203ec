//! One form for the rules of every dialect. It keeps what the text says: each head, element, condition,
//! literal and argument, with its range.
//!
//! Each dialect fills it. [`Statement::rules`] derives what the analysis reads, and a rewrite names the parts
//! that it changes.

mod arguments;
mod derive;
mod variables;

use filtering::{Symbol, Term};

pub(crate) use self::arguments::shared_arguments;
pub(crate) use self::derive::{perhaps, unbinding};
use crate::Span;

/// Bytes of a piece's text. It is half the size of a [`Span`], of which every rule would keep dozens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Range {
    start: u32,
    end: u32,
}

/// A rule, a constraint or a directive with a body, in one instance of its text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statement {
    pub head: Head,
    pub body: Body,
    pub read_in_full: ReadInFull,
    /// The variables that must keep their names, since a macro has or may have a hand in them.
    pub fixed_variables: Box<[u32]>,
    /// Some term is kept as a variable of which nothing tells what it stands for, or which variables it holds.
    pub has_unknown_terms: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Head {
    /// Each of these atoms is derived.
    Derived(Box<[Literal]>),
    /// A choice, a disjunction or any other head whose elements are guessed.
    Guessed(Box<Aggregate>),
    /// Nothing is derived. A constraint has no elements; `#minimize` and `#heuristic` have some.
    Observed(Box<[Element]>),
    /// The two atoms of a subsumption.
    Compared(Box<[Literal]>),
}

/// The atoms whose predicates must keep all their facts, whatever the rule's own filters say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadInFull {
    None,
    /// With fewer facts, these would let new values reach a term that can fail.
    NegatedAndAggregated,
    All,
}

/// A rule's body, a condition, or one case of a disjunction.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    pub literals: Box<[Literal]>,
    /// From its first literal to its last. Without literals, it is where the first would be written.
    pub range: Range,
    pub layout: Layout,
}

/// How a body is written, as far as that matters to an edit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Each literal has a text of its own.
    Separate,
    /// It has no literals, and a first one must follow this sign.
    Opens(Opener),
    /// A macro yields several literals at once, so more can only be added at the end.
    Merged,
    /// It is one disjunction, which needs parentheses before anything is added.
    BareCases,
    /// Nothing can be written into it.
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Opener {
    Body,
    Condition,
    /// The sign is there already.
    None,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Literal {
    pub range: Range,
    pub kind: Kind,
    /// What its terms hold. The analysis reads these as further literals of the enclosing body.
    pub inner: Box<[Inner]>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    Atom(Sign, Atom),
    /// An atom with a pool of argument lists, as one literal for each.
    Pool(Box<[Literal]>),
    Comparison(Box<Comparison>),
    Aggregate(Box<Aggregate>),
    Conditional(Box<Element>),
    /// A disjunction of conjunctions.
    Cases(Box<[Body]>),
    /// It reads no atom, and nothing is known of when it holds.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sign {
    Positive,
    Negated,
    /// `not not`: the atom holds, but binds nothing.
    DoublyNegated,
    /// A negation that the engine evaluates in a way of its own, or not at all.
    Unclear,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Atom {
    /// Its predicate and terms. Its `place` is the start of its name.
    pub meaning: filtering::Atom,
    /// `None` if it has no list of its own: it has no arguments, is part of a pool, or comes from a macro.
    pub text: Option<Call>,
}

/// A name with a list of arguments: an atom, or a declaration.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Call {
    pub name: Range,
    /// With its parentheses.
    pub list: Range,
    pub arguments: Box<[Range]>,
}

/// A comparison, a chain of them, or a built-in test.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    pub sides: Box<[Range]>,
    /// It reads no atom.
    pub meaning: filtering::Literal,
}

/// The elements between braces, and the bounds beside them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Aggregate {
    pub function: Function,
    pub bounds: Box<[Argument]>,
    /// It is not negated, and has one bound, which it equals.
    pub is_equation: bool,
    pub elements: Box<[Element]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Function {
    Count,
    Sum,
    /// It counts its elements' literals, or chooses among them.
    Literals,
    Disjunction,
    /// An atom whose meaning a theory gives.
    Theory,
    Other,
}

/// `tuple : literal : condition`, of which any part may be missing. Variables that first occur in it are its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    pub range: Range,
    /// One with a weight has a priority next, which is 0 and has no text if none is written.
    pub tuple: Box<[Argument]>,
    pub literal: Option<Literal>,
    pub condition: Body,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Argument {
    pub range: Range,
    pub term: Term,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Inner {
    /// What is known of a variable that stands for an interval or a pool.
    Values(filtering::Literal),
    /// An aggregate that stands where a term does.
    Aggregate(Body),
}

impl From<Span> for Range {
    fn from(span: Span) -> Self {
        Self { start: span.start as u32, end: span.end as u32 }
    }
}

impl Range {
    /// The bytes, counted from the start of the piece.
    pub fn span(self) -> Span {
        self.start as usize..self.end as usize
    }
}

impl Statement {
    pub(crate) fn new(head: Head, body: Body) -> Self {
        Self {
            head,
            body,
            read_in_full: ReadInFull::None,
            fixed_variables: Box::default(),
            has_unknown_terms: false,
        }
    }

    /// Calls `visit` on every literal, in heads and at any depth.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        match &self.head {
            Head::Derived(atoms) | Head::Compared(atoms) => atoms.iter().for_each(|atom| atom.walk(visit)),
            Head::Guessed(_) | Head::Observed(_) => {
                self.head.elements().iter().for_each(|element| element.walk(visit))
            }
        }
        self.body.walk(visit);
    }

    /// How the user wrote the compound arguments of the derived atoms, given the names of the variables.
    pub(crate) fn spellings(&self, names: &[Option<Symbol>]) -> Vec<(Term, Span)> {
        let is_compound = |term: &Term| match term {
            Term::Var(variable) => names[*variable as usize].is_none(),
            _ => !term.children().is_empty(),
        };
        let heads = if let Head::Derived(heads) = &self.head { &heads[..] } else { &[] };
        let arguments = heads.iter().flat_map(Literal::atoms).flat_map(|atom| {
            atom.meaning.arguments.iter().zip(atom.text.iter().flat_map(|call| &call.arguments))
        });
        arguments
            .filter(|(term, _)| is_compound(term))
            .map(|(term, range)| (term.clone(), range.span()))
            .collect()
    }

    /// The body, and the conditions of the elements in the head and the body.
    pub fn bodies(&self) -> impl Iterator<Item = &Body> {
        let in_body = self.body.literals.iter().flat_map(Literal::elements);
        [&self.body]
            .into_iter()
            .chain(self.head.elements().iter().chain(in_body).map(|element| &element.condition))
    }
}

impl Head {
    pub fn elements(&self) -> &[Element] {
        match self {
            Self::Guessed(guess) => &guess.elements,
            Self::Observed(elements) => elements,
            Self::Derived(_) | Self::Compared(_) => &[],
        }
    }
}

impl Body {
    /// The body of these literals, each with a text of its own. If there are none, a first can be written at
    /// the offset, after the opener.
    pub(crate) fn new(literals: Vec<Literal>, (offset, opener): (usize, Opener)) -> Self {
        let (range, layout) = match literals.first().zip(literals.last()) {
            Some((first, last)) => {
                (Range { start: first.range.start, end: last.range.end }, Layout::Separate)
            }
            None => ((offset..offset).into(), Layout::Opens(opener)),
        };
        Self { literals: literals.into(), range, layout }
    }

    /// The positive atoms that stand directly in it.
    pub fn positive_atoms(&self) -> impl Iterator<Item = &Atom> {
        self.literals.iter().filter_map(|literal| match &literal.kind {
            Kind::Atom(Sign::Positive, atom) => Some(atom),
            _ => None,
        })
    }

    /// Calls `visit` on every literal, at any depth.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        self.literals.iter().for_each(|literal| literal.walk(visit));
    }
}

impl Literal {
    pub(crate) fn new(span: Span, kind: Kind) -> Self {
        Self { range: span.into(), kind, inner: Box::default() }
    }

    pub(crate) fn comparison(
        span: Span,
        sides: impl IntoIterator<Item = Span>,
        meaning: filtering::Literal,
    ) -> Self {
        let sides = sides.into_iter().map(Range::from).collect();
        Self::new(span, Kind::Comparison(Box::new(Comparison { sides, meaning })))
    }

    /// The atom that it is, or the atoms of its pool.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.alternatives().iter().filter_map(|literal| match &literal.kind {
            Kind::Atom(_, atom) => Some(atom),
            _ => None,
        })
    }

    /// Those of its atoms that have no sign.
    pub fn positive_atoms(&self) -> impl Iterator<Item = &Atom> {
        self.alternatives().iter().filter_map(|literal| match &literal.kind {
            Kind::Atom(Sign::Positive, atom) => Some(atom),
            _ => None,
        })
    }

    fn alternatives(&self) -> &[Self] {
        if let Kind::Pool(alternatives) = &self.kind { alternatives } else { std::slice::from_ref(self) }
    }

    pub fn elements(&self) -> &[Element] {
        match &self.kind {
            Kind::Aggregate(aggregate) => &aggregate.elements,
            Kind::Conditional(element) => std::slice::from_ref(element),
            _ => &[],
        }
    }

    /// Calls `visit` on this literal and on all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        visit(self);
        match &self.kind {
            Kind::Pool(alternatives) => alternatives.iter().for_each(|alternative| alternative.walk(visit)),
            Kind::Cases(cases) => cases.iter().for_each(|case| case.walk(visit)),
            _ => self.elements().iter().for_each(|element| element.walk(visit)),
        }
        for inner in &self.inner {
            if let Inner::Aggregate(body) = inner {
                body.walk(visit);
            }
        }
    }
}

impl Element {
    fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        self.literal.iter().for_each(|literal| literal.walk(visit));
        self.condition.walk(visit);
    }
}

impl Call {
    pub(crate) fn new(name: Span, list: Span, arguments: impl IntoIterator<Item = Span>) -> Self {
        Self {
            name: name.into(),
            list: list.into(),
            arguments: arguments.into_iter().map(Range::from).collect(),
        }
    }
}
