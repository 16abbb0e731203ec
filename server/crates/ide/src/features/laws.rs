//! The laws in the editor: a hint at each rule where one pays, and a refactoring where it merely holds.

use std::ops::Range;

use dialects::{Code, Fix, Problem, Span};
use filtering::Predicate;

use super::code_actions::is_withheld;
use crate::laws::{LAWS, Proposal, Survey, bans};
use crate::model::RuleAt;
use crate::problems::in_file;
use crate::{Location, Model, Reported};

/// A selection may cover a whole file, so only this many of its rules are examined.
const MAX_SELECTED: usize = 4;

/// While the user types in a larger program, only this many rules around the cursor are examined.
const MAX_NEAR_FOCUS: usize = 96;

/// The hints of the laws that pay in a file.
pub(super) fn hints(model: &Model, file: usize, focus: Option<usize>) -> Vec<Reported> {
    let hint = |(law, rule, proposal): (&'static str, RuleAt, Proposal)| {
        let fixes = vec![Fix { title: proposal.title, edits: proposal.edits }];
        let problem = Problem { fixes, ..Problem::new(Code::PushFilters, rule.span(), proposal.waste) };
        proposal.pays.then(|| Reported { name: Some(law), diagnostic: in_file(model, file, &problem, 0) })
    };
    let near = surveyed(model, file, focus);
    proposals(model, file, near.clone(), near).into_iter().filter_map(hint).collect()
}

/// What the laws would do to the rules at the span, where that does not pay. The edits count from the file's start.
#[doc(hidden)] // Internal: the server offers them as code actions.
pub fn law_refactorings(model: &Model, file: usize, span: Span) -> Vec<Fix> {
    let selected = model.rules_in(file, span.clone()).take(MAX_SELECTED).map(|rule| rule.clause);
    let proposals = proposals(model, file, surveyed(model, file, Some(span.start)), selected).into_iter();
    proposals.filter(|(.., it)| !it.pays).map(|(.., it)| Fix { title: it.title, edits: it.edits }).collect()
}

/// The atoms of a predicate that constraints rule out by themselves, each with the constraint's place.
pub(super) fn forbidden(model: &Model, predicate: Predicate) -> Vec<(String, Location)> {
    let bans = if model.program.notation.is_grounded() { bans(model, predicate) } else { Vec::new() };
    bans.iter()
        .map(|ban| (ban.show(model), Location { file: ban.rule.file, span: ban.rule.span() }))
        .collect()
}

fn surveyed(model: &Model, file: usize, focus: Option<usize>) -> Range<usize> {
    let count = model.ledger.pieces.clause_count();
    let Some(focus) = focus.filter(|_| count > MAX_NEAR_FOCUS) else { return 0..count };
    let middle = model.clauses_in(file, &(focus..focus)).start;
    let start = middle.saturating_sub(MAX_NEAR_FOCUS / 2).min(count - MAX_NEAR_FOCUS);
    start..start + MAX_NEAR_FOCUS
}

fn proposals(
    model: &Model,
    file: usize,
    surveyed: Range<usize>,
    clauses: impl Iterator<Item = usize>,
) -> Vec<(&'static str, RuleAt<'_>, Proposal)> {
    let (survey, mut found) = (Survey::new(model, surveyed), Vec::new());
    for rule in clauses.map(|clause| model.rule(clause)).filter(|rule| rule.file == file) {
        found
            .extend(survey.proposals(rule, LAWS).into_iter().map(|(law, proposal)| (law.id, rule, proposal)));
    }
    if !found.is_empty() && is_withheld(model) { Vec::new() } else { found }
}
