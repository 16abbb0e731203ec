//! What a rewrite can do to a statement. It names parts of the rule form, and no syntax.

use filtering::{Atom, Formula, Predicate, Term, Test};

use super::Helper;
use crate::form::{Body, Call, Element, Range, Sign};

/// Terms are over the statement's variables. A variable that these edits leave once in a positive atom
/// becomes `_`.
#[non_exhaustive]
pub enum RuleEdit<'a> {
    /// Adds a filter to the rule's body, and writes the rule once per case if its dialect cannot join them.
    AddFilter(&'a SpelledFilter),
    /// Adds a literal at the end of the body or of a condition.
    Add(&'a Body, NewLiteral),
    /// Removes the literal with this index. A body keeps at least one.
    Remove(&'a Body, usize),
    Replace(&'a Body, usize, NewLiteral),
    /// Puts the literals with these indices in this order, in the places that they have between them.
    Reorder(&'a Body, Vec<usize>),
    /// Puts new elements in the place of one of an optimisation. Each tuple has a weight, a priority and terms.
    ReplaceElement(&'a Element, Vec<NewElement>),
    /// Writes `_` for a variable that [occurs once](super::Editor::single_variables).
    Anonymize(u32),
    /// Drops the arguments with these indices, and gives the atom this predicate's name.
    DropArguments(&'a Call, Vec<usize>, Predicate),
    /// Adds a rule on the line before the statement.
    AddRule(NewRule),
    /// Adds a rule on the line after the statement.
    AppendRule(NewRule),
    /// Declares a helper predicate on the lines before the statement.
    Declare(&'a Helper),
    /// Deletes the statement, but not the comments inside it.
    Delete,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum NewLiteral {
    Atom(Sign, Atom),
    Test(Test),
    /// A literal of the statement itself, as it is written, and the variables in it.
    Copy(Range, Vec<u32>),
    /// The first term takes each integer from the second to the third.
    Interval([Term; 3]),
    /// The test compares [`Term::Any`], which stands for the aggregate's value.
    Aggregate(NewFunction, Vec<NewElement>, Test),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NewFunction {
    Count,
    Sum,
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NewElement {
    pub tuple: Vec<Term>,
    pub condition: Vec<NewLiteral>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NewRule {
    /// `None` for a constraint.
    pub head: Option<Atom>,
    pub body: Vec<NewLiteral>,
}

/// A filter in the spelling that is harmless in one rule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpelledFilter {
    pub filter: Formula,
    /// The inputs whose atoms are written after `not not`, so that they bind nothing.
    pub doubly_negated: Vec<Predicate>,
}

impl NewElement {
    pub fn new(tuple: Vec<Term>, condition: Vec<NewLiteral>) -> Self {
        Self { tuple, condition }
    }
}

impl NewRule {
    pub fn new(head: Option<Atom>, body: Vec<NewLiteral>) -> Self {
        Self { head, body }
    }
}

impl From<Formula> for SpelledFilter {
    fn from(filter: Formula) -> Self {
        Self { filter, doubly_negated: Vec::new() }
    }
}

impl NewLiteral {
    /// The same literal with other terms. A copy of text stays as it is.
    pub fn map(&self, change: &impl Fn(&Term) -> Term) -> Self {
        match self {
            Self::Atom(sign, atom) => {
                let arguments = atom.arguments.iter().map(change).collect();
                Self::Atom(*sign, Atom { predicate: atom.predicate, arguments, place: 0 })
            }
            Self::Test(test) => Self::Test(test.map(change)),
            Self::Copy(..) => self.clone(),
            Self::Interval(terms) => Self::Interval(terms.each_ref().map(change)),
            Self::Aggregate(function, elements, test) => {
                let element = |NewElement { tuple, condition }: &NewElement| NewElement {
                    tuple: tuple.iter().map(change).collect(),
                    condition: condition.iter().map(|literal| literal.map(change)).collect(),
                };
                Self::Aggregate(*function, elements.iter().map(element).collect(), test.map(change))
            }
        }
    }

    /// Its variables at any depth, once for each occurrence.
    pub fn variables(&self) -> Vec<u32> {
        let all = |terms: &[Term]| terms.iter().flat_map(Term::variables).collect::<Vec<u32>>();
        match self {
            Self::Atom(_, atom) => all(&atom.arguments),
            Self::Test(test) => all(test.terms()),
            Self::Copy(_, variables) => variables.clone(),
            Self::Interval(terms) => all(terms),
            Self::Aggregate(_, elements, test) => {
                let inside = elements.iter().flat_map(|element| {
                    all(&element.tuple).into_iter().chain(element.condition.iter().flat_map(Self::variables))
                });
                inside.chain(all(test.terms())).collect()
            }
        }
    }
}
