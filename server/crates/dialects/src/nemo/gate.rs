//! What can be written into a Nemo rule.

use std::sync::Arc;

use filtering::{Checks, Droppable, Formula, Limit, Obstacle, Relation, Symbol, Term, Test, require};

use crate::checks::refuse_part;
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
    /// Why the rule's own form allows no edit.
    pub frozen: Option<Box<Obstacle>>,
    /// It calls a function that may panic, so it gains and loses only tests.
    pub can_fail: bool,
    /// What Nemo's faults leave possible, given the rest of the program.
    pub edits: Edits,
    /// Deleting it would bring one of those faults about.
    pub is_kept: bool,
    pub has_doc_comment: bool,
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
    /// Fails unless the rule takes all the changes of this kind.
    fn allows(&self, wanted: Edits) -> Result<(), Obstacle> {
        self.frozen.as_deref().cloned().map_or(Ok(()), Err)?;
        require(!self.can_fail || wanted >= Edits::TestsOnly, Obstacle::CanFail)?;
        require(self.edits <= wanted, Obstacle::EngineFault)
    }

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

impl Checks for NemoGate {
    fn test(&self, test: &Test) -> Result<(), Obstacle> {
        let is_unnamed = |term: &Term| matches!(term, Term::Var(variable) if self.variables.get(*variable as usize).is_none_or(Option::is_none));
        refuse_part(test, is_unnamed, Obstacle::Unnamed)?;
        refuse_part(
            test,
            |term| matches!(term, Term::Function(..) | Term::Field(..)),
            Obstacle::Inexpressible,
        )?;
        match test {
            Test::Shape(whole, _) => Err(Obstacle::Inexpressible(whole.clone())),
            Test::Holds(Relation::Input(input), holds, terms) => {
                require(*holds || self.can_negate(terms), Obstacle::MishandledNegation(*input))?;
                require(!holds || self.can_join(terms), Obstacle::CrossProduct(*input))?;
                self.allows(Edits::AllButRemovingAtoms)
            }
            Test::Holds(_, false, terms) if !self.can_negate(terms) => Err(Obstacle::EngineFault),
            _ if Limit::all_in(test).next().is_some() => self.allows(Edits::AllButRemovingAtoms),
            _ => self.allows(Edits::TestsOnly),
        }
    }

    fn cases(&self, filter: &Formula) -> Result<(), Obstacle> {
        self.allows(Edits::AllButRemovingAtoms)?;
        require(filter.cases().len() <= MAX_COPIES, Obstacle::TooManyCopies(filter.cases().len()))
    }

    fn needs_copies(&self, filter: &Formula) -> bool {
        filter.cases().len() > 1
    }

    fn removal(&self, literal: usize) -> Result<(), Obstacle> {
        let is_test = self.removable.get(literal).copied().flatten().ok_or(Obstacle::DoesMoreThanTest)?;
        self.allows(if is_test { Edits::TestsOnly } else { Edits::All })
    }

    fn deletion(&self) -> Result<(), Obstacle> {
        require(!self.is_kept, Obstacle::EngineFault)?;
        require(!self.has_doc_comment, Obstacle::Comment)
    }

    fn droppable(&self) -> Droppable {
        if self.allows(Edits::All).is_ok() && !self.keeps_columns { Droppable::All } else { Droppable::None }
    }
}
