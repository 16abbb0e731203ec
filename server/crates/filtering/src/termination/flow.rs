//! The graph in which values flow from one argument to another, and its cycles.

use std::hash::Hash;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Position, Predicate};

/// How a value changes on its way from a body to a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Growth {
    Up,
    Down,
    /// It becomes part of a larger term.
    Nesting,
}

pub(super) const GROWTHS: [Growth; 3] = [Growth::Up, Growth::Down, Growth::Nesting];

#[derive(Clone)]
pub(super) struct Flow {
    /// The index of its rule within the component.
    pub rule: usize,
    pub from: Position,
    pub to: Position,
    /// `None` if the value is copied.
    pub growth: Option<Growth>,
    /// The value must be found in another atom, which has only so many.
    pub is_joined: bool,
    pub along: Vec<Predicate>,
    pub edge: Option<[usize; 2]>,
    /// The predicates outside the recursion whose negated atoms look at a changing value.
    pub blockers: Vec<Predicate>,
    /// The kinds of growth that the rule's gain would bound.
    pub bounds: Vec<Growth>,
}

impl Flow {
    /// Whether it goes on whatever the data is.
    pub fn is_certain(&self) -> bool {
        !self.is_joined && self.along.is_empty() && self.blockers.is_empty()
    }
}

/// The strongly connected sets of flows that copy or have this growth, and do not all copy.
pub(super) fn growing_cycles<'a>(
    flows: impl Iterator<Item = &'a Flow>,
    growth: Growth,
) -> Vec<Vec<&'a Flow>> {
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

/// The positions on a cycle that grows whatever the data is, and those that copy their values.
pub(super) fn unbounded_positions<'a>(flows: impl Iterator<Item = &'a Flow>) -> FxHashSet<Position> {
    let certain: Vec<&Flow> = flows.filter(|flow| flow.is_certain()).collect();
    let mut targets: FxHashMap<Position, Vec<Position>> = FxHashMap::default();
    certain
        .iter()
        .filter(|flow| flow.growth.is_none())
        .for_each(|flow| targets.entry(flow.from).or_default().push(flow.to));
    let cycles = GROWTHS.into_iter().flat_map(|growth| growing_cycles(certain.iter().copied(), growth));
    let (mut pending, mut found): (Vec<Position>, _) =
        (cycles.flatten().map(|flow| flow.to).collect(), FxHashSet::default());
    while let Some(position) = pending.pop() {
        if found.insert(position) {
            pending.extend(targets.get(&position).into_iter().flatten());
        }
    }
    found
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
