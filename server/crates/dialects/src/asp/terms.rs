//! Lowers terms.

use filtering::{Literal, Order, Symbol, Term, Test};

use super::arithmetic;
use super::lowering::{Lowering, Meaning};
use crate::form::perhaps;
use crate::syntax::{Node, children, descend};
use crate::{Name, Usage};

impl Lowering<'_> {
    pub fn term(&mut self, node: Node) -> Term {
        match node.kind() {
            "variable" => {
                let name = Symbol::from(self.source(node));
                let variable = self.variable(name);
                self.occurs(Name::Variable(name, self.statement as u32 + variable), Usage::Reads, node, node);
                Term::Var(variable)
            }
            "identifier" => self.name(node),
            "number" => arithmetic::number(self.source(node))
                .map_or_else(|| self.unknown_term(), |n| Term::Integer(n.into())),
            "string" => Term::constant(self.source(node)),
            "infimum" => Term::constant("#inf"),
            "supremum" => Term::constant("#sup"),
            "function" => self.function(node),
            "tuple" => Term::Function("".into(), self.terms(node).into()),
            "parenthesized" => children(node).first().map_or(Term::Any, |inner| self.term(*inner)),
            "pool" => self.pool(&children(node), Self::term),
            "interval" => self.interval(node),
            "binary_operation" | "unary_operation" | "absolute" => {
                let term = self.operation(node);
                self.as_clingo_reads(term)
            }
            "anonymous" => self.hidden(),
            "external_function" => self.call(node),
            _ => self.opaque(node),
        }
    }

    /// A term that clingo simplifies in a way of its own becomes a variable without a name.
    fn as_clingo_reads(&mut self, term: Term) -> Term {
        arithmetic::as_clingo_reads(term.clone()).unwrap_or_else(|| self.unsure(term))
    }

    /// A variable without a name for the term's value, from which clingo may still take a range.
    fn unsure(&mut self, term: Term) -> Term {
        let value = self.unknown_term();
        self.ranges.push(perhaps([Test::equal(value.clone(), term).into()]));
        value
    }

    fn call(&mut self, node: Node) -> Term {
        descend(node, |inner| {
            if inner.kind() == "variable" {
                let variable = self.variable(self.source(inner).into());
                self.called.push(variable);
            }
            true
        });
        self.opaque(node)
    }

    pub fn terms(&mut self, list: Node) -> Vec<Term> {
        children(list).into_iter().map(|term| self.term(term)).collect()
    }

    /// A term where a number is expected. A name there is surely meant to be set with `-c`.
    pub fn numeric(&mut self, mut node: Node) -> Term {
        while let Some(inner) = (node.kind() == "parenthesized").then(|| children(node).pop()).flatten() {
            node = inner;
        }
        match node.kind() {
            "identifier" => self.result.declared.push((self.source(node).into(), Meaning::Parameter)),
            "pool" => return self.pool(&children(node), Self::numeric),
            _ => {}
        }
        self.term(node)
    }

    /// A term of which nothing is known. Its variables and names are still indexed.
    pub fn opaque(&mut self, node: Node) -> Term {
        let name = node.child_by_field_name("name");
        for child in children(node).into_iter().filter(|child| Some(*child) != name) {
            self.with_ranges(|this| this.term(child));
        }
        self.unknown_term()
    }

    fn name(&mut self, node: Node) -> Term {
        let name = Symbol::from(self.source(node));
        self.result.names.push(name);
        self.occurs(Name::Constant(name), Usage::Reads, node, node);
        match self.assumed.iter().find(|(known, _)| *known == name) {
            None => Term::Constant(name),
            Some((_, Meaning::Parameter)) => Term::Parameter(name),
            Some((_, Meaning::Step)) => Term::Var(self.variable(name)),
            Some((_, Meaning::Several)) => self.unknown_term(),
        }
    }

    fn function(&mut self, node: Node) -> Term {
        let [name, arguments] = children(node)[..] else { return self.opaque(node) };
        let symbol = Symbol::from(self.source(name));
        let is_empty = |list: &Node| children(*list).is_empty();
        if children(arguments).iter().any(is_empty) {
            self.occurs(Name::Constant(symbol), Usage::Reads, name, node);
        }
        if !children(arguments).iter().all(is_empty) {
            self.occurs(Name::Function(symbol), Usage::Reads, name, node);
        }
        self.pool(&children(arguments), |this, list| match this.terms(list) {
            // `f()` is the constant `f`, which a `#const` may or may not replace.
            fields if fields.is_empty() => this.unknown_term(),
            fields => Term::Function(symbol, fields.into()),
        })
    }

    fn pool(&mut self, alternatives: &[Node], mut lower: impl FnMut(&mut Self, Node) -> Term) -> Term {
        if let [only] = alternatives {
            return lower(self, *only);
        }
        let value = self.hidden();
        let range = self.one_of(&value, alternatives, lower);
        self.ranges.push(range);
        value
    }

    /// The value equals one of the alternatives.
    pub fn one_of(
        &mut self,
        value: &Term,
        alternatives: &[Node],
        mut lower: impl FnMut(&mut Self, Node) -> Term,
    ) -> Literal {
        let case = |alternative: &Node| {
            let (term, mut case) = self.with_ranges(|this| lower(this, *alternative));
            case.push(Test::equal(value.clone(), term).into());
            case
        };
        Literal::Either(alternatives.iter().map(case).collect())
    }

    fn interval(&mut self, node: Node) -> Term {
        let [low, high] = children(node)[..] else { return self.opaque(node) };
        let (low, high, value) = (self.numeric(low), self.numeric(high), self.hidden());
        self.ranges.push(Test::at_most(Order::Discrete, low, value.clone()).into());
        self.ranges.push(Test::at_most(Order::Discrete, value.clone(), high).into());
        value
    }

    fn operation(&mut self, mut node: Node) -> Term {
        while let Some(inner) = (node.kind() == "parenthesized").then(|| children(node).pop()).flatten() {
            node = inner;
        }
        let sign = match node.kind() {
            "binary_operation" | "unary_operation" => {
                node.child_by_field_name("operator").map_or("", |sign| self.source(sign))
            }
            "absolute" if children(node).len() == 1 => arithmetic::ABSOLUTE,
            "absolute" => {
                return self.pool(&children(node), |this, alternative| {
                    let operand = this.operation(alternative);
                    this.as_clingo_reads(arithmetic::operation(arithmetic::ABSOLUTE, vec![operand]))
                });
            }
            _ => return self.numeric(node),
        };
        let operands = children(node).into_iter().map(|operand| self.operation(operand)).collect();
        let term = arithmetic::operation(sign, operands);
        // clingo 5 reads `-2**2` as 4 and clingo 6 as -4, so it has no one value to reason about.
        if sign == "**" && children(node).first().is_some_and(|base| base.kind() == "unary_operation") {
            return self.unsure(term);
        }
        term
    }
}
