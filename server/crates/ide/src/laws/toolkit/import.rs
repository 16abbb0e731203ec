//! Brings the literals of one rule into another.

use std::cell::RefCell;

use dialects::{Editor, NewLiteral, RuleText};
use filtering::Term;
use rustc_hash::FxHashMap;

use super::substitution;

/// A variable of the source for which no term is [given](Self::give) gets a name that the editor's rule lacks.
pub(in crate::laws) struct Import<'a> {
    source: &'a RuleText,
    editor: &'a Editor<'a>,
    terms: RefCell<FxHashMap<u32, Term>>,
}

impl<'a> Import<'a> {
    pub fn new(source: &'a RuleText, editor: &'a Editor<'a>) -> Self {
        Self { source, editor, terms: RefCell::default() }
    }

    /// Returns `false` if the variable has its term already.
    pub fn give(&self, variable: u32, term: &Term) -> bool {
        let mut terms = self.terms.borrow_mut();
        !terms.contains_key(&variable) && terms.insert(variable, term.clone()).is_none()
    }

    pub fn term(&self, term: &Term) -> Term {
        let image = |variable: u32| {
            let fresh = || {
                self.source
                    .variables
                    .get(variable as usize)
                    .copied()
                    .flatten()
                    .map_or(Term::Any, |name| self.editor.fresh(&name))
            };
            Some(self.terms.borrow_mut().entry(variable).or_insert_with(fresh).clone())
        };
        substitution(image)(term)
    }

    pub fn literals(&self, literals: &[NewLiteral]) -> Vec<NewLiteral> {
        literals.iter().map(|literal| literal.map(&|term| self.term(term))).collect()
    }
}
