//! What matching a term against a value tells of its variables.

use super::bounds::Sum;
use super::scope::Binder;
use super::{Checker, Dropped, Variable};
use crate::asp::{Engine, arithmetic};
use crate::syntax::{Node, children};

/// Stands for a number that is not known here, such as a `#const`. All that matters is that it is not 0.
const SOME_NUMBER: i64 = 1009;

#[derive(Default)]
pub(super) struct Value {
    /// All that it is computed from.
    pub variables: Vec<Variable>,
    /// Those that matching it gives a value: in `f(X,2*Y+1,Z/2)`, these are `X` and `Y`.
    pub binds: Vec<Variable>,
    pub sum: Option<Sum>,
    is_symbolic: bool,
}

impl Value {
    fn number(value: i64) -> Self {
        Self { sum: Some(Sum::number(value)), ..Self::default() }
    }

    fn variable(variable: Variable) -> Self {
        let sum = Some(Sum::variable(variable));
        Self { variables: vec![variable], binds: vec![variable], sum, is_symbolic: false }
    }

    fn as_number(&self) -> Option<i64> {
        self.sum.as_ref().filter(|_| self.variables.is_empty())?.as_number()
    }
}

impl Checker<'_> {
    /// Where a term `is_projected`, `_` stands for any value and needs no binding.
    pub(super) fn term(&mut self, node: Node, is_projected: bool) -> Result<Value, Dropped> {
        match node.kind() {
            "anonymous" if is_projected => Ok(Value::default()),
            "variable" | "anonymous" => Ok(Value::variable(self.variable(node))),
            "number" => {
                Ok(Value::number(arithmetic::number(self.source(node)).map_or(SOME_NUMBER, i64::from)))
            }
            "identifier" => Ok(Value::number(SOME_NUMBER)),
            "function" | "atom" => self.arguments(node, is_projected),
            "parenthesized" | "pool" => self.alternative(node, is_projected),
            "unary_operation" | "absolute" => self.unary(node),
            "binary_operation" => self.binary(node),
            "interval" => self.interval(node),
            "external_function" => {
                let needs = self.arguments(node, false)?.variables;
                Ok(self.computed_from(needs))
            }
            _ => self.compound(node, is_projected),
        }
    }

    pub(super) fn arguments(&mut self, node: Node, is_projected: bool) -> Result<Value, Dropped> {
        node.child_by_field_name("arguments")
            .map_or(Ok(Value::default()), |pool| self.alternative(pool, is_projected))
    }

    fn alternative(&mut self, pool: Node, is_projected: bool) -> Result<Value, Dropped> {
        let taken = self.choices.one_of(&children(pool)).copied();
        taken.map_or(Ok(Value::default()), |term| self.term(term, is_projected))
    }

    fn compound(&mut self, node: Node, is_projected: bool) -> Result<Value, Dropped> {
        let mut whole = Value { is_symbolic: true, ..Value::default() };
        for child in children(node) {
            let part = self.term(child, is_projected)?;
            whole.variables.extend(part.variables);
            whole.binds.extend(part.binds);
        }
        Ok(whole)
    }

    fn unary(&mut self, node: Node) -> Result<Value, Dropped> {
        let operand = self.alternative(node, false)?;
        if self.source(node).starts_with('-') {
            return Ok(Value {
                sum: operand.sum.as_ref().map(|sum| Sum::default().plus(-1, sum)),
                ..operand
            });
        }
        match operand.as_number() {
            _ if operand.is_symbolic => Err(Dropped),
            Some(number) if node.kind() == "absolute" => Ok(Value::number(number.saturating_abs())),
            Some(number) => Ok(Value::number(!number)),
            None => Ok(Value { variables: operand.variables, ..Value::default() }),
        }
    }

    fn binary(&mut self, node: Node) -> Result<Value, Dropped> {
        let [left, right] = children(node)[..] else { return Err(Dropped) };
        let (left, right) = (self.term(left, false)?, self.term(right, false)?);
        let sign = node.child_by_field_name("operator").map_or("", |sign| self.source(sign));
        let numbers = [left.as_number(), right.as_number()];
        if left.is_symbolic || right.is_symbolic || (matches!(sign, "/" | "\\") && numbers[1] == Some(0)) {
            return Err(Dropped);
        }
        let sum = left.sum.zip(right.sum).and_then(|(left, right)| {
            match (sign, left.as_number(), right.as_number()) {
                ("+", ..) => Some(left.plus(1, &right)),
                ("-", ..) => Some(left.plus(-1, &right)),
                ("*", Some(factor), _) => Some(Sum::default().plus(factor, &right)),
                ("*", _, Some(factor)) => Some(Sum::default().plus(factor, &left)),
                (_, Some(_), Some(_)) => Some(Sum::number(SOME_NUMBER)),
                _ => None,
            }
        });
        // clingo solves `m*X+n` for `X`, if `X` is written once and `m` is not 0.
        let is_solved = match sign {
            _ if self.engine == Engine::Dlv => true,
            "+" | "-" => numbers != [None, None],
            "*" => numbers.iter().flatten().any(|factor| *factor != 0),
            _ => false,
        };
        let binds = if is_solved { [left.binds, right.binds].concat() } else { Vec::new() };
        Ok(Value { variables: [left.variables, right.variables].concat(), binds, sum, is_symbolic: false })
    }

    fn interval(&mut self, node: Node) -> Result<Value, Dropped> {
        let [low, high] = children(node)[..] else { return Err(Dropped) };
        let (low, high) = (self.term(low, false)?, self.term(high, false)?);
        let value = self.computed_from([&low.variables[..], &high.variables].concat());
        self.at_most(&low, &value, 0);
        self.at_most(&value, &high, 0);
        Ok(value)
    }

    fn computed_from(&mut self, needs: Vec<Variable>) -> Value {
        let variable = self.fresh(self.current, None);
        self.scope().binders.push(Binder::new(needs, vec![variable]));
        Value::variable(variable)
    }

    /// Notes that `left + gap <= right`.
    pub(super) fn at_most(&mut self, left: &Value, right: &Value, gap: i64) {
        if let (Some(left), Some(right)) = (&left.sum, &right.sum) {
            self.scope().inequalities.push(Sum::number(-gap).plus(1, right).plus(-1, left));
        }
    }
}
