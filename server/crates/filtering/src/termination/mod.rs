//! Finds recursions that count or build terms with nothing to bound them.
//!
//! Values flow from the positions of a recursive atom to those of its rule's head. A cycle of such flows
//! that only ever moves a value one way makes new facts for ever, unless something stops a rule on it.
//! Whatever might stop a rule is taken to do so, so this finds less than there is.

mod step;

use std::hash::Hash;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::graph::Graph;
use crate::{Atom, Formula, Position, Predicate};

/// How a value changes on its way from a body to a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Growth {
    Up,
    Down,
    /// It becomes part of a larger term.
    Nesting,
}

/// A rule at which one argument grows without a bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runaway {
    pub clause: usize,
    pub predicate: Predicate,
    /// The argument of the head that grows.
    pub position: usize,
    pub growth: Growth,
    /// Each round follows a fact of these predicates, so it ends unless they have a cycle.
    pub along: Vec<Predicate>,
    /// If each round follows one fact: the arguments that it leads from and to.
    pub edge: Option<[usize; 2]>,
    /// The clauses that the value passes through.
    pub cycle: Vec<usize>,
    /// A clause on the cycle gains a filter that ends it.
    pub is_bounded_by_rewrite: bool,
}

impl Runaway {
    /// Whether these facts have a cycle that the recursion can follow.
    pub fn follows_a_cycle_in<'a>(&self, facts: impl IntoIterator<Item = &'a Atom>) -> bool {
        let (Some(edge), [predicate]) = (self.edge, &self.along[..]) else { return false };
        let facts = facts.into_iter().filter(|fact| fact.predicate == *predicate);
        let edges = facts.map(|fact| edge.map(|position| &fact.arguments[position]));
        let ground = edges.filter(|ends| !ends.iter().any(|end| end.has_variables()));
        cycle_of_each(&ground.collect::<Vec<_>>()).iter().any(Option::is_some)
    }
}

struct Flow {
    /// The index of its rule within the component.
    rule: usize,
    from: Position,
    to: Position,
    /// `None` if the value is copied.
    growth: Option<Growth>,
    along: Vec<Predicate>,
    edge: Option<[usize; 2]>,
    /// The kinds of growth that the rule's gain would bound.
    bounds: Vec<Growth>,
}

/// `gain` takes the id of a clause. In the result, `clause` and `cycle` hold the ids of rules, which outlast an edit.
pub(crate) fn runaways<'a>(
    graph: &Graph,
    component: usize,
    gain: &dyn Fn(usize) -> &'a Formula,
) -> Vec<Runaway> {
    let is_recursive = |predicate: Predicate| {
        graph.index.get(&predicate).is_some_and(|id| graph.predicates[*id].component == component)
    };
    let (rules, mut flows) = (&graph.components[component].rules, Vec::new());
    for (index, linked) in graph.rules_of(rules).enumerate().filter(|(_, linked)| !linked.normal.too_wide) {
        flows.extend(step::flows(index, graph.original(linked), gain(linked.clause), &is_recursive));
    }
    let mut found = Vec::new();
    for growth in [Growth::Up, Growth::Down, Growth::Nesting] {
        for cycle in growing_cycles(flows.iter(), growth) {
            let unbounded = cycle.iter().copied().filter(|flow| !flow.bounds.contains(&growth));
            found.extend(runaway(&cycle, growth, growing_cycles(unbounded, growth).is_empty()));
        }
    }
    // One for each rule, and one that the rewrite leaves if there is such.
    found.sort_by_key(|runaway| (runaway.clause, runaway.is_bounded_by_rewrite, runaway.position));
    found.dedup_by_key(|runaway| runaway.clause);
    for runaway in &mut found {
        runaway.cycle.iter_mut().chain([&mut runaway.clause]).for_each(|rule| *rule = rules[*rule]);
    }
    found
}

/// The strongly connected sets of flows that copy or have this growth, and do not all copy.
fn growing_cycles<'a>(flows: impl Iterator<Item = &'a Flow>, growth: Growth) -> Vec<Vec<&'a Flow>> {
    let flows: Vec<&Flow> = flows.filter(|flow| flow.growth.is_none_or(|own| own == growth)).collect();
    if flows.iter().all(|flow| flow.growth.is_none()) {
        return Vec::new();
    }
    let edges: Vec<[Position; 2]> = flows.iter().map(|flow| [flow.from, flow.to]).collect();
    let mut cycles = vec![Vec::new(); 2 * flows.len()];
    for (flow, cycle) in flows.into_iter().zip(cycle_of_each(&edges)) {
        cycle.into_iter().for_each(|cycle| cycles[cycle].push(flow));
    }
    cycles.retain(|cycle| cycle.iter().any(|flow| flow.growth.is_some()));
    cycles
}

/// For each edge that lies on a cycle: the number of its strongly connected component.
pub(crate) fn cycle_of_each<Node: Copy + Eq + Hash>(edges: &[[Node; 2]]) -> Vec<Option<usize>> {
    let (mut graph, mut nodes) = (DiGraph::<(), ()>::new(), FxHashMap::default());
    for edge in edges {
        let [from, to] = edge.map(|end| *nodes.entry(end).or_insert_with(|| graph.add_node(())));
        graph.add_edge(from, to, ());
    }
    let mut component_of = vec![0; nodes.len()];
    for (component, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| component_of[member.index()] = component);
    }
    let ends = edges.iter().map(|edge| edge.map(|end| component_of[nodes[&end].index()]));
    ends.map(|[from, to]| (from == to).then_some(from)).collect()
}

/// Blames one rule of a cycle: the first that grows, unless another needs no cycle in the data.
fn runaway(cycle: &[&Flow], growth: Growth, is_bounded_by_rewrite: bool) -> Option<Runaway> {
    let certain = growing_cycles(cycle.iter().copied().filter(|flow| flow.along.is_empty()), growth);
    let cycle = certain.first().map_or(cycle, Vec::as_slice);
    let blamed = cycle.iter().find(|flow| flow.growth.is_some())?;
    let mut along: Vec<Predicate> = cycle.iter().flat_map(|flow| &flow.along).copied().collect();
    along.sort();
    along.dedup();
    let mut rules: Vec<usize> = cycle.iter().map(|flow| flow.rule).collect();
    rules.dedup();
    let (predicate, position) = blamed.to;
    Some(Runaway {
        clause: blamed.rule,
        predicate,
        position,
        growth,
        along,
        edge: blamed.edge,
        cycle: rules,
        is_bounded_by_rewrite,
    })
}
