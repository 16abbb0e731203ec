//! What the body's atoms guarantee in one rule: Algorithm 2's `F₋`.

use crate::casf::conjoin;
use crate::graph::LinkedRule;
use crate::normal_form::{MAX_CASES, NormalRule};
use crate::{Atom, Formula, Theory};

/// One rule of a clause, with its `F₋`.
pub(crate) struct Instance<'a> {
    pub rule: &'a NormalRule,
    /// The conjuncts of `F₋`.
    pub guaranteed: Vec<Formula>,
    /// The body atom that guarantees each conjunct.
    pub guarantors: Vec<&'a Atom>,
}

impl<'a> Instance<'a> {
    /// `known` gives the formulas that hold of a predicate's facts.
    pub fn new<Known>(rule: &'a LinkedRule, known: impl Fn(usize) -> Known) -> Self
    where
        Known: Iterator<Item = &'a Formula>,
    {
        let reads = rule.positive_reads().filter(|_| !rule.normal.too_wide);
        let guaranteed = reads.flat_map(|(read, target)| {
            known(target)
                .filter(|formula| !formula.is_top())
                .map(|formula| (formula.substitute(&read.atom.arguments), &read.atom))
        });
        let (guaranteed, guarantors) = guaranteed.unzip();
        Self { rule: &rule.normal, guaranteed, guarantors }
    }

    /// The conjunction of `filters` and `F₋`.
    pub fn and_f_minus<'f>(
        &'f self,
        theory: &Theory,
        filters: impl IntoIterator<Item = &'f Formula>,
    ) -> Formula {
        conjoin(theory, filters.into_iter().chain(&self.guaranteed), MAX_CASES)
    }
}
