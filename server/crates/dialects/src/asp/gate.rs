//! What can be written into an ASP rule.

use std::sync::Arc;

use filtering::{Checks, Comparison, Droppable, Formula, Obstacle, Symbol, Term, Test, require};

use super::binders::Binders;
use super::notation::pool;
use super::{Engine, arithmetic};
use crate::checks::refuse_part;
use crate::write::{MAX_COPIES, factor};

pub(super) struct AspGate {
    pub engine: Engine,
    pub variables: Arc<[Option<Symbol>]>,
    /// How many of the body's literals have a text.
    pub literals: usize,
    pub binders: Option<Box<Binders>>,
    /// It equates a term with an aggregate whose values may have gaps, such as a sum.
    pub has_total: bool,
}

impl AspGate {
    /// How often the rule must be written to take the filter. A list of values is a pool, and takes no copy.
    fn copies(&self, filter: &Formula) -> usize {
        let is_pool = |cases: &Formula| self.engine == Engine::Clingo && pool(cases.cases()).is_some();
        factor(filter).1.iter().filter(|cases| !is_pool(cases)).map(|cases| cases.cases().len()).product()
    }
}

impl Checks for AspGate {
    fn test(&self, test: &Test) -> Result<(), Obstacle> {
        require(self.literals > 0, Obstacle::NoBody)?;
        let is_unnamed = |term: &Term| matches!(term, Term::Var(variable) if self.variables.get(*variable as usize).is_none_or(Option::is_none));
        refuse_part(test, is_unnamed, Obstacle::Unnamed)?;
        // A name in an order comparison or in arithmetic would be taken for a parameter from then on.
        let is_name = |term: &Term| matches!(term, Term::Constant(name) if !name.starts_with(['"', '#']));
        let is_unwritable = |term: &Term| match term {
            Term::Integer(value) => value.unsigned_abs() > i32::MAX as u64,
            Term::Apply(_, operands) => operands.iter().any(is_name),
            Term::Field(..) => self.engine == Engine::Dlv,
            _ => false,
        };
        refuse_part(test, is_unwritable, Obstacle::Inexpressible)?;
        let is_misread = |side: &&Term| match test {
            Test::Compare(Comparison::Less(_) | Comparison::LessOrEqual(_), _) if is_name(side) => true,
            Test::Shape(..) if self.engine == Engine::Dlv => true,
            _ => !arithmetic::reads_back(side),
        };
        if let Some(side) = test.terms().iter().find(is_misread) {
            return Err(Obstacle::Inexpressible(side.clone()));
        }
        self.binders.as_ref().map_or(Ok(()), |binders| binders.check(test, self.engine))
    }

    fn test_beside_costs(&self, test: &Test) -> Result<(), Obstacle> {
        self.binders.as_ref().filter(|_| self.has_total).map_or(Ok(()), |binders| binders.check_total(test))
    }

    fn cases(&self, filter: &Formula) -> Result<(), Obstacle> {
        let copies = self.copies(filter);
        require(copies <= MAX_COPIES, Obstacle::TooManyCopies(copies))
    }

    fn needs_copies(&self, filter: &Formula) -> bool {
        self.copies(filter) > 1
    }

    fn removal(&self, literal: usize) -> Result<(), Obstacle> {
        require(literal < self.literals, Obstacle::FixedText)?;
        require(
            self.binders.as_ref().is_none_or(|binders| binders.allow_removal()),
            Obstacle::DoesMoreThanTest,
        )
    }

    fn deletion(&self) -> Result<(), Obstacle> {
        Ok(())
    }

    fn droppable(&self) -> Droppable {
        Droppable::All
    }
}
