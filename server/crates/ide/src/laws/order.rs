//! A comparison of two guessed values becomes a chain over the values in order.
//!
//! `at(I,S), at(J,T), S >= T` is `at_from(I,T), at(J,T)`, where `at_from(I,V)` says that `at(I,S)` holds for some
//! `S >= V`. Each link of the chain steps to the next smaller value, so it is linear.
//!
//! `S` must occur nowhere else, and both variables must take their values from one settled domain.

use dialects::form::Sign;
use dialects::{Editor, NewElement, NewFunction, NewLiteral, NewRule, RuleEdit};
use filtering::{Atom, Comparison, Order, Term, Test};

use super::Proposal;
use super::toolkit::{Domain, Part, Site, Stake, domain};

/// The rule's cost must fall to this share.
const MAX_SHARE: f64 = 0.4;

struct Chain<'a> {
    comparison: &'a Part<'a>,
    source: &'a Part<'a>,
    /// The variable of the source that is compared, and the one that it is compared with.
    value: u32,
    limit: u32,
    /// The value is the larger of the two, so the chain runs downwards.
    descends: bool,
    is_strict: bool,
    domain: Domain,
}

pub(super) fn law(site: &Site) -> Option<Proposal> {
    let comparisons = site.parts.iter().filter(|_| site.can_regroup());
    let mut chains =
        comparisons.flat_map(|part| [true, false].map(|descends| chain(site, part, descends))).flatten();
    chains.find_map(|chain| rewrite(site, &chain))
}

fn chain<'a>(site: &'a Site, comparison: &'a Part<'a>, descends: bool) -> Option<Chain<'a>> {
    let (how @ (Comparison::Less(_) | Comparison::LessOrEqual(_)), [Term::Var(low), Term::Var(high)]) =
        comparison.comparison()?
    else {
        return None;
    };
    let (value, limit) = if descends { (*high, *low) } else { (*low, *high) };
    let source = site.parts.iter().find(|part| part.atom().is_some() && part.mentions(value))?;
    let is_alone = site.variables_outside(&[comparison]).iter().filter(|it| **it == value).count() == 1;
    if !source.is_pattern()
        || !is_alone
        || source.mentions(limit)
        || !site.is_guessed(source)
        || site.is_recursive(source)
    {
        return None;
    }
    let domains = |part: &Part, variable| {
        let atom = part.atom()?;
        Some(domain(
            site.survey,
            atom.predicate,
            atom.arguments.iter().position(|it| *it == Term::Var(variable))?,
        ))
    };
    let of_limit: Vec<Domain> = site.parts.iter().filter_map(|part| domains(part, limit)).flatten().collect();
    let domain = domains(source, value)?.into_iter().find(|domain| of_limit.contains(domain))?;
    Some(Chain {
        comparison,
        source,
        value,
        limit,
        descends,
        is_strict: matches!(how, Comparison::Less(_)),
        domain,
    })
}

fn rewrite(site: &Site, chain: &Chain) -> Option<Proposal> {
    let &Chain { comparison, source, value, limit, descends, is_strict, .. } = chain;
    let outside = site.variables_outside(&[comparison, source]);
    let mut arguments: Vec<u32> =
        source.variables.iter().copied().filter(|it| outside.contains(it)).collect();
    arguments.sort_unstable();
    arguments.dedup();
    arguments.push(value);

    let (whole, own) = (site.body(&site.parts, &[]), site.body([source], &[]));
    let before = site.cost(&whole);
    let links = arguments.iter().map(|variable| site.distinct(&own, [*variable])).product::<f64>();
    let after = 2.0 * before / site.distinct(&own, [value]).max(1.0) + site.cost(&own) + site.rules(links);
    if after > MAX_SHARE * before
        || !site.is_worth(before - after, Stake::Helper)
        || !site.can_ground_otherwise()
    {
        return None;
    }

    let (editor, body, word) = (site.editor(), &site.statement.body, site.word(source.atom()?.predicate));
    let (suffix, relation) = match (descends, is_strict) {
        (true, false) => ("from", "at least"),
        (true, true) => ("above", "above"),
        (false, false) => ("up_to", "at most"),
        (false, true) => ("below", "below"),
    };
    let purpose = format!("The value of `{word}` is {relation} the last argument.");
    let helper = site.helper(&editor, &format!("{word}_{suffix}"), &arguments, &purpose)?;
    let with_last = |last: &Term| {
        let keys = helper.atom.arguments[..arguments.len() - 1].iter().cloned();
        Atom { arguments: keys.chain([last.clone()]).collect(), ..helper.atom.clone() }
    };
    let holds = |atom: Atom| NewLiteral::Atom(Sign::Positive, atom);
    let (next, step) = step(&editor, chain);
    let link = |from: NewLiteral| NewRule::new(Some(with_last(&next)), [&[from], &step[..]].concat());
    let first = if is_strict {
        link(source.copy())
    } else {
        NewRule::new(Some(helper.atom.clone()), vec![source.copy()])
    };
    let edits = [
        RuleEdit::Declare(&helper),
        RuleEdit::AddRule(first),
        RuleEdit::AddRule(link(holds(helper.atom.clone()))),
        RuleEdit::Replace(body, source.index, holds(with_last(&Term::Var(limit)))),
        RuleEdit::Remove(body, comparison.index),
    ];
    let (value, limit) = (site.name(value), site.name(limit));
    let waste = format!(
        "this rule grounds every pair of `{value}` and `{limit}`; a chain over their values is linear"
    );
    Some(site.propose(&editor, &edits, waste, "Compare through a chain of values"))
}

/// The neighbour of the chain's value in its domain, and the literals that give it.
fn step(editor: &Editor, chain: &Chain) -> (Term, Vec<NewLiteral>) {
    let value = Term::Var(chain.value);
    let beyond = |next: &Term| {
        let (low, high) = if chain.descends { (next, &value) } else { (&value, next) };
        NewLiteral::Test(Test::less(Order::Discrete, low.clone(), high.clone()))
    };
    match &chain.domain {
        Domain::Between(low, _) if chain.descends => (value.clone().shifted(-1), vec![beyond(low)]),
        Domain::Between(_, high) => (value.clone().shifted(1), vec![beyond(high)]),
        Domain::Of(predicate) => {
            let (next, other) = (editor.fresh("Next"), editor.fresh("V"));
            let within =
                |term: &Term| NewLiteral::Atom(Sign::Positive, Atom::new(&predicate.name, [term.clone()]));
            let function = if chain.descends { NewFunction::Max } else { NewFunction::Min };
            let nearest = NewElement::new(vec![other.clone()], vec![within(&other), beyond(&other)]);
            let is_next = Test::Compare(Comparison::Equal, [next.clone(), Term::Any]);
            // Nothing has a greatest or least value too, and the domain may hold that.
            let strictly = chain.is_strict.then(|| beyond(&next));
            let literals = [NewLiteral::Aggregate(function, vec![nearest], is_next), within(&next)];
            (next, literals.into_iter().chain(strictly).collect())
        }
    }
}
