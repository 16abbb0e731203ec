//! The state of lowering one chunk.

use std::sync::Arc;

use filtering::{Literal, Rule, Symbol, Term};
use rustc_hash::FxHashMap;

use super::Engine;
use crate::syntax::{Node, Parsed};
use crate::{Name, Occurrence, Piece, Span, Usage};

/// What a name stands for, if not for itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    /// One value that `-c` can set.
    Parameter,
    /// A `#program` parameter, with another value in each step.
    Step,
    /// A `#const` that depends on the step, or calls a script, which may give any number of values.
    Several,
}

#[derive(Clone)]
pub(super) struct Constant {
    pub name: Symbol,
    /// The names in its value.
    pub uses: Vec<Symbol>,
    /// Its value, if that is written as a number.
    pub number: Option<i64>,
}

#[derive(Clone, Default)]
pub(super) struct Lowered {
    pub piece: Arc<Piece>,
    /// The symbolic constants that it mentions.
    pub names: Vec<Symbol>,
    /// The meanings that it gives to names, for the whole program.
    pub declared: Vec<(Symbol, Meaning)>,
    pub constants: Vec<Constant>,
    /// The facts with intervals or pools, each as a rule whose body gives their values.
    pub generating_facts: Vec<Rule>,
    pub includes: Vec<(Symbol, Span)>,
    /// It has a `#show` that hides all other atoms, or a query.
    pub chooses_outputs: bool,
}

impl Lowered {
    /// Whether it says something to the whole program.
    pub fn declares(&self) -> bool {
        self.chooses_outputs
            || !(self.declared.is_empty() && self.constants.is_empty() && self.includes.is_empty())
    }
}

pub(super) struct Lowering<'a> {
    pub text: &'a str,
    pub engine: Engine,
    /// The meanings that the program gives to the names in the chunk.
    pub assumed: &'a [(Symbol, Meaning)],
    pub piece: Piece,
    pub result: Lowered,
    /// The variables of the current statement, and where it starts.
    pub variables: Vec<Option<Symbol>>,
    pub statement: usize,
    /// The variables in scope, global ones first.
    visible: Vec<(Symbol, u32)>,
    /// What is known of the variables that stand for intervals and pools. The nearest body takes it.
    pub ranges: Vec<Literal>,
    /// The variables in calls of script functions.
    pub called: Vec<u32>,
    pub has_unknown_terms: bool,
}

pub(super) fn lower(parsed: &Parsed, engine: Engine, assumed: &[(Symbol, Meaning)]) -> Lowered {
    let mut lowering = Lowering {
        text: parsed.text,
        engine,
        piece: parsed.piece(),
        assumed,
        result: Lowered::default(),
        variables: Vec::new(),
        statement: 0,
        visible: Vec::new(),
        ranges: Vec::new(),
        called: Vec::new(),
        has_unknown_terms: false,
    };
    for statement in parsed.statements() {
        lowering.statement = statement.start_byte();
        lowering.statement(statement);
        lowering.piece.problems.extend(super::safety::check(parsed.text, engine, statement));
        lowering.variables.clear();
        lowering.visible.clear();
        lowering.ranges.clear();
        lowering.called.clear();
        lowering.has_unknown_terms = false;
    }
    lowering.piece.symbols.sort_by_key(|occurrence| occurrence.span.start);
    lowering.piece.shrink_to_fit();
    lowering.result.names.sort();
    lowering.result.names.dedup();
    lowering.result.names.shrink_to_fit();
    Lowered { piece: Arc::new(lowering.piece), ..lowering.result }
}

pub(super) fn meanings_of(names: &[Symbol], meanings: &FxHashMap<Symbol, Meaning>) -> Vec<(Symbol, Meaning)> {
    names.iter().filter_map(|name| Some((*name, *meanings.get(name)?))).collect()
}

impl<'a> Lowering<'a> {
    pub fn source(&self, node: Node) -> &'a str {
        &self.text[node.byte_range()]
    }

    pub fn occurs(&mut self, name: Name, usage: Usage, node: Node, extent: Node) {
        self.piece.symbols.push(Occurrence {
            name,
            usage,
            span: node.byte_range(),
            extent: extent.byte_range(),
        });
    }

    pub fn variable(&mut self, name: Symbol) -> u32 {
        if let Some((_, variable)) = self.visible.iter().find(|(known, _)| *known == name) {
            return *variable;
        }
        self.visible.push((name, self.variables.len() as u32));
        self.variables.push(Some(name));
        self.variables.len() as u32 - 1
    }

    /// A variable for a term that has several values, or that must not move. It cannot be written.
    pub fn hidden(&mut self) -> Term {
        self.variables.push(None);
        Term::Var(self.variables.len() as u32 - 1)
    }

    /// A hidden variable of whose value nothing is known.
    pub fn unknown_term(&mut self) -> Term {
        self.has_unknown_terms = true;
        self.hidden()
    }

    /// Runs `lower`, and gives the ranges that it produced.
    pub fn with_ranges<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (T, Vec<Literal>) {
        let outer = std::mem::take(&mut self.ranges);
        let result = lower(self);
        (result, std::mem::replace(&mut self.ranges, outer))
    }

    /// Variables that `lower` meets for the first time are local to it, so global ones must come first.
    pub fn locally<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let globals = self.visible.len();
        let result = lower(self);
        self.visible.truncate(globals);
        result
    }
}
