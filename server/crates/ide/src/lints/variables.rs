//! A variable that is written once joins nothing: it is a `_` with a name, or a slip.

use dialects::{Code, Name, Piece, Problem, RuleText, Span};
use filtering::{Literal, Predicate, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fixes::{with_anonymous, with_respelling};
use super::{Lint, has_error};

/// A rule with more variables than this was not typed, so none of them is a slip.
const MAX_VARIABLES: usize = 256;

/// A program may name this many variables that it uses once, and one more for every so many `_`, before that is its style.
const MAX_EXCEPTIONS: i32 = 3;
const ANONYMOUS_PER_EXCEPTION: i32 = 4;

/// How a program writes the arguments that it does not need.
#[derive(Default)]
pub(crate) struct Habit {
    named: i32,
    anonymous: i32,
}

impl Habit {
    /// Adds a piece and its lints, or takes them away with `-1`.
    pub(super) fn count(&mut self, piece: &Piece, lints: &[Lint], step: i32) {
        self.named += step * lints.iter().filter(|lint| lint.read.is_some()).count() as i32;
        for rule in piece.rules.iter().filter_map(|text| text.clause.rules().last()) {
            rule.walk_atoms(&mut |atom| {
                self.anonymous +=
                    step * atom.arguments.iter().filter(|term| **term == Term::Any).count() as i32;
            });
        }
    }

    /// Whether it names them as a rule, so that a single use alone suggests no slip.
    pub fn names_them(&self) -> bool {
        self.named > MAX_EXCEPTIONS + self.anonymous / ANONYMOUS_PER_EXCEPTION
    }
}

pub(super) fn check(piece: &Piece, source: &str) -> Vec<Lint> {
    if has_error(piece) {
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
        lints.push(Lint { read, ..Lint::new(with_anonymous(problem, name)) });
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
