//! What can be written into a Nemo rule.

use std::sync::Arc;

use filtering::{Droppable, Formula, Gate, Relation, Symbol, Term, Test};

use crate::write::MAX_COPIES;

/// The changes that a rule can take, from all to none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Edits {
    #[default]
    All,
    /// It keeps its atoms.
    AllButRemovingAtoms,
    /// It gains and loses comparisons and built-in tests, but no atom, and is not copied.
    TestsOnly,
    None,
}

pub(super) struct NemoGate {
    pub edits: Edits,
    pub is_kept: bool,
    pub keeps_columns: bool,
    /// Nemo copies a column for the rule, and may panic if it has to compute one too.
    pub copies: bool,
    pub variables: Arc<[Option<Symbol>]>,
    /// The variables that are whole arguments of positive atoms.
    pub matched: Vec<u32>,
    /// For each body literal that has a text: whether it is a test, not an atom. `None` if it must stay.
    pub removable: Vec<Option<bool>>,
}

impl NemoGate {
    /// An atom that shares no column with the others is multiplied with them before it is compared.
    fn can_join(&self, terms: &[Term]) -> bool {
        !terms.iter().any(Term::has_variables)
            || terms.iter().any(|term| matches!(term, Term::Var(variable) if self.matched.contains(variable)))
    }

    fn can_negate(&self, terms: &[Term]) -> bool {
        let is_copy =
            |(index, term): (usize, &Term)| matches!(term, Term::Var(_)) && terms[..index].contains(term);
        let is_computed = |term: &Term| matches!(term, Term::Apply(..)) && term.has_variables();
        // Nemo ignores a negated atom that has nothing but `_` in it.
        terms.iter().any(|term| *term != Term::Any)
            && !terms.iter().enumerate().any(is_copy)
            && !(self.copies && terms.iter().any(is_computed))
    }
}

impl Gate for NemoGate {
    fn can_add(&self, test: &Test) -> bool {
        let is_unwritable = |term: &Term| match term {
            Term::Var(variable) => self.variables.get(*variable as usize).is_none_or(Option::is_none),
            Term::Function(..) | Term::Field(..) => true,
            _ => false,
        };
        let limit = match test {
            Test::Shape(..) => return false,
            Test::Holds(_, false, terms) if !self.can_negate(terms) => return false,
            Test::Holds(Relation::Input(_), true, terms) if !self.can_join(terms) => return false,
            Test::Holds(Relation::Input(_), ..) => Edits::AllButRemovingAtoms,
            _ => Edits::TestsOnly,
        };
        self.edits <= limit && !test.any(is_unwritable)
    }

    fn can_add_cases(&self, filter: &Formula) -> bool {
        self.edits < Edits::TestsOnly && filter.cases().len() <= MAX_COPIES
    }

    fn needs_copies(&self, filter: &Formula) -> bool {
        filter.cases().len() > 1
    }

    fn can_remove(&self, literal: usize) -> bool {
        let is_test = self.removable.get(literal).copied().flatten();
        is_test.is_some_and(|is_test| self.edits <= if is_test { Edits::TestsOnly } else { Edits::All })
    }

    fn can_delete(&self) -> bool {
        !self.is_kept
    }

    fn droppable(&self) -> Droppable {
        if self.edits == Edits::All && !self.keeps_columns { Droppable::All } else { Droppable::None }
    }
}
