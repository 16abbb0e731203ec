//! Part of a body becomes a helper, so that a variable vanishes before the rest is joined.
//!
//! `e(A,B), e(B,C), e(C,D)` is `two(A,C), e(C,D)` with `two(A,C) :- e(A,B), e(B,C)`. It holds because the helper is
//! just a name for the part, and occurs positively. The part must bind its own variables.

use dialects::form::Sign;
use dialects::{NewLiteral, NewRule, RuleEdit};
use filtering::{Atom, Rule, Term};

use super::Proposal;
use super::toolkit::{Part, Site, Stake, bound_by};

/// The rule's cost must fall to this share. The estimate of a long join is rough, so the margin is wide.
const MAX_SHARE: f64 = 0.35;

struct Split<'a> {
    vanishing: u32,
    moved: Vec<&'a Part<'a>>,
    /// The helper's arguments.
    shared: Vec<u32>,
    cost: f64,
}

pub(super) fn law(site: &Site) -> Option<Proposal> {
    if !site.can_regroup()
        || site.parts.len() < 3
        || site.parts.iter().filter(|it| site.is_guessed(it)).count() < 2
    {
        return None;
    }
    let before = site.cost(&site.body(&site.parts, &[]));
    if !site.is_worth(before, Stake::Helper) {
        return None;
    }
    let splits = (0..site.rule.text.variables.len() as u32).filter_map(|variable| split(site, variable));
    let Split { vanishing, moved, shared, cost } =
        splits.min_by(|one, other| one.cost.total_cmp(&other.cost))?;
    if cost > MAX_SHARE * before
        || !site.is_worth(before - cost, Stake::Helper)
        || !site.can_ground_otherwise()
    {
        return None;
    }

    let mut words: Vec<&str> =
        moved.iter().filter_map(|part| part.atom()).map(|atom| site.word(atom.predicate)).collect();
    words.truncate(2);
    let stem = if words.len() == 2 && words[0] != words[1] {
        words.join("_")
    } else {
        format!("{}_joined", words[0])
    };
    let (editor, body, name) = (site.editor(), &site.statement.body, site.name(vanishing));
    let purpose = format!("Holds for some {name}, so that the next rule is not grounded for each {name}.");
    let helper = site.helper(&editor, &stem, &shared, &purpose)?;
    let definition = NewRule::new(Some(helper.atom.clone()), moved.iter().map(|part| part.copy()).collect());
    let call = RuleEdit::Replace(body, moved[0].index, NewLiteral::Atom(Sign::Positive, helper.atom.clone()));
    let mut edits = vec![RuleEdit::Declare(&helper), RuleEdit::AddRule(definition), call];
    edits.extend(moved[1..].iter().map(|part| RuleEdit::Remove(body, part.index)));
    let waste =
        format!("this rule is grounded again for each value of `{name}`, which only part of its body needs");
    Some(site.propose(&editor, &edits, waste, format!("Move the part with `{name}` into a helper")))
}

/// Moves the literals that have the variable, and the tests that need no further one.
fn split<'a>(site: &'a Site, vanishing: u32) -> Option<Split<'a>> {
    let own: Vec<&Part> = site.parts.iter().filter(|part| part.mentions(vanishing)).collect();
    let bound = bound_by([], own.iter().flat_map(|part| &part.plain));
    let is_covered = |part: &Part| part.plain.is_some() && part.variables.iter().all(|it| bound.contains(it));
    let goes = |part: &&Part| {
        part.mentions(vanishing) || (is_covered(part) && !site.is_guessed(part) && !part.variables.is_empty())
    };
    let moved: Vec<&Part> = site.parts.iter().filter(goes).collect();
    let outside = site.variables_outside(&moved);
    let is_split = moved.len() > 1
        && moved.iter().all(|part| is_covered(part))
        && moved.iter().any(|part| part.atom().is_some())
        && site.others(&moved).any(|part| site.is_guessed(part))
        && !outside.contains(&vanishing);
    if !is_split {
        return None;
    }
    let mut shared: Vec<u32> =
        moved.iter().flat_map(|part| &part.variables).copied().filter(|it| outside.contains(it)).collect();
    shared.sort_unstable();
    shared.dedup();

    let helper = Atom::new("", shared.iter().copied().map(Term::Var));
    let definition = Rule::new(helper.clone(), site.body(moved.iter().copied(), &[]));
    let mut estimator = site.model.analysis.estimator();
    estimator.define(&definition);
    let rest = site.body(site.others(&moved), &[NewLiteral::Atom(Sign::Positive, helper)]);
    let cost = site.cost(&definition.body) + site.survey.cost(&estimator, &rest);
    Some(Split { vanishing, moved, shared, cost })
}
