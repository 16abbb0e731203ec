//! Reads an equation between two halves of a body as "both have the same key".
//!
//! `I-J = K-L` has the key `I-J`, and so has `I-K = J-L`. `|I-K| = |J-L|` holds in two cases: `I-J` or `I+J` agrees.

use filtering::{Comparison, Term};

use super::Difference;
use crate::laws::toolkit::{Part, Renaming, Sum, Variables, is_arithmetic};

#[derive(Clone)]
pub(super) enum Key<'a> {
    /// It equates a variable with its mirror image, so it can be kept as it is.
    Written(&'a Part<'a>),
    /// A term over the variables of the half that stays.
    Computed(Term),
}

/// The keys of each case in which all the equations hold. There are at most two cases.
pub(super) fn keys<'a>(
    equations: &[&'a Part<'a>],
    difference: &Difference,
    swap: &Renaming,
    own: &Variables,
) -> Option<Vec<Vec<Key<'a>>>> {
    let mut cases = vec![Vec::new()];
    for part in equations {
        let choices = choices(part, difference, swap, own)?;
        let extended = |case: &Vec<Key<'a>>| {
            choices.iter().map(|key| [&case[..], std::slice::from_ref(key)].concat()).collect::<Vec<_>>()
        };
        cases = Some(cases.iter().flat_map(extended).collect::<Vec<_>>()).filter(|cases| cases.len() <= 2)?;
    }
    Some(cases)
}

fn choices<'a>(
    part: &'a Part<'a>,
    difference: &Difference,
    swap: &Renaming,
    own: &Variables,
) -> Option<Vec<Key<'a>>> {
    let (Comparison::Equal, [left, right]) = part.comparison()? else { return None };
    let is_own = |term: &Term| {
        term.variables().iter().all(|variable| own.contains(variable) || !swap.moves(*variable))
    };
    if let Some(key) =
        [left, right].into_iter().find(|side| is_own(side)).filter(|_| swap.term(left) == *right)
    {
        return Some(vec![if matches!(key, Term::Var(_)) {
            Key::Written(part)
        } else {
            Key::Computed(key.clone())
        }]);
    }
    let sums = match (magnitude(left, difference), magnitude(right, difference)) {
        (Some(left), Some(right)) => vec![Sum::of(left).plus(right, -1), Sum::of(left).plus(right, 1)],
        _ if is_arithmetic(left) && is_arithmetic(right) => vec![Sum::of(left).plus(right, -1)],
        _ => return None,
    };
    let key = |sum: Sum| {
        let half = Sum(sum.0.clone().into_iter().filter(|(summand, _)| is_own(summand)).collect());
        // A key of one summand would have a value where the equation has none.
        let key = half.written().or_else(|| half.negated().written()).filter(|_| half.0.len() > 1)?;
        let whole = Sum::of(&key).plus(&swap.term(&key), -1);
        let is_key = half.0.keys().all(|summand| swap.term(summand) != *summand)
            && (whole == sum || whole.negated() == sum);
        is_key.then_some(Key::Computed(key))
    };
    sums.into_iter().map(key).collect()
}

/// The `t` for which the term is `|t|`. `Y-X` is its own magnitude where `X < Y`.
fn magnitude<'t>(term: &'t Term, difference: &Difference) -> Option<&'t Term> {
    let Term::Apply(operator, operands) = term else { return None };
    match (operator.name.as_str(), &operands[..], &difference.sides) {
        ("abs", [operand], _) => Some(operand),
        ("-", [Term::Var(high), Term::Var(low)], [smaller, larger]) if difference.is_ordered => {
            (smaller[..] == [*low] && larger[..] == [*high]).then_some(term)
        }
        _ => None,
    }
}
