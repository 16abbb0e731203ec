//! Algorithm 1: what the readers of each predicate need, one component at a time.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::casf::{absorb, conjoin, merge_neighbours};
use crate::extensions::{Extensions, is_stratified_by_steps};
use crate::formula::substitute;
use crate::graph::{Component, Graph, LinkedRule};
use crate::logic::{Bounds, Union};
use crate::normal_form::{MAX_CASES, Read};
use crate::vocabulary::Vocabulary;
use crate::written::{Scale, Written};
use crate::{Algorithm, Cancelled, Conjunction, Formula, Loss, Options, Theory};

/// Under `auto`, a predicate that has gained this many cases goes on with CASF.
const BUDGET: usize = 128;

pub(crate) struct Solution {
    /// `flt(p)` for each member of the component, and whether it ran out of budget.
    pub filters: SmallVec<[(Formula, bool); 1]>,
    pub rules: SmallVec<[RuleSolution; 1]>,
}

#[derive(Clone)]
pub(crate) struct RuleSolution {
    pub written: Written,
    /// What each of the rule's reads asks of its predicate. Within the component, this is the record
    /// of the cases by which it widened the filter.
    pub demands: Box<[Formula]>,
    /// The reads, by index, that ask for more than the head's filter and the rule's own would suggest.
    pub losses: Box<[(usize, Loss)]>,
    /// The rule with the tests that the extensions added, if they added any.
    pub extended: Option<Box<LinkedRule>>,
}

/// The solution of a rule that nothing has asked for yet.
impl Default for RuleSolution {
    fn default() -> Self {
        let written =
            Written { needed: false, filter: Formula::top(), complete: false, refusals: Box::default() };
        Self { written, demands: Box::default(), losses: Box::default(), extended: None }
    }
}

/// How one read within the component widened its predicate's filter.
#[derive(Clone, Default)]
struct Record {
    cases: Vec<Conjunction>,
    /// The vocabulary could not say one of them exactly.
    is_rounded: bool,
}

pub(crate) struct Solver<'a> {
    pub theory: &'a Theory,
    pub graph: &'a Graph,
    pub extensions: &'a Extensions<'a>,
    pub options: &'a Options,
    pub cancelled: &'a dyn Fn() -> bool,
    /// Decides which part of a filter goes into a rule's text.
    pub scale: &'a Scale<'a>,
}

/// `flt(p)` while it grows. It grows only by cases that it does not cover, and inside a recursion
/// those come from a finite vocabulary, so it stops.
#[derive(Default)]
struct Growing {
    union: Union,
    steps: usize,
    conjunctive: bool,
    /// The cases that the predicate's rules have yet to pass on.
    pending: VecDeque<Conjunction>,
}

/// For each member of a component: what the readers outside it ask, in the program's order.
pub(crate) fn entering<'a>(
    graph: &Graph,
    component: usize,
    demands_of: impl Fn(usize) -> &'a [Formula],
) -> Vec<Vec<Formula>> {
    let of_member = |member: &usize| {
        let outside = graph.reads_of(*member).filter(|(rule, _)| graph.rules[*rule].component != component);
        let demands = outside.map(|(rule, read)| &demands_of(rule)[read]);
        let mut demands: Vec<Formula> = demands.filter(|demand| !demand.is_bottom()).cloned().collect();
        demands.dedup();
        demands
    };
    graph.components[component].members.iter().map(of_member).collect()
}

impl Solver<'_> {
    /// `entering` holds, for each member, what readers outside the component ask of it.
    pub fn solve(&self, component: &Component, entering: &[Vec<Formula>]) -> Result<Solution, Cancelled> {
        let extended = self.extensions.rules(component, entering);
        let rules = extended.iter().zip(self.graph.rules_of(&component.rules));
        let rules: Vec<&LinkedRule> =
            rules.map(|(extended, plain)| extended.as_deref().unwrap_or(plain)).collect();
        let is_stratified = is_stratified_by_steps(self.theory, self.graph, component);
        let mut solution = self.solve_rules(component, &rules, entering, is_stratified)?;
        if is_stratified && !self.keeps_negations_right(&rules, &solution) {
            solution = self.solve_rules(component, &rules, entering, false)?;
        }
        solution.rules.iter_mut().zip(extended).for_each(|(solved, extended)| solved.extended = extended);
        Ok(solution)
    }

    /// If the component `is_stratified`, a negated atom in it matters only where its head does.
    fn solve_rules(
        &self,
        component: &Component,
        rules: &[&LinkedRule],
        entering: &[Vec<Formula>],
        is_stratified: bool,
    ) -> Result<Solution, Cancelled> {
        let mut filters = self.initialise(component, entering);
        let mut record: Vec<Vec<Record>> =
            rules.iter().map(|rule| vec![Record::default(); rule.normal.reads.len()]).collect();
        if component.recursive {
            let normal_forms = rules.iter().map(|rule| &rule.normal);
            let solved = component.members.iter().zip(entering).flat_map(|(member, entering)| {
                let arity = self.graph.predicates[*member].predicate.arity;
                entering.iter().map(move |demand| self.theory.with_solved_bounds(demand, arity))
            });
            let vocabulary = Vocabulary::new(normal_forms, solved.collect::<Vec<_>>().iter());
            self.algorithm_1(rules, &vocabulary, is_stratified, &mut filters, &mut record)?;
        }

        let finish = |(filter, member): (Growing, &usize)| {
            let mut formula = filter.union.into_formula();
            if filter.steps > 1 && component.recursive {
                formula = self.theory.canonical(&formula, self.graph.predicates[*member].predicate.arity);
            }
            let fell_back = filter.conjunctive && self.options.algorithm == Algorithm::Auto;
            (merge_neighbours(self.theory, formula), fell_back)
        };
        let filters: SmallVec<[_; 1]> = filters.into_iter().zip(&component.members).map(finish).collect();
        let rules = rules.iter().zip(record).map(|(rule, record)| {
            let head_filter = self.member(rule).map_or_else(Formula::top, |head| filters[head].0.clone());
            self.pass_on(rule, &head_filter, is_stratified, record)
        });
        Ok(Solution { rules: rules.collect(), filters })
    }

    /// Line 2: ⊤ for outputs, and otherwise what has been asked so far.
    fn initialise(&self, component: &Component, entering: &[Vec<Formula>]) -> Vec<Growing> {
        let initial = |(member, entering): (&usize, &Vec<Formula>)| {
            let conjunctive = self.options.algorithm == Algorithm::Casf;
            let mut filter = Growing { conjunctive, ..Growing::default() };
            if self.graph.predicates[*member].role.observed || entering.iter().any(Formula::is_top) {
                self.generalise(&mut filter, vec![]);
                return filter;
            }
            for case in entering.iter().flat_map(Formula::cases) {
                self.generalise(&mut filter, case.clone());
            }
            filter
        };
        component.members.iter().zip(entering).map(initial).collect()
    }

    /// Lines 3 to 10. Each case of `flt(h)` passes through the rules for `h` once.
    fn algorithm_1(
        &self,
        rules: &[&LinkedRule],
        vocabulary: &Vocabulary,
        is_stratified: bool,
        filters: &mut [Growing],
        record: &mut [Vec<Record>],
    ) -> Result<(), Cancelled> {
        let mut pass = |filters: &mut [Growing], rule: usize, head_case: &Conjunction, follows_head: bool| {
            for (index, (read, target)) in rules[rule].reads().enumerate() {
                if (is_stratified || read.mode.is_monotone()) != follows_head
                    || !self.graph.is_within(rules[rule], target)
                {
                    continue;
                }
                let filter = &mut filters[self.graph.predicates[target].member];
                for case in self.demand(rules[rule], (read, target), head_case, Bounds::Solved) {
                    if !filter.union.covers(self.theory, &case) {
                        let widened = vocabulary.widen(case.clone());
                        record[rule][index].is_rounded |= widened != case;
                        record[rule][index].cases.push(widened.clone());
                        self.generalise(filter, widened);
                    }
                }
            }
        };

        // The initialisation for ASP: a negated atom on a cycle matters whether or not its head does.
        let mut rules_for = vec![Vec::new(); filters.len()];
        for (index, rule) in rules.iter().enumerate() {
            pass(filters, index, &vec![], false);
            self.member(rule).into_iter().for_each(|head| rules_for[head].push(index));
        }

        while filters.iter().any(|filter| !filter.pending.is_empty()) {
            for head in 0..filters.len() {
                while let Some(case) = filters[head].pending.pop_front() {
                    if (self.cancelled)() {
                        return Err(Cancelled);
                    }
                    if !filters[head].union.cases().any(|kept| *kept == case) {
                        continue;
                    }
                    for &rule in &rules_for[head] {
                        pass(filters, rule, &substitute(&case, rules[rule].normal.head_arguments()), true);
                    }
                }
            }
        }
        Ok(())
    }

    /// Lines 7 and 8: the cases of `M`, for `G` = `head_case` ∧ the rule's own filters.
    fn demand(
        &self,
        rule: &LinkedRule,
        (read, target): (&Read, usize),
        head_case: &Conjunction,
        bounds: Bounds,
    ) -> Vec<Conjunction> {
        if rule.normal.too_wide {
            return vec![vec![]];
        }
        let project = |own: &Conjunction| {
            let tests = head_case.iter().chain(own);
            let premises = self.extensions.premises(tests.clone(), read, target);
            let (defined, arguments) = (&rule.normal.defined, &read.atom.arguments);
            let mut case = self.theory.project(tests.chain(&premises), defined, arguments, bounds)?;
            case.retain(|test| self.extensions.may_filter(test, target));
            Some(case)
        };
        read.context.cases().iter().filter_map(project).collect()
    }

    /// Line 9, `flt(b) := rep(flt(b) ∨ M)`, or CASF's replacement for it.
    fn generalise(&self, filter: &mut Growing, mut case: Conjunction) {
        if self.options.algorithm == Algorithm::Auto && filter.steps >= BUDGET {
            filter.conjunctive |= !filter.union.covers(self.theory, &case);
        }
        if filter.conjunctive {
            case = absorb(self.theory, &mut filter.union, case);
        }
        if filter.union.add(self.theory, case.clone()) {
            filter.steps += 1;
            filter.pending.push_back(case);
        }
    }

    /// With the head's filter final: what the rule's text gains, and what it asks of lower components.
    fn pass_on(
        &self,
        rule: &LinkedRule,
        head_filter: &Formula,
        is_stratified: bool,
        record: Vec<Record>,
    ) -> RuleSolution {
        let is_editable = self.options.may_edit(self.graph, rule);
        let writer = || is_editable.then(|| self.scale.writer(rule));
        let written = Written::new(self.theory, &rule.normal, head_filter, writer);
        let needed = head_filter.substitute(rule.normal.head_arguments());
        let remaining = self.remaining(rule, &written);
        let (mut demands, mut losses) = (Vec::with_capacity(record.len()), Vec::new());
        for (index, ((read, target), record)) in rule.reads().zip(record).enumerate() {
            let ask = |instances: &Formula| self.demand_of_lower(rule, read, target, instances);
            let (demand, loss) = match (self.graph.is_within(rule, target), read.mode.is_monotone()) {
                (true, false) if !is_stratified => (Formula::new(record.cases), Some(Loss::OnCycle)),
                (true, _) => (Formula::new(record.cases), record.is_rounded.then_some(Loss::Rounded)),
                (false, true) => (ask(&needed), None),
                (false, false) => {
                    let demand = ask(&remaining);
                    let is_more = remaining != needed && !self.theory.entails(&demand, &ask(&needed));
                    (demand, is_more.then_some(if written.needed { Loss::Unwritten } else { Loss::Kept }))
                }
            };
            let loss = if rule.normal.too_wide { Some(Loss::TooWide) } else { loss };
            losses.extend(loss.filter(|_| !demand.is_bottom()).map(|loss| (index, loss)));
            demands.push(demand);
        }
        RuleSolution { demands: demands.into(), losses: losses.into(), written, extended: None }
    }

    /// The instances that the rule's text still has, needed or not. Filtering a negated atom makes the rule derive
    /// more, so that atom must stay right for all of them.
    fn remaining(&self, rule: &LinkedRule, written: &Written) -> Formula {
        match self.graph.is_shared(rule) {
            true => Formula::top(),
            false if !written.needed && self.options.prune && self.graph.gate(rule).can_delete() => {
                Formula::bottom()
            }
            false => written.filter.clone(),
        }
    }

    /// Whether the filters cover what the remaining instances negate within the component.
    fn keeps_negations_right(&self, rules: &[&LinkedRule], solution: &Solution) -> bool {
        rules.iter().zip(&solution.rules).all(|(rule, solved)| {
            let reads = rule.reads().filter(|(_, target)| self.graph.is_within(rule, *target));
            reads.filter(|(read, _)| !read.mode.is_monotone()).all(|(read, target)| {
                let demand = self.demand_of_lower(rule, read, target, &self.remaining(rule, &solved.written));
                self.theory.entails(&demand, &solution.filters[self.graph.predicates[target].member].0)
            })
        })
    }

    /// What these instances of a rule ask of a predicate in a lower component.
    fn demand_of_lower(&self, rule: &LinkedRule, read: &Read, target: usize, instances: &Formula) -> Formula {
        if self.graph.predicates[target].role.observed {
            return if instances.is_bottom() { Formula::bottom() } else { Formula::top() };
        }
        let limit = (MAX_CASES * 4 / read.context.cases().len().max(1)).max(1);
        let instances = conjoin(self.theory, [instances], limit);
        Formula::new(
            instances
                .cases()
                .iter()
                .flat_map(|case| self.demand(rule, (read, target), case, Bounds::AsSpelled))
                .collect(),
        )
    }

    fn member(&self, rule: &LinkedRule) -> Option<usize> {
        rule.head.map(|head| self.graph.predicates[head].member)
    }
}
