//! A rule as it is written, and the forms of it that Nemo 0.10.1 mishandles.

use filtering::{Obstacle, require};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::{Bindings, Part, PartKind, unwrapped, variables};
use super::lowered::ImportRule;
use super::names::Environment;
use crate::syntax::{Node, children, descend, fields};

/// Each assignment may double the size of a term that it is put into.
pub(super) const MAX_INLINED: usize = 4;

pub(super) struct Written<'a> {
    text: &'a str,
    pub node: Node<'a>,
    pub heads: Vec<Node<'a>>,
    pub body: Vec<Part<'a>>,
    pub bindings: Bindings<'a>,
    /// How often the rule has each variable and parameter.
    pub uses: FxHashMap<&'a str, usize>,
    pub is_existential: bool,
    pub has_aggregate: bool,
}

impl<'a> Written<'a> {
    pub fn new(text: &'a str, node: Node<'a>, environment: &Environment) -> Self {
        let parts = children(node);
        let list =
            |kind| parts.iter().find(|part| part.kind() == kind).copied().map(children).unwrap_or_default();
        let (heads, literals) = (list("head"), list("body"));
        let body: Vec<Part> = literals.iter().map(|literal| Part::new(*literal, text)).collect();
        let (mut uses, mut is_existential, mut has_aggregate) = (FxHashMap::default(), false, false);
        descend(node, |node| {
            match node.kind() {
                "variable" | "global" => *uses.entry(&text[node.byte_range()]).or_default() += 1,
                "existential" => is_existential = true,
                "aggregate" => has_aggregate = true,
                _ => {}
            }
            true
        });
        let is_declared = |name: &&str| name.starts_with('$') && environment.has_parameter(name);
        let bindings = Bindings::new(text, &body, uses.keys().copied().filter(is_declared));
        Self { text, node, heads, body, bindings, uses, is_existential, has_aggregate }
    }

    /// The universal variables at or below these nodes, as often as they occur.
    fn names(&self, nodes: impl IntoIterator<Item = Node<'a>>) -> Vec<&'a str> {
        let universal = nodes.into_iter().flat_map(variables).filter(|node| node.kind() == "variable");
        universal.map(|variable| &self.text[variable.byte_range()]).collect()
    }

    fn assigned_terms(&self) -> impl Iterator<Item = Node<'a>> {
        self.bindings.assigned.iter().map(|(_, term)| *term)
    }

    fn negated(&self) -> impl Iterator<Item = &Part<'a>> {
        self.body.iter().filter(|part| part.kind == PartKind::Negated)
    }

    /// How Nemo would fare with this projection if it applied it to the rows of a file.
    pub fn as_import_rule(&self, atom: &Part<'a>) -> ImportRule {
        let in_head = self.names([self.heads[0]]);
        let is_only_variables =
            fields(self.heads[0], "argument").iter().all(|term| term.kind() == "variable");
        if repeats(&self.names([atom.node])) || (is_only_variables && repeats(&in_head)) {
            return ImportRule::Wrong;
        }
        let tests = || self.body.iter().filter(|part| part.is_test()).map(|part| part.node);
        let in_tests = self.names(tests());
        let is_tested = |name: &str| in_tests.iter().filter(|other| **other == name).count() > 1;
        let is_in_head = |term: &Node| in_head.contains(&&self.text[term.byte_range()]);
        let uses_a_column =
            atom.operands.iter().any(is_in_head) || !self.names(self.assigned_terms()).is_empty();
        let is_sound = self.heads.len() == 1
            && uses_a_column
            && self.bindings.assigned.len() <= MAX_INLINED
            // An assignment that nothing uses is skipped there, and elsewhere drops the rows where it fails.
            && self.bindings.assigned.iter().all(|(name, _)| in_head.contains(name) && !is_tested(name))
            && tests().flat_map(variables).all(|variable| self.bindings.binds(variable));
        match is_sound {
            true => ImportRule::Sound {
                skips_columns: !atom.operands.iter().all(is_in_head),
                selects: tests().next().is_some()
                    || atom.operands.iter().any(|term| !matches!(term.kind(), "variable" | "anonymous")),
            },
            false => ImportRule::Fragile,
        }
    }

    /// Whether Nemo copies a column for it: for `?y = ?x`, or for a variable that a negated atom repeats.
    pub fn copies(&self) -> bool {
        self.assigned_terms().any(|term| term.kind() == "variable")
            || self.negated().any(|atom| repeats(&self.names([atom.node])))
    }

    /// Whether Nemo computes a column for it: for a term that is assigned, negated or in a head.
    pub fn computes(&self) -> bool {
        let in_heads =
            self.heads.iter().flat_map(|head| fields(*head, "argument")).flat_map(|term| {
                if term.kind() == "aggregate" { fields(term, "argument") } else { vec![term] }
            });
        let negated = self.negated().flat_map(|atom| atom.operands.iter().copied());
        let terms = self.assigned_terms().chain(negated).chain(in_heads.map(unwrapped));
        !self.names(terms.filter(|term| term.kind() != "variable")).is_empty()
    }

    /// Fails if an added literal would change how the rest is read.
    pub fn check_extensible(&self) -> Result<(), Obstacle> {
        // A name that is written before a `%` would swallow it.
        let touches_comment = self.body.iter().any(|part| self.text[part.span.end..].starts_with('%'));
        // If an assignment waits for a later one, an added `=` would bind its variable first.
        let assigns_in_order = self.assigned_terms().is_sorted_by_key(|term| term.start_byte());
        require(!self.body.is_empty(), Obstacle::NoBody)?;
        require(!touches_comment, Obstacle::Comment)?;
        require(assigns_in_order, Obstacle::EngineFault)
    }
}

fn repeats(names: &[&str]) -> bool {
    names.iter().collect::<FxHashSet<_>>().len() < names.len()
}
