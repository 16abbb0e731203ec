//! Lowers atoms, literals and bodies.

use filtering::{Atom, Literal, Order, Predicate, Term, Test};

use super::lowering::Lowering;
use super::shields::{doubly_negated, perhaps, shielded};
use crate::syntax::{Node, children, descend, fields, pin_words};
use crate::{Mark, MarkKind, Name, Usage};

/// One alternative of an atom's pool, with the ranges of its arguments.
pub(super) type Alternative = (Atom, Vec<Literal>);

/// The nodes whose variables are local, unless they also occur outside all such nodes.
const SCOPES: &[&str] = &[
    "conditional_literal",
    "aggregate_element",
    "head_aggregate_element",
    "theory_element",
    "optimize_element",
];

impl Lowering<'_> {
    /// Numbers a statement's global variables, before any scope can take one for its own.
    pub fn declare_globals(&mut self, statement: Node) {
        let text = self.source(statement);
        if !text.contains('{') && text.matches(':').count() == text.matches(":-").count() {
            return;
        }
        descend(statement, |node| {
            match node.kind() {
                "variable" => drop(self.variable(self.source(node).into())),
                "choice" | "set_aggregate" => {
                    for guard in children(node).into_iter().filter(|child| child.kind() == "guard") {
                        self.declare_all(guard);
                    }
                    return false;
                }
                _ => {}
            }
            !SCOPES.contains(&node.kind())
        });
    }

    fn declare_all(&mut self, node: Node) {
        descend(node, |node| {
            if node.kind() == "variable" {
                self.variable(self.source(node).into());
            }
            true
        });
    }

    /// The predicate that an atom or a signature names.
    pub fn predicate(&mut self, node: Node, arity: usize, usage: Usage) -> Predicate {
        let name = node.child_by_field_name("name").unwrap_or(node);
        let mut predicate = Predicate::new(self.source(name), arity);
        if name.start_byte() > node.start_byte() {
            let negated = Predicate::new(&format!("-{}", predicate.name), arity);
            for twin in [predicate, negated] {
                self.piece.marks.push(Mark::new(twin, CLASSICAL_NEGATION, name.byte_range()));
            }
            predicate = negated;
        }
        self.occurs(Name::Predicate(predicate), usage, name, node);
        predicate
    }

    pub fn atom(&mut self, node: Node, usage: Usage) -> Vec<Alternative> {
        let place = node.child_by_field_name("name").unwrap_or(node).start_byte() as u32;
        let lists = match node.child_by_field_name("arguments") {
            Some(arguments) => children(arguments).into_iter().map(children).collect(),
            None => vec![Vec::new()],
        };
        let mut predicates: Vec<Predicate> = Vec::new();
        let alternative = |list: Vec<Node>| {
            let known = predicates.iter().copied().find(|known| known.arity as usize == list.len());
            let predicate = known.unwrap_or_else(|| self.predicate(node, list.len(), usage));
            predicates.extend(known.is_none().then_some(predicate));
            let (arguments, ranges) = self.with_ranges(|this| {
                let argument = |node: Node| match node.kind() {
                    "anonymous" if usage == Usage::Reads => Term::Any,
                    _ => this.term(node),
                };
                list.into_iter().map(argument).collect()
            });
            (Atom { predicate, arguments, place }, ranges)
        };
        lists.into_iter().map(alternative).collect()
    }

    /// One literal for each of the body's, and then the ranges that they brought.
    pub fn body(&mut self, body: Option<Node>) -> Vec<Literal> {
        let nodes = body.map(children).unwrap_or_default();
        let (mut literals, ranges) =
            self.with_ranges(|this| nodes.into_iter().map(|node| this.literal(node)).collect::<Vec<_>>());
        literals.extend(ranges);
        literals
    }

    fn literal(&mut self, node: Node) -> Literal {
        if node.kind() == "conditional_literal" {
            return self.element(node);
        }
        let parts = children(node);
        let (Some(&inner), sign) = (parts.last(), parts[0].kind()) else { return Literal::Opaque };
        match inner.kind() {
            "atom" => {
                let read = match sign {
                    "negation" => Literal::Not,
                    "double_negation" => doubly_negated,
                    _ => Literal::Atom,
                };
                self.read(inner, read)
            }
            "comparison" => self.comparison(inner, sign == "negation"),
            "boolean" => Literal::Opaque,
            "aggregate" | "set_aggregate" | "theory_atom" => Literal::Either(vec![self.elements(inner)]),
            _ => self.unknown(inner),
        }
    }

    /// clingo writes a rule once for each alternative of a pool.
    pub fn read(&mut self, atom: Node, read: fn(Atom) -> Literal) -> Literal {
        match <[Alternative; 1]>::try_from(self.atom(atom, Usage::Reads)) {
            Ok([(atom, ranges)]) => {
                self.ranges.extend(ranges);
                read(atom)
            }
            Err(alternatives) => Literal::Either(
                alternatives.into_iter().map(|(atom, ranges)| [vec![read(atom)], ranges].concat()).collect(),
            ),
        }
    }

    fn comparison(&mut self, node: Node, negated: bool) -> Literal {
        let signs: Vec<&str> = fields(node, "operator").into_iter().map(|sign| self.source(sign)).collect();
        let is_order = signs.iter().any(|sign| matches!(*sign, "<" | "<=" | ">" | ">="));
        let mut sides = children(node);
        if let (&[left, right], ["="], false) = (&sides[..], &signs[..], negated)
            && right.kind() == "pool"
        {
            let left = if has_variable(node) { self.term(left) } else { self.numeric(left) };
            return self.one_of(&left, &children(right), Self::term);
        }
        let is_single = |side: &Node| side.kind() == "tuple" && children(*side).len() == 1;
        let is_shielded = is_order && sides.len() == 2 && sides.iter().all(is_single);
        if is_shielded {
            sides = sides.into_iter().flat_map(children).collect();
        }
        // A name that is compared with a value, as in `strict = 1`, is a switch that `-c` sets.
        let is_switch = !has_variable(node);
        let term = |node: Node| if is_order || is_switch { self.numeric(node) } else { self.term(node) };
        let terms: Vec<Term> = sides.into_iter().map(term).collect();
        let test = |(sign, sides): (&&str, &[Term])| compare(sign, sides[0].clone(), sides[1].clone());
        let mut tests: Vec<Test> = signs.iter().zip(terms.windows(2)).map(test).collect();
        let literal = if is_shielded { shielded } else { Literal::Test };
        match (negated, tests.len()) {
            (false, 1) => literal(tests.remove(0)),
            (false, _) => Literal::Either(vec![tests.into_iter().map(Literal::Test).collect()]),
            (true, 1) => tests[0].complement().map_or(Literal::Opaque, literal),
            (true, _) => perhaps(tests.iter().filter_map(Test::complement).map(Literal::Test)),
        }
    }

    /// What an aggregate or a theory atom reads. Its guards bound its result, and nothing in it.
    pub fn elements(&mut self, node: Node) -> Vec<Literal> {
        self.guards(node);
        let elements = fields(node, "element").into_iter().map(|element| self.element(element));
        elements.chain([Literal::Opaque]).collect()
    }

    pub fn guards(&mut self, node: Node) {
        for child in children(node) {
            self.with_ranges(|this| match child.kind() {
                "guard" => children(child).into_iter().for_each(|term| drop(this.numeric(term))),
                "theory_guard" | "arguments" => drop(this.opaque(child)),
                _ => {}
            });
        }
    }

    /// A conditional literal, or an element of an aggregate, an optimisation or a theory atom.
    pub fn element(&mut self, node: Node) -> Literal {
        self.locally(|this| {
            let mut scope = this.body(node.child_by_field_name("condition"));
            this.tuple(node);
            let literal =
                if node.kind() == "literal" { Some(node) } else { node.child_by_field_name("literal") };
            scope.extend(literal.map(|literal| this.observed(literal)));
            Literal::Scope(scope)
        })
    }

    /// A literal whose truth matters either way, and so filters nothing around it.
    pub fn observed(&mut self, literal: Node) -> Literal {
        let (read, mut scope) = self.with_ranges(|this| match literal.child_by_field_name("atom") {
            Some(atom) if atom.kind() == "atom" => this.read(atom, Literal::Reads),
            _ => perhaps([this.literal(literal)]),
        });
        scope.push(read);
        Literal::Scope(scope)
    }

    /// Indexes the terms beside a condition or a body. They filter nothing.
    pub fn tuple(&mut self, node: Node) {
        self.with_ranges(|this| {
            for term in ["weight", "priority"].into_iter().filter_map(|field| node.child_by_field_name(field))
            {
                this.numeric(term);
            }
            for term in ["terms", "term", "modifier", "value"]
                .into_iter()
                .filter_map(|field| node.child_by_field_name(field))
            {
                this.term(term);
            }
        });
    }

    pub fn unknown(&mut self, node: Node) -> Literal {
        let reason = "a construct that rulesift does not know mentions it";
        pin_words(self.text, node.byte_range(), reason, &mut self.piece.marks);
        Literal::Opaque
    }
}

fn has_variable(node: Node) -> bool {
    let mut found = false;
    descend(node, |inner| {
        found |= matches!(inner.kind(), "variable" | "anonymous");
        !found
    });
    found
}

pub(super) fn compare(sign: &str, left: Term, right: Term) -> Test {
    match sign {
        "<" => Test::less(Order::Discrete, left, right),
        "<=" => Test::at_most(Order::Discrete, left, right),
        ">" => Test::less(Order::Discrete, right, left),
        ">=" => Test::at_most(Order::Discrete, right, left),
        "!=" | "<>" => Test::not_equal(left, right),
        _ => Test::equal(left, right),
    }
}

pub(super) const CLASSICAL_NEGATION: MarkKind =
    MarkKind::Pinned("it is also used with classical negation, which is a hidden constraint");
