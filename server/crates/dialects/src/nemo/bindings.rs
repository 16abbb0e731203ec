//! Which variables a body binds, and where Nemo refuses one that it does not.

use filtering::Binder;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins::Builtin;
use crate::syntax::{Node, children, descend, fields};
use crate::{Code, Problem, Span};

/// A body literal.
pub(super) struct Part<'a> {
    pub span: Span,
    /// Without its `~`.
    pub node: Node<'a>,
    pub kind: PartKind<'a>,
    /// Without their parentheses.
    pub operands: Vec<Node<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PartKind<'a> {
    Atom,
    Negated,
    Comparison(&'a str),
    Builtin,
}

impl<'a> Part<'a> {
    pub fn new(literal: Node<'a>, text: &'a str) -> Self {
        let is_negated = literal.kind() == "negation";
        let node = children(literal).pop().filter(|_| is_negated).unwrap_or(literal);
        let field = |name| node.child_by_field_name(name).map(|field| &text[field.byte_range()]);
        let operands = ["left", "right", "argument"].into_iter().flat_map(|name| fields(node, name));
        let operands: Vec<Node> = operands.map(unwrapped).collect();
        let kind = match (field("operator"), field("name").and_then(Builtin::find)) {
            _ if is_negated => PartKind::Negated,
            (Some(sign), _) => PartKind::Comparison(sign),
            (_, Some(builtin)) => {
                builtin.sign().filter(|_| operands.len() == 2).map_or(PartKind::Builtin, PartKind::Comparison)
            }
            _ => PartKind::Atom,
        };
        Self { span: literal.byte_range(), node, kind, operands }
    }

    pub fn is_test(&self) -> bool {
        matches!(self.kind, PartKind::Comparison(_) | PartKind::Builtin)
    }

    /// `?x = ?y` can bind `?x`, but never `?y`.
    fn assignment(&self) -> Option<(Node<'a>, Node<'a>)> {
        match (self.kind, &self.operands[..]) {
            (PartKind::Comparison("="), &[left, right]) if left.kind() == "variable" => Some((left, right)),
            (PartKind::Comparison("="), &[left, right]) if right.kind() == "variable" => Some((right, left)),
            _ => None,
        }
    }
}

pub(super) fn unwrapped(mut term: Node) -> Node {
    while let Some(inner) = (term.kind() == "parenthesized").then(|| children(term).pop()).flatten() {
        term = inner;
    }
    term
}

/// The variables of every kind at or below a node, parameters included.
pub(super) fn variables(node: Node) -> Vec<Node> {
    let mut found = Vec::new();
    descend(node, |node| {
        found.extend(
            matches!(node.kind(), "variable" | "existential" | "anonymous" | "global").then_some(node),
        );
        true
    });
    found
}

pub(super) struct Bindings<'a> {
    text: &'a str,
    bound: FxHashSet<&'a str>,
    /// The variables that `=` binds, each after those that it needs, with their terms.
    pub assigned: Vec<(&'a str, Node<'a>)>,
}

impl<'a> Bindings<'a> {
    /// `parameters` are those of the rule that are declared.
    pub fn new(text: &'a str, body: &[Part<'a>], parameters: impl Iterator<Item = &'a str>) -> Self {
        let atoms = body.iter().filter(|part| part.kind == PartKind::Atom);
        let matched = atoms.flat_map(|atom| &atom.operands).filter(|operand| operand.kind() == "variable");
        let name = |variable: &Node| &text[variable.byte_range()];
        let assignments: Vec<(Node, Node)> = body.iter().filter_map(Part::assignment).collect();
        let binder = |(variable, term): &(Node, Node)| {
            Binder::new(variables(*term).iter().map(name).collect(), vec![name(variable)])
        };
        let bindings = filtering::Bindings::new(
            matched.map(name).chain(parameters),
            &assignments.iter().map(binder).collect::<Vec<_>>(),
        );
        let assigned =
            bindings.order.iter().map(|index| (name(&assignments[*index].0), assignments[*index].1));
        Self { text, assigned: assigned.collect(), bound: bindings.bound }
    }

    fn name(&self, variable: Node) -> &'a str {
        &self.text[variable.byte_range()]
    }

    pub fn binds(&self, variable: Node) -> bool {
        self.bound.contains(self.name(variable))
    }

    /// A variable that is a whole side of a comparison need not be bound: Nemo ignores that comparison.
    pub fn problems(&self, heads: &[Node], body: &[Part]) -> Vec<Problem> {
        let mut faults: Vec<(Node, &str)> = Vec::new();
        let unbound = |node| variables(node).into_iter().filter(|variable| !self.binds(*variable));
        let nothing_binds = "no positive atom or assignment binds it";
        let in_heads = heads.iter().flat_map(|head| unbound(*head));
        faults.extend(in_heads.filter(|node| node.kind() != "existential").map(|node| (node, nothing_binds)));
        let mut negated: FxHashMap<&str, Node> = FxHashMap::default();
        for (part, operand) in
            body.iter().flat_map(|part| part.operands.iter().map(move |node| (part, *node)))
        {
            for variable in unbound(operand) {
                if variable.kind() == "existential" {
                    faults.push((variable, "an existential variable can stand only in a head"));
                } else if variable != operand || (part.is_test() && variable.kind() == "anonymous") {
                    faults.push((variable, nothing_binds));
                } else if part.kind == PartKind::Negated
                    && variable.kind() == "variable"
                    && *negated.entry(self.name(variable)).or_insert(part.node) != part.node
                {
                    faults.push((variable, "two negated atoms share it, and nothing binds it"));
                }
            }
        }
        let mut reported = FxHashSet::default();
        faults.retain(|(variable, _)| reported.insert(self.name(*variable)));
        let problem = |(variable, reason): (Node, &str)| {
            let message = format!("`{}` is unsafe: {reason}", self.name(variable));
            Problem::new(Code::UnsafeVariable, variable.byte_range(), message)
        };
        faults.into_iter().map(problem).collect()
    }
}
