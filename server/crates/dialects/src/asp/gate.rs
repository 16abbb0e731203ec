//! What can be written into an ASP rule.

use std::sync::Arc;

use filtering::{Comparison, Formula, Gate, Symbol, Term, Test};

use super::binders::Binders;
use super::notation::pool;
use super::{Engine, arithmetic};
use crate::write::{MAX_COPIES, factor};

pub(super) struct AspGate {
    pub engine: Engine,
    pub variables: Arc<[Option<Symbol>]>,
    /// How many of the body's literals have a text.
    pub literals: usize,
    pub binders: Option<Box<Binders>>,
}

impl AspGate {
    /// How often the rule must be written to take the filter. A list of values is a pool, and takes no copy.
    fn copies(&self, filter: &Formula) -> usize {
        let is_pool = |cases: &Formula| self.engine == Engine::Clingo && pool(cases.cases()).is_some();
        factor(filter).1.iter().filter(|cases| !is_pool(cases)).map(|cases| cases.cases().len()).product()
    }
}

impl Gate for AspGate {
    fn can_add(&self, test: &Test) -> bool {
        // A name in an order comparison or in arithmetic would be taken for a parameter from then on.
        let is_name = |term: &Term| matches!(term, Term::Constant(name) if !name.starts_with(['"', '#']));
        let is_order = matches!(test, Test::Compare(Comparison::Less(_) | Comparison::LessOrEqual(_), _));
        let is_unwritable = |term: &Term| match term {
            Term::Var(variable) => self.variables.get(*variable as usize).is_none_or(Option::is_none),
            Term::Integer(value) => value.unsigned_abs() > i32::MAX as u64,
            Term::Apply(_, operands) => operands.iter().any(is_name),
            Term::Field(..) => self.engine == Engine::Dlv,
            _ => false,
        };
        let orders_a_name = is_order && test.terms().iter().any(is_name);
        let is_pattern_in_dlv = self.engine == Engine::Dlv && matches!(test, Test::Shape(..));
        self.literals > 0
            && self.binders.as_ref().is_none_or(|binders| binders.allow(test, self.engine))
            && !orders_a_name
            && !is_pattern_in_dlv
            && !test.any(is_unwritable)
            && test.terms().iter().all(arithmetic::reads_back)
    }

    fn can_add_cases(&self, filter: &Formula) -> bool {
        self.copies(filter) <= MAX_COPIES
    }

    fn needs_copies(&self, filter: &Formula) -> bool {
        self.copies(filter) > 1
    }

    fn can_remove(&self, literal: usize) -> bool {
        literal < self.literals && self.binders.as_ref().is_none_or(|binders| binders.allow_removal())
    }

    fn can_delete(&self) -> bool {
        true
    }
}
