//! Two different values are a count above one, which is linear where the pairs are quadratic.
//!
//! There are two forms: the halves of the body [mirror each other](mirrored), or are [two atoms](two_atoms).
//! What is counted must not depend on the rule's head, so that the aggregate is on no cycle. No cost may depend
//! on the rule, since the grounder may find a count possible where it finds no pair.

mod groups;
mod keys;
mod mirrored;
mod two_atoms;

use dialects::{NewElement, NewFunction, NewLiteral};
use filtering::{Comparison, Order, Term, Test};

use super::Proposal;
use super::toolkit::{Part, Site, Stake};

/// The rule's cost must fall to this share, since a solver learns more from pairs than from a count.
const MAX_SHARE: f64 = 0.6;

/// What one counted atom costs, in ground rules.
const ELEMENT: f64 = 0.3;

const TITLE: &str = "Count instead of comparing pairs";

/// A comparison of two variables, or of two tuples of them, which holds only if they differ.
struct Difference<'a> {
    part: &'a Part<'a>,
    sides: [Vec<u32>; 2],
    /// It says which of the two is the smaller.
    is_ordered: bool,
}

pub(super) fn law(site: &Site) -> Option<Proposal> {
    let mut differences = site.parts.iter().filter_map(difference).filter(|_| site.can_regroup());
    differences.find_map(|it| mirrored::propose(site, &it).or_else(|| two_atoms::propose(site, &it)))
}

fn difference<'a>(part: &'a Part<'a>) -> Option<Difference<'a>> {
    let variables = |side: &Term| {
        let fields = match side {
            Term::Function(name, fields) if name.is_empty() => &fields[..],
            _ => std::slice::from_ref(side),
        };
        fields
            .iter()
            .map(|field| if let Term::Var(it) = field { Some(*it) } else { None })
            .collect::<Option<Vec<u32>>>()
    };
    let (how, [left, right]) = part.comparison()?;
    let is_alike = left.children().len() == right.children().len() && left.has_variables();
    let sides = [variables(left)?, variables(right)?];
    let is_ordered = matches!(how, Comparison::Less(_));
    (is_alike && (is_ordered || how == Comparison::NotEqual)).then_some(Difference {
        part,
        sides,
        is_ordered,
    })
}

fn more_than_one(elements: Vec<NewElement>) -> NewLiteral {
    NewLiteral::Aggregate(
        NewFunction::Count,
        elements,
        Test::less(Order::Discrete, Term::Integer(1), Term::Any),
    )
}

fn terms(variables: &[u32]) -> Vec<Term> {
    variables.iter().copied().map(Term::Var).collect()
}

/// What the rule wastes, if a rule of this cost in its place would pay.
fn waste(site: &Site, difference: &Difference, after: f64) -> Option<String> {
    let before = site.cost(&site.body(&site.parts, &[]));
    let pays = after < MAX_SHARE * before && site.is_worth(before - after, Stake::InPlace);
    let names: Vec<&str> = difference.sides[0].iter().map(|variable| site.name(*variable)).collect();
    (pays && site.can_ground_otherwise() && !site.feeds_costs()).then(|| {
        format!("this rule grounds every pair of values of `{}`; a count is linear", names.join(","))
    })
}
