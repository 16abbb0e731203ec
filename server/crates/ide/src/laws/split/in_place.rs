//! A settled part needs no helper, since the grounder decides an aggregate over it and leaves nothing of it.
//!
//! `e(C,N), C != N` is `e(_,N), #count { C : e(C,N), C != N } > 0`. This serves a program that cannot take a helper.

use dialects::{NewElement, NewFunction, NewLiteral, RuleEdit};
use filtering::{Order, Term, Test};

use super::Split;
use crate::laws::Proposal;
use crate::laws::toolkit::{Site, bound_by, substitution};

pub(super) fn propose(site: &Site, split: &Split) -> Option<Proposal> {
    let is_settled = split.moved.iter().all(|part| !site.is_guessed(part) && !site.is_recursive(part));
    let shared = split.shared(site);
    let first = split
        .moved
        .iter()
        .find(|part| part.atom().is_some())
        .filter(|_| is_settled && split.operation.is_none())?;
    let binder = first.plain.as_ref()?.map(&substitution(|it| (!shared.contains(&it)).then_some(Term::Any)));
    let bound = bound_by([], site.others(&split.moved).flat_map(|part| &part.plain).chain([&binder]));
    if !first.is_pattern() || !shared.iter().all(|variable| bound.contains(variable)) {
        return None;
    }
    let tuple = split.vanishing.iter().copied().map(Term::Var).collect();
    let element = NewElement::new(tuple, split.moved.iter().map(|part| part.copy()).collect());
    let some = NewLiteral::Aggregate(
        NewFunction::Count,
        vec![element],
        Test::less(Order::Discrete, Term::Integer(0), Term::Any),
    );
    let body = &site.statement.body;
    let mut edits = vec![RuleEdit::Replace(body, first.index, binder), RuleEdit::Add(body, some)];
    edits.extend(
        split
            .moved
            .iter()
            .filter(|part| part.index != first.index)
            .map(|part| RuleEdit::Remove(body, part.index)),
    );
    Some(site.propose(
        &site.editor(),
        &edits,
        split.waste(site),
        format!("Ask only whether there is some {}", split.names(site)),
    ))
}
