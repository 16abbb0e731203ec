//! The passes of an analysis. Each has a work list, and adds to the lists the results that depend on what it changed.
//!
//! | Pass | For each | Direction | Depends on |
//! |---|---|---|---|
//! | Estimate | component | upwards | the facts in sight, and the extents of what it reads |
//! | Weigh | component | upwards | the standings of what it reads |
//! | Need | component | downwards | its readers' demands, the extents that decide what is worth writing, and what the extensions consult |
//! | Share | clause | | what each of its rules would have written |
//! | Guarantee | component | upwards | its filters, what is pushed into its rules, and the guarantees that it reads |
//! | Minimise | clause | | what is pushed into it, and the guarantees that it reads |
//! | Runaways | component | | what its rules gain |
//!
//! A result that is not listed is the one that a fresh analysis would compute from the results that it depends on.

mod estimate;
mod gain;
mod need;
mod weigh;
mod work_list;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use self::work_list::WorkList;
use crate::algorithm1::RuleSolution;
use crate::extensions::Standing;
use crate::formula::TOP;
use crate::graph::{Delta, Graph, LinkedRule};
use crate::guarantee::Guarantee;
use crate::table::Table;
use crate::written::Written;
use crate::{Cancelled, Extent, Formula, Options, Predicate, Sample, Suspect, Theory};

/// What an [`Analysis`](crate::Analysis) answers from.
#[derive(Clone, Default)]
pub(crate) struct Results {
    /// By predicate: `flt(p)`, and whether it ran out of budget.
    pub filters: Table<Option<(Formula, bool)>>,
    /// By predicate.
    pub standings: Table<Standing>,
    /// By rule.
    pub solved: Table<RuleSolution>,
    /// By clause, for those with several rules: what their one text must enforce.
    pub shared: FxHashMap<usize, Written>,
    /// By predicate.
    pub guarantees: Table<Guarantee>,
    /// By clause. `None` is ⊤.
    gains: Table<Option<Formula>>,
    /// By rule. Its `clause` and `cycle` hold the ids of rules.
    pub runaways: Table<Option<Box<Suspect>>>,
}

/// What is left to compute, and what only the passes need to know.
#[derive(Default)]
pub(crate) struct Agenda {
    estimate: WorkList,
    weigh: WorkList,
    need: WorkList,
    share: WorkList,
    guarantee: WorkList,
    minimise: WorkList,
    runaways: WorkList,
    /// By predicate.
    extents: Table<Option<Extent>>,
    /// By component: the rounded instances of its largest rule, as the bits of a float.
    sizes: Table<u64>,
    /// How many components have each size other than 0.
    size_counts: BTreeMap<u64, usize>,
    /// The size of the program's largest rule, as the need pass last saw it.
    largest: f64,
    /// By component: the digest of the demands that it was solved for. It is `None` if it must be solved in any case.
    solved_for: Table<Option<u64>>,
    /// For each predicate: the components whose solution looked it up, and some whose solution once did.
    consulted_by: FxHashMap<Predicate, FxHashSet<u32>>,
    /// The clauses into which something is pushed.
    pushed_into: FxHashSet<u32>,
}

/// One run of the passes.
pub(crate) struct Passes<'a> {
    pub theory: &'a Theory,
    pub graph: &'a Graph,
    pub sample: &'a Sample,
    pub options: &'a Options,
    pub cancelled: &'a dyn Fn() -> bool,
    pub results: &'a mut Results,
    pub agenda: &'a mut Agenda,
}

impl Passes<'_> {
    pub fn run(&mut self) -> Result<(), Cancelled> {
        self.estimate()?;
        self.weigh()?;
        self.need()?;
        self.share()?;
        self.guarantee()?;
        self.minimise()?;
        self.find_runaways()
    }

    /// Drops the results of what an edit removed, and lists what it may have changed.
    pub fn follow(&mut self, delta: &Delta) {
        let Self { graph, results, agenda, .. } = self;
        for &clause in &delta.gone_clauses {
            results.shared.remove(&clause);
            results.gains.take(clause);
            agenda.pushed_into.remove(&(clause as u32));
        }
        for &rule in &delta.gone_rules {
            results.solved.take(rule);
            results.runaways.take(rule);
        }
        for &predicate in &delta.gone_predicates {
            results.filters.take(predicate);
            results.guarantees.take(predicate);
            results.standings.take(predicate);
            agenda.extents.take(predicate);
        }
        delta.gone_components.iter().for_each(|component| agenda.set_size(*component, 0.0));
        for list in [&mut agenda.estimate, &mut agenda.weigh, &mut agenda.need, &mut agenda.share] {
            list.forget_ranks();
        }
        for list in [&mut agenda.guarantee, &mut agenda.minimise, &mut agenda.runaways] {
            list.forget_ranks();
        }

        for &component in &delta.new_components {
            agenda.estimate.add(component);
            agenda.weigh.add(component);
            agenda.solve_again(component);
            agenda.runaways.add(component);
        }
        for rule in graph.rules_of(&delta.new_rules) {
            agenda.share.add(rule.clause);
        }
        let component_of = |predicate: &usize| graph.predicates[*predicate].component;
        agenda.need.extend(delta.less_read.iter().map(component_of));
        agenda.guarantee.extend(delta.toggled_reliance.iter().chain(&delta.toggled_open).map(component_of));
        agenda.estimate.extend(delta.toggled_open.iter().map(component_of));
        for predicate in &delta.toggled_immovable {
            let readers = graph.readers(graph.predicates[*predicate].predicate);
            agenda
                .weigh
                .extend(readers.map(|rule| graph.rules[rule].component).chain([component_of(predicate)]));
        }
        let renewed = delta.new_components.iter().flat_map(|component| &graph.components[*component].members);
        for predicate in renewed.chain(&delta.toggled_open) {
            agenda.consult_again(graph.predicates[*predicate].predicate);
        }
        delta.toggled_open.iter().map(component_of).for_each(|component| agenda.solve_again(component));
        for predicate in &delta.toggled_observed {
            agenda.solve_again(component_of(predicate));
            let readers = graph.readers(graph.predicates[*predicate].predicate);
            readers.for_each(|rule| agenda.solve_again(graph.rules[rule].component));
        }
        delta.resorted.iter().chain(&delta.unread).for_each(|input| agenda.consult_again(*input));
    }

    /// Lists what depends on the options.
    pub fn follow_options(&mut self) {
        self.graph.components.iter().for_each(|(component, _)| self.agenda.solve_again(component));
        self.agenda.share.extend((0..self.graph.clauses.len()).map(|index| self.graph.clauses.id_at(index)));
    }
}

impl Agenda {
    fn solve_again(&mut self, component: usize) {
        self.solved_for.take(component);
        self.need.add(component);
    }

    /// Lists the components that looked a predicate up. Solving them notes again whether they do.
    fn consult_again(&mut self, predicate: Predicate) {
        self.consulted_by
            .remove(&predicate)
            .into_iter()
            .flatten()
            .for_each(|component| self.solve_again(component as usize));
    }
}

/// Clauses are named by their ids here.
impl Results {
    /// `flt(p)`, and whether it ran out of budget.
    pub fn filter(&self, predicate: usize) -> &(Formula, bool) {
        self.filters[predicate].as_ref().expect("the need pass has run")
    }

    /// The rule with this id, as the need pass saw it.
    fn rule<'a>(&'a self, graph: &'a Graph, rule: usize) -> &'a LinkedRule {
        self.solved[rule].extended.as_deref().unwrap_or(&graph.rules[rule])
    }

    /// The filter that the clause's text must enforce.
    fn pushed(&self, graph: &Graph, clause: usize) -> &Formula {
        match graph.clauses[clause].rules[..] {
            [] => &TOP,
            [rule] => &self.solved[rule].written.filter,
            _ => &self.shared[&clause].filter,
        }
    }

    pub fn gain(&self, clause: usize) -> &Formula {
        self.gains[clause].as_ref().unwrap_or(&TOP)
    }

    pub fn is_needed(&self, graph: &Graph, clause: usize) -> bool {
        let rules = &graph.clauses[clause].rules;
        rules.is_empty() || rules.iter().any(|rule| self.solved[*rule].written.needed)
    }

    /// Whether pruning would delete the clause.
    pub fn is_prunable(&self, graph: &Graph, clause: usize) -> bool {
        !self.is_needed(graph, clause) && graph.clauses[clause].clause.gate().can_delete()
    }
}

/// Which ids a pass takes first.
#[derive(Clone, Copy)]
enum Direction {
    /// Components, each before its readers.
    Upwards,
    /// Components, each after its readers.
    Downwards,
    /// Clauses, in any order.
    Clauses,
}

impl WorkList {
    /// The next id to compute. If the analysis is cancelled, that id stays listed.
    fn next(
        &mut self,
        graph: &Graph,
        direction: Direction,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Option<usize>, Cancelled> {
        let height = |id| graph.components.get(id).map(|component| i64::from(component.height));
        let next = self.pop(|id| match direction {
            Direction::Upwards => height(id).map(|height| -height),
            Direction::Downwards => height(id),
            Direction::Clauses => graph.clauses.contains(id).then_some(0),
        });
        if next.is_some() && cancelled() {
            self.extend(next);
            return Err(Cancelled);
        }
        Ok(next)
    }
}
