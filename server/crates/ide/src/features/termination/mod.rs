//! Warns of recursions that count, build terms or invent values for ever.

mod blockers;
mod chase;
mod edges;
mod evidence;
mod verdict;

use dialects::{Code, Problem};
use filtering::{Formula, Growth, Runaway, Term, Test, is_product};

use self::evidence::Evidence;
pub(super) use self::verdict::Endless;
use self::verdict::{Cause, missing_bound};
use super::focus::{around, keep_nearest};
use crate::Model;
use crate::assumptions::HeldBack;
use crate::model::RuleAt;
use crate::text::shorten;

/// The recursions that are reported in this file, in order. Those far from a `focus` may be left out.
pub(super) fn runaways(model: &Model, file: usize, focus: Option<usize>) -> Vec<Endless> {
    let mut found = around(model, file, focus, |clauses| model.analysis.suspects_in(clauses));
    found.sort_by_key(|it| (it.runaway.clause, it.is_in_doubt(), it.runaway.is_bounded_by_rewrite));
    found
        .dedup_by(|next, first| next.invents && first.invents && next.runaway.clause == first.runaway.clause);
    let end = |runaway: &Runaway| model.rule(runaway.clause).span().end;
    keep_nearest(&mut found, focus, |it| end(&it.runaway));
    // The nearest come first, since the evidence for an editor is rationed.
    found.sort_by_key(|it| focus.map(|focus| end(&it.runaway).abs_diff(focus)));
    let mut evidence = Evidence::new(model, focus.is_some());
    let mut found: Vec<Endless> = found.into_iter().filter_map(|it| Endless::of(it, &mut evidence)).collect();
    found.sort_by_key(|endless| endless.clause);
    found.dedup_by_key(|endless| endless.clause);
    found
}

/// A recursion that ends on data without cycles is often meant for such data. It gets only a hint,
/// unless a cycle is in sight or its readers have a bound that it lacks.
pub(super) fn remark(model: &Model, endless: &Endless) -> Problem {
    let rule = model.rule(endless.clause);
    let (argument, multiplies) = (argument(&rule, endless), multiplies(&rule, endless));
    let does = match endless.growth {
        _ if matches!(endless.cause, Cause::Invention) => {
            format!("invents a new value for {argument} in each round")
        }
        Growth::Up if multiplies => format!("multiplies {argument} with no bound"),
        Growth::Up => format!("counts {argument} upwards with no bound"),
        Growth::Down => format!("counts {argument} downwards with no bound"),
        Growth::Nesting => format!("builds ever larger terms in {argument} with no bound"),
    };
    let outcome = if multiplies { "runs until its numbers overflow" } else { "never ends" };
    let missing = missing_bound(model, endless);
    let remedy = match &missing {
        Some(held) => format!(
            ". The bound `{}` can be pushed {}",
            bound(model, &rule, endless, held),
            held.condition(model, Some(rule.file))
        ),
        None if endless.is_bounded_by_rewrite => "; \"Push filters\" supplies the bound".to_owned(),
        None => String::new(),
    };
    let message = format!("this recursion {does}, so it {outcome}{}{remedy}", reason(model, &endless.cause));
    let is_fault = !matches!(endless.cause, Cause::IfCyclic(_))
        || endless.is_bounded_by_rewrite
        || missing.as_ref().is_some_and(HeldBack::is_plausible);
    Problem::new(
        if is_fault { Code::UnboundedRecursion } else { Code::NeedsAcyclicData },
        rule.head(),
        message,
    )
}

/// Continues the sentence "it never ends".
fn reason(model: &Model, cause: &Cause) -> String {
    let label = |predicate: &filtering::Predicate| model.label(*predicate);
    match cause {
        Cause::Unchecked | Cause::Invention => String::new(),
        Cause::Undecided(negated) => {
            format!(": {} is decided only after grounding, so its negation stops nothing", label(negated))
        }
        Cause::Escapes(negated, start) => {
            format!(": no fact of {} stops what starts from `{}`", label(negated), model.show_fact(start))
        }
        Cause::Cycle(edges) => format!(": {} has a cycle", label(edges)),
        Cause::GuessedCycle(edges) => {
            format!(": grounding follows all that may be guessed for {}, and that has a cycle", label(edges))
        }
        Cause::IfCyclic(Some(edges)) => format!(" if {} has a cycle", label(edges)),
        Cause::IfCyclic(None) => " if the data has a cycle".to_owned(),
    }
}

/// Whether the growing argument is a product of what the recursion reads, and so soon exceeds any integer.
fn multiplies(rule: &RuleAt, runaway: &Runaway) -> bool {
    rule.text.clause.rules().iter().any(|each| {
        let Some(head) = each.head.as_ref().filter(|head| head.predicate == runaway.predicate) else { return false };
        let (argument, mut carried) = (&head.arguments[runaway.position], Vec::new());
        each.walk_atoms(&mut |atom| {
            carried.extend((atom.predicate == head.predicate).then(|| &atom.arguments[runaway.position]));
        });
        let scales = |term: &Term| {
            term.any(&mut |part| is_product(part) && part.any(&mut |factor| carried.contains(&factor)))
        };
        let defines = |literal: &filtering::Literal| {
            matches!(literal, filtering::Literal::Test(test) if test.terms().contains(argument) && test.terms().iter().any(scales))
        };
        runaway.growth == Growth::Up && (scales(argument) || each.body.iter().any(defines))
    })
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
        Term::Var(variable) if rule.text.variables.get(*variable as usize)?.is_some() => {
            rule.text.variables[*variable as usize].map(|name| name.as_str())
        }
        _ => rule
            .text
            .spellings
            .iter()
            .find(|(spelled, _)| spelled == term)
            .map(|(_, at)| &rule.source[at.clone()]),
    };
    let elements = rule.text.statements().iter().flat_map(|statement| statement.head.elements());
    let guessed = elements.flat_map(|element| &element.literal).flat_map(|literal| literal.atoms());
    let mut written = guessed.filter(|atom| Some(&atom.meaning) == head).flat_map(|atom| &atom.text);
    let guess = written.next().map(|call| &rule.source[call.arguments[runaway.position].span()]);
    match head
        .and_then(|head| spelling(&head.arguments[runaway.position]))
        .or(guess)
        .filter(|text| !text.contains('\n'))
    {
        Some(text) => format!("`{}`", shorten(text, 40)),
        None => format!("argument {}", runaway.position + 1),
    }
}
