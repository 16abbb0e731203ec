//! Finds the filter that a predicate would have if the user vouched for the signs of some arguments.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Assumption, Extensions};
use crate::algorithm1::{Solution, Solver};
use crate::formula::TOP;
use crate::written::Scale;
use crate::{Analysis, Formula, Options, Predicate, termination};

/// Signs are sought in this many of the components that read a predicate,
const MAX_READERS: usize = 8;
/// and this many are assumed at most.
const MAX_ASSUMPTIONS: usize = 6;

/// A filter that only missing facts hold back.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conditional {
    /// None of them can be left out.
    pub assumptions: Vec<Assumption>,
    /// `flt(p)` if they hold.
    pub filter: Formula,
    /// With that filter, the predicate's recursion has no counter without a bound.
    pub ends: bool,
}

impl Analysis {
    /// The stronger filter that the predicate has under assumptions for which `may_assume` holds, if there is one.
    pub fn conditional(
        &self,
        predicate: Predicate,
        may_assume: &dyn Fn(Assumption) -> bool,
    ) -> Option<Conditional> {
        let id = *self.graph.index.get(&predicate).filter(|id| !self.graph.predicates[**id].role.observed)?;
        let (own, member) = (self.graph.predicates[id].component, self.graph.predicates[id].member);
        let (readers, mut assumptions) = self.candidates(own, may_assume);
        let solve = |assumed: &[Assumption]| self.solve_assuming(own, &readers, assumed);
        let mut solution = Some(&assumptions).filter(|all| !all.is_empty()).and_then(|all| solve(all))?;
        let filter = solution.filters[member].0.clone();
        if self.theory.entails(&self.results.filter(id).0, &filter) {
            return None;
        }
        for index in (0..assumptions.len()).rev() {
            let assumption = assumptions.remove(index);
            match solve(&assumptions).filter(|fewer| self.theory.entails(&fewer.filters[member].0, &filter)) {
                Some(fewer) => solution = fewer,
                None => assumptions.insert(index, assumption),
            }
        }
        let rules = self.graph.rules_of(&self.graph.components[own].rules).zip(&solution.rules);
        let gains: FxHashMap<usize, &Formula> =
            rules.map(|(rule, solved)| (rule.clause, &solved.written.filter)).collect();
        let suspects = termination::suspects(&self.graph, own, &|clause| gains.get(&clause).unwrap_or(&&TOP));
        let ends = suspects.iter().all(|it| it.invents || it.runaway.is_bounded_by_rewrite);
        (!assumptions.is_empty()).then_some(Conditional { assumptions, filter, ends })
    }

    /// The readers of a component that have a sum of unknown sign, and the signs that they and it ask for.
    fn candidates(
        &self,
        own: usize,
        may_assume: &dyn Fn(Assumption) -> bool,
    ) -> (Vec<usize>, Vec<Assumption>) {
        let (graph, asked) = (&*self.graph, RefCell::new(Vec::new()));
        let record = |assumption| {
            let is_allowed = may_assume(assumption);
            asked.borrow_mut().extend(is_allowed.then_some(assumption));
            is_allowed
        };
        let extensions = Extensions::new(&self.theory, graph, &self.results.standings, &record);
        let reads = graph.components[own].members.iter().flat_map(|member| graph.reads_of(*member));
        let mut readers = Vec::new();
        for rule in reads.map(|(rule, _)| &graph.rules[rule]).filter(|rule| !rule.normal.too_wide) {
            let known = asked.borrow().len();
            extensions.signed_operands(rule);
            let is_new =
                rule.component != own && !readers.contains(&rule.component) && readers.len() < MAX_READERS;
            readers.extend((is_new && asked.borrow().len() > known).then_some(rule.component));
        }
        let mut assumptions = asked.take();
        assumptions.sort();
        assumptions.dedup();
        assumptions.truncate(MAX_ASSUMPTIONS);
        (readers, assumptions)
    }

    /// Solves the readers and then the component, with all other results as they are.
    fn solve_assuming(&self, own: usize, readers: &[usize], assumed: &[Assumption]) -> Option<Solution> {
        let (theory, graph, results) = (&self.theory, &*self.graph, &*self.results);
        let is_assumed = |assumption| assumed.contains(&assumption);
        let extensions = &Extensions::new(theory, graph, &results.standings, &is_assumed);
        let options = &Options::default();
        let scale = &Scale { theory, graph, options, sizes: None, largest: 0.0 };
        let solver = Solver { theory, graph, extensions, options, cancelled: &|| false, scale };
        let solve = |component: usize, changed: &FxHashMap<usize, Box<[Formula]>>| {
            let demands = |rule: usize| &changed.get(&rule).unwrap_or(&results.solved[rule].demands)[..];
            solver
                .solve(&graph.components[component], &crate::algorithm1::entering(graph, component, demands))
                .ok()
        };
        let mut changed = FxHashMap::default();
        for &reader in readers {
            let solved = solve(reader, &FxHashMap::default())?.rules.into_iter().map(|rule| rule.demands);
            changed.extend(graph.components[reader].rules.iter().copied().zip(solved));
        }
        solve(own, &changed)
    }
}
