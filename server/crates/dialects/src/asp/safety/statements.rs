//! What each kind of head, literal and aggregate binds.

use rustc_hash::FxHashSet;

use super::scope::{Binder, Scope};
use super::terms::Value;
use super::{Checker, Dropped, Variable};
use crate::asp::Engine;
use crate::syntax::{Node, children, descend, fields};

/// The parts of a statement that clingo checks each on its own.
pub(super) fn units(statement: Node) -> Vec<Node> {
    match statement.kind() {
        "optimize" => fields(statement, "element"),
        "rule" | "weak_constraint" | "show_term" | "project_atom" | "external" | "heuristic" | "edge" => {
            vec![statement]
        }
        _ => Vec::new(),
    }
}

pub(super) fn global_names<'a>(text: &'a str, statement: Node) -> FxHashSet<&'a str> {
    let mut names = FxHashSet::default();
    // Without a condition or an aggregate, there is no other scope to tell them from.
    let source = &text[statement.byte_range()];
    if !source.contains('{') && source.matches(':').count() == source.matches(":-").count() {
        return names;
    }
    let mut pending = vec![statement];
    while let Some(part) = pending.pop() {
        descend(part, |node| match node.kind() {
            "variable" => names.insert(&text[node.byte_range()]),
            "disjunction" | "conditional_literal" | "theory_element" => false,
            "choice" | "set_aggregate" | "aggregate" | "head_aggregate" => {
                pending.extend(guards(node));
                false
            }
            _ => true,
        });
    }
    names
}

fn guards(aggregate: Node) -> impl Iterator<Item = Node> {
    ["left", "right"].into_iter().filter_map(move |side| aggregate.child_by_field_name(side))
}

/// The literal of a conditional literal or an element, which may be a bare one.
fn literal_of(element: Node) -> Option<Node> {
    if element.kind() == "literal" { Some(element) } else { element.child_by_field_name("literal") }
}

fn has_pool(node: Node) -> bool {
    let mut found = false;
    descend(node, |node| {
        found |= node.kind() == ";";
        !found
    });
    found
}

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Body,
    /// A comparison there holds where the rule does not apply, so it counts as negated.
    Head,
    /// The literal of an element in the head. A comparison there is a further condition.
    Chosen,
}

impl Checker<'_> {
    pub(super) fn statement(&mut self, node: Node) -> Result<(), Dropped> {
        let head = node.child_by_field_name("head");
        for part in children(node) {
            match part.kind() {
                _ if Some(part) == head => self.head(part)?,
                "body" | "condition" => self.literals(Some(part))?,
                // `#heuristic` and `#project` range over the atoms that exist.
                "atom" if node.kind() != "external" => {
                    let binds = self.term(part, false)?.binds;
                    self.bind(Vec::new(), binds);
                }
                _ => drop(self.term(part, false)?),
            }
        }
        Ok(())
    }

    fn head(&mut self, head: Node) -> Result<(), Dropped> {
        match head.kind() {
            "literal" => self.literal(head, Slot::Head),
            "theory_atom" => self.theory_atom(head),
            "disjunction" => children(head).into_iter().try_for_each(|element| {
                match element.child_by_field_name("condition") {
                    Some(_) => self.conditional(element, Slot::Head),
                    None => self.element(element, Slot::Head)?,
                }
                Ok(())
            }),
            _ => match &fields(head, "element")[..] {
                // clingo moves the condition of a lone element into the body, where it binds global variables.
                [only] if guards(head).next().is_none() && !has_pool(*only) => {
                    self.element(*only, Slot::Chosen)
                }
                _ => self.aggregate(head, Slot::Chosen, false),
            },
        }
    }

    fn literals(&mut self, list: Option<Node>) -> Result<(), Dropped> {
        for literal in list.map(children).unwrap_or_default() {
            match literal.kind() {
                "conditional_literal" => self.conditional(literal, Slot::Body),
                _ => self.literal(literal, Slot::Body)?,
            }
        }
        Ok(())
    }

    fn literal(&mut self, node: Node, slot: Slot) -> Result<(), Dropped> {
        let Some(inner) = node.child_by_field_name("atom") else { return Ok(()) };
        let sign = node.child_by_field_name("sign").map(|sign| sign.kind());
        match inner.kind() {
            "atom" => {
                let is_classical = self.engine == Engine::Clingo && self.source(inner).starts_with('-');
                let is_projected = slot == Slot::Body && sign.is_some() && !is_classical;
                let binds = self.term(inner, is_projected)?.binds;
                if slot == Slot::Body && sign.is_none() {
                    self.bind(Vec::new(), binds);
                }
                Ok(())
            }
            "comparison" => self.comparison(inner, (sign == Some("negation")) != (slot == Slot::Head)),
            // Without a guard an aggregate says nothing, and clingo does not look into it.
            "aggregate" | "set_aggregate" if guards(inner).next().is_some() => {
                self.aggregate(inner, Slot::Body, sign.is_none())
            }
            "theory_atom" => self.theory_atom(inner),
            _ => Ok(()),
        }
    }

    fn comparison(&mut self, node: Node, is_negated: bool) -> Result<(), Dropped> {
        let (signs, terms) = (fields(node, "operator"), fields(node, "term"));
        let mut links: Vec<_> = signs.iter().zip(terms.windows(2)).collect();
        if is_negated {
            links = self.choices.one_of(&links).copied().into_iter().collect();
        }
        let mut previous = None;
        for (sign, sides) in links {
            let left = previous.take().map_or_else(|| self.term(sides[0], false), Ok)?;
            let right = self.term(sides[1], false)?;
            match (self.source(*sign), is_negated) {
                ("=" | "==", false) | ("!=" | "<>", true) => self.equate(&left, &right),
                ("<", false) | (">=", true) => self.at_most(&left, &right, 1),
                ("<=", false) | (">", true) => self.at_most(&left, &right, 0),
                (">", false) | ("<=", true) => self.at_most(&right, &left, 1),
                (">=", false) | ("<", true) => self.at_most(&right, &left, 0),
                _ => {}
            }
            previous = Some(right);
        }
        Ok(())
    }

    fn equate(&mut self, left: &Value, right: &Value) {
        for (known, matched) in [(left, right), (right, left)] {
            self.bind(known.variables.clone(), matched.binds.clone());
            self.at_most(known, matched, 0);
        }
    }

    fn aggregate(&mut self, node: Node, slot: Slot, assigns: bool) -> Result<(), Dropped> {
        let mut needs = Vec::new();
        for element in fields(node, "element") {
            needs.extend(self.locally(|this| this.element(element, slot)));
        }
        for guard in guards(node) {
            let Some(term) = guard.child_by_field_name("term") else { continue };
            let binds = self.term(term, false)?.binds;
            let sign = guard.child_by_field_name("operator").map(|sign| self.source(sign));
            if assigns && matches!(sign, Some("=" | "==")) {
                self.bind(needs.clone(), binds);
            }
        }
        Ok(())
    }

    fn element(&mut self, node: Node, slot: Slot) -> Result<(), Dropped> {
        node.child_by_field_name("terms").map(|terms| self.term(terms, false)).transpose()?;
        literal_of(node).map(|literal| self.literal(literal, slot)).transpose()?;
        self.literals(node.child_by_field_name("condition"))
    }

    /// The condition must be safe alone. The literal may then bind further variables of its own.
    fn conditional(&mut self, node: Node, slot: Slot) {
        let mut is_kept = false;
        self.locally(|this| {
            this.literals(node.child_by_field_name("condition"))?;
            is_kept = true;
            Ok(())
        });
        if is_kept {
            self.locally(|this| this.element(node, slot));
        }
    }

    fn theory_atom(&mut self, node: Node) -> Result<(), Dropped> {
        // DLV's external atoms have no braces, and bind their outputs.
        if let Some(arguments) =
            node.child_by_field_name("arguments").filter(|_| !self.source(node).contains('{'))
        {
            let binds = self.term(arguments, false)?.variables;
            self.bind(Vec::new(), binds);
            return Ok(());
        }
        self.arguments(node, false)?;
        node.child_by_field_name("guard").map(|guard| self.term(guard, false)).transpose()?;
        for element in fields(node, "element") {
            self.locally(|this| this.element(element, Slot::Body));
        }
        Ok(())
    }

    fn bind(&mut self, needs: Vec<Variable>, binds: Vec<Variable>) {
        self.scope().binders.push(Binder::new(needs, binds));
    }

    /// Reads a part that has a scope of its own, and gives the global variables in it.
    fn locally(&mut self, read: impl FnOnce(&mut Self) -> Result<(), Dropped>) -> Vec<Variable> {
        self.current = self.scopes.len();
        self.scopes.push(Scope::default());
        if read(self).is_err() {
            *self.scope() = Scope::default();
        }
        let globals = self.scope().globals.clone();
        self.current = 0;
        globals
    }
}
