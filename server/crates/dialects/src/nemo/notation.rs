//! How Nemo spells filters.

use std::sync::Arc;

use filtering::{Conjunction, Operator, Predicate, Symbol, Term};
use rustc_hash::FxHashMap;

use super::lexical::SYNTAX;
use super::lowered::{Context, Lowered};
use super::lowering::lower;
use super::names::Environment;
use super::terms::HOLE;
use super::values::plain;
use crate::syntax::Parsed;
use crate::{Notation, Piece, Printer};

/// Where rules write a value or a predicate in several ways, the first is taken.
pub(super) struct NemoNotation {
    environment: Arc<Environment>,
    constants: FxHashMap<Term, Symbol>,
    predicates: FxHashMap<Symbol, Symbol>,
}

impl NemoNotation {
    pub fn new<'a>(
        environment: Arc<Environment>,
        chunks: impl DoubleEndedIterator<Item = &'a Lowered>,
    ) -> Self {
        let mut notation =
            Self { environment, constants: FxHashMap::default(), predicates: FxHashMap::default() };
        for rule in
            chunks.rev().filter(|chunk| !chunk.rules.is_empty()).skip_while(|rule| !rule.spells_its_own_way)
        {
            notation.constants.extend(rule.constants.iter().rev().cloned());
            notation.predicates.extend(rule.predicates.iter().rev().copied());
        }
        notation
    }

    /// Whether it has taken any spelling from a rule.
    pub fn has_spellings(&self) -> bool {
        !(self.constants.is_empty() && self.predicates.is_empty())
    }
}

impl Notation for NemoNotation {
    fn variable(&self, stem: &str) -> String {
        format!("?{stem}")
    }

    fn has_empty_atoms(&self) -> bool {
        false
    }

    fn negation(&self) -> &'static str {
        "~"
    }

    /// `OR` fails where one of its arguments does, so it is no disjunction of tests.
    fn disjunction(&self, _: &Printer, _: &[Conjunction]) -> Option<String> {
        None
    }

    fn read_data(&self, text: &str) -> Piece {
        let context = Context { environment: self.environment.clone(), ..Context::default() };
        Arc::unwrap_or_clone(lower(&Parsed::new(&SYNTAX, text), &context).piece)
    }

    fn output(&self, predicate: Predicate) -> String {
        format!("@output {} .", self.predicates.get(&predicate.name).unwrap_or(&predicate.name))
    }

    fn is_existential(&self, written: &str) -> bool {
        written.starts_with('!')
    }

    fn prints_by_default(&self, is_derived: bool) -> bool {
        is_derived
    }

    /// A name has only one arity.
    fn predicate(&self, predicate: Predicate) -> String {
        predicate.name.to_string()
    }

    /// Nemo's strings have no escapes.
    fn value_in(&self, _: Predicate, _: usize, written: &Term) -> Option<Term> {
        let Term::Constant(text) = written else { return Some(written.clone()) };
        let is_same = if text.starts_with('"') { !text.contains('\\') } else { super::names::is_bare(text) };
        is_same.then(|| written.clone())
    }

    fn constant(&self, term: &Term) -> String {
        self.constants.get(term).map_or_else(|| plain(term), Symbol::to_string)
    }

    fn sign(&self, operator: Operator) -> Option<&str> {
        ["+", "-", "*", "/"].into_iter().find(|sign| operator.name == *sign)
    }

    fn call(&self, operator: Operator, arguments: &[String], comma: &str) -> String {
        if !operator.name.starts_with("f\"") {
            return format!("{}({})", operator.name, arguments.join(comma));
        }
        let expressions = arguments.iter().map(|argument| format!("{{{argument}}}")).chain([String::new()]);
        operator
            .name
            .split(HOLE)
            .zip(expressions)
            .map(|(text, expression)| format!("{text}{expression}"))
            .collect()
    }

    fn atom(&self, predicate: Predicate, arguments: &[String], comma: &str) -> String {
        let name = self.predicates.get(&predicate.name).unwrap_or(&predicate.name);
        format!("{name}({})", arguments.join(comma))
    }
}
