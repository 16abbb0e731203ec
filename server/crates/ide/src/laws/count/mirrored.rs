//! `q(I,J), q(I,K), J != K` is `q(I,_), #count { K : q(I,K) } > 1`.
//!
//! A swap of variables must turn one half of the body into the other, and only the difference and
//! [keys](super::keys) may relate the two. The half that stays is one of the counted matches itself, so there is
//! a different one just if the count is above one. `<` says the same as `!=` unless the rest of the rule tells
//! the halves apart.

use dialects::{NewElement, NewLiteral, NewRule, RuleEdit};
use filtering::{Comparison, Term, Test};

use super::groups::binders;
use super::keys::{Key, keys};
use super::{Difference, ELEMENT, TITLE, more_than_one, terms, waste};
use crate::laws::Proposal;
use crate::laws::toolkit::{Part, Renaming, Site, Variables, bound_by, canonical};

struct Halves<'a> {
    swap: Renaming,
    /// The variables of the half that stays.
    own: Variables,
    counted: Vec<&'a Part<'a>>,
    /// The equations between the halves.
    crossing: Vec<&'a Part<'a>>,
    /// The rest of the rule says something of the half that stays, which it does not say of the other.
    tells_apart: bool,
}

pub(super) fn propose(site: &Site, difference: &Difference) -> Option<Proposal> {
    let [left, right] = &difference.sides;
    [(left, right), (right, left)].into_iter().find_map(|(kept, counted)| {
        let halves = halves(site, difference, kept, counted)?;
        rewrite(site, difference, &halves, counted)
    })
}

fn halves<'a>(site: &'a Site, difference: &Difference, kept: &[u32], counted: &[u32]) -> Option<Halves<'a>> {
    let rest: Vec<&Part> = site.others(&[difference.part]).collect();
    let atoms: Vec<&Part> =
        rest.iter().copied().filter(|part| matches!(part.plain, Some(NewLiteral::Atom(..)))).collect();
    let literals: Vec<&NewLiteral> = atoms.iter().flat_map(|part| &part.plain).collect();
    let start = Renaming::swap().matching(&terms(kept), &terms(counted))?;
    let swap = start.between(&literals, &literals, &|swap| half_of(&atoms, swap, kept).is_some())?;
    let own = half_of(&atoms, &swap, kept)?;

    let is_other = |variable: &u32| swap.moves(*variable) && !own.contains(variable);
    let with_other = rest.iter().copied().filter(|part| part.variables.iter().any(is_other));
    let (crossing, counted): (Vec<&Part>, Vec<&Part>) =
        with_other.partition(|part| part.variables.iter().any(|variable| own.contains(variable)));
    let has_mirror_image = |part: &&Part| {
        let image = part.plain.as_ref().map(|literal| canonical(&swap.literal(literal)));
        image.is_some() && rest.iter().any(|other| other.plain.as_ref().map(canonical) == image)
    };
    let in_head = site.statement.head.variables();
    let mut with_own =
        rest.iter().filter(|part| part.variables.iter().any(|variable| own.contains(variable)));
    let tells_apart = in_head.iter().any(|variable| own.contains(variable))
        || with_own.any(|part| !part.variables.iter().any(is_other) && !has_mirror_image(part));
    let holds = counted.iter().all(has_mirror_image)
        && !in_head.iter().any(is_other)
        && !(difference.is_ordered && tells_apart)
        && counted.iter().any(|part| site.is_guessed(part))
        && !counted.iter().any(|part| site.is_recursive(part));
    holds.then_some(Halves { swap, own, counted, crossing, tells_apart })
}

/// The moved variables that atoms connect with the `kept` ones, if that is just one of each swapped pair.
fn half_of(atoms: &[&Part], swap: &Renaming, kept: &[u32]) -> Option<Variables> {
    let mut own: Variables = kept.iter().copied().collect();
    for _ in atoms {
        for part in atoms {
            if part.variables.iter().any(|variable| own.contains(variable)) {
                own.extend(part.variables.iter().filter(|variable| swap.moves(**variable)));
            }
        }
    }
    let mut moved = atoms.iter().flat_map(|part| &part.variables).chain(kept).filter(|it| swap.moves(**it));
    let is_half = moved.all(|variable| own.contains(variable) != own.contains(&swap.image(*variable)));
    (is_half && kept.iter().all(|variable| swap.moves(*variable))).then_some(own)
}

fn rewrite(site: &Site, difference: &Difference, halves: &Halves, tuple: &[u32]) -> Option<Proposal> {
    let Halves { swap, own, counted, crossing, .. } = halves;
    let gone: Vec<&Part> = counted.iter().chain(crossing).copied().chain([difference.part]).collect();
    let kept: Vec<&Part> = site.others(&gone).collect();
    let bound = bound_by([], kept.iter().flat_map(|part| &part.plain));
    let inside = bound_by(bound.iter().copied(), counted.iter().flat_map(|part| &part.plain));
    let is_safe = own.is_subset(&bound)
        && gone
            .iter()
            .flat_map(|part| &part.variables)
            .all(|it| if swap.moves(*it) { &inside } else { &bound }.contains(it));
    let cases = keys(crossing, difference, swap, own).filter(|_| is_safe)?;
    if cases.len() > 1 && (!site.is_constraint() || kept.iter().any(|part| part.plain.is_none())) {
        return None;
    }

    let (whole, staying) = (site.body(&site.parts, &[]), site.cost(&site.body(kept.iter().copied(), &[])));
    let matches = site.distinct(&whole, counted.iter().flat_map(|part| part.variables.iter().copied()));
    let conditions = counted.iter().filter(|part| site.is_guessed(part)).count() - 1;
    let groups = groups(site, halves, &kept).filter(|groups| groups.cost < staying);
    let outside = groups.as_ref().map_or(staying, |groups| groups.cost);
    let after = outside + site.rules(matches * (ELEMENT + conditions.min(1) as f64));
    let waste = waste(site, difference, after * cases.len() as f64)?;

    let (editor, body) = (site.editor(), &site.statement.body);
    let computed = cases[0].iter().filter(|key| !matches!(key, Key::Written(_)));
    let names: Vec<Term> = computed.map(|_| editor.fresh("D")).collect();
    let added = |keys: &[Key]| {
        let (mut outside, mut names) = (Vec::new(), names.iter());
        let mut condition: Vec<NewLiteral> = counted.iter().map(|part| part.copy()).collect();
        for key in keys {
            match key {
                Key::Written(part) => condition.push(part.copy()),
                Key::Computed(term) => {
                    let Some(name) = names.next() else { continue };
                    let equation = |value| Test::Compare(Comparison::Equal, [name.clone(), value]);
                    outside.push(NewLiteral::Test(equation(term.clone())));
                    condition.push(NewLiteral::Test(equation(swap.term(term))));
                }
            }
        }
        outside.push(more_than_one(vec![NewElement::new(terms(tuple), condition)]));
        outside
    };
    let (half, binders) = groups.map(|groups| (groups.half, groups.binders)).unwrap_or_default();
    let mut new = binders.into_iter().chain(added(&cases[0]));
    let mut edits = Vec::new();
    // A body without its half could be left empty, so the first new literal takes the place of one.
    if half.len() == kept.len() && !half.is_empty() {
        edits.push(RuleEdit::Replace(body, half[0].index, new.next()?));
    }
    let removed = gone.iter().chain(&half[edits.len()..]);
    edits.extend(removed.map(|part| RuleEdit::Remove(body, part.index)));
    edits.extend(new.map(|literal| RuleEdit::Add(body, literal)));
    for keys in &cases[1..] {
        let copies = kept.iter().map(|part| part.copy());
        edits.push(RuleEdit::AppendRule(NewRule::new(None, copies.chain(added(keys)).collect())));
    }
    Some(site.propose(&editor, &edits, waste, TITLE))
}

/// The half that stays, where cheaper literals can [name the groups](super::groups) in its place.
struct Groups<'a> {
    half: Vec<&'a Part<'a>>,
    binders: Vec<NewLiteral>,
    /// Of the body without the count.
    cost: f64,
}

fn groups<'a>(site: &Site, halves: &Halves, kept: &[&'a Part<'a>]) -> Option<Groups<'a>> {
    if halves.tells_apart || !halves.crossing.is_empty() {
        return None;
    }
    let (half, rest): (Vec<&Part>, Vec<&Part>) =
        kept.iter().partition(|part| part.variables.iter().any(|variable| halves.own.contains(variable)));
    let binders = binders(site, &half, &rest, &halves.own)?;
    Some(Groups { cost: site.cost(&site.body(rest, &binders)), half, binders })
}
