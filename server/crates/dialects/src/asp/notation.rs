//! How ASP spells filters.

use std::sync::Arc;

use filtering::{Comparison, Conjunction, Operator, Predicate, Rewriting, Rule, Symbol, Term, Test};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lowering::{Lowered, Meaning, lower, meanings_of};
use super::summary::Summary;
use super::{Engine, arithmetic, shields};
use crate::syntax::Parsed;
use crate::write::SpelledFilter;
use crate::{Notation, Piece, Printer, released};

pub(super) struct AspNotation {
    pub engine: Engine,
    pub meanings: FxHashMap<Symbol, Meaning>,
    /// The largest value that any file gives to each `#const`, and the one that the program's own files give.
    pub sizes: FxHashMap<Symbol, i64>,
    pub own_sizes: FxHashMap<Symbol, i64>,
    /// Of the other files under the root.
    pub others: Vec<Arc<Summary>>,
}

impl AspNotation {
    /// Lowers a text by itself, with the meanings that the program gives to names.
    fn lower(&self, text: &str) -> Lowered {
        let parsed = Parsed::new(self.engine.syntax(), text);
        let plain = lower(&parsed, self.engine, &[]);
        let assumed = meanings_of(&plain.names, &self.meanings);
        if assumed.is_empty() { plain } else { lower(&parsed, self.engine, &assumed) }
    }
}

impl Notation for AspNotation {
    /// The sign of classical negation is no part of the word.
    fn word<'a>(&self, name: &'a str) -> &'a str {
        name.trim_start_matches('-')
    }

    fn variable(&self, stem: &str) -> String {
        stem.to_uppercase()
    }

    fn negation(&self) -> &'static str {
        "not "
    }

    fn disjunction(&self, printer: &Printer, cases: &[Conjunction]) -> Option<String> {
        let (places, rows) = pool(cases).filter(|_| self.engine == Engine::Clingo)?;
        let tuple = |terms: &Vec<Term>| match &terms[..] {
            [only] => printer.term(only),
            _ => format!("({})", printer.terms(terms).join(printer.comma())),
        };
        let values: Vec<String> = rows.iter().map(tuple).collect();
        Some(printer.relate(&tuple(&places), "=", &format!("({})", values.join(";"))))
    }

    fn spell(
        &self,
        rules: &[Rule],
        is_recursive: bool,
        rewriting: &Rewriting,
    ) -> (SpelledFilter, Vec<usize>) {
        match self.engine {
            Engine::Clingo => shields::spell(rules, is_recursive, &self.sizes, rewriting),
            Engine::Dlv => (rewriting.add.clone().into(), rewriting.remove.clone()),
        }
    }

    fn respell(&self, rules: &[Rule], is_recursive: bool, rewriting: &Rewriting) -> Rewriting {
        let (filter, remove) = self.spell(rules, is_recursive, rewriting);
        Rewriting { clause: rewriting.clause, add: released::respelled(&filter), remove }
    }

    fn prints_by_default(&self, _: bool) -> bool {
        true
    }

    fn start_of_probe(&self, _: Predicate) -> String {
        if self.engine == Engine::Clingo { "#program base." } else { "" }.to_owned()
    }

    fn read_data(&self, text: &str) -> Piece {
        Arc::unwrap_or_clone(self.lower(text).piece)
    }

    fn facts(&self, text: &str, _: &Piece) -> Vec<Rule> {
        let Lowered { piece, generating_facts, .. } = self.lower(text);
        let ground = piece.facts.iter().filter(|(fact, _)| !fact.arguments.iter().any(Term::has_variables));
        ground.map(|(fact, _)| Rule::new(fact.clone(), [])).chain(generating_facts).collect()
    }

    fn parameter_values(&self) -> FxHashMap<Symbol, i64> {
        self.sizes.iter().chain(&self.own_sizes).map(|(name, size)| (*name, *size)).collect()
    }

    fn names_may_be_integers(&self) -> bool {
        self.engine == Engine::Clingo
    }

    fn is_grounded(&self) -> bool {
        self.engine == Engine::Clingo
    }

    fn projects_anonymous_variables(&self) -> bool {
        self.engine == Engine::Clingo
    }

    fn value_in(&self, _: Predicate, _: usize, written: &Term) -> Option<Term> {
        let Term::Constant(name) = written else { return Some(written.clone()) };
        match self.meanings.get(name) {
            None => Some(written.clone()),
            Some(Meaning::Parameter) => Some(Term::Parameter(*name)),
            Some(Meaning::Step | Meaning::Several) => None,
        }
    }

    fn is_used_elsewhere(&self, predicate: Predicate) -> bool {
        self.others.iter().any(|summary| summary.has(predicate))
    }

    fn facts_elsewhere(&self) -> Vec<Predicate> {
        let instances = self.others.iter().filter(|summary| !summary.has_rules);
        let facts: FxHashSet<Predicate> = instances.flat_map(|summary| &summary.facts).copied().collect();
        facts.into_iter().collect()
    }

    fn is_derived_elsewhere(&self, predicate: Predicate) -> bool {
        self.others.iter().any(|summary| summary.founds.contains(&predicate))
    }

    fn constructor(&self, name: &str, fields: &[String], comma: &str) -> String {
        let trailing = if name.is_empty() && fields.len() == 1 { "," } else { "" };
        format!("{name}({}{trailing})", fields.join(comma))
    }

    fn call(&self, operator: Operator, arguments: &[String], comma: &str) -> String {
        debug_assert_eq!(operator.name, arithmetic::ABSOLUTE);
        format!("|{}|", arguments.join(comma))
    }

    fn atom(&self, predicate: Predicate, arguments: &[String], comma: &str) -> String {
        if arguments.is_empty() {
            predicate.name.to_string()
        } else {
            self.constructor(&predicate.name, arguments, comma)
        }
    }
}

/// The terms that every case equates with values, and each case's values, if the cases say no more.
pub(super) fn pool(cases: &[Conjunction]) -> Option<(Vec<Term>, Vec<Vec<Term>>)> {
    let has_field = |term: &Term| term.any(&mut |term| matches!(term, Term::Field(..)));
    let equation = |test: &Test| match test {
        Test::Compare(Comparison::Equal, [place, value]) if !has_field(place) && !has_field(value) => {
            let is_mirrored = value.has_variables() && !place.has_variables();
            Some(if is_mirrored { (value.clone(), place.clone()) } else { (place.clone(), value.clone()) })
        }
        _ => None,
    };
    let row = |case: &Conjunction| case.iter().map(equation).collect::<Option<(Vec<Term>, Vec<Term>)>>();
    let (places, rows): (Vec<_>, Vec<_>) = cases.iter().map(row).collect::<Option<_>>()?;
    places.iter().all(|other| *other == places[0]).then_some((places.into_iter().next()?, rows))
}
