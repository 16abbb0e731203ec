//! clingo's safety check: every variable must get its values from a positive literal or an assignment.
//!
//! A statement is checked once for each choice among the alternatives of its pools. Where the answer
//! depends on `-c`, or where DLV accepts more, the statement passes.

mod bounds;
mod causes;
mod scope;
mod statements;
mod terms;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::bounds::{Bounds, Sum};
use self::scope::Scope;
use super::Engine;
use crate::syntax::Node;
use crate::{Problem, Span};

type Variable = usize;

/// Further choices among a statement's pools are not checked once this many nodes have been visited.
const MAX_NODES: usize = 20_000;

pub(super) fn check(text: &str, engine: Engine, statement: Node) -> Vec<Problem> {
    if !text[statement.byte_range()]
        .contains(|first: char| first.is_ascii_uppercase() || matches!(first, '_' | '*'))
    {
        return Vec::new();
    }
    let mut found = Vec::new();
    for unit in statements::units(statement) {
        let mut checker = Checker::new(text, engine, unit);
        for _ in 0..(MAX_NODES / statement.descendant_count()).max(1) {
            found.extend(checker.unsafe_variables(unit));
            if !checker.choices.advance() {
                break;
            }
        }
    }
    found.sort_by_key(|written| written.span.start);
    let mut reported = FxHashSet::default();
    found.retain(|written| match &text[written.span.clone()] {
        "_" => reported.insert(("_", written.span.start)),
        name => reported.insert((name, 0)),
    });
    found
        .into_iter()
        .map(|written| causes::problem(text, statement, written.span, written.is_local))
        .collect()
}

struct Checker<'a> {
    text: &'a str,
    engine: Engine,
    /// The names that are written outside of all conditions and aggregate elements.
    globals: FxHashSet<&'a str>,
    choices: Choices,
    /// By [`Variable`]. One that stands for an interval or a script's result is written nowhere.
    variables: Vec<Option<Written>>,
    /// The variable for each name in each scope. The statement's own scope is the first.
    names: FxHashMap<(&'a str, usize), Variable>,
    scopes: Vec<Scope>,
    current: usize,
}

/// Where a variable is first written.
#[derive(Clone)]
struct Written {
    span: Span,
    is_local: bool,
}

/// clingo drops a statement or an element whose arithmetic is plainly undefined, without checking it.
struct Dropped;

impl<'a> Checker<'a> {
    fn new(text: &'a str, engine: Engine, statement: Node) -> Self {
        Self {
            text,
            engine,
            globals: statements::global_names(text, statement),
            choices: Choices::default(),
            variables: Vec::new(),
            names: FxHashMap::default(),
            scopes: Vec::new(),
            current: 0,
        }
    }

    fn unsafe_variables(&mut self, statement: Node) -> Vec<Written> {
        self.variables.clear();
        self.names.clear();
        (self.scopes, self.current) = (vec![Scope::default()], 0);
        if self.statement(statement).is_err() {
            return Vec::new();
        }
        scope::unbound(&self.scopes)
            .into_iter()
            .filter_map(|variable| self.variables[variable].clone())
            .collect()
    }

    fn source(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    fn scope(&mut self) -> &mut Scope {
        &mut self.scopes[self.current]
    }

    fn fresh(&mut self, scope: usize, written: Option<Written>) -> Variable {
        self.variables.push(written);
        self.scopes[scope].variables.push(self.variables.len() - 1);
        self.variables.len() - 1
    }

    fn variable(&mut self, node: Node) -> Variable {
        let name = self.source(node);
        let scope = if self.globals.contains(name) { 0 } else { self.current };
        let variable = match self.names.get(&(name, scope)).copied().filter(|_| name != "_") {
            Some(known) => known,
            None => {
                let (span, is_local) = (node.byte_range(), scope != 0);
                let fresh = self.fresh(scope, Some(Written { span, is_local }));
                self.names.insert((name, scope), fresh);
                fresh
            }
        };
        if scope != self.current {
            self.scope().globals.push(variable);
        }
        variable
    }
}

/// Counts through the ways of taking one alternative of each pool, like an odometer.
#[derive(Default)]
struct Choices {
    /// For each pool met so far: the alternative taken, and how many there are.
    taken: Vec<(usize, usize)>,
    next: usize,
}

impl Choices {
    fn one_of<'list, T>(&mut self, alternatives: &'list [T]) -> Option<&'list T> {
        if alternatives.len() < 2 {
            return alternatives.first();
        }
        if self.next == self.taken.len() {
            self.taken.push((0, alternatives.len()));
        }
        self.next += 1;
        alternatives.get(self.taken[self.next - 1].0)
    }

    /// Returns whether there is another way.
    fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some((taken, count)) = self.taken.pop() {
            if taken + 1 < count {
                self.taken.push((taken + 1, count));
                return true;
            }
        }
        false
    }
}
