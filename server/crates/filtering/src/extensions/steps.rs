//! Recursions through negation that are stratified by a counter, as inertia is by time.
//!
//! Each predicate has one argument, its *step*. No rule reads a later step than it derives, and no cycle through
//! a negation stays within one step. The ground rules are then stratified, so they have one extension for each
//! answer set below them, and the steps that nothing asks for cannot add or remove any.

use crate::graph::{Component, Graph, LinkedRule};
use crate::normal_form::Read;
use crate::termination::cycle_of_each;
use crate::{Order, Term, Test, Theory};

/// The search for the steps tries this many arguments.
const MAX_TRIES: usize = 128;

/// A rule for one member of the component has an atom of another.
struct Edge<'a> {
    rule: &'a LinkedRule,
    read: &'a Read,
    head: usize,
    target: usize,
}

struct Search<'a> {
    theory: &'a Theory,
    edges: Vec<Edge<'a>>,
    arities: Vec<usize>,
    counts_upwards: bool,
    tries: usize,
}

/// It is false too for a component that negates none of its own predicates.
pub(crate) fn is_stratified_by_steps(theory: &Theory, graph: &Graph, component: &Component) -> bool {
    let rules = || graph.rules_of(&component.rules);
    let negates = |rule: &LinkedRule| {
        rule.reads().any(|(read, to)| !read.mode.is_monotone() && graph.is_within(rule, to))
    };
    if !theory.is_extended || !rules().any(negates) || rules().any(|rule| rule.normal.too_wide) {
        return false;
    }
    let member = |predicate: usize| graph.predicates[predicate].member;
    let edges = rules().flat_map(|rule| {
        let reads = rule.reads().filter(|(_, target)| graph.is_within(rule, *target));
        reads.filter_map(move |(read, target)| {
            Some(Edge { rule, read, head: member(rule.head?), target: member(target) })
        })
    });
    let arities =
        component.members.iter().map(|member| graph.predicates[*member].predicate.arity as usize).collect();
    let mut search = Search { theory, edges: edges.collect(), arities, counts_upwards: true, tries: 0 };
    [true, false].into_iter().any(|counts_upwards| {
        (search.counts_upwards, search.tries) = (counts_upwards, 0);
        search.complete(&mut Vec::new())
    })
}

impl Search<'_> {
    /// Whether these steps of the first members can be continued to all.
    fn complete(&mut self, steps: &mut Vec<usize>) -> bool {
        let Some(&arity) = self.arities.get(steps.len()) else { return !self.negates_within_a_step(steps) };
        // People mostly put the time last.
        (0..arity).rev().any(|position| {
            self.tries += 1;
            steps.push(position);
            let mut new = self.edges.iter().filter(|edge| edge.head.max(edge.target) + 1 == steps.len());
            let is_found = self.tries <= MAX_TRIES
                && new.all(|edge| self.is_ordered(edge, steps, Test::at_most))
                && self.complete(steps);
            steps.pop();
            is_found
        })
    }

    /// Whether the rule implies this comparison of the atom's step with the head's.
    fn is_ordered(&self, edge: &Edge, steps: &[usize], compare: fn(Order, Term, Term) -> Test) -> bool {
        let read = edge.read.atom.arguments[steps[edge.target]].clone();
        let head = edge.rule.normal.head_arguments()[steps[edge.head]].clone();
        let defined = [read.clone(), head.clone()];
        let (low, high) = if self.counts_upwards { (read, head) } else { (head, read) };
        self.theory.entails_given(
            &edge.read.context,
            &defined,
            &compare(self.theory.integers, low, high).into(),
        )
    }

    fn negates_within_a_step(&self, steps: &[usize]) -> bool {
        let level: Vec<&Edge> =
            self.edges.iter().filter(|edge| !self.is_ordered(edge, steps, Test::less)).collect();
        let cycles = cycle_of_each(&level.iter().map(|edge| [edge.head, edge.target]).collect::<Vec<_>>());
        level.iter().zip(cycles).any(|(edge, cycle)| !edge.read.mode.is_monotone() && cycle.is_some())
    }
}
