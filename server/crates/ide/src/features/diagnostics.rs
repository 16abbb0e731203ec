//! What is wrong with a program, and where a rewrite would help.

use std::path::Path;
use std::sync::Arc;

use dialects::{Code, Edit, Fix, Problem, Severity, Span, shift};
use filtering::Runaway;

use super::explain::{Tracer, related};
use super::termination;
use crate::Model;
use crate::display::shorten;
use crate::lints::{Group, add_repairs, lints};
use crate::model::RuleAt;

/// An editor gets this many remarks on rules, those nearest to where the user is. More would only slow it.
pub const MAX_REMARKS: usize = 250;

/// Where remarks are left out, only this many get related places, which are costly to send.
const MAX_TRACED: usize = 100;

/// Spans count from the start of their files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub path: Arc<Path>,
    /// The text that the span is in.
    pub text: Arc<str>,
    pub span: Span,
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: crate::Location,
    pub message: String,
}

/// All diagnostics of a file, in order. With a `focus`, remarks far from that offset may be left out.
pub fn diagnostics(model: &Model, file: usize, focus: Option<usize>) -> Vec<Diagnostic> {
    let mut found = read_problems(model, file);
    if !found.iter().any(|diagnostic| diagnostic.code == Code::OtherLanguage) {
        found.extend(remarks(model, file, focus).into_iter().map(|problem| place(model, file, &problem, 0)));
        found.extend(host_remark(model, file));
        let mut groups: Vec<&Group> = lints(model, file).iter().collect();
        keep_nearest(&mut groups, focus, |(start, _)| *start);
        for (start, group) in groups {
            let applicable = group.iter().filter(|lint| lint.applies(model));
            found.extend(applicable.map(|lint| place(model, file, &lint.problem, *start)));
        }
    }
    add_repairs(model, file, &mut found);
    found.sort_by_key(|diagnostic| (diagnostic.span.start, diagnostic.severity));
    without_allowed(model, found)
}

/// The diagnostics of `rulesift.toml`.
pub fn project_diagnostics(model: &Model) -> Vec<Diagnostic> {
    without_allowed(model, project_problems(model))
}

fn without_allowed(model: &Model, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.retain(|diagnostic| !model.project.allowed.contains(&diagnostic.code));
    diagnostics
}

fn project_problems(model: &Model) -> Vec<Diagnostic> {
    let Some(config) = &model.project.config else { return Vec::new() };
    let problems = model.project.problems.iter().chain(&model.config_problems);
    problems.map(|problem| diagnostic(&config.path, &config.text, problem, 0)).collect()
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

/// What was found while reading the program and its configuration, even if its code is turned off.
pub fn problems(model: &Model) -> Vec<Diagnostic> {
    project_problems(model)
        .into_iter()
        .chain(model.members().flat_map(|file| read_problems(model, file)))
        .collect()
}

/// Those of the [`problems`] that withhold the rewrite.
pub fn unread(model: &Model) -> Vec<Diagnostic> {
    problems(model).into_iter().filter(|problem| problem.code.withholds_rewrite()).collect()
}

/// What was found while reading one file.
pub fn file_problems(model: &Model, file: usize) -> Vec<Diagnostic> {
    without_allowed(model, read_problems(model, file))
}

fn read_problems(model: &Model, file: usize) -> Vec<Diagnostic> {
    let source = model.file(file);
    let in_pieces = source
        .pieces
        .iter()
        .flat_map(|placed| placed.piece.problems.iter().map(|problem| (problem, placed.start)));
    let all: Vec<(&Problem, usize)> =
        in_pieces.chain(source.problems.iter().map(|problem| (problem, 0))).collect();
    if all.iter().any(|(problem, _)| problem.code == Code::Syntax)
        && let Some(language) = (model.dialect().foreign_language)(&source.text)
    {
        let message = format!(
            "this is {language}, not a {} program, so rulesift leaves it alone",
            model.dialect().name
        );
        return vec![place(
            model,
            file,
            &Problem::new(Code::OtherLanguage, model.lines(file).line_span(0), message),
            0,
        )];
    }
    all.into_iter().map(|(problem, start)| place(model, file, problem, start)).collect()
}

fn remarks(model: &Model, file: usize, focus: Option<usize>) -> Vec<Problem> {
    let is_remarkable = |clause: &usize| {
        !model.analysis.gain(*clause).is_top()
            || (!model.analysis.is_needed(*clause) && model.rule(*clause).text.clause.gate().can_delete())
    };
    let runaways = termination::runaways(model, file, focus);
    let mut clauses: Vec<(usize, Option<&Runaway>)> =
        runaways.iter().map(|runaway| (runaway.clause, Some(runaway))).collect();
    clauses
        .extend(model.clauses_in(file, &(0..usize::MAX)).filter(is_remarkable).map(|clause| (clause, None)));
    clauses.sort_by_key(|(clause, _)| *clause);
    keep_nearest(&mut clauses, focus, |(clause, _)| model.rule(*clause).span().end);
    let nearest = focus.filter(|_| clauses.len() == MAX_REMARKS);
    let nearest =
        nearest.map(|focus| clauses.partition_point(|(clause, _)| model.rule(*clause).span().end < focus));
    let is_traced = |index: usize| nearest.is_none_or(|nearest| index.abs_diff(nearest) <= MAX_TRACED / 2);
    let rules = clauses.into_iter().map(|(clause, runaway)| (model.rule(clause), runaway));
    let (mut tracer, facts) = (Tracer::new(model), termination::followed_facts(model, &runaways));
    let remark = |(index, (rule, runaway)): (usize, (RuleAt, Option<&Runaway>))| match runaway {
        Some(runaway) => termination::remark(model, runaway, &facts),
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
        rule.heads().map(|head| related(model, tracer, head.predicate)).find(|places| !places.is_empty())
    };
    let related = tracer.and_then(trace).unwrap_or_default();
    Problem { related, ..Problem::new(Code::PushFilters, rule.head(), message) }
}

pub(super) fn keep_nearest<T>(remarks: &mut Vec<T>, focus: Option<usize>, offset: impl Fn(&T) -> usize) {
    if let Some(focus) = focus.filter(|_| remarks.len() > MAX_REMARKS) {
        let nearest = remarks.partition_point(|remark| offset(remark) < focus);
        remarks.drain(..nearest.saturating_sub(MAX_REMARKS / 2).min(remarks.len() - MAX_REMARKS));
        remarks.truncate(MAX_REMARKS);
    }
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
    Some(Diagnostic { severity: Severity::Information, ..place(model, file, &problem, 0) })
}

fn notes(model: &Model, file: usize) -> Vec<Problem> {
    let Some(span) = first_head(model, file) else { return Vec::new() };
    let mut notes = Vec::new();
    if model.project.shows_everything(&model.program) {
        let advice = model.dialect().how_to_choose_outputs;
        let message = format!("Every predicate is an output, so there is nothing to filter. {advice}");
        notes.push(Problem::new(Code::NoOutputs, span.clone(), message));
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

fn place(model: &Model, file: usize, problem: &Problem, start: usize) -> Diagnostic {
    diagnostic(model.path(file), model.text(file), problem, start)
}

fn diagnostic(path: &Arc<Path>, text: &Arc<str>, problem: &Problem, start: usize) -> Diagnostic {
    let related = |(file, span, message): &(usize, Span, String)| Related {
        location: crate::Location { file: *file, span: span.clone() },
        message: message.clone(),
    };
    let fix = |fix: &Fix| Fix {
        title: fix.title.clone(),
        edits: fix.edits.iter().cloned().map(|edit: Edit| edit.shifted(start)).collect(),
    };
    Diagnostic {
        path: path.clone(),
        text: text.clone(),
        span: shift(&problem.span, start),
        code: problem.code,
        severity: problem.code.severity(),
        message: problem.message.clone(),
        related: problem.related.iter().map(related).collect(),
        fixes: problem.fixes.iter().map(fix).collect(),
    }
}
