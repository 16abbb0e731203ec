//! A whole program, reduced to which rules and directives mention which predicates.

use std::cell::OnceCell;

use filtering::{Predicate, Symbol};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, VisitMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lowered::{Lowered, RuleOutline, Transfer, TransferKind};
use crate::cache::digest;
use crate::{MarkKind, Span, Target, shift};

/// A chunk: the index of its file, and its start there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ChunkAt {
    pub file: usize,
    pub start: usize,
}

impl ChunkAt {
    pub fn locate(self, span: &Span) -> (usize, Span) {
        (self.file, shift(span, self.start))
    }
}

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub rules: Vec<(ChunkAt, &'a RuleOutline)>,
    pub facts: Vec<(ChunkAt, Predicate, &'a Span)>,
    pub transfers: Vec<(ChunkAt, &'a Transfer)>,
    dependencies: OnceCell<Dependencies>,
}

/// Edges lead from a predicate to its rules, and from a rule to what it reads. Rule `n` is node `n`.
pub(super) struct Dependencies {
    graph: DiGraph<(), ()>,
    predicates: FxHashMap<Symbol, NodeIndex>,
    /// For each node: whether an output depends on it. Nemo drops all others before it runs.
    active: Vec<bool>,
    components: OnceCell<Vec<usize>>,
}

impl<'a> Outline<'a> {
    pub fn add(&mut self, at: ChunkAt, chunk: &'a Lowered) {
        self.rules.extend(chunk.rules.iter().map(|rule| (at, rule)));
        self.transfers.extend(chunk.transfers.iter().map(|transfer| (at, transfer)));
        self.facts.extend(facts(chunk).map(|(predicate, span)| (at, predicate, span)));
    }

    pub fn outputs(&self) -> impl Iterator<Item = Symbol> {
        let outputs = self.transfers.iter().filter(|(_, transfer)| transfer.kind == TransferKind::Output);
        outputs.map(|(_, transfer)| transfer.name)
    }

    /// The rules that Nemo runs, each with its index.
    pub fn active_rules(&self) -> impl Iterator<Item = (usize, (ChunkAt, &'a RuleOutline))> {
        self.rules.iter().copied().enumerate().filter(|(index, _)| self.dependencies().active[*index])
    }

    pub fn dependencies(&self) -> &Dependencies {
        self.dependencies.get_or_init(|| Dependencies::new(self))
    }
}

/// The first fact of each predicate in a chunk. A run of facts marks only those, unless it has been read in full.
fn facts(chunk: &Lowered) -> impl Iterator<Item = (Predicate, &Span)> {
    let mut seen = FxHashSet::default();
    chunk.piece.marks.iter().filter_map(move |mark| match (mark.kind, mark.target) {
        (MarkKind::Facts, Target::Predicate(predicate)) if seen.insert(predicate) => {
            Some((predicate, &mark.span))
        }
        _ => None,
    })
}

/// A digest of all that a chunk adds to the outline, but for spans. `None` if it adds nothing.
pub(super) fn gist(chunk: &Lowered) -> Option<u64> {
    let rule = |rule: &RuleOutline| {
        let RuleOutline { heads, body, is_existential, has_aggregate, copies_and_computes, import_rule } =
            rule;
        let heads: Vec<_> = heads.iter().map(|(head, _)| head).collect();
        let body: Vec<_> = body.iter().map(|(read, _, is_negated)| (read, is_negated)).collect();
        digest((heads, body, is_existential, has_aggregate, copies_and_computes, import_rule))
    };
    let transfer = |Transfer { name, kind, arity, span: _ }: &Transfer| digest((name, kind, arity));
    let parts: Vec<u64> = (chunk.rules.iter().map(rule))
        .chain(chunk.transfers.iter().map(transfer))
        .chain(facts(chunk).map(|(predicate, _)| digest(predicate)))
        .collect();
    (!parts.is_empty()).then(|| digest(parts))
}

impl Dependencies {
    fn new(outline: &Outline) -> Self {
        let (mut graph, mut predicates) = (DiGraph::new(), FxHashMap::default());
        let rules: Vec<NodeIndex> = outline.rules.iter().map(|_| graph.add_node(())).collect();
        let root = graph.add_node(());
        let mut link = |node: NodeIndex, name: Symbol, is_read: bool| {
            let predicate = *predicates.entry(name).or_insert_with(|| graph.add_node(()));
            if is_read {
                graph.add_edge(node, predicate, ())
            } else {
                graph.add_edge(predicate, node, ())
            };
        };
        let shows_everything = outline.outputs().next().is_none();
        outline.outputs().for_each(|output| link(root, output, true));
        for (node, (_, rule)) in rules.into_iter().zip(&outline.rules) {
            rule.body.iter().for_each(|(read, ..)| link(node, read.name, true));
            for (head, _) in &rule.heads {
                link(node, head.name, false);
                if shows_everything {
                    link(root, head.name, true);
                }
            }
        }
        let mut search = Dfs::new(&graph, root);
        while search.next(&graph).is_some() {}
        let active = graph.node_indices().map(|node| search.discovered.is_visited(&node)).collect();
        Self { graph, predicates, active, components: OnceCell::new() }
    }

    pub fn is_active(&self, name: Symbol) -> bool {
        self.predicates.get(&name).is_some_and(|node| self.active[node.index()])
    }

    /// Whether the rule and the predicate depend on each other.
    pub fn is_recursive(&self, rule: usize, name: Symbol) -> bool {
        self.component(rule) == self.component(self.predicates[&name].index())
    }

    fn component(&self, node: usize) -> usize {
        let components = self.components.get_or_init(|| {
            let mut components = vec![0; self.graph.node_count()];
            for (component, members) in petgraph::algo::kosaraju_scc(&self.graph).iter().enumerate() {
                members.iter().for_each(|member| components[member.index()] = component);
            }
            components
        });
        components[node]
    }
}
