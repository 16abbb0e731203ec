//! Lowers rules and directives.

use filtering::{Atom, Rule, Symbol, Term};

use super::arithmetic;
use super::binders::Binders;
use super::gate::AspGate;
use super::literals::positive_atom;
use super::lowering::{Constant, Lowering, Meaning};
use crate::form::{self, Element, Function, Head, Kind, Layout, Literal, Opener, Sign, Statement};
use crate::program::{clause, too_many_heads};
use crate::syntax::{Node, children, fields};
use crate::{Body, Mark, MarkKind, Name, RuleText, Target, Usage};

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
                let elements = self.aggregate(node, fields(node, "element"), Usage::Reads).elements;
                let body = form::Body { layout: Layout::Fixed, ..self.body(node, "body", Opener::None) };
                self.push_rule(node, "optimisation", Statement::new(Head::Observed(elements), body));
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
            _ => self.unknown(node),
        }
    }

    fn rule(&mut self, node: Node) {
        let (head, body) = (node.child_by_field_name("head"), node.child_by_field_name("body"));
        let Some(head) = head else { return self.observer(node, "constraint") };
        match positive_atom(head) {
            Some(atom) if body.is_none() => self.fact(node, atom),
            Some(atom) => self.normal_rule(node, atom),
            None => self.guess(node, head),
        }
    }

    fn fact(&mut self, node: Node, atom: Node) {
        let head = self.atom(atom, atom, Sign::Positive, Usage::Fact);
        self.mark_all(meanings(&head), MarkKind::Facts);
        if let Kind::Atom(_, fact) = &head.kind {
            self.piece.facts.push((fact.meaning.clone(), node.byte_range()));
        }
        if matches!(head.kind, Kind::Pool(_))
            || meanings(&head).any(|fact| fact.arguments.iter().any(Term::has_variables))
        {
            let statement =
                Statement::new(Head::Derived([head].into()), self.body(node, "body", Opener::Body));
            self.result.generating_facts.extend(statement.rules());
        }
    }

    fn normal_rule(&mut self, node: Node, atom: Node) {
        let head = self.atom(atom, atom, Sign::Positive, Usage::Defines);
        let body = self.body(node, "body", Opener::Body);
        let name = atom.child(0).unwrap_or(atom);
        if let Some(problem) =
            too_many_heads(head.atoms().count(), body.range.span().len(), name.byte_range())
        {
            return self.piece.give_up(problem, &Statement::new(Head::Derived([head].into()), body));
        }
        let is_theory =
            |literal: &Node| children(*literal).last().is_some_and(|inner| inner.kind() == "theory_atom");
        if self.source(node).contains('&')
            && node.child_by_field_name("body").map(children).iter().flatten().any(is_theory)
        {
            let reason = "a rule for it has a theory atom, which each instance of the rule guesses";
            self.mark_all(meanings(&head), MarkKind::Pinned(reason));
        }
        self.push_rule(node, "rule", Statement::new(Head::Derived([head].into()), body));
    }

    /// A choice, a disjunction or any other head.
    fn guess(&mut self, node: Node, head: Node) {
        let body = self.body(node, "body", Opener::Body);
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
        let mut guess = self.aggregate(head, elements, Usage::Defines);
        // A comma after an element of a disjunction would continue its condition.
        let has_comma = head.parts().any(|part| part.kind() == ",");
        for element in
            guess.elements.iter_mut().filter(|element| has_comma && element.condition.literals.is_empty())
        {
            element.condition.layout = Layout::Fixed;
        }
        let literals = guess.elements.iter().flat_map(|element| &element.literal);
        self.mark_all(
            literals.flat_map(Literal::positive_atoms).map(|atom| &atom.meaning),
            MarkKind::Pinned(reason),
        );
        self.push_rule(node, noun, Statement::new(Head::Guessed(guess.into()), body));
    }

    /// A constraint, or a directive with a body.
    fn observer(&mut self, node: Node, noun: &'static str) {
        let mut body = self.body(node, "body", Opener::Condition);
        body.layout = if node.kind() == "query" { Layout::Fixed } else { body.layout };
        let mut tuple = self.tuple(node);
        let pairs = children(node).into_iter().filter(|child| child.kind() == "edge_pair");
        tuple.extend(pairs.map(|pair| self.argument(pair, Self::opaque)));
        let atom = node.child_by_field_name("atom").filter(|_| node.kind() != "external");
        let literal = atom.map(|atom| self.atom(atom, atom, Sign::Positive, Usage::Reads));
        if body.literals.is_empty() && literal.is_none() {
            return;
        }
        let condition = form::Body { literals: Box::default(), layout: Layout::Fixed, range: body.range };
        let element = Element { range: node.byte_range().into(), tuple: tuple.into(), literal, condition };
        let elements = (element.literal.is_some() || !element.tuple.is_empty()).then_some(element);
        self.push_rule(node, noun, Statement::new(Head::Observed(elements.into_iter().collect()), body));
    }

    fn external(&mut self, node: Node) {
        let head = node
            .child_by_field_name("atom")
            .map(|atom| self.atom(atom, atom, Sign::Positive, Usage::Defines));
        let atoms = || head.iter().flat_map(meanings);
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

    fn push_rule(&mut self, node: Node, noun: &'static str, statement: Statement) {
        let statement = Statement { has_unknown_terms: self.has_unknown_terms, ..statement };
        let (rules, variables): (Vec<Rule>, std::sync::Arc<[_]>) =
            (statement.rules(), self.variables.as_slice().into());
        let is_total =
            |it: &form::Aggregate| it.is_equation && matches!(it.function, Function::Sum | Function::Other);
        let gate = AspGate {
            has_total: statement
                .body
                .literals
                .iter()
                .any(|it| matches!(&it.kind, Kind::Aggregate(it) if is_total(it))),
            engine: self.engine,
            variables: variables.clone(),
            literals: statement.body.literals.len(),
            binders: rules.first().and_then(|rule| Binders::of(&rule.body, variables.len(), &self.called)),
        };
        self.piece.rules.push(RuleText {
            span: node.byte_range(),
            head: node.child(0).unwrap_or(node).byte_range(),
            noun,
            body: Body::of(&statement.body),
            spellings: statement.spellings(&variables),
            variables,
            scope: Symbol::default(),
            clause: clause(vec![statement], rules, gate),
        });
    }
}

fn meanings(literal: &Literal) -> impl Iterator<Item = &Atom> {
    literal.atoms().map(|atom| &atom.meaning)
}
