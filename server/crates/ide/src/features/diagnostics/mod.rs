//! What is wrong with a program, and where a rewrite would help.

mod allowed;
mod outputs;
mod repairs;
mod review;
mod spared;
mod undefined;
mod unsafe_variables;
mod values;

use std::path::Path;
use std::sync::Arc;

use dialects::{Code, Problem, Severity, Span};
use filtering::Predicate;

pub(super) use self::allowed::Allowed;
use self::repairs::add_repairs;
pub(crate) use self::spared::Spared;
use super::explain::{Tracer, related};
use super::focus::{MAX_REMARKS, around, keep_nearest};
use super::termination::{self, Endless};
use crate::Model;
use crate::diagnostic::{Diagnostic, Reported, diagnostic};
use crate::lints::Lint;
use crate::model::RuleAt;
use crate::problems::{in_file, project_problems, read_problems};
use crate::text::shorten;

/// Where remarks are left out, only this many get related locations, which are costly to send.
const MAX_TRACED: usize = 100;

/// All diagnostics of a file, in order. With a `focus`, remarks far from that offset may be left out.
pub fn diagnostics(model: &Model, file: usize, focus: Option<usize>) -> Vec<Diagnostic> {
    let released = with_lints(model, file, focus, &Allowed::in_file(model, file)).into_iter();
    released.filter(|it| it.name.is_none()).map(|it| it.diagnostic).collect()
}

/// The [`diagnostics`], and the lints whose codes are newer than [`Code`].
pub(super) fn with_lints(
    model: &Model,
    file: usize,
    focus: Option<usize>,
    allowed: &Allowed,
) -> Vec<Reported> {
    let (mut found, mut linted) = (read_problems(model, file), Vec::new());
    if !found.iter().any(|diagnostic| diagnostic.code == Code::OtherLanguage) {
        found
            .extend(remarks(model, file, focus).into_iter().map(|problem| in_file(model, file, &problem, 0)));
        found.extend(host_remark(model, file));
        found.extend(model.breaches().iter().filter_map(|breach| breach.in_file(model, file)));
        found.extend(allowed.problems.iter().map(|problem| in_file(model, file, problem, 0)));
        linted = lints(model, file, focus);
    }
    add_repairs(model, file, focus, &mut found);
    let mut all: Vec<Reported> = found.into_iter().map(Reported::from).chain(linted).collect();
    all.retain(|it| !allowed.turns_off(model, it.id(), it.span.start));
    all.sort_by_key(|it| (it.span.start, it.severity));
    all
}

/// The diagnostics of `rulesift.toml`.
pub fn project_diagnostics(model: &Model) -> Vec<Diagnostic> {
    let breaches = model.breaches().iter().filter_map(|breach| breach.in_configuration(model));
    without_allowed(model, project_problems(model).into_iter().chain(breaches).collect())
}

fn without_allowed(model: &Model, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.retain(|diagnostic| !model.project.allows(diagnostic.code.id()));
    diagnostics
}

/// The diagnostics of a `rulesift.toml` by itself. Any other file has none.
pub fn config_diagnostics(path: &Arc<Path>, text: Arc<str>) -> Vec<Diagnostic> {
    let config =
        path.ends_with(crate::CONFIG_FILE).then(|| crate::config::Config::parse(path.clone(), text.clone()));
    config
        .iter()
        .flat_map(|config| &config.problems)
        .map(|problem| diagnostic(path, &text, problem, 0))
        .collect()
}

/// Says in a file why its program could not be analysed at all.
pub fn failure_diagnostic(path: &Arc<Path>, text: Arc<str>, error: &crate::Error) -> Diagnostic {
    diagnostic(path, &text, &Problem::new(Code::Configuration, 0..0, error.to_string()), 0)
}

/// What was found while reading one file.
pub fn file_problems(model: &Model, file: usize) -> Vec<Diagnostic> {
    let mut problems = read_problems(model, file);
    if !problems.is_empty() {
        let allowed = Allowed::in_file(model, file);
        problems.retain(|problem| !allowed.turns_off(model, problem.code.id(), problem.span.start));
    }
    problems
}

fn lints(model: &Model, file: usize, focus: Option<usize>) -> Vec<Reported> {
    // Pushing a filter leaves its variable behind, and that name still tells the reader something.
    let takes_filters = |read: Predicate| {
        let role = model.status(read).unwrap_or_default().role();
        model.analysis.filter(read).is_some() && !role.observed && !role.open
    };
    let review = review::near(model, focus.map(|focus| (file, focus)));
    let undefined = undefined::found(model);
    let linter = model.linter();
    let is_said = |lint: &Lint| lint.read.is_none() || !linter.habit.names_them();
    let doubtful = linter.doubtful_pieces().filter(|id| linter.lints_of(*id).iter().any(is_said));
    let doubtful = model.ledger.pieces.in_file(file, doubtful).into_iter();
    let mut groups: Vec<(usize, &[Lint])> =
        doubtful.map(|id| (model.placed(id).1.start, linter.lints_of(id))).collect();
    let further = undefined.iter().chain(&review.found).filter(|(other, ..)| *other == file);
    groups.extend(further.map(|(_, start, lint)| (*start, std::slice::from_ref(lint))));
    groups.sort_by_key(|(start, _)| *start);
    keep_nearest(&mut groups, focus, |(start, _)| *start);
    let lints = groups.into_iter().flat_map(|(start, lints)| lints.iter().map(move |lint| (start, lint)));
    let applicable = lints.filter(|(_, lint)| is_said(lint) && !lint.read.is_some_and(takes_filters));
    let report = |(start, lint): (usize, &Lint)| Reported {
        name: lint.check.map(|check| check.id),
        diagnostic: Diagnostic { severity: lint.severity, ..in_file(model, file, &lint.problem, start) },
    };
    applicable.map(report).collect()
}

fn remarks(model: &Model, file: usize, focus: Option<usize>) -> Vec<Problem> {
    let spared = Spared::new(model, focus.map(|focus| (file, focus)));
    let is_remarkable = |clause: &usize| match model.analysis.is_needed(*clause) {
        true => !model.analysis.gain(*clause).is_top(),
        false => spared.is_removable(*clause),
    };
    let runaways = termination::runaways(model, file, focus);
    let mut clauses: Vec<(usize, Option<&Endless>)> =
        runaways.iter().map(|runaway| (runaway.clause, Some(runaway))).collect();
    let remarkable = around(model, file, focus, |clauses| clauses.filter(is_remarkable));
    clauses.extend(remarkable.into_iter().map(|clause| (clause, None)));
    clauses.sort_by_key(|(clause, _)| *clause);
    keep_nearest(&mut clauses, focus, |(clause, _)| model.rule(*clause).span().end);
    let nearest = focus.filter(|_| clauses.len() == MAX_REMARKS);
    let nearest =
        nearest.map(|focus| clauses.partition_point(|(clause, _)| model.rule(*clause).span().end < focus));
    let is_traced = |index: usize| nearest.is_none_or(|nearest| index.abs_diff(nearest) <= MAX_TRACED / 2);
    let rules = clauses.into_iter().map(|(clause, runaway)| (model.rule(clause), runaway));
    let mut tracer = Tracer::new(model);
    let remark = |(index, (rule, runaway)): (usize, (RuleAt, Option<&Endless>))| match runaway {
        Some(runaway) => termination::remark(model, runaway),
        None if model.analysis.is_needed(rule.clause) => {
            gains_filter(model, &rule, is_traced(index).then_some(&mut tracer))
        }
        None => Problem::new(Code::UnneededRule, rule.span(), "no output needs this rule"),
    };
    rules.enumerate().map(remark).chain(notes(model, file)).collect()
}

fn gains_filter(model: &Model, rule: &RuleAt, tracer: Option<&mut Tracer>) -> Problem {
    let filter = shorten(&model.show_in_rule(rule, model.analysis.gain(rule.clause)), 120);
    let message = format!("this rule derives more than the outputs need; it can gain `{filter}`");
    let trace = |tracer: &mut Tracer| {
        rule.heads().map(|head| related(model, tracer, head.predicate)).find(|trace| !trace.is_empty())
    };
    let related = tracer.and_then(trace).unwrap_or_default();
    Problem { related, ..Problem::new(Code::PushFilters, rule.head(), message) }
}

/// The head of the program's first rule, if that is in this file. What concerns the whole program is said there.
fn first_head(model: &Model, file: usize) -> Option<Span> {
    let is_member = |rule: &RuleAt| model.file(rule.file).role == dialects::FileRole::Member;
    let first = model.rules().find(|rule| is_member(rule) && rule.heads().next().is_some());
    first.filter(|rule| rule.file == file).map(|rule| rule.head())
}

/// It asks for configuration, but nothing is known to be wrong, so it is no warning.
fn host_remark(model: &Model, file: usize) -> Option<Diagnostic> {
    let message = super::host_note(model)?;
    let problem = Problem::new(Code::Configuration, first_head(model, file)?, message);
    Some(Diagnostic { severity: Severity::Information, ..in_file(model, file, &problem, 0) })
}

fn notes(model: &Model, file: usize) -> Vec<Problem> {
    let Some(span) = first_head(model, file) else { return Vec::new() };
    let mut notes = Vec::new();
    if model.project.shows_everything(&model.program) {
        let advice = model.dialect().how_to_choose_outputs;
        let message = match model.program.notation.prints_by_default(true) {
            true => format!("Every predicate is an output, so there is nothing to filter. {advice}"),
            false => format!("The program has no output, so it prints nothing. {advice}"),
        };
        let fixes = outputs::choose(model, file).into_iter().collect();
        notes.push(Problem { fixes, ..Problem::new(Code::NoOutputs, span.clone(), message) });
    }
    notes.extend(search_warning(model).map(|message| Problem::new(Code::SearchCutShort, span, message)));
    notes
}

/// What to tell whoever rewrites the program, if not all of its readers may have been found.
pub fn search_warning(model: &Model) -> Option<&'static str> {
    model.project.found.is_cut_short.then_some(
        "the project's root holds too many files to search them all for readers of this program, so its own \
         readers keep their filters; a rulesift.toml in a nearer folder makes that the root",
    )
}
