//! What a rewrite can do to a statement. It names parts of the rule form, and no syntax.

use filtering::{Atom, Formula, Predicate, Test};

use super::Helper;
use crate::form::{Body, Call, Sign};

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
    /// Writes `_` for a variable that [occurs once](super::Editor::single_variables).
    Anonymize(u32),
    /// Drops the arguments with these indices, and gives the atom this predicate's name.
    DropArguments(&'a Call, Vec<usize>, Predicate),
    /// Adds a rule on the line before the statement.
    AddRule(NewRule),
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
    pub(super) fn terms(&self) -> &[filtering::Term] {
        match self {
            Self::Atom(_, atom) => &atom.arguments,
            Self::Test(test) => test.terms(),
        }
    }
}
