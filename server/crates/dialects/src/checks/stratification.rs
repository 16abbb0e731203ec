//! Finds negation and aggregation inside a recursion.

use filtering::Symbol;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Code, Problem, Span};

/// A rule for `head` has an atom of `read`.
#[derive(Clone)]
pub struct Dependency {
    pub head: Symbol,
    pub read: Symbol,
    /// Why `read` must be complete first, if it must.
    pub strictness: Option<Strictness>,
    /// The index of the atom's file, and its span from the start of that file.
    pub place: (usize, Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strictness {
    Negated,
    Aggregated,
}

/// One problem for each recursion that has a strict dependency, with the index of its file. Its
/// related places are the rest of a shortest cycle.
pub fn unstratified(dependencies: &[Dependency]) -> Vec<(usize, Problem)> {
    if dependencies.iter().all(|dependency| dependency.strictness.is_none()) {
        return Vec::new();
    }
    let (graph, nodes) = graph(dependencies);
    let mut components = vec![0; graph.node_count()];
    for (component, members) in kosaraju_scc(&graph).iter().enumerate() {
        members.iter().for_each(|member| components[member.index()] = component);
    }

    let mut reported = FxHashSet::default();
    let problem = |Dependency { head, read, strictness, place: (file, span) }: &Dependency| {
        let verb = if (*strictness)? == Strictness::Negated { "negates" } else { "aggregates over" };
        let [to, from] = [head, read].map(|name| nodes[name]);
        if components[from.index()] != components[to.index()] || !reported.insert(components[to.index()]) {
            return None;
        }
        let message = match head == read {
            true => format!("`{head}` {verb} itself, so the program is not stratified"),
            false => format!(
                "`{head}` {verb} `{read}`, which depends on `{head}`, so the program is not stratified"
            ),
        };
        let related = path(&graph, from, to);
        Some((*file, Problem { related, ..Problem::new(Code::Unstratified, span.clone(), message) }))
    };
    dependencies.iter().filter_map(problem).collect()
}

/// The sets of two or more names that all depend on each other.
pub fn recursions(dependencies: &[Dependency]) -> Vec<Vec<Symbol>> {
    let (graph, _) = graph(dependencies);
    let components = kosaraju_scc(&graph).into_iter().filter(|members| members.len() > 1);
    components.map(|members| members.into_iter().map(|member| graph[member]).collect()).collect()
}

fn graph(dependencies: &[Dependency]) -> (DiGraph<Symbol, &Dependency>, FxHashMap<Symbol, NodeIndex>) {
    let (mut graph, mut nodes) = (DiGraph::new(), FxHashMap::default());
    for dependency in dependencies {
        let [head, read] = [dependency.head, dependency.read]
            .map(|name| *nodes.entry(name).or_insert_with(|| graph.add_node(name)));
        graph.add_edge(head, read, dependency);
    }
    (graph, nodes)
}

fn path(graph: &DiGraph<Symbol, &Dependency>, from: NodeIndex, to: NodeIndex) -> Vec<(usize, Span, String)> {
    let (_, nodes) = astar(graph, from, |node| node == to, |_| 1, |_| 0).unwrap_or_default();
    let steps = nodes.windows(2).filter_map(|pair| graph.find_edge(pair[0], pair[1])).map(|edge| graph[edge]);
    let describe = |Dependency { head, read, place: (file, span), .. }: &Dependency| {
        (*file, span.clone(), format!("`{head}` depends on `{read}`"))
    };
    steps.map(describe).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is a head, then `+` or `-`, then what it reads.
    fn cycles(words: &str) -> Vec<(usize, Vec<String>)> {
        let dependency = |(index, word): (usize, &str)| Dependency {
            head: word[..1].into(),
            read: word[2..].into(),
            strictness: word.contains('-').then_some(Strictness::Negated),
            place: (0, index..index),
        };
        let problems = unstratified(&words.split(' ').enumerate().map(dependency).collect::<Vec<_>>());
        let steps = |problem: Problem| problem.related.into_iter().map(|(.., step)| step).collect();
        problems.into_iter().map(|(_, problem)| (problem.span.start, steps(problem))).collect()
    }

    #[test]
    fn negation_of_a_lower_recursion_is_stratified() {
        assert_eq!(cycles("p-q q+r r+q p+p"), []);
    }

    #[test]
    fn each_recursion_is_reported_once_with_its_cycle() {
        let steps = vec!["`q` depends on `r`".to_owned(), "`r` depends on `p`".to_owned()];
        assert_eq!(cycles("q+r p-q r-p q+s s-s"), [(1, steps), (4, vec![])]);
    }
}
