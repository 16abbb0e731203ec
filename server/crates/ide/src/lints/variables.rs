//! A variable that is written once joins nothing: it is a `_` with a name, or a slip.

use dialects::{Code, Name, Piece, Problem, RuleText, Severity, Span};
use filtering::{Literal, Predicate, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lint;
use super::fixes::{with_anonymous, with_respelling};

/// A rule with more variables than this was not typed, so none of them is a slip.
const MAX_VARIABLES: usize = 256;

pub(super) fn check(piece: &Piece, source: &str) -> Vec<Lint> {
    // The error comes first, and mending it often uses the variable.
    if piece.problems.iter().any(|problem| problem.code.severity() == Severity::Error) {
        return Vec::new();
    }
    let is_variable = |symbol: &&dialects::Occurrence| matches!(symbol.name, Name::Variable(..));
    let mut spans: Vec<&Span> = piece.symbols.iter().filter(is_variable).map(|symbol| &symbol.span).collect();
    spans.sort_by_key(|span| span.start);
    spans.dedup();
    let mut lints = Vec::new();
    for rule in piece.rules.iter().filter(|rule| rule.variables.len() <= MAX_VARIABLES) {
        let [first, end] =
            [rule.span.start, rule.span.end].map(|at| spans.partition_point(|span| span.start < at));
        check_rule(rule, &spans[first..end], source, &mut lints);
    }
    lints.dedup_by_key(|lint| lint.problem.span.start);
    lints
}

fn check_rule(rule: &RuleText, spans: &[&Span], source: &str, lints: &mut Vec<Lint>) {
    let name_at = |span: &Span| &source[span.clone()];
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    spans.iter().for_each(|span| *counts.entry(name_at(span)).or_default() += 1);
    // A leading underscore says that once is what was meant.
    let is_marked = |name: &str| name.trim_start_matches(['?', '!', '$']).starts_with('_');
    let mut single =
        spans.iter().filter(|span| counts[name_at(span)] == 1 && !is_marked(name_at(span))).peekable();
    if single.peek().is_none() {
        return;
    }
    let replaceable = replaceable(rule);
    for (span, read) in single.filter_map(|span| Some((*span, replaceable.get(name_at(span))?))) {
        let name = name_at(span);
        let problem =
            Problem::new(Code::SingleUseVariable, span.clone(), format!("`{name}` is used only once"));
        let problem = with_respelling(problem, name, counts.keys().copied());
        let read = problem.fixes.is_empty().then_some(*read);
        lints.push(Lint { problem: with_anonymous(problem, name), read });
    }
}

/// The variables for which `_` would mean the same, each with the predicate of its positive atom.
fn replaceable(text: &RuleText) -> FxHashMap<&str, Predicate> {
    let (mut matched, mut repeated) = (Vec::new(), FxHashSet::default());
    for rule in text.clause.rules() {
        for literal in &rule.body {
            let Literal::Atom(atom) = literal else { continue };
            matched.extend(
                atom.arguments.iter().flat_map(Term::matched).map(|variable| (variable, atom.predicate)),
            );
        }
        // A macro may repeat what is written once.
        let mut seen = FxHashSet::default();
        rule.walk_terms(&mut |term| {
            term.walk(&mut |term| match term {
                Term::Var(variable) if !seen.insert(*variable) => drop(repeated.insert(*variable)),
                _ => {}
            })
        });
    }
    let name = |variable: u32| Some(text.variables.get(variable as usize)?.as_ref()?.as_str());
    matched.retain(|(variable, _)| !repeated.contains(variable));
    matched.into_iter().filter_map(|(variable, read)| Some((name(variable)?, read))).collect()
}
