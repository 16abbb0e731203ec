//! `a(X), b(Y), X != Y` is `a(_), b(_), #count { X : a(X); Y : b(Y) } > 1`.
//!
//! `X` and `Y` must occur nowhere else. Two sets that are not empty have two different values between them just
//! if their union has more than one.

use dialects::{NewElement, RuleEdit};
use filtering::Term;

use super::{Difference, ELEMENT, TITLE, more_than_one, terms, waste};
use crate::laws::Proposal;
use crate::laws::toolkit::{Part, Site, substitution};

/// What one counted value costs beside its atoms, in ground rules: each set gives it a rule.
const SHARED_VALUE: f64 = 0.8;

pub(super) fn propose(site: &Site, difference: &Difference) -> Option<Proposal> {
    let elsewhere = site.variables_outside(&[difference.part]);
    let is_single = |variable: &u32| elsewhere.iter().filter(|other| *other == variable).count() == 1;
    let source = |side: &Vec<u32>| {
        let binds_side = |part: &&Part| {
            let matched: Vec<u32> =
                part.atom().iter().flat_map(|atom| atom.arguments.iter().flat_map(Term::matched)).collect();
            side.iter().all(|variable| matched.contains(variable) && is_single(variable))
        };
        site.parts.iter().find(binds_side).filter(|part| site.is_guessed(part) && !site.is_recursive(part))
    };
    let [left, right] = difference.sides.each_ref().map(source);
    let atoms = [left?, right?];
    if difference.is_ordered || atoms[0].index == atoms[1].index {
        return None;
    }

    let erased = |part: &&Part| {
        let matched: Vec<u32> = part.atom()?.arguments.iter().flat_map(Term::matched).collect();
        let erase = substitution(|it| (matched.contains(&it) && is_single(&it)).then_some(Term::Any));
        Some(part.plain.as_ref()?.map(&erase))
    };
    let erased: Vec<_> = atoms.iter().map(erased).collect::<Option<_>>()?;
    let staying = site.body(site.others(&[atoms[0], atoms[1], difference.part]), &erased);
    let groups =
        atoms.iter().flat_map(|part| &part.variables).copied().filter(|variable| !is_single(variable));
    let (groups, whole): (Vec<u32>, _) = (groups.collect(), site.body(&site.parts, &[]));
    let cost = |part: &&Part| {
        let elements = site.distinct(&whole, groups.iter().chain(&part.variables).copied());
        site.cost(&site.body([*part], &[])) + site.rules(elements * (ELEMENT + SHARED_VALUE))
    };
    let waste = waste(site, difference, 3.0 * site.cost(&staying) + atoms.iter().map(cost).sum::<f64>())?;

    let body = &site.statement.body;
    let element = |(part, side): (&&Part, &Vec<u32>)| NewElement::new(terms(side), vec![part.copy()]);
    let count = more_than_one(atoms.iter().zip(&difference.sides).map(element).collect());
    let mut edits = vec![RuleEdit::Replace(body, difference.part.index, count)];
    edits.extend(atoms.iter().zip(erased).map(|(part, atom)| RuleEdit::Replace(body, part.index, atom)));
    Some(site.propose(&site.editor(), &edits, waste, TITLE))
}
