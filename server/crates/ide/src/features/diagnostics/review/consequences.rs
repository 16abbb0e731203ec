//! Says which outputs are empty because a rule never applies.

use filtering::{Literal, Predicate, Rule};
use rustc_hash::FxHashSet;

use super::site::Reviewer;
use crate::Model;

/// From one rule, the search for an output ends after this many predicates.
const MAX_PREDICATES: usize = 64;

/// Further rules that never apply are not followed to their outputs.
const MAX_FOLLOWED: usize = 16;

const MAX_NAMED: usize = 3;

pub(super) fn add(reviewer: &mut Reviewer) {
    let model = reviewer.model;
    let dead: FxHashSet<usize> = reviewer.dead.iter().map(|(clause, _)| *clause).collect();
    for (count, (clause, lint)) in reviewer.dead.iter().enumerate() {
        let mut outputs =
            if count < MAX_FOLLOWED { empty_outputs(model, *clause, &dead) } else { Vec::new() };
        outputs.truncate(MAX_NAMED);
        let names: Vec<String> = outputs.iter().map(|output| format!("`{}`", model.label(*output))).collect();
        let consequence = match &names[..] {
            [] => format!("this {} never applies", model.rule(*clause).text.noun),
            [only] => format!("the output {only} is empty"),
            _ => format!("the outputs {} are empty", names.join(" and ")),
        };
        let message = &mut reviewer.review.found[*lint].2.problem.message;
        let stop = if message.ends_with('?') { "" } else { "." };
        *message = format!("{message}{stop} As it stands, {consequence}");
    }
}

/// The outputs behind the clause that get no fact without the `dead` clauses, the nearest first.
fn empty_outputs(model: &Model, clause: usize, dead: &FxHashSet<usize>) -> Vec<Predicate> {
    let mut reached: Vec<Predicate> = model.rule(clause).heads().map(|head| head.predicate).collect();
    reached.dedup();
    let mut next = 0;
    while let Some(predicate) = reached.get(next).copied() {
        next += 1;
        for head in model.analysis.demands_on(predicate).filter_map(|demand| demand.head) {
            if reached.len() < MAX_PREDICATES && !reached.contains(&head) {
                reached.push(head);
            }
        }
    }
    // All are taken to be empty at first, so that a recursion with nothing to start from stays so.
    let mut empty = reached;
    empty.retain(|predicate| model.status(*predicate).is_none_or(|status| !status.role().open));
    while let Some(index) = empty.iter().position(|predicate| may_be_derived(model, *predicate, &empty, dead))
    {
        empty.remove(index);
    }
    empty.retain(|predicate| model.status(*predicate).is_some_and(|status| status.output.is_some()));
    empty
}

fn may_be_derived(model: &Model, predicate: Predicate, empty: &[Predicate], dead: &FxHashSet<usize>) -> bool {
    let is_empty =
        |literal: &Literal| matches!(literal, Literal::Atom(atom) if empty.contains(&atom.predicate));
    let applies = |rule: &Rule| {
        rule.head.as_ref().is_some_and(|head| head.predicate == predicate) && !rule.body.iter().any(is_empty)
    };
    let mut clauses =
        model.analysis.clauses_for(predicate).into_iter().filter(|clause| !dead.contains(clause));
    clauses.any(|clause| model.rule(clause).text.clause.rules().iter().any(applies))
}
