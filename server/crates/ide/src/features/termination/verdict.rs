//! Decides whether a suspected recursion is worth a remark, and on what grounds.

use filtering::{Atom, Literal, Predicate, Runaway, Suspect, Term};

use super::edges::Followed;
use super::evidence::Evidence;
use super::{blockers, chase};
use crate::Model;
use crate::assumptions::HeldBack;
use crate::model::RuleAt;

pub(in crate::features) struct Endless {
    pub runaway: Runaway,
    pub(super) cause: Cause,
}

pub(super) enum Cause {
    /// Nothing in its rules looks at the growing value.
    Unchecked,
    /// Only a negation of this predicate looks at it, and the grounder cannot tell whether that holds.
    Undecided(Predicate),
    /// Only a negation of this predicate looks at it, and that never matches what comes of this fact.
    Escapes(Predicate, Atom),
    Cycle(Predicate),
    GuessedCycle(Predicate),
    /// It ends unless this input, or some other data, has a cycle.
    IfCyclic(Option<Predicate>),
    /// Each value that an existential rule invents makes it apply again.
    Invention,
}

impl std::ops::Deref for Endless {
    type Target = Runaway;

    fn deref(&self) -> &Runaway {
        &self.runaway
    }
}

impl Endless {
    pub(super) fn of(suspect: Suspect, evidence: &mut Evidence) -> Option<Self> {
        let Suspect { runaway, blockers, invents, .. } = suspect;
        if invents {
            return chase::is_endless(&runaway, evidence)
                .then_some(Self { runaway, cause: Cause::Invention });
        }
        if !is_as_analysed(&runaway, evidence) {
            return None;
        }
        let model = evidence.model;
        let mut blocking = blockers.into_iter().filter(|blocker| blockers::may_be_fact(model, *blocker));
        let cause = match blocking.next() {
            Some(blocker) => Cause::Escapes(blocker, blockers::unblocked_start(&runaway, evidence)?),
            None if runaway.along.is_empty() => {
                undecided(model, &runaway).map_or(Cause::Unchecked, Cause::Undecided)
            }
            None => walk(&runaway, evidence)?,
        };
        Some(Self { runaway, cause })
    }
}

/// Whether the rules, as the analysis sees them, are all that there is to the recursion.
fn is_as_analysed(runaway: &Runaway, evidence: &Evidence) -> bool {
    let model = evidence.model;
    let has_start = |predicate| {
        model.status(predicate).is_some_and(|status| status.role().open)
            || model.analysis.filter(predicate).is_some_and(|filter| !filter.open)
    };
    !runaway.cycle.iter().any(|clause| has_hidden_terms(&model.rule(*clause)))
        && !heads(model, runaway).any(|head| evidence.is_special(head))
        && heads(model, runaway).any(has_start)
}

fn heads(model: &Model, runaway: &Runaway) -> impl Iterator<Item = Predicate> {
    runaway.cycle.iter().flat_map(|clause| model.rule(*clause).heads()).map(|head| head.predicate)
}

/// A term of which nothing is known is lowered to a variable without a name. It may be the bound. So is `_` as the
/// field of a term that the body takes apart, which is harmless.
fn has_hidden_terms(rule: &RuleAt) -> bool {
    let is_hidden = |term: &Term| matches!(term, Term::Var(variable) if rule.text.variables.get(*variable as usize).is_none_or(Option::is_none));
    let is_exact = rule.text.statements().iter().all(|statement| !statement.has_unknown_terms);
    rule.text.clause.rules().iter().any(|each| {
        let (mut hidden, mut fields) = (0, 0);
        each.walk_terms(&mut |term| term.walk(&mut |part| hidden += usize::from(is_hidden(part))));
        for literal in each.body.iter().filter(|_| is_exact) {
            literal.walk_terms(&mut |term| {
                if let Term::Function(_, parts) = term {
                    fields += parts.iter().filter(|part| is_hidden(part)).count();
                }
            });
        }
        hidden > fields
    })
}

/// A negated predicate of the blamed rule that looks at the growing argument, and so was probably meant as its bound.
fn undecided(model: &Model, runaway: &Runaway) -> Option<Predicate> {
    model.rule(runaway.clause).text.clause.rules().iter().find_map(|rule| {
        let head = rule.head.as_ref().filter(|head| head.predicate == runaway.predicate)?;
        let growing = head.arguments[runaway.position].variables();
        let looks =
            |atom: &Atom| atom.arguments.iter().flat_map(Term::variables).any(|it| growing.contains(&it));
        rule.body.iter().find_map(|literal| match literal {
            Literal::Not(atom) if looks(atom) && !model.analysis.is_settled(atom.predicate) => {
                Some(atom.predicate)
            }
            _ => None,
        })
    })
}

/// The cause for a recursion that follows facts, unless those most likely have no cycle.
fn walk(runaway: &Runaway, evidence: &mut Evidence) -> Option<Cause> {
    let model = evidence.model;
    let is_input = |predicate: &Predicate| model.analysis.filter(*predicate).is_none();
    let only = if let [only] = runaway.along[..] { Some(only) } else { None };
    if let Some((only, edge)) = only.zip(runaway.edge) {
        let followed = Followed::new(only, edge, evidence);
        if followed.has_cycle(runaway, evidence) {
            return Some(if followed.is_guessed { Cause::GuessedCycle(only) } else { Cause::Cycle(only) });
        }
        if let Some(input) = followed.predicates().find(is_input).filter(|_| followed.is_guessed) {
            return Some(Cause::IfCyclic(Some(input)));
        }
    }
    if let Some((guess, followed)) = Followed::beside_a_guess(runaway, evidence)
        && followed.has_cycle(runaway, evidence)
    {
        return Some(Cause::GuessedCycle(guess));
    }
    // What a program derives in order to walk along it, such as an order, seldom has a cycle.
    let is_given =
        |predicate: &Predicate| is_input(predicate) || heads(model, runaway).any(|head| head == *predicate);
    (runaway.is_bounded_by_rewrite
        || runaway.along.iter().all(is_given)
        || missing_bound(model, runaway).is_some())
    .then(|| Cause::IfCyclic(only.filter(is_input)))
}

/// The bound that would end the recursion, if only missing facts hold it back.
pub(super) fn missing_bound(model: &Model, runaway: &Runaway) -> Option<HeldBack> {
    let held_back = (!runaway.is_bounded_by_rewrite).then(|| model.held_back(runaway.predicate));
    held_back.flatten().filter(|held| held.conditional.ends)
}
