//! Whether a negated atom can stop a recursion, as `not off(T+1)` is meant to in a law of inertia.

use dialects::form::Head;
use filtering::{Atom, Literal, Predicate, Rule, Runaway, Term};

use super::evidence::Evidence;
use crate::Model;

/// The rules that are examined to show that no atom of a predicate is a fact.
const MAX_RULES: usize = 64;

/// Whether the grounder may know an atom of the predicate to be true. It cannot if each one depends on a guess.
pub(super) fn may_be_fact(model: &Model, predicate: Predicate) -> bool {
    !is_always_guessed(model, predicate, &mut Vec::new(), &mut { MAX_RULES })
}

/// The predicates on the `path` wait for this answer, so they count as guessed.
fn is_always_guessed(
    model: &Model,
    predicate: Predicate,
    path: &mut Vec<Predicate>,
    budget: &mut usize,
) -> bool {
    if path.contains(&predicate) {
        return true;
    }
    if model.analysis.is_settled(predicate)
        || model.status(predicate).is_some_and(|status| status.role().open)
    {
        return false;
    }
    let clauses = model.analysis.clauses_for(predicate);
    let Some(left) = budget.checked_sub(clauses.len()).filter(|_| !clauses.is_empty()) else { return false };
    *budget = left;
    path.push(predicate);
    let found = clauses.into_iter().map(|clause| model.rule(clause).text).all(|text| {
        let mut needs_guess = |literal: &Literal| {
            matches!(literal, Literal::Atom(atom) if is_always_guessed(model, atom.predicate, path, budget))
        };
        text.statements().iter().all(|statement| matches!(statement.head, Head::Guessed(_)))
            || text.clause.rules().iter().all(|rule| rule.body.iter().any(&mut needs_guess))
    });
    path.pop();
    found
}

/// A fact from which one rule counts on by itself, since no fact of its negated atoms is about the same object.
pub(super) fn unblocked_start(runaway: &Runaway, evidence: &mut Evidence) -> Option<Atom> {
    let (model, [clause], []) = (evidence.model, &runaway.cycle[..], &runaway.along[..]) else { return None };
    let [rule] = model.rule(*clause).text.clause.rules() else { return None };
    let (mut reads, mut blockers) = (Vec::new(), Vec::new());
    for literal in &rule.body {
        match literal {
            Literal::Atom(atom) => reads.push(atom),
            Literal::Not(atom) if may_be_fact(model, atom.predicate) => {
                let is_input = model.analysis.filter(atom.predicate).is_none();
                // An input without facts gets them when the program is run.
                let facts = evidence.all_facts(atom.predicate).filter(|facts| is_input && !facts.is_empty());
                blockers.push((atom, facts?));
            }
            _ => {}
        }
    }
    let [read] = reads[..] else { return None };
    let starts = evidence.facts(read.predicate);
    let is_unblocked = |start: &&Atom| {
        !blockers
            .iter()
            .any(|(negated, facts)| may_match(negated, facts, |term| kept(rule, read, start, term)))
    };
    evidence.own(&starts, None).into_iter().find(is_unblocked).cloned()
}

/// The value that the term has in every round that comes of the `start`, if that is always the same.
fn kept<'a>(rule: &Rule, read: &Atom, start: &'a Atom, term: &Term) -> Option<&'a Term> {
    let head = rule.head.as_ref()?;
    let mut pairs = read.arguments.iter().zip(head.arguments.iter());
    let position = pairs.position(|(old, new)| old == term && new == term && matches!(term, Term::Var(_)))?;
    Some(&start.arguments[position])
}

/// An interval is known by its two ends alone, so an integer matches if it lies between those of its column.
fn may_match<'a>(negated: &Atom, facts: &[Atom], value: impl Fn(&Term) -> Option<&'a Term>) -> bool {
    negated.arguments.iter().enumerate().all(|(position, argument)| {
        let column = || facts.iter().map(|fact| &fact.arguments[position]);
        let is_unknown = |term: &Term| !matches!(term, Term::Integer(_) | Term::Constant(_));
        match value(argument) {
            Some(value) if is_unknown(value) || column().any(is_unknown) => true,
            Some(value @ Term::Integer(_)) => {
                column().any(|it| it <= value) && column().any(|it| it >= value)
            }
            Some(value) => column().any(|it| it == value),
            None => true,
        }
    })
}
