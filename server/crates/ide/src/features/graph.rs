//! The filter graph: predicates with their filters, and who reads them.

use std::collections::VecDeque;

use filtering::{Literal, Predicate};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::filters::report;
use crate::model::RuleAt;
use crate::{FilterKind, Location, Model};

/// A picture with more nodes than this is not read.
const MAX_NODES: usize = 40;

pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Dependency>,
    /// The id of the node that was asked about.
    pub focus: Option<String>,
    /// The number of nodes in the whole program.
    pub total: usize,
}

pub struct Node {
    pub id: String,
    /// A predicate with the variables that its filter speaks of, or what and where an observer is.
    pub label: String,
    /// Empty for an observer.
    pub filter: String,
    pub status: NodeStatus,
    /// The head of its first rule. For an input, its first fact or else its first use.
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeStatus {
    /// A constraint, or a directive with a body.
    Observer,
    #[serde(untagged)]
    Predicate(FilterKind),
}

/// It runs from the predicate that is read to its reader.
#[derive(Clone, Debug, Serialize)]
pub struct Dependency {
    pub from: String,
    pub to: String,
    pub kind: EdgeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum EdgeKind {
    Positive,
    Negated,
    /// In an aggregate or a condition.
    Nested,
}

/// Which part of a program's graph is wanted.
#[derive(Clone, Copy)]
pub enum Extent {
    Whole,
    /// All of a small program, and of a large one what is nearest to its first outputs.
    Overview,
    /// All of a small program, and of a large one what is nearest to this predicate.
    Around(Predicate),
    /// The same for the predicate at this place, or else for the nearest rule.
    At {
        file: usize,
        offset: usize,
    },
}

pub fn graph(model: &Model, extent: Extent) -> Graph {
    let outline = Outline::of(model);
    let focus = match extent {
        Extent::Whole | Extent::Overview => None,
        Extent::Around(predicate) => outline.index.get(&Vertex::Predicate(predicate)).copied(),
        Extent::At { file, offset } => outline.vertex_at(model, file, offset),
    };
    let total = outline.vertices.len();
    let shown = match focus {
        _ if total <= MAX_NODES || matches!(extent, Extent::Whole) => (0..total).collect(),
        Some(focus) => outline.nearest(model, [focus]),
        None => outline.nearest(model, outline.outputs_first(model)),
    };
    let nodes = outline.nodes(model, &shown);
    let ids: FxHashMap<usize, &String> = shown.into_iter().zip(nodes.iter().map(|node| &node.id)).collect();
    let id = |vertex: usize| ids.get(&vertex).map(|id| (*id).clone());
    let edge = |&(from, to, kind): &Link| Some(Dependency { from: id(from)?, to: id(to)?, kind });
    Graph { edges: outline.links.iter().filter_map(edge).collect(), focus: focus.and_then(id), total, nodes }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    Predicate(Predicate),
    /// With the index of its clause.
    Observer(usize),
}

type Link = (usize, usize, EdgeKind);

/// The whole graph, without the texts that cost time to print.
#[derive(Default)]
struct Outline {
    vertices: Vec<(Vertex, Location)>,
    index: FxHashMap<Vertex, usize>,
    links: Vec<Link>,
}

impl Outline {
    fn of(model: &Model) -> Self {
        let mut outline = Self::default();
        for rule in model.rules() {
            for vertex in readers(&rule) {
                outline.add(vertex, || Location { file: rule.file, span: rule.head() });
            }
        }
        let mut seen = FxHashSet::default();
        for rule in model.rules() {
            for each in rule.text.clause.rules() {
                // The body of a choice is observed, and its heads stand for that.
                let readers = match &each.head {
                    Some(head) => vec![Vertex::Predicate(head.predicate)],
                    None => readers(&rule),
                };
                walk(&each.body, EdgeKind::Positive, &mut |atom, kind| {
                    let from =
                        outline.add(Vertex::Predicate(atom.predicate), || model.location_of(&rule, atom));
                    let links = readers.iter().map(|reader| (from, outline.index[reader], kind));
                    outline.links.extend(links.filter(|link| seen.insert(*link)));
                });
            }
        }
        outline
    }

    fn add(&mut self, vertex: Vertex, location: impl FnOnce() -> Location) -> usize {
        *self.index.entry(vertex).or_insert_with(|| {
            self.vertices.push((vertex, location()));
            self.vertices.len() - 1
        })
    }

    fn vertex_at(&self, model: &Model, file: usize, offset: usize) -> Option<usize> {
        let named = model.predicates_at(file, offset).into_iter().map(|(found, _)| Vertex::Predicate(found));
        let distance = |rule: &RuleAt| {
            rule.span().start.saturating_sub(offset).max(offset.saturating_sub(rule.span().end))
        };
        let nearest = model.rules_in(file, 0..usize::MAX).min_by_key(distance);
        named.chain(nearest.iter().flat_map(readers)).find_map(|vertex| self.index.get(&vertex).copied())
    }

    fn outputs_first(&self, model: &Model) -> Vec<usize> {
        let is_output = |vertex: &usize| match self.vertices[*vertex].0 {
            Vertex::Predicate(predicate) => model.status(predicate).is_some_and(|is| is.output.is_some()),
            Vertex::Observer(_) => false,
        };
        let mut vertices: Vec<usize> = (0..self.vertices.len()).collect();
        vertices.sort_by_key(|vertex| !is_output(vertex));
        vertices
    }

    /// Searches breadth first from one start after another, until the picture is full.
    fn nearest(&self, model: &Model, starts: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut neighbours = vec![Vec::new(); self.vertices.len()];
        for &(from, to, _) in &self.links {
            neighbours[from].push(to);
            neighbours[to].push(from);
        }
        // Rules that only share an input have nothing to do with each other.
        let leads_on = |vertex: usize| match self.vertices[vertex].0 {
            Vertex::Predicate(predicate) => model.analysis.filter(predicate).is_some(),
            Vertex::Observer(_) => true,
        };
        let mut found = Vec::new();
        for start in starts {
            let mut pending = VecDeque::from([start]);
            while let Some(vertex) = pending.pop_front().filter(|_| found.len() < MAX_NODES) {
                if !found.contains(&vertex) {
                    found.push(vertex);
                    pending.extend(neighbours[vertex].iter().filter(|_| vertex == start || leads_on(vertex)));
                }
            }
        }
        found.sort();
        found
    }

    fn nodes(&self, model: &Model, shown: &[usize]) -> Vec<Node> {
        let vertices = || shown.iter().map(|vertex| &self.vertices[*vertex]);
        let variables = model.variables_for(vertices().filter_map(|(vertex, _)| match vertex {
            Vertex::Predicate(predicate) => Some(*predicate),
            Vertex::Observer(_) => None,
        }));
        let main = model.members().next();
        let node = |(vertex, location): &(Vertex, Location)| match *vertex {
            Vertex::Predicate(predicate) => {
                let report = report(model, predicate, &variables[&predicate], None);
                let input = model.status(predicate).filter(|_| report.status == FilterKind::Input);
                let source = input.and_then(|is| is.facts.or(is.open)?.location);
                Node {
                    id: predicate.to_string(),
                    label: report.atom,
                    filter: report.filter,
                    status: NodeStatus::Predicate(report.status),
                    location: source.unwrap_or_else(|| location.clone()),
                }
            }
            Vertex::Observer(clause) => Node {
                id: format!("observer {clause}"),
                label: format!("{} on {}", model.rule(clause).text.noun, model.show_location(location, main)),
                filter: String::new(),
                status: NodeStatus::Observer,
                location: location.clone(),
            },
        };
        vertices().map(node).collect()
    }
}

/// The heads of a rule, or the rule itself if it has none.
fn readers(rule: &RuleAt) -> Vec<Vertex> {
    let mut heads: Vec<Vertex> = rule.heads().map(|head| Vertex::Predicate(head.predicate)).collect();
    heads.dedup();
    if heads.is_empty() { vec![Vertex::Observer(rule.clause)] } else { heads }
}

fn walk(literals: &[Literal], kind: EdgeKind, visit: &mut impl FnMut(&filtering::Atom, EdgeKind)) {
    for literal in literals {
        match literal {
            Literal::Atom(atom) => visit(atom, kind),
            Literal::Not(atom) => visit(atom, EdgeKind::Negated),
            Literal::Reads(atom) => visit(atom, EdgeKind::Nested),
            Literal::Scope(inner) => walk(inner, EdgeKind::Nested, visit),
            Literal::Either(cases) => cases.iter().for_each(|case| walk(case, kind, visit)),
            Literal::Test(_) | Literal::Opaque => {}
        }
    }
}
