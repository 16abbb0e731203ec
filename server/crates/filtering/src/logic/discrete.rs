//! The discrete order, as difference constraints `x - y <= c`.
//!
//! Values that are no integers take part too: any finite set of a total order can be laid out on
//! the integers with its own integers left in place. A difference only says something of two values
//! beyond their order when one is an integer, and [`Classes`] gives offsets to no others.

use super::classes::{Classes, Kind, Value, ZERO};
use crate::{Law, Operator, Order, Term};

/// Closing costs the cube of this. Constraints on further values are ignored.
const MAX_VALUES: usize = 48;

/// `left <= right + slack`.
#[derive(Clone, Copy)]
struct Edge {
    left: Value,
    right: Value,
    slack: i128,
}

#[derive(Default)]
pub(super) struct Discrete {
    edges: Vec<Edge>,
    /// How many edges were assumed. Those that follow from sums come after them.
    assumed: usize,
    /// The roots that the matrix speaks of, [`ZERO`] first.
    roots: Vec<usize>,
    /// The least known `c` with `roots[row] - roots[column] <= c`.
    matrix: Vec<Option<i128>>,
}

impl Discrete {
    pub fn assume(&mut self, left: Value, right: Value, strict: bool) {
        self.edges.insert(self.assumed, Edge { left, right, slack: -i128::from(strict) });
        self.assumed += 1;
    }

    /// The least known `c` with `left - right <= c`.
    pub fn difference(&self, classes: &Classes, left: Value, right: Value) -> Option<i128> {
        let (left, right) = (classes.find(left), classes.find(right));
        let position = |value: Value| self.roots.iter().position(|root| *root == value.node);
        let of_roots = match left.node == right.node {
            true => 0,
            false => self.matrix[position(left)? * self.roots.len() + position(right)?]?,
        };
        Some(of_roots + left.offset - right.offset)
    }

    /// The assumed comparison that alone gives the least bound on `left - right`: what it adds to each, and
    /// whether it is strict.
    pub fn tightest_comparison(
        &self,
        classes: &Classes,
        left: Value,
        right: Value,
    ) -> Option<([i128; 2], bool)> {
        let least = self.difference(classes, left, right)?;
        let offset = |side: Value, from: Value| {
            let (side, from) = (classes.find(side), classes.find(from));
            (side.node == from.node).then_some(side.offset - from.offset)
        };
        self.edges[..self.assumed].iter().find_map(|edge| {
            let offsets = [offset(edge.left, left)?, offset(edge.right, right)?];
            (edge.slack + offsets[1] - offsets[0] == least).then_some((offsets, edge.slack < 0))
        })
    }

    /// Derives all differences. Returns whether that made values equal, so that it must run again.
    pub fn close(&mut self, classes: &mut Classes) -> bool {
        if self.edges.is_empty() {
            return false;
        }
        self.shortest_paths(classes);
        if !classes.contradictory && self.bound_sums(classes) {
            self.shortest_paths(classes);
        }
        !classes.contradictory && self.squeeze(classes)
    }

    fn shortest_paths(&mut self, classes: &mut Classes) {
        let mut roots = vec![ZERO];
        for value in self.edges.iter().flat_map(|edge| [edge.left, edge.right]) {
            let root = classes.find(value).node;
            if roots.len() < MAX_VALUES && !roots.contains(&root) {
                roots.push(root);
            }
        }
        let size = roots.len();
        let mut matrix = vec![None; size * size];
        let tighten =
            |cell: &mut Option<i128>, bound: i128| *cell = Some(cell.map_or(bound, |old| old.min(bound)));
        for edge in &self.edges {
            let (left, right) = (classes.find(edge.left), classes.find(edge.right));
            let position = |value: Value| roots.iter().position(|root| *root == value.node);
            if let (Some(row), Some(column)) = (position(left), position(right)) {
                tighten(&mut matrix[row * size + column], edge.slack + right.offset - left.offset);
            }
        }
        for via in 0..size {
            // Stopping at the first negative cycle keeps the sums from growing.
            if (0..size).any(|row| matrix[row * size + row].is_some_and(|cycle| cycle < 0)) {
                break;
            }
            for (row, column) in (0..size).flat_map(|row| (0..size).map(move |column| (row, column))) {
                if let (Some(first), Some(second)) = (matrix[row * size + via], matrix[via * size + column]) {
                    tighten(&mut matrix[row * size + column], first + second);
                }
            }
        }
        classes.contradictory |= (0..size).any(|row| matrix[row * size + row].is_some_and(|cycle| cycle < 0));
        (self.roots, self.matrix) = (roots, matrix);
    }

    /// `low <= w <= high` gives `c + low <= c + w <= c + high`. Returns whether there was such a sum.
    fn bound_sums(&mut self, classes: &Classes) -> bool {
        let known = self.edges.len();
        let is_summand = |value: &Value| match classes.kind(value.node) {
            Kind::Apply(operator, _) => operator.name == Operator::UNSIGNED_SUM,
            kind => matches!(kind, Kind::Leaf(Term::Var(_))),
        };
        for node in 0..classes.len() {
            let Kind::Apply(operator, operands) = classes.kind(node) else { continue };
            let result = Value::of(node);
            if operator.name == Operator::UNSIGNED_SUM && operands.iter().all(is_summand) {
                self.edges.extend(operands.iter().map(|operand| Edge {
                    left: *operand,
                    right: result,
                    slack: 0,
                }));
            }
            // Each entry reads `sum = base + step`.
            let sums = match (operator.law, &operands[..]) {
                (Law::Sum(Order::Discrete), &[a, b]) => [(result, a, b), (result, b, a)],
                (Law::Difference(Order::Discrete), &[a, b]) => [(a, result, b), (a, b, result)],
                _ => continue,
            };
            for (sum, base, step) in sums {
                if let Some(slack) = self.difference(classes, step, Value::of(ZERO)) {
                    self.edges.push(Edge { left: sum, right: base, slack });
                }
                if let Some(slack) = self.difference(classes, Value::of(ZERO), step) {
                    self.edges.push(Edge { left: base, right: sum, slack });
                }
            }
        }
        self.edges.len() > known
    }

    /// A value between two integers is an integer, and `x <= y <= x` makes them equal.
    fn squeeze(&self, classes: &mut Classes) -> bool {
        let size = self.roots.len();
        let cell = |row: usize, column: usize| self.matrix[row * size + column];
        let root = |index: usize| Value::of(self.roots[index]);
        let mut merged = false;
        for row in 0..size {
            let mut integers = (0..size).filter(|other| classes.is_integer(root(*other)));
            if integers.clone().any(|other| cell(row, other).is_some())
                && integers.any(|other| cell(other, row).is_some())
            {
                classes.make_integer(root(row));
            }
            for column in 0..row {
                if let (Some(there), Some(back)) = (cell(row, column), cell(column, row))
                    && there + back == 0
                {
                    merged |= classes.union(root(row), root(column).plus(there));
                }
            }
        }
        merged
    }
}
