//! Says why a filter is not written, in hover and when a rewrite changes nothing.

use filtering::{Predicate, Refusal};

use super::obstacles;
use crate::display::one_line;
use crate::model::RuleAt;
use crate::text::shorten;
use crate::{Location, Model};

/// A filter that is quoted in a sentence is cut to this many characters.
const MAX_LENGTH: usize = 60;

/// A part of a predicate's filter that one of its rules does not gain.
pub(super) struct Unwritten {
    pub location: Location,
    /// In the rule's variables.
    pub filter: String,
    /// Finishes the sentence "The rule does not gain this filter, because …". Code stands between backticks.
    pub reason: String,
}

/// What the predicate's rules do not gain, in the program's order.
pub(super) fn unwritten(model: &Model, predicate: Predicate) -> impl Iterator<Item = Unwritten> {
    let clauses = model.analysis.clauses_for(predicate);
    clauses.into_iter().flat_map(|clause| in_rule(model, model.rule(clause)))
}

/// The predicate's rules that no output needs but that pruning must leave, each with the reason.
pub(super) fn undeletable(model: &Model, predicate: Predicate) -> impl Iterator<Item = (Location, String)> {
    let unneeded =
        model.analysis.clauses_for(predicate).into_iter().filter(|clause| !model.analysis.is_needed(*clause));
    unneeded.map(|clause| model.rule(clause)).filter_map(|rule| {
        let obstacle = rule.text.clause.gate().check_deletion().err()?;
        Some((Location { file: rule.file, span: rule.head() }, obstacles::reason(model, &rule, &obstacle)))
    })
}

fn in_rule<'a>(model: &'a Model, rule: RuleAt<'a>) -> impl Iterator<Item = Unwritten> {
    model.analysis.refusals(rule.clause).map(move |refusal| Unwritten {
        location: Location { file: rule.file, span: rule.head() },
        filter: shorten(&model.show_in_rule(&rule, &refusal.offender()), MAX_LENGTH),
        reason: match refusal {
            Refusal::Unwritable(_, obstacle) | Refusal::UnwritableCases(_, obstacle) => {
                obstacles::reason(model, &rule, obstacle)
            }
            _ => not_worth(refusal).to_owned(),
        },
    })
}

fn not_worth(refusal: &Refusal) -> &'static str {
    match refusal {
        Refusal::NoVariable(_) => "it has no variable, so it keeps everything or nothing",
        Refusal::AlwaysHolds(_) => "it nearly always holds, judging by the facts in sight",
        Refusal::JoinsLarger(_) => {
            "it joins with more facts than the rule derives, judging by the facts in sight"
        }
        Refusal::JoinsInVain(_) => {
            "the rule derives no more facts than it reads, so the join would cost what it saves"
        }
        Refusal::ManyLimits(_) => {
            "the rule would be matched once for each value of that bound, and there may be many"
        }
        Refusal::RemovesLittle(_) => "it would exclude only the odd value",
        Refusal::SavesLittle(_) => {
            "it would save next to nothing of the whole program, judging by the facts in sight"
        }
        Refusal::OverlappingCases(_) => "its cases overlap, so the engine would do some work twice",
        Refusal::TooManyCases(_) => "it would take too many copies of the rule",
        Refusal::RepeatsAggregate(_) => "each of its cases would repeat the rule's aggregate or condition",
        Refusal::RepeatsJoin(_) => "the engine would repeat the rule's whole join for each of its cases",
        _ => "it would not pay",
    }
}

/// A sentence for each predicate whose filter a missing fact holds back.
#[doc(hidden)] // Internal: the command line prints them.
pub fn missing_facts(model: &Model) -> impl Iterator<Item = String> {
    model.analysis.filters().filter_map(|filter| {
        let held = model.held_back(filter.predicate)?;
        let variables = model.variables_for([filter.predicate]).remove(&filter.predicate)?;
        let bound = shorten(&one_line(&model.show_filter(&held.conditional.filter, &variables)), MAX_LENGTH);
        let advice =
            if held.is_plausible() { ". `rulesift rewrite --assume` records that and pushes it" } else { "" };
        let (atom, condition) = (model.show_atom(filter.predicate, &variables), held.condition(model, None));
        Some(format!("{atom} has the filter `{bound}` {condition}{advice}"))
    })
}

/// Finishes the sentence "Nothing was pushed, because …", for a program in which no rule gains a filter.
#[doc(hidden)] // Internal: the command line prints it.
pub fn why_nothing_is_pushed(model: &Model) -> String {
    if model.analysis.filters().next().is_none() {
        return "the program has no rule that derives anything".to_owned();
    }
    if model.project.shows_everything(&model.program) {
        let advice = model.dialect().how_to_choose_outputs;
        let prints = model.program.notation.prints_by_default(true);
        let reason = if prints { "every predicate is an output" } else { "the program has no output" };
        return format!("{reason}. {}", advice.trim_end_matches('.'));
    }
    if missing_facts(model).next().is_some() {
        return "a filter depends on a fact that is not known".to_owned();
    }
    let members = model.rules().filter(|rule| model.file(rule.file).role == dialects::FileRole::Member);
    let mut refused = members.flat_map(|rule| model.analysis.refusals(rule.clause).zip(in_rule(model, rule)));
    if let Some((refusal, Unwritten { location, filter, reason })) = refused.next() {
        let is_obstacle = matches!(refusal, Refusal::Unwritable(..) | Refusal::UnwritableCases(..));
        let verdict = if is_obstacle { "no rule can take its filter" } else { "no filter is worth writing" };
        return format!(
            "{verdict}; `{filter}` stays out of {}, as {reason}",
            model.show_location(&location, None)
        );
    }
    let is_filtered = |filter: &filtering::Filter| !filter.formula.is_top() && !filter.formula.is_bottom();
    match model.analysis.filters().find(is_filtered) {
        Some(_) => "the rules ensure all filters already".to_owned(),
        None if model.analysis.filters().any(|filter| filter.formula.is_bottom()) => {
            "the outputs need all facts of the predicates that they read; --prune deletes the other rules"
                .to_owned()
        }
        None => "the outputs need every fact of every predicate; `rulesift filters --explain NAME` says why"
            .to_owned(),
    }
}
