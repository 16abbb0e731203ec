//! Warns of recursions that count or build terms for ever.

use dialects::{Code, FileRole, Problem};
use filtering::{Atom, Formula, Growth, Predicate, Runaway, Term, Test};
use rustc_hash::FxHashSet;

use super::focus::{around, keep_nearest};
use crate::Model;
use crate::assumptions::HeldBack;
use crate::facts::Facts;
use crate::model::RuleAt;
use crate::text::shorten;

/// Facts are parsed on each keystroke to look for a cycle, so only this much of them.
const MAX_FACT_BYTES: usize = 4096;

/// The recursions that are reported in this file, in order. Those far from a `focus` may be left out.
pub(super) fn runaways(model: &Model, file: usize, focus: Option<usize>) -> Vec<Runaway> {
    let mut found = around(model, file, focus, |clauses| model.analysis.runaways_in(clauses));
    found.sort_by_key(|runaway| (runaway.clause, runaway.is_bounded_by_rewrite));
    keep_nearest(&mut found, focus, |runaway| model.rule(runaway.clause).span().end);
    found.retain(|runaway| is_credible(model, runaway));
    found.dedup_by_key(|runaway| runaway.clause);
    found
}

/// Whether the rules, as the analysis sees them, are all that there is to the recursion.
fn is_credible(model: &Model, runaway: &Runaway) -> bool {
    let rules = || runaway.cycle.iter().map(|clause| model.rule(*clause));
    let heads = || rules().flat_map(|rule| rule.heads()).map(|head| head.predicate);
    // Subsumption, `.limitsize` and grounding in steps are among what marks a predicate so.
    let is_special =
        |predicate| model.status(predicate).is_some_and(|is| is.pinned.is_some() || is.immovable);
    let has_start = |predicate| {
        model.status(predicate).is_some_and(|status| status.role().open)
            || model.analysis.filter(predicate).is_some_and(|filter| !filter.open)
    };
    // What a program derives in order to walk along it, such as an order, seldom has a cycle.
    let is_given = |predicate: &Predicate| {
        model.analysis.filter(*predicate).is_none() || heads().any(|head| head == *predicate)
    };
    (runaway.is_bounded_by_rewrite
        || runaway.along.iter().all(is_given)
        || missing_bound(model, runaway).is_some())
        && !rules().any(|rule| has_hidden_terms(&rule))
        && !heads().any(is_special)
        && heads().any(has_start)
}

/// A term of which nothing is known is lowered to a variable without a name. It may be the bound.
fn has_hidden_terms(rule: &RuleAt) -> bool {
    let mut is_hidden = |term: &Term| matches!(term, Term::Var(variable) if rule.text.variables.get(*variable as usize).is_none_or(Option::is_none));
    let mut found = false;
    rule.text
        .clause
        .rules()
        .iter()
        .for_each(|each| each.walk_terms(&mut |term| found |= term.any(&mut is_hidden)));
    found
}

/// Some of the facts in sight for the predicates that these recursions follow.
pub(super) fn followed_facts(model: &Model, runaways: &[Runaway]) -> Vec<Atom> {
    let in_doubt = runaways.iter().filter(|runaway| runaway.edge.is_some() && !runaway.is_bounded_by_rewrite);
    let followed: FxHashSet<Predicate> = in_doubt.flat_map(|runaway| runaway.along.iter().copied()).collect();
    let Facts { atoms, locations, .. } = model.facts(&Vec::from_iter(followed), MAX_FACT_BYTES);
    let own = atoms.into_iter().zip(locations).filter(|(_, at)| model.file(at.file).role == FileRole::Member);
    own.map(|(fact, _)| fact).collect()
}

/// The bound that would end the recursion, if only missing facts hold it back.
pub(super) fn missing_bound(model: &Model, runaway: &Runaway) -> Option<HeldBack> {
    let held_back = (!runaway.is_bounded_by_rewrite).then(|| model.held_back(runaway.predicate));
    held_back.flatten().filter(|held| held.conditional.ends)
}

/// A recursion that ends on data without cycles is often meant for such data. It gets only a hint,
/// unless the `facts` have a cycle or its readers have a bound that it lacks.
pub(super) fn remark(model: &Model, runaway: &Runaway, facts: &[Atom]) -> Problem {
    let rule = model.rule(runaway.clause);
    let argument = argument(&rule, runaway);
    let does = match runaway.growth {
        Growth::Up => format!("counts {argument} upwards"),
        Growth::Down => format!("counts {argument} downwards"),
        Growth::Nesting => format!("builds ever larger terms in {argument}"),
    };
    let has_cycle = runaway.follows_a_cycle_in(facts);
    let condition = match &runaway.along[..] {
        [] => String::new(),
        [only] if has_cycle => format!(": {} has a cycle", model.label(*only)),
        [only] if model.analysis.filter(*only).is_none() => format!(" if {} has a cycle", model.label(*only)),
        _ => " if the data has a cycle".to_owned(),
    };
    let missing = missing_bound(model, runaway);
    let remedy = match &missing {
        Some(held) => format!(
            ". The bound `{}` can be pushed {}",
            bound(model, &rule, runaway, held),
            held.condition(model, Some(rule.file))
        ),
        None if runaway.is_bounded_by_rewrite => "; \"Push filters\" supplies the bound".to_owned(),
        None => String::new(),
    };
    let message = format!("this recursion {does} with no bound, so it never ends{condition}{remedy}");
    let is_fault = runaway.along.is_empty()
        || has_cycle
        || runaway.is_bounded_by_rewrite
        || missing.as_ref().is_some_and(HeldBack::is_plausible);
    Problem::new(
        if is_fault { Code::UnboundedRecursion } else { Code::NeedsAcyclicData },
        rule.head(),
        message,
    )
}

/// What the filter that is held back says of the growing argument, in the rule's variables.
fn bound(model: &Model, rule: &RuleAt, runaway: &Runaway, held: &HeldBack) -> String {
    let is_bound = |test: &&Test| test.any(|term| *term == Term::Var(runaway.position as u32));
    let cases =
        held.conditional.filter.cases().iter().map(|case| case.iter().filter(is_bound).cloned().collect());
    let bounds = model
        .analysis
        .simplify(&model.analysis.canonical(&Formula::new(cases.collect()), runaway.predicate.arity));
    let head = rule.heads().find(|head| head.predicate == runaway.predicate);
    head.map(|head| shorten(&model.show_in_rule(rule, &bounds.substitute(&head.arguments)), 60))
        .unwrap_or_default()
}

/// The growing argument as the rule spells it.
fn argument(rule: &RuleAt, runaway: &Runaway) -> String {
    let head = rule.heads().find(|head| head.predicate == runaway.predicate);
    let spelling = |term: &Term| match term {
        Term::Var(variable) => Some(rule.text.variables.get(*variable as usize)?.as_ref()?.as_str()),
        _ => rule
            .text
            .spellings
            .iter()
            .find(|(spelled, _)| spelled == term)
            .map(|(_, at)| &rule.source[at.clone()]),
    };
    match head
        .and_then(|head| spelling(&head.arguments[runaway.position]))
        .filter(|text| !text.contains('\n'))
    {
        Some(text) => format!("`{}`", shorten(text, 40)),
        None => format!("argument {}", runaway.position + 1),
    }
}
