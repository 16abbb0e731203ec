//! Runs the passes, and recomputes only the components whose rules or inputs changed.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::algorithm1::{Solution, Solver};
use crate::algorithm2::{Instance, drop_pushed_atoms};
use crate::formula::TOP;
use crate::graph::{Graph, LinkedRule};
use crate::guarantee::{Guarantees, Rewritten, guarantees};
use crate::memo::{Key, Memo};
use crate::sizes::{Estimate, Sizes};
use crate::worth::Worth;
use crate::written::{Writer, Written};
use crate::{
    Analysis, Extent, Formula, Predicate, Program, Relation, Runaway, Sample, Test, Theory, termination,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Algorithm 1 under a budget of steps, and CASF for the predicates that exceed it.
    #[default]
    Auto,
    /// Algorithm 1, however long it takes.
    General,
    Casf,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub algorithm: Algorithm,
    /// The clauses that nothing needs will be deleted.
    pub prune: bool,
    /// If given, only the rules for these predicates gain filters.
    pub editable: Option<FxHashSet<Predicate>>,
}

impl Options {
    pub(crate) fn may_edit(&self, graph: &Graph, rule: &LinkedRule) -> bool {
        let is_listed = |listed: &FxHashSet<Predicate>| {
            rule.head.is_some_and(|head| listed.contains(&graph.predicates[head].predicate))
        };
        self.editable.as_ref().is_none_or(is_listed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Holds the results of the last analysis. They never change what the next one finds, and it is quickest
/// if that [`Analysis`] has been dropped.
#[derive(Default)]
pub struct Analyzer {
    theory: Theory,
    graph: Arc<Graph>,
    sample: Arc<Sample>,
    estimates: Memo<Estimate>,
    solutions: Memo<Solution>,
    /// What each text with several rules must enforce.
    shared: Memo<Written>,
    guarantees: Guarantees,
    gains: Memo<Formula>,
    runaways: Memo<Vec<Runaway>>,
}

impl Analyzer {
    /// Sets the facts in sight, from which the next analyses estimate what is worth writing.
    #[doc(hidden)] // Internal: `ide` reads the facts.
    pub fn set_sample(&mut self, sample: Arc<Sample>) {
        if sample.parameters != self.sample.parameters {
            *self = Self::default();
        }
        self.sample = sample;
    }

    pub fn analyze(
        &mut self,
        program: &Program,
        options: &Options,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Analysis, Cancelled> {
        if self.theory != program.theory {
            *self = Self { theory: program.theory.clone(), sample: self.sample.clone(), ..Self::default() };
        }
        let splice = Arc::make_mut(&mut self.graph).update(program);
        self.estimates.follow(&splice);
        self.solutions.follow(&splice);
        self.shared.follow(&splice);
        self.guarantees.follow(&splice);
        self.gains.follow(&splice);
        self.runaways.follow(&splice);

        estimate(&self.graph, &self.sample, &mut self.estimates, cancelled)?;
        let (graph, sample, estimates) = (&*self.graph, &*self.sample, &self.estimates);
        let extent = |predicate| extent(graph, sample, estimates, predicate);
        let largest = graph.components.iter().filter_map(|component| estimates.get(component.rules[0]));
        let scale = Scale {
            theory: &self.theory,
            graph,
            options,
            sizes: Some(Sizes { extent: &extent, parameters: &sample.parameters })
                .filter(|_| !sample.extents.is_empty()),
            // Rounding keeps a small edit from changing the judgement of every other rule.
            largest: largest.map(|estimate| estimate.largest).fold(0.0, f64::max).log2().floor().exp2(),
        };
        solve(&scale, estimates, &mut self.solutions, cancelled)?;
        let mut analysis =
            Analysis::new(self.graph.clone(), self.theory.clone(), self.solutions.clone(), options.prune);
        share(&analysis, &scale, &mut self.shared)?;
        analysis.shared = self.shared.clone();
        let pushed = pushed_filters(&analysis);
        guarantee(&analysis, &pushed, &mut self.guarantees, cancelled)?;
        minimise(&analysis, &pushed, &self.guarantees, &mut self.gains, cancelled)?;
        (analysis.guarantees, analysis.gains) = (self.guarantees.clone(), self.gains.clone());
        find_runaways(&analysis, &mut self.runaways)?;
        analysis.runaways = self.runaways.clone();
        Ok(analysis)
    }
}

/// What the worth of a filter in each rule is judged by.
struct Scale<'a> {
    theory: &'a Theory,
    graph: &'a Graph,
    options: &'a Options,
    /// `None` if no fact is in sight.
    sizes: Option<Sizes<'a>>,
    largest: f64,
}

impl<'a> Scale<'a> {
    fn writer(&self, linked: &'a LinkedRule) -> Writer<'a> {
        let Self { theory, graph, options, sizes, largest } = *self;
        let worth = (options.algorithm != Algorithm::General)
            .then(|| Worth::new(theory, graph, linked, sizes, largest));
        Writer::new(theory, graph.gate(linked), worth)
    }

    /// Adds the extents of the inputs that a filter tests.
    fn add_inputs(&self, key: &mut Key, filter: &Formula) {
        for test in filter.tests() {
            if let (Test::Holds(Relation::Input(input), ..), Some(sizes)) = (test, self.sizes) {
                (sizes.extent)(*input).iter().for_each(|extent| extent.add_to(key));
            }
        }
    }
}

fn extent(
    graph: &Graph,
    sample: &Sample,
    estimates: &Memo<Estimate>,
    predicate: Predicate,
) -> Option<Extent> {
    let Some(derived) = graph.index.get(&predicate) else { return sample.extents.get(&predicate).cloned() };
    let (slot, member) = graph.place(*derived);
    Some(estimates.get(slot)?.extents[member].clone())
}

/// From the inputs up: how large each predicate and rule is.
fn estimate(
    graph: &Graph,
    sample: &Sample,
    known: &mut Memo<Estimate>,
    cancelled: &dyn Fn() -> bool,
) -> Result<(), Cancelled> {
    for (index, component) in graph.components.iter().enumerate().rev() {
        let (slot, mut key) = (component.rules[0], Key::default());
        if sample.extents.is_empty() {
            known.clear(slot);
            continue;
        }
        let lower = |known: &Memo<Estimate>, predicate| match graph.index.get(&predicate) {
            Some(derived) if graph.predicates[*derived].component == index => {
                sample.extents.get(&predicate).cloned()
            }
            _ => extent(graph, sample, known, predicate),
        };
        let members = component.members.iter().map(|member| &graph.predicates[*member]);
        let members: SmallVec<[_; 2]> = members.map(|member| (member.predicate, member.role.open)).collect();
        let mut add = |predicate| match lower(known, predicate) {
            Some(extent) => extent.add_to(&mut key),
            None => key.number(0),
        };
        members.iter().for_each(|(member, _)| add(*member));
        component.rules.iter().flat_map(|rule| graph.body_predicates(*rule)).for_each(|read| add(*read));
        members.iter().for_each(|(_, is_open)| key.number(*is_open as u64));
        component.rules.iter().for_each(|rule| key.number(graph.rules[*rule].id));
        known.renew(slot, &key, |known| {
            check(cancelled)?;
            let rules: Vec<_> =
                component.rules.iter().map(|rule| graph.original(&graph.rules[*rule])).collect();
            let sizes =
                Sizes { extent: &|predicate| lower(known, predicate), parameters: &sample.parameters };
            Ok(Estimate::new(&members, &rules, component.recursive, sizes))
        })?;
    }
    Ok(())
}

/// From the outputs down: what is needed.
fn solve(
    scale: &Scale,
    estimates: &Memo<Estimate>,
    known: &mut Memo<Solution>,
    cancelled: &dyn Fn() -> bool,
) -> Result<(), Cancelled> {
    let Scale { theory, graph, options, .. } = *scale;
    let solver = Solver { theory, graph, options, cancelled, writer: &|rule| scale.writer(rule) };
    // For each predicate: the slot, rule and read of each demand on it.
    let mut asked: Vec<SmallVec<[[u32; 3]; 2]>> = vec![SmallVec::new(); graph.predicates.len()];
    for component in &graph.components {
        let (slot, rules) = (component.rules[0], || component.rules.iter().map(|rule| &graph.rules[*rule]));
        let is_observed = |predicate: usize| graph.predicates[predicate].role.observed as u64;
        let mut key = Key::default();
        key.number(
            (component.rules.len() as u64) << 8 | (options.algorithm as u64) << 1 | options.prune as u64,
        );
        for rule in rules() {
            key.number(rule.id << 1 | options.may_edit(graph, rule) as u64);
            rule.edges().for_each(|(_, target)| key.number(is_observed(target)));
        }
        for member in &component.members {
            key.number((asked[*member].len() as u64) << 1 | is_observed(*member));
            demands(known, &asked[*member]).for_each(|demand| {
                key.formula(demand);
                scale.add_inputs(&mut key, demand);
            });
        }
        if let Some(digest) = estimates.digest(slot) {
            digest.into_iter().chain([scale.largest.to_bits()]).for_each(|number| key.number(number));
        }
        known.renew(slot, &key, |solutions| {
            check(cancelled)?;
            let distinct = |member: &usize| {
                let mut entering: Vec<Formula> = demands(solutions, &asked[*member]).cloned().collect();
                entering.dedup();
                entering
            };
            solver.solve(component, &component.members.iter().map(distinct).collect::<Vec<_>>())
        })?;
        for (position, (rule, solved)) in (0..).zip(rules().zip(&known[slot].rules)) {
            for (read, ((_, target), demand)) in (0..).zip(rule.edges().zip(&solved.demands)) {
                asked[target].extend((!demand.is_bottom()).then_some([slot as u32, position, read]));
            }
        }
    }
    Ok(())
}

fn demands<'a>(solutions: &'a Memo<Solution>, places: &[[u32; 3]]) -> impl Iterator<Item = &'a Formula> {
    places
        .iter()
        .map(|[slot, rule, read]| &solutions[*slot as usize].rules[*rule as usize].demands[*read as usize])
}

/// For each text with several rules: a filter that is right for all of them.
fn share(analysis: &Analysis, scale: &Scale, shared: &mut Memo<Written>) -> Result<(), Cancelled> {
    for (_, rules) in analysis.graph.clauses.iter().filter(|(_, rules)| rules.len() > 1) {
        let (written, mut key) = (rules.clone().map(|rule| &analysis.solved(rule).written), Key::default());
        key.number(scale.options.algorithm as u64);
        for rule in written.clone() {
            key.number(rule.needed as u64);
            key.formula(&rule.filter);
        }
        // Each rule has been weighed against the facts in sight, so only the shape of their union is left.
        let writer = || Scale { sizes: None, ..*scale }.writer(&scale.graph.rules[rules.start]);
        shared.renew(rules.start, &key, |_| Ok(Written::shared(written, writer())))?;
    }
    Ok(())
}

/// For each clause: the filter that its text must enforce.
fn pushed_filters(analysis: &Analysis) -> Vec<&Formula> {
    let pushed = |rules: &Range<usize>| match rules.len() {
        0 => &TOP,
        1 => &analysis.solved(rules.start).written.filter,
        _ => &analysis.shared[rules.start].filter,
    };
    analysis.graph.clauses.iter().map(|(_, rules)| pushed(rules)).collect()
}

/// From the inputs up: what may be relied on.
fn guarantee(
    analysis: &Analysis,
    pushed: &[&Formula],
    known: &mut Guarantees,
    cancelled: &dyn Fn() -> bool,
) -> Result<(), Cancelled> {
    let (graph, is_wanted) = (&*analysis.graph, pushed.iter().any(|filter| !filter.is_top()));
    for component in graph.components.iter().rev() {
        let (slot, members) =
            (component.rules[0], || component.members.iter().map(|member| &graph.predicates[*member]));
        if !is_wanted || !members().any(|member| member.is_relied_on && !member.role.open) {
            known.clear(slot);
            continue;
        }
        let solution = &analysis.solutions[slot];
        let rules = component.rules.iter().map(|rule| &graph.rules[*rule]).zip(&solution.rules);
        let rules: SmallVec<[Rewritten; 4]> = rules
            .filter(|(rule, _)| !analysis.is_deleted(rule.clause))
            .map(|(rule, solved)| Rewritten { rule, written: &solved.written, filter: pushed[rule.clause] })
            .collect();
        let mut key = Key::default();
        key.number(solution.id);
        members().for_each(|member| key.number((member.is_relied_on && !member.role.open) as u64));
        for Rewritten { rule, filter, .. } in &rules {
            key.number(rule.id);
            key.formula(filter);
            add_guarantees(
                &mut key,
                graph,
                rule.positive_targets().filter(|target| !graph.is_within(rule, *target)),
                known,
            );
        }
        known.renew(slot, &key, |lower| {
            check(cancelled)?;
            Ok(guarantees(&analysis.theory, graph, component, &rules, &solution.filters, lower))
        })?;
    }
    Ok(())
}

/// For each clause: the part of its pushed filter that does not hold already.
fn minimise(
    analysis: &Analysis,
    pushed: &[&Formula],
    known: &Guarantees,
    gains: &mut Memo<Formula>,
    cancelled: &dyn Fn() -> bool,
) -> Result<(), Cancelled> {
    let graph = &*analysis.graph;
    for ((clause, rules), pushed) in
        graph.clauses.iter().zip(pushed).filter(|((_, rules), _)| !rules.is_empty())
    {
        let (slot, rules, mut key) = (rules.start, &graph.rules[rules.clone()], Key::default());
        key.formula(pushed);
        for rule in rules.iter().filter(|_| !pushed.is_top()) {
            key.number(rule.id);
            add_guarantees(&mut key, graph, rule.positive_targets(), known);
        }
        gains.renew(slot, &key, |_| {
            if pushed.is_top() {
                return Ok(Formula::top());
            }
            check(cancelled)?;
            let instance = |rule| Instance::new(rule, |target| known.of(graph, target).factors());
            let instances: Vec<Instance> = rules.iter().map(instance).collect();
            Ok(drop_pushed_atoms(&analysis.theory, &instances, pushed, clause.gate()))
        })?;
    }
    Ok(())
}

/// For each recursive component: the rules at which it grows without a bound.
fn find_runaways(analysis: &Analysis, runaways: &mut Memo<Vec<Runaway>>) -> Result<(), Cancelled> {
    for component in analysis.graph.components.iter().filter(|component| component.recursive) {
        let mut key = Key::default();
        for rule in component.rules.iter().map(|rule| &analysis.graph.rules[*rule]) {
            key.number(rule.id);
            key.formula(analysis.gain(rule.clause));
        }
        runaways.renew(component.rules[0], &key, |_| Ok(termination::runaways(analysis, component)))?;
    }
    Ok(())
}

fn add_guarantees(key: &mut Key, graph: &Graph, predicates: impl Iterator<Item = usize>, known: &Guarantees) {
    for guarantee in predicates.map(|predicate| known.of(graph, predicate)) {
        key.number(guarantee.factors().count() as u64);
        guarantee.factors().for_each(|factor| key.formula(factor));
    }
}

fn check(cancelled: &dyn Fn() -> bool) -> Result<(), Cancelled> {
    if cancelled() { Err(Cancelled) } else { Ok(()) }
}
