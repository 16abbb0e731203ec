//! Lowers rules and directives.

use filtering::{Atom, Clause, Literal, Rule, Symbol, Term};

use super::arithmetic;
use super::binders::Binders;
use super::gate::AspGate;
use super::lowering::{Constant, Lowering, Meaning};
use crate::program::too_many_heads;
use crate::syntax::{Node, children, fields};
use crate::{Body, Mark, MarkKind, Name, RuleText, Span, Target, Usage};

/// Beyond this many literals in all, the elements of a choice do not each repeat its body.
const MAX_REPEATED: usize = 4096;

impl Lowering<'_> {
    pub fn statement(&mut self, node: Node) {
        self.declare_globals(node);
        match node.kind() {
            "rule" => self.rule(node),
            "weak_constraint" => self.observer(node, "weak constraint"),
            "show_term" => self.observer(node, "#show"),
            "heuristic" => self.observer(node, "#heuristic"),
            "project_atom" => self.observer(node, "#project"),
            "edge" => self.observer(node, "#edge"),
            "query" => {
                self.result.chooses_outputs = true;
                self.observer(node, "query");
            }
            "optimize" => {
                let body = self.elements(node);
                self.push_rule(node, "optimisation", vec![Rule { head: None, body }], Vec::new());
            }
            "show" | "show_signature" => {
                self.result.chooses_outputs = true;
                self.signatures(node, MarkKind::Output);
            }
            "project_signature" => {
                self.signatures(node, MarkKind::Pinned("#project tells answer sets apart by it"))
            }
            "defined" => self.signatures(node, MarkKind::Open("#defined announces facts from elsewhere")),
            "external" => self.external(node),
            "const" => self.constant(node),
            "program" => self.program_part(node),
            "include" => self.include(node),
            "script" => self.script(node),
            "theory" => {}
            _ => drop(self.unknown(node)),
        }
    }

    fn rule(&mut self, node: Node) {
        let (head, body) = (node.child_by_field_name("head"), node.child_by_field_name("body"));
        let Some(head) = head else { return self.observer(node, "constraint") };
        match positive_atom(head) {
            Some(atom) if body.is_none() => self.fact(node, atom),
            Some(atom) => self.normal_rule(node, atom, body),
            None => self.guess(node, head, body),
        }
    }

    fn fact(&mut self, node: Node, atom: Node) {
        let alternatives = self.atom(atom, Usage::Fact);
        self.mark_all(alternatives.iter().map(|(atom, _)| atom), MarkKind::Facts);
        if let [(fact, _)] = &alternatives[..] {
            self.piece.facts.push((fact.clone(), node.byte_range()));
        }
        if alternatives.len() > 1
            || alternatives.iter().any(|(fact, _)| fact.arguments.iter().any(Term::has_variables))
        {
            self.result
                .generating_facts
                .extend(alternatives.into_iter().map(|(fact, ranges)| Rule::new(fact, ranges)));
        }
    }

    fn normal_rule(&mut self, node: Node, atom: Node, body_node: Option<Node>) {
        let heads = self.atom(atom, Usage::Defines);
        let mut body = self.body(body_node);
        let (length, name) =
            (body_node.map_or(0, |body| body.byte_range().len()), atom.child(0).unwrap_or(atom));
        if let Some(problem) = too_many_heads(heads.len(), length, name.byte_range()) {
            return self.piece.give_up(problem, heads.iter().map(|(head, _)| head), &body);
        }
        let is_theory =
            |literal: &Node| children(*literal).last().is_some_and(|inner| inner.kind() == "theory_atom");
        if self.source(node).contains('&') && body_node.map(children).iter().flatten().any(is_theory) {
            let reason = "a rule for it has a theory atom, which each instance of the rule guesses";
            self.mark_all(heads.iter().map(|(atom, _)| atom), MarkKind::Pinned(reason));
        }
        let mut spellings = Vec::new();
        if let ([(head, _)], Some(arguments)) = (&heads[..], atom.child_by_field_name("arguments")) {
            let written = children(arguments).into_iter().flat_map(children).map(|term| term.byte_range());
            let is_compound = |term: &Term| match term {
                Term::Var(variable) => self.variables[*variable as usize].is_none(),
                _ => !term.children().is_empty(),
            };
            spellings
                .extend(head.arguments.iter().cloned().zip(written).filter(|(term, _)| is_compound(term)));
        }
        let mut left = heads.len();
        let rule = |(head, ranges): (Atom, Vec<Literal>)| {
            left -= 1;
            let literals = if left == 0 { std::mem::take(&mut body) } else { body.clone() };
            Rule::new(head, literals.into_iter().chain(ranges))
        };
        let rules = heads.into_iter().map(rule).collect();
        self.push_rule(node, "rule", rules, spellings);
    }

    /// A choice, a disjunction or any other head. Its body and conditions are observed in full, and
    /// each atom that it may derive gets a rule, so that readers know what holds of it.
    fn guess(&mut self, node: Node, head: Node, body: Option<Node>) {
        let body = self.body(body);
        let (noun, reason, elements) = match head.kind() {
            "disjunction" => ("rule", "it heads a disjunction, which is a guess", children(head)),
            "literal" => ("constraint", "", vec![head]),
            "theory_atom" => ("rule", "", fields(head, "element")),
            _ => (
                "choice",
                "it heads a choice, and each choice makes other answer sets",
                fields(head, "element"),
            ),
        };
        self.guards(head);
        let repeated = if elements.len() * body.len() <= MAX_REPEATED { &body[..] } else { &[] };
        let (mut rules, mut observed) = (Vec::new(), body.clone());
        for element in elements {
            let literal = element.child_by_field_name("literal").unwrap_or(element);
            let Some(atom) = positive_atom(literal) else {
                observed.push(self.element(element));
                continue;
            };
            self.locally(|this| {
                let condition = this.body(element.child_by_field_name("condition"));
                this.tuple(element);
                let (heads, known) = (this.atom(atom, Usage::Defines), [repeated, &condition].concat());
                let known = if heads.len() * known.len() <= MAX_REPEATED { &known[..] } else { &[] };
                rules.extend(
                    heads.into_iter().map(|(head, ranges)| Rule::new(head, [known, &ranges].concat())),
                );
                observed.push(Literal::Scope(condition));
            });
        }
        self.mark_all(rules.iter().flat_map(|rule| &rule.head), MarkKind::Pinned(reason));
        rules.push(Rule { head: None, body: observed });
        self.push_rule(node, noun, rules, Vec::new());
    }

    fn observer(&mut self, node: Node, noun: &'static str) {
        let mut body = self.body(node.child_by_field_name("body"));
        self.tuple(node);
        for pair in children(node).into_iter().filter(|child| child.kind() == "edge_pair") {
            self.opaque(pair);
        }
        if let Some(atom) = node.child_by_field_name("atom").filter(|_| node.kind() != "external") {
            let (read, ranges) = self.with_ranges(|this| this.read(atom, Literal::Reads));
            body.push(Literal::Scope([vec![read], ranges].concat()));
        }
        if !body.is_empty() {
            self.push_rule(node, noun, vec![Rule { head: None, body }], Vec::new());
        }
    }

    fn external(&mut self, node: Node) {
        let alternatives = node.child_by_field_name("atom").map(|atom| self.atom(atom, Usage::Defines));
        let atoms = || alternatives.iter().flatten().map(|(atom, _)| atom);
        self.mark_all(atoms(), MarkKind::Open("#external sets some of its atoms from outside"));
        self.mark_all(atoms(), MarkKind::Immovable);
        let value = node.child_by_field_name("value").map_or("false", |value| self.source(value));
        if !matches!(value, "true" | "false" | "release") {
            self.mark_all(
                atoms(),
                MarkKind::Pinned("a free #external is a guess unless a rule defines the atom"),
            );
        }
        self.observer(node, "#external");
    }

    fn signatures(&mut self, node: Node, kind: MarkKind) {
        for signature in fields(node, "signature") {
            let arity = signature
                .child_by_field_name("arity")
                .and_then(|arity| arithmetic::number(self.source(arity)));
            let predicate = self.predicate(signature, arity.unwrap_or(i32::MAX) as usize, Usage::Lists);
            self.piece.marks.push(Mark::new(predicate, kind, signature.byte_range()));
        }
    }

    fn constant(&mut self, node: Node) {
        let [name, value] = children(node)[..] else { return };
        let symbol = Symbol::from(self.source(name));
        self.occurs(Name::Constant(symbol), Usage::Declares, name, node);
        let first = self.result.names.len();
        let value = self.term(value);
        let number = if let Term::Integer(number) = value { Some(number) } else { None };
        let meaning = if value.has_variables() { Meaning::Several } else { Meaning::Parameter };
        self.result.declared.push((symbol, meaning));
        self.result.constants.push(Constant {
            name: symbol,
            uses: self.result.names[first..].to_vec(),
            number,
        });
    }

    fn program_part(&mut self, node: Node) {
        for parameter in fields(node, "parameter") {
            let symbol = Symbol::from(self.source(parameter));
            self.occurs(Name::Constant(symbol), Usage::Declares, parameter, node);
            self.result.declared.push((symbol, Meaning::Step));
        }
        // Parts are grounded one after another, so an input may get facts after a rule has used it.
        if node.child_by_field_name("name").is_some_and(|name| self.source(name) != "base") {
            self.piece.marks.push(Mark {
                target: Target::All,
                kind: MarkKind::Immovable,
                span: node.byte_range(),
            });
        }
    }

    fn include(&mut self, node: Node) {
        let Some(path) = node.child_by_field_name("path") else { return };
        let quoted = self.source(path);
        let written = Symbol::from(&quoted[1..quoted.len() - 1].replace("\\\\", "\\").replace("\\\"", "\""));
        self.occurs(Name::File(written), Usage::Reads, path, node);
        self.result.includes.push((written, path.byte_range()));
    }

    fn script(&mut self, node: Node) {
        let code = node.child_by_field_name("code").map_or("", |code| self.source(code));
        if code
            .split(|character: char| !character.is_alphanumeric() && character != '_')
            .any(|word| word == "main")
        {
            let span = node.start_byte()..node.start_byte() + "#script".len();
            let reason = "a script with `main` can read and add any atom";
            for kind in [MarkKind::Pinned(reason), MarkKind::Open(reason)] {
                self.piece.marks.push(Mark { target: Target::All, kind, span: span.clone() });
            }
        }
    }

    fn mark_all<'a>(&mut self, atoms: impl Iterator<Item = &'a Atom>, kind: MarkKind) {
        for atom in atoms {
            let start = atom.place as usize;
            let mark = Mark::new(
                atom.predicate,
                kind,
                start..start + atom.predicate.name.trim_start_matches('-').len(),
            );
            if self.piece.marks.last() != Some(&mark) {
                self.piece.marks.push(mark);
            }
        }
    }

    fn push_rule(&mut self, node: Node, noun: &'static str, rules: Vec<Rule>, spellings: Vec<(Term, Span)>) {
        let literals = node.child_by_field_name("body").map(children).unwrap_or_default();
        let conditional = literals.iter().filter(|literal| literal.kind() == "conditional_literal");
        let body = Body {
            open_ends: conditional.map(Node::end_byte).collect(),
            literals: literals.iter().map(Node::byte_range).collect(),
            needs_parentheses: false,
            occurrences: self.piece.body_variables(
                node.byte_range(),
                &literals.iter().map(Node::byte_range).collect::<Vec<_>>(),
                &self.variables,
            ),
        };
        let variables: std::sync::Arc<[_]> = self.variables.as_slice().into();
        let binders = rules.first().and_then(|rule| Binders::of(&rule.body, variables.len(), &self.called));
        let gate = AspGate {
            engine: self.engine,
            variables: variables.clone(),
            literals: body.literals.len(),
            binders,
        };
        self.piece.rules.push(RuleText {
            clause: Clause::new(rules, gate),
            span: node.byte_range(),
            head: node.child(0).unwrap_or(node).byte_range(),
            noun,
            body: Some(body),
            variables,
            spellings,
            scope: Symbol::default(),
        });
    }
}

fn positive_atom(literal: Node) -> Option<Node> {
    literal.child(0).filter(|first| literal.kind() == "literal" && first.kind() == "atom")
}
