//! Estimates any body on request, for rewrites beyond the paper's.
//!
//! What the facts in sight do not tell is taken to have a typical size, so that the shape of a rule decides.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::{Column, Estimate, Extent, Join, Sizes, TYPICAL_VALUES};
use crate::{Analysis, Literal, Predicate, Rule, Term};

/// Each further argument of an unknown input multiplies its facts by this.
const TYPICAL_FAN_OUT: f64 = 3.0;

/// A predicate that lies this many components below the body counts as unknown.
const MAX_DEPTH: usize = 24;

/// Each extent comes with whether the facts in sight tell all of it.
pub(crate) type Memo = Mutex<FxHashMap<Predicate, (Extent, bool)>>;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Size {
    pub instances: f64,
    /// Those of its aggregates' elements and its conditions.
    pub nested: f64,
    /// No typical size went into it.
    pub is_known: bool,
}

/// Internal to rulesift. It knows the program's predicates, and those that [`Estimator::define`] adds.
pub struct Estimator<'a> {
    analysis: &'a Analysis,
    helpers: FxHashMap<Predicate, Extent>,
}

impl Analysis {
    #[doc(hidden)] // Internal: the laws in `ide` judge their worth with it.
    pub fn estimator(&self) -> Estimator<'_> {
        Estimator { analysis: self, helpers: FxHashMap::default() }
    }
}

impl Estimator<'_> {
    pub fn size(&self, body: &[Literal]) -> Size {
        let is_known = Cell::new(true);
        let (instances, cost) = self.with_sizes(0, &is_known, |sizes| {
            let join = Join::of(body, sizes);
            (join.instances(), join.cost())
        });
        Size { instances, nested: cost - instances, is_known: is_known.get() }
    }

    /// How many different values the terms take together in the body's instances.
    pub fn distinct(&self, body: &[Literal], terms: &[Term]) -> f64 {
        self.with_sizes(0, &Cell::new(true), |sizes| {
            let join = Join::of(body, sizes);
            let counts = terms.iter().map(|term| join.values(term).or_typical().count);
            counts.product::<f64>().min(join.instances())
        })
    }

    /// Adds a predicate that the program lacks, by its one rule.
    pub fn define(&mut self, rule: &Rule) {
        let Some(head) = &rule.head else { return };
        let extent = self.with_sizes(0, &Cell::new(true), |sizes| {
            let lower =
                Sizes { extent: &|it| (it != head.predicate).then(|| (sizes.extent)(it)).flatten(), ..sizes };
            Estimate::new(&[(head.predicate, false)], &[rule], false, lower).extents.remove(0)
        });
        self.helpers.insert(head.predicate, extent.or_typical());
    }

    fn with_sizes<T>(&self, depth: usize, is_known: &Cell<bool>, work: impl FnOnce(Sizes) -> T) -> T {
        let extent = |predicate| {
            let helper = self.helpers.get(&predicate).map(|extent| (extent.clone(), true));
            let (extent, is_told) = helper.unwrap_or_else(|| self.extent(predicate, depth));
            is_known.set(is_known.get() && is_told);
            Some(extent)
        };
        work(Sizes { extent: &extent, parameters: &self.analysis.sample.parameters, guesses: true })
    }

    fn extent(&self, predicate: Predicate, depth: usize) -> (Extent, bool) {
        let Analysis { graph, sample, typical, .. } = self.analysis;
        let memo = || typical.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = memo().get(&predicate) {
            return known.clone();
        }
        let completed = |extent: Extent, is_known: bool| {
            let is_known = is_known && extent.rows.is_finite();
            (extent.or_typical(), is_known)
        };
        let Some(derived) = graph.index.get(&predicate).filter(|_| depth < MAX_DEPTH) else {
            let unknown = || Extent::new(f64::INFINITY, Column::UNKNOWN, predicate.arity as usize);
            return completed(sample.extents.get(&predicate).cloned().unwrap_or_else(unknown), true);
        };
        let component = &graph.components[graph.predicates[*derived].component];
        let members: Vec<_> =
            component.members.iter().map(|id| (graph.predicates[*id].predicate, false)).collect();
        let rules: Vec<&Rule> = graph.rules_of(&component.rules).map(|rule| graph.original(rule)).collect();
        let is_known = Cell::new(true);
        let estimate = self.with_sizes(depth + 1, &is_known, |sizes| {
            let lower = |it| match members.contains(&(it, false)) {
                true => sample.extents.get(&it).cloned().map(Extent::or_typical),
                false => (sizes.extent)(it),
            };
            Estimate::new(&members, &rules, component.recursive, Sizes { extent: &lower, ..sizes })
        });
        let extents = estimate.extents.into_iter().map(|extent| completed(extent, is_known.get()));
        let mut memo = memo();
        memo.extend(members.iter().map(|(member, _)| *member).zip(extents));
        memo[&predicate].clone()
    }
}

impl Extent {
    fn or_typical(self) -> Self {
        let columns: Vec<Column> = self.columns.iter().map(|column| column.or_typical()).collect();
        let typical = TYPICAL_VALUES * TYPICAL_FAN_OUT.powi(columns.len() as i32 - 1);
        let rows = if self.rows.is_finite() { self.rows } else { typical };
        Self { rows: rows.min(columns.iter().map(|column| column.count).product()), columns: columns.into() }
    }
}

impl Column {
    pub(super) fn or_typical(self) -> Self {
        if self.is_known() { self } else { Self::of_size(TYPICAL_VALUES) }
    }
}
