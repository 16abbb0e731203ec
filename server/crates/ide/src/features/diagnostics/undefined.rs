//! Predicates that nothing defines. In ASP most of them are inputs, so only two kinds are reported.

use std::cell::LazyCell;

use dialects::{Code, Edit, Occurrence, Problem, Severity, Usage};
use filtering::Predicate;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Model;
use crate::lints::{Counts, Lint, Uses, is_slip, predicate_of};

/// Each is compared with every predicate. A program with more has that many inputs, not slips.
const MAX_SUSPECTS: usize = 200;

/// Names that are read often, and the predicates of other files, are compared only if that makes no more pairs than this.
const MAX_PAIRS: usize = 20_000;

/// The search for what a predicate is made from ends after this many others.
const MAX_SOURCES: usize = 64;

/// What is wrong with a predicate, and the one that was probably meant.
struct Finding {
    code: Code,
    meant: Option<Predicate>,
}

/// Each lint with its file, and the offset that its span counts from.
pub(super) fn found(model: &Model) -> &[(usize, usize, Lint)] {
    model.undefined.get_or_init(|| check(model, &model.linter().uses))
}

fn check(model: &Model, uses: &Uses) -> Vec<(usize, usize, Lint)> {
    let mut sources = model.members().map(|file| model.file(file));
    if sources.any(|source| source.problems.iter().any(|problem| problem.code.withholds_rewrite())) {
        return Vec::new();
    }
    let undefined =
        uses.without_definition().filter(|(predicate, counts)| !is_defined(model, **predicate, counts));
    let undefined: Vec<(&Predicate, &Counts)> = undefined.collect();
    let is_small = undefined.len() * (uses.counts.len() + model.ledger.marks.with_facts().len()) <= MAX_PAIRS;
    let supplied = LazyCell::new(|| if is_small { supplied_elsewhere(model, uses) } else { Vec::new() });
    let finding = |(predicate, counts): &(&Predicate, &Counts)| {
        let may_be_slip =
            counts.declarations == 0 && undefined.len() <= MAX_SUSPECTS && (counts.reads <= 1 || is_small);
        let in_instance = || {
            let near = supplied.iter().copied().filter(|other| is_near(**predicate, *other)).min();
            near.filter(|_| !model.program.notation.is_derived_elsewhere(**predicate))
        };
        let meant =
            may_be_slip.then(|| meant(model, uses, **predicate, counts).or_else(in_instance)).flatten();
        let is_output = counts.listings > 0 && is_output(model, uses, **predicate);
        let is_input = model.dialect().has_implicit_inputs
            && (counts.reads > 0 || model.analysis.filters().next().is_none());
        let code = if is_output && !is_input {
            Code::UndefinedOutput
        } else {
            meant.map(|_| Code::MisspeltPredicate)?
        };
        Some((**predicate, Finding { code, meant }))
    };
    let findings: FxHashMap<Predicate, Finding> = undefined.iter().filter_map(finding).collect();
    if findings.is_empty() { Vec::new() } else { locate(model, &findings) }
}

fn is_output(model: &Model, uses: &Uses, listed: Predicate) -> bool {
    // A directive that gives no arity marks nothing if no atom has the name.
    let is_alone = || uses.counts.keys().all(|other| other.name != listed.name || *other == listed);
    // A declared predicate without a status lies in a component that has no instance.
    let is_undeclared = uses.counts.get(&listed).is_none_or(|counts| counts.declarations == 0);
    model.status(listed).map_or_else(|| is_undeclared && is_alone(), |status| status.output.is_some())
}

pub(super) fn is_defined(model: &Model, predicate: Predicate, counts: &Counts) -> bool {
    counts.definitions > 0
        || model.analysis.filter(predicate).is_some()
        || model.status(predicate).is_some_and(|status| status.open.is_some() || status.facts.is_some())
}

fn is_near(written: Predicate, other: Predicate) -> bool {
    match other.arity.abs_diff(written.arity) {
        0 => is_slip(&written.name, &other.name),
        1 => other.name == written.name,
        _ => false,
    }
}

fn meant(model: &Model, uses: &Uses, written: Predicate, own: &Counts) -> Option<Predicate> {
    let is_meant = |(other, counts): &(&Predicate, &Counts)| {
        if !is_near(written, **other) {
            return false;
        }
        let (is_defined, is_namesake) = (is_defined(model, **other, counts), other.name == written.name);
        match own.reads {
            ..=1 => is_defined || (!is_namesake && counts.reads > 1),
            // A name that is read often is mostly an input, unless the other is then of no use.
            _ if is_namesake => is_defined && counts.reads == 0 && !depends_on(model, **other, written),
            _ => {
                let is_lookalike = counts.reads > 0 && is_another_word(&written.name, &other.name);
                is_defined && !is_lookalike && (counts.reads > 0 || !depends_on(model, **other, written))
            }
        }
    };
    let others = uses.counts.iter().filter(is_meant).map(|(other, _)| *other);
    others.filter(|other| !is_made_from(model, *other, written)).min()
}

/// Names that differ in a letter at either end, such as `plit` and `nlit` or `node` and `nodes`, are often both meant.
pub(super) fn is_another_word(left: &str, right: &str) -> bool {
    let ends = |name: &str| (name.bytes().next(), name.bytes().next_back());
    let letters = |name: &str| {
        let mut letters = name.as_bytes().to_vec();
        letters.sort_unstable();
        letters
    };
    ends(left) != ends(right) && letters(left) != letters(right)
}

/// The predicates that other files have facts for, and that the program does not name.
fn supplied_elsewhere(model: &Model, uses: &Uses) -> Vec<Predicate> {
    let mut supplied = model.program.notation.facts_elsewhere();
    supplied.extend(model.ledger.marks.with_facts());
    supplied.retain(|predicate| !uses.counts.contains_key(predicate));
    supplied
}

/// Whether the rules for `derived` read `input`, directly or through other rules.
pub(super) fn depends_on(model: &Model, derived: Predicate, input: Predicate) -> bool {
    let (mut pending, mut seen) = (vec![derived], FxHashSet::default());
    while let Some(predicate) = pending.pop().filter(|_| seen.len() < MAX_SOURCES) {
        let clauses = model.analysis.clauses_for(predicate).into_iter();
        for rule in clauses.flat_map(|clause| model.rule(clause).text.clause.rules()) {
            rule.walk_atoms(&mut |atom| {
                pending.extend(seen.insert(atom.predicate).then_some(atom.predicate))
            });
        }
    }
    seen.contains(&input)
}

/// Whether the only way to get `derived` leads through `input`, as in `edge(X,Y) :- edge(X,Y,_)`.
fn is_made_from(model: &Model, derived: Predicate, input: Predicate) -> bool {
    let clauses = model.analysis.clauses_for(derived).into_iter();
    let rules = clauses.flat_map(|clause| model.rule(clause).text.clause.rules());
    let (mut reads_input, mut has_other_start) =
        (false, model.status(derived).is_some_and(|status| status.facts.is_some()));
    for rule in rules.filter(|rule| rule.head.as_ref().is_some_and(|head| head.predicate == derived)) {
        let (mut reads, mut recurses) = (false, false);
        rule.walk_atoms(&mut |atom| {
            reads |= atom.predicate == input;
            recurses |= atom.predicate == derived;
        });
        reads_input |= reads;
        has_other_start |= !reads && !recurses;
    }
    reads_input && !has_other_start
}

fn locate(model: &Model, findings: &FxHashMap<Predicate, Finding>) -> Vec<(usize, usize, Lint)> {
    let mut problems = Vec::new();
    for file in model.members() {
        let source = model.file(file);
        for placed in &source.pieces {
            for symbol in placed.piece.symbols.iter().filter(|symbol| symbol.usage != Usage::Declares) {
                let Some((predicate, finding)) =
                    predicate_of(symbol).and_then(|of| findings.get_key_value(&of))
                else {
                    continue;
                };
                let in_piece = placed.piece.problems.iter().map(|problem| (problem, placed.start));
                let has_error = in_piece.chain(source.problems.iter().map(|problem| (problem, 0))).any(
                    |(error, start)| {
                        error.code.severity() == Severity::Error
                            && placed.span().contains(&(start + error.span.start))
                    },
                );
                if !has_error && (finding.code != Code::UndefinedOutput || symbol.usage == Usage::Lists) {
                    let problem = describe(model, *predicate, finding, symbol, &source.text[placed.span()]);
                    problems.push((file, placed.start, Lint { meant: finding.meant, ..Lint::new(problem) }));
                }
            }
        }
    }
    problems
}

fn describe(
    model: &Model,
    predicate: Predicate,
    finding: &Finding,
    symbol: &Occurrence,
    source: &str,
) -> Problem {
    let role = if finding.code == Code::UndefinedOutput { "the output " } else { "" };
    let guess = finding.meant.map(|meant| match (model.label(meant), meant.arity) {
        (label, arity) if label == model.label(predicate) => format!("; elsewhere its arity is {arity}"),
        (label, _) => format!("; did you mean `{label}`?"),
    });
    let message = format!("nothing defines {role}`{}`{}", model.label(predicate), guess.unwrap_or_default());
    let problem = Problem::new(finding.code, symbol.span.clone(), message);
    let spelt = |span: &dialects::Span, text: &str| source[span.clone()] == *text;
    match finding.meant {
        Some(meant) if meant.arity == predicate.arity && spelt(&symbol.span, &predicate.name) => problem
            .with_fix(
                format!("Change to `{}`", meant.name),
                Edit::replace(symbol.span.clone(), &*meant.name),
            ),
        Some(meant) if spelt(&symbol.extent, &predicate.to_string()) => problem.with_fix(
            format!("Change to `{meant}`"),
            Edit::replace(symbol.extent.clone(), meant.to_string()),
        ),
        _ => problem,
    }
}
