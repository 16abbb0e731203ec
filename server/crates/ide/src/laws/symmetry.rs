//! A rule that stays the same when two variables are swapped needs only one order of them: `X != Y` is `X < Y`.
//!
//! The swap may take further variables along, but none of the head's. It holds because each instance with `X > Y`
//! is the same ground rule as its mirror image, which has `X < Y`. Without `X != Y` the rule gains `X <= Y`.

use dialects::{NewLiteral, RuleEdit};
use filtering::{Comparison, Order, Term, Test};

use super::Proposal;
use super::toolkit::{Part, Renaming, Site, Stake, bound_by};

/// Half of a rule must be this many times what an edit in place must save, since the rule remains quadratic.
const RELUCTANCE: f64 = 8.0;

pub(super) fn law(site: &Site) -> Option<Proposal> {
    let guessed: Vec<_> =
        site.parts.iter().filter(|part| site.is_guessed(part)).filter_map(Part::atom).collect();
    if !site.can_regroup() || guessed.len() < 2 {
        return None;
    }
    let plain: Vec<&Part> = site.parts.iter().filter(|part| part.plain.is_some()).collect();
    let literals: Vec<&NewLiteral> = plain.iter().flat_map(|part| &part.plain).collect();
    let (fixed, bound) = (site.variables_outside(&plain), bound_by([], literals.iter().copied()));
    let can_swap = |swap: &Renaming| {
        let mut moved =
            plain.iter().flat_map(|part| &part.variables).filter(|variable| swap.moves(**variable));
        moved.all(|variable| bound.contains(variable) && !fixed.contains(variable))
    };
    let mut pairs =
        guessed.iter().enumerate().flat_map(|(at, one)| guessed[..at].iter().map(move |other| (one, other)));
    let (swap, first) = pairs.find_map(|(one, other)| {
        let start = Renaming::swap().matching(&one.arguments, &other.arguments)?;
        let first =
            other.arguments.iter().flat_map(Term::variables).find(|variable| start.moves(*variable))?;
        Some((
            start.between(&literals, &literals, &can_swap).filter(|_| one.predicate == other.predicate)?,
            first,
        ))
    })?;

    let is_unequal = |(how, [left, right]): (Comparison, &[Term; 2])| {
        how == Comparison::NotEqual && swap.term(left) == *right && left != right
    };
    let unequal = site.parts.iter().find(|part| part.comparison().is_some_and(is_unequal));
    let body = &site.statement.body;
    let (test, index) = match unequal.and_then(|part| Some((part.index, part.comparison()?.1))) {
        Some((index, [left, right])) => {
            (Test::less(Order::Discrete, left.clone(), right.clone()), Some(index))
        }
        None => (Test::at_most(Order::Discrete, Term::Var(first), Term::Var(swap.image(first))), None),
    };
    let saving = site.cost(&site.body(&site.parts, &[])) / 2.0;
    if !site.is_worth(saving / RELUCTANCE, Stake::InPlace) || !site.can_ground_otherwise() {
        return None;
    }
    let (editor, test) = (site.editor(), NewLiteral::Test(test));
    let written = editor.show(std::slice::from_ref(&test));
    let edit = match index {
        Some(index) => RuleEdit::Replace(body, index, test),
        None => RuleEdit::Add(body, test),
    };
    let waste = format!("this rule grounds each pair twice, once in each order; `{written}` keeps one");
    Some(site.propose(&editor, &[edit], waste, format!("Ground each pair once, with `{written}`")))
}
