//! Lowers atoms, literals and bodies.

use filtering::{Order, Predicate, Term, Test};

use super::lowering::Lowering;
use crate::form::{
    Aggregate, Argument, Atom, Body, Call, Element, Function, Inner, Kind, Literal, Opener, Sign, perhaps,
    shared_arguments, unbinding,
};
use crate::syntax::{Node, children, descend, fields, pin_words};
use crate::{Mark, MarkKind, Name, Usage};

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

    /// An atom, or a pool of them. `literal` is the node that has its sign too.
    pub fn atom(&mut self, literal: Node, node: Node, sign: Sign, usage: Usage) -> Literal {
        let name = node.child_by_field_name("name").unwrap_or(node);
        let pool = node.child_by_field_name("arguments");
        // A copy of `not p(X,*)` would be written with `_`, which clingo 6 refuses there.
        let sign = if sign != Sign::Positive && self.has_star(node) { Sign::Unclear } else { sign };
        let lists: Vec<Vec<Node>> =
            pool.map_or_else(|| vec![Vec::new()], |pool| children(pool).into_iter().map(children).collect());
        let mut text = pool.filter(|_| lists.len() == 1).map(|pool| {
            Call::new(name.byte_range(), pool.byte_range(), lists[0].iter().map(Node::byte_range))
        });
        let mut predicates: Vec<Predicate> = Vec::new();
        let alternative = |list: Vec<Node>| {
            let known = predicates.iter().copied().find(|known| known.arity as usize == list.len());
            let predicate = known.unwrap_or_else(|| self.predicate(node, list.len(), usage));
            predicates.extend(known.is_none().then_some(predicate));
            self.with_values(|this| {
                let argument = |node: Node| match node.kind() {
                    "anonymous" if usage == Usage::Reads => Term::Any,
                    _ => this.term(node),
                };
                let meaning = filtering::Atom {
                    predicate,
                    arguments: shared_arguments(list.into_iter().map(argument)),
                    place: name.start_byte() as u32,
                };
                Literal::new(literal.byte_range(), Kind::Atom(sign, Atom { meaning, text: text.take() }))
            })
        };
        match <[Literal; 1]>::try_from(lists.into_iter().map(alternative).collect::<Vec<_>>()) {
            Ok([only]) => only,
            Err(alternatives) => Literal::new(literal.byte_range(), Kind::Pool(alternatives.into())),
        }
    }

    fn has_star(&self, atom: Node) -> bool {
        let mut found = false;
        descend(atom, |node| {
            found |= node.kind() == "anonymous" && self.source(node) == "*";
            self.source(node).contains('*')
        });
        found
    }

    /// Gives the literal what is known of the intervals and pools in its terms.
    fn with_values(&mut self, lower: impl FnOnce(&mut Self) -> Literal) -> Literal {
        let (literal, values) = self.with_ranges(lower);
        Literal { inner: values.into_iter().map(Inner::Values).collect(), ..literal }
    }

    /// The body of a statement, or the condition of an element. A first literal would follow the `opener`.
    pub fn body(&mut self, owner: Node, field: &str, opener: Opener) -> Body {
        let nodes = owner.child_by_field_name(field).map(children).unwrap_or_default();
        let literals = nodes.into_iter().map(|node| self.literal(node)).collect();
        let parts = owner.parts().filter(|part| !part.is_comment()).take_while(|part| part.kind() != ".");
        let last = if owner.kind() == "literal" { owner } else { parts.last().unwrap_or(owner) };
        let is_open = matches!(last.kind(), ":-" | ":~" | ":");
        Body::new(literals, (last.end_byte(), if is_open { Opener::None } else { opener }))
    }

    pub fn literal(&mut self, node: Node) -> Literal {
        let plain = |kind| Literal::new(node.byte_range(), kind);
        if node.kind() == "conditional_literal" {
            return plain(Kind::Conditional(self.element(node, Usage::Reads).into()));
        }
        let parts = children(node);
        let (Some(&inner), sign) = (parts.last(), parts[0].kind()) else { return plain(Kind::Unknown) };
        let sign = match sign {
            "negation" => Sign::Negated,
            "double_negation" => Sign::DoublyNegated,
            _ => Sign::Positive,
        };
        match inner.kind() {
            "atom" => self.atom(node, inner, sign, Usage::Reads),
            "comparison" => self.with_values(|this| {
                let meaning = this.comparison(inner, sign == Sign::Negated);
                Literal::comparison(node.byte_range(), children(inner).iter().map(Node::byte_range), meaning)
            }),
            "boolean" => plain(Kind::Unknown),
            "aggregate" | "set_aggregate" | "theory_atom" => {
                let mut aggregate = self.aggregate(inner, fields(inner, "element"), Usage::Reads);
                aggregate.is_equation &= sign == Sign::Positive;
                plain(Kind::Aggregate(aggregate.into()))
            }
            _ => {
                self.unknown(inner);
                plain(Kind::Unknown)
            }
        }
    }

    fn comparison(&mut self, node: Node, negated: bool) -> filtering::Literal {
        use filtering::Literal::{Either, Opaque};
        let signs: Vec<&str> = fields(node, "operator").into_iter().map(|sign| self.source(sign)).collect();
        let is_order = signs.iter().any(|sign| matches!(*sign, "<" | "<=" | ">" | ">="));
        // A name that is compared with a value, as in `strict = 1`, is a switch that `-c` sets.
        let is_numeric = is_order || !has_variable(node);
        let side = if is_numeric { Self::numeric } else { Self::term };
        let mut sides = children(node);
        if let (&[left, right], ["="], false) = (&sides[..], &signs[..], negated)
            && right.kind() == "pool"
        {
            let left = side(self, left);
            return self.one_of(&left, &children(right), Self::term);
        }
        // clingo takes no range from `(S,) <= (9,)`, which is how a test is kept from binding its variable.
        let is_single = |side: &Node| side.kind() == "tuple" && children(*side).len() == 1;
        let is_shielded = is_order && sides.len() == 2 && sides.iter().all(is_single);
        if is_shielded {
            sides = sides.into_iter().flat_map(children).collect();
        }
        let terms: Vec<Term> = sides.into_iter().map(|node| side(self, node)).collect();
        let test = |(sign, sides): (&&str, &[Term])| compare(sign, sides[0].clone(), sides[1].clone());
        let mut tests: Vec<Test> = signs.iter().zip(terms.windows(2)).map(test).collect();
        let literal = if is_shielded { unbinding } else { Test::into };
        match (negated, tests.len()) {
            (false, 1) => literal(tests.remove(0)),
            (false, _) => Either(vec![tests.into_iter().map(Test::into).collect()]),
            (true, 1) => tests[0].complement().map_or(Opaque, literal),
            (true, _) => perhaps(tests.iter().filter_map(Test::complement).map(Test::into)),
        }
    }

    /// An aggregate, a theory atom or a guess. `usage` is that of the positive atoms that its elements stand for.
    pub fn aggregate(&mut self, node: Node, elements: Vec<Node>, usage: Usage) -> Aggregate {
        let mut bounds = Vec::new();
        for child in children(node) {
            match child.kind() {
                "guard" => {
                    bounds.extend(children(child).into_iter().map(|term| self.argument(term, Self::numeric)))
                }
                "theory_guard" | "arguments" => bounds.push(self.argument(child, Self::opaque)),
                _ => {}
            }
        }
        let function = match (node.kind(), node.child_by_field_name("function").map(|name| self.source(name)))
        {
            (_, Some("#count")) => Function::Count,
            (_, Some("#sum")) => Function::Sum,
            ("choice" | "set_aggregate", _) => Function::Literals,
            ("disjunction", _) => Function::Disjunction,
            ("theory_atom", _) => Function::Theory,
            _ => Function::Other,
        };
        let guards = children(node).into_iter().filter(|child| child.kind() == "guard");
        let mut signs = guards.flat_map(|guard| guard.parts()).map(|part| self.source(part));
        Aggregate {
            function,
            is_equation: bounds.len() == 1 && signs.any(|sign| matches!(sign, "=" | "==")),
            bounds: bounds.into(),
            elements: elements.into_iter().map(|element| self.element(element, usage)).collect(),
        }
    }

    /// A conditional literal, or an element of a guess, an aggregate, an optimisation or a theory atom.
    pub fn element(&mut self, node: Node, usage: Usage) -> Element {
        self.locally(|this| {
            let condition = this.body(node, "condition", Opener::Condition);
            let tuple = this.tuple(node).into();
            let literal =
                if node.kind() == "literal" { Some(node) } else { node.child_by_field_name("literal") };
            let literal = literal.map(|literal| match positive_atom(literal) {
                Some(atom) => this.atom(literal, atom, Sign::Positive, usage),
                None => this.literal(literal),
            });
            Element { range: node.byte_range().into(), tuple, literal, condition }
        })
    }

    /// The terms beside a condition or a body. They filter nothing.
    pub fn tuple(&mut self, node: Node) -> Vec<Argument> {
        let field = |name: &'static str| node.child_by_field_name(name);
        let mut tuple: Vec<Argument> = ["weight", "priority"]
            .into_iter()
            .filter_map(field)
            .map(|term| self.argument(term, Self::numeric))
            .collect();
        if let (Some(weight), None) = (field("weight"), field("priority")) {
            tuple.push(Argument {
                range: (weight.end_byte()..weight.end_byte()).into(),
                term: Term::Integer(0),
            });
        }
        let terms = field("terms").into_iter().flat_map(children);
        let others = terms.chain(["term", "modifier", "value"].into_iter().filter_map(field));
        tuple.extend(others.map(|term| self.argument(term, Self::term)));
        tuple
    }

    /// A term outside of atoms and comparisons, whose intervals tell nothing of the rest.
    pub fn argument(&mut self, node: Node, lower: fn(&mut Self, Node) -> Term) -> Argument {
        let (term, ranges) = self.with_ranges(|this| lower(this, node));
        self.has_unknown_terms |= !ranges.is_empty();
        Argument { range: node.byte_range().into(), term }
    }

    pub fn unknown(&mut self, node: Node) {
        self.has_unknown_terms = true;
        let reason = "a construct that rulesift does not know mentions it";
        pin_words(self.text, node.byte_range(), reason, &mut self.piece.marks);
    }
}

pub(super) fn positive_atom(literal: Node) -> Option<Node> {
    literal.child(0).filter(|first| literal.kind() == "literal" && first.kind() == "atom")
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
