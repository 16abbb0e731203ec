//! Lowers terms.

use filtering::{Law, Operator, Order, Term};

use super::bindings::unwrapped;
use super::builtins::Builtin;
use super::lowering::{Lowering, name_of};
use super::values;
use crate::syntax::{Node, children, fields};
use crate::{Code, Name, Usage};

/// A format string is an operator, named by its text with this in the place of each expression.
pub(super) const HOLE: &str = "\0";

impl Lowering<'_> {
    pub fn term(&mut self, node: Node) -> Term {
        let node = unwrapped(node);
        match node.kind() {
            "variable" | "existential" => self.variable(node),
            "global" if self.context.environment.has_parameter(self.source(node)) => {
                Term::Parameter(self.source(node).into())
            }
            "anonymous" => Term::Any,
            "arithmetic" => self.arithmetic(node),
            "format_string" => self.format_string(node),
            "call" => match self.builtin(node) {
                Some((operator, arguments)) => Term::apply(operator, arguments),
                None => self.hidden(),
            },
            "aggregate" => {
                self.arguments(node);
                self.hidden()
            }
            "global" | "tuple" | "map" => self.hidden(),
            _ => self.constant(node),
        }
    }

    /// A variable that cannot be written, for a term that must not move.
    pub fn hidden(&mut self) -> Term {
        self.variables.push(None);
        Term::Var(self.variables.len() as u32 - 1)
    }

    fn variable(&mut self, node: Node) -> Term {
        let name = self.source(node);
        let variable = self.terms.entry(name).or_insert_with(|| {
            self.variables.push((node.kind() == "variable").then(|| name.into()));
            Term::Var(self.variables.len() as u32 - 1)
        });
        variable.clone()
    }

    fn arguments(&mut self, node: Node) -> Vec<Term> {
        fields(node, "argument").into_iter().map(|argument| self.term(argument)).collect()
    }

    /// `None` for a function that is unknown or may panic.
    pub fn builtin(&mut self, node: Node) -> Option<(Operator, Vec<Term>)> {
        let (builtin, arguments) = (Builtin::find(self.source(name_of(node))), self.arguments(node));
        if let Some(Builtin { name, arity }) =
            builtin.clone().filter(|it| !it.arity.contains(&arguments.len()))
        {
            let expected = arity.map(|count| count.to_string()).collect::<Vec<_>>().join(" or ");
            let noun = if expected == "1" { "argument" } else { "arguments" };
            let message = format!("`{name}` takes {expected} {noun}, not {}", arguments.len());
            self.report(Code::WrongArity, node, message);
        }
        let movable = builtin.filter(|builtin| !builtin.may_panic());
        self.has_unmovable_term |= movable.is_none();
        Some((Operator::new(movable?.name, Law::Partial), arguments))
    }

    fn arithmetic(&mut self, node: Node) -> Term {
        let sign = node.child_by_field_name("operator").map_or("", |operator| operator.kind());
        let law = match sign {
            "+" => Law::Sum(Order::Dense),
            "-" => Law::Difference(Order::Dense),
            _ => Law::Partial,
        };
        Term::apply(Operator::new(sign, law), children(node).into_iter().map(|operand| self.term(operand)))
    }

    fn format_string(&mut self, node: Node) -> Term {
        let (mut template, mut arguments) = (String::new(), Vec::new());
        for part in node.parts() {
            match children(part).pop().filter(|_| part.kind() == "interpolation") {
                Some(expression) => {
                    template += HOLE;
                    arguments.push(self.term(expression));
                }
                None => template += self.source(part),
            }
        }
        if self.source(node).contains(HOLE) {
            return self.hidden();
        }
        Term::apply(Operator::new(&template, Law::Partial), arguments)
    }

    fn constant(&mut self, node: Node) -> Term {
        let written = self.source(node);
        let part = |index: usize| children(node).get(index).map_or("\"\"", |part| self.source(*part));
        let value = match node.kind() {
            "number" => values::number(written),
            "boolean" => Some(values::boolean(written == "true")),
            "string" => Some(values::string(values::content(written), "")),
            "tagged_string" => Some(values::string(values::content(part(0)), part(1))),
            "typed_literal" => {
                let datatype = self.context.environment.iri(part(1));
                datatype.and_then(|datatype| values::typed(values::content(part(0)), &datatype))
            }
            _ => {
                let name = self.canonical(node);
                self.occurs(Name::Constant(name), Usage::Reads, node, node);
                Some(Term::Constant(name))
            }
        };
        // Like a parameter, a literal whose value is not known is equal to itself and may equal any other.
        let Some(value) = value else { return Term::Parameter(written.into()) };
        self.result.constants.push((value.clone(), written.into()));
        value
    }
}
