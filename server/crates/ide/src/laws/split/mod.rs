//! Part of a body becomes a helper, so that variables vanish before the rest is joined.
//!
//! `e(A,B), e(B,C), e(C,D)` is `two(A,C), e(C,D)` with `two(A,C) :- e(A,B), e(B,C)`. Variables also vanish into an
//! operation that is all the rest knows of them: `a(X), b(Y), c(Z), X+Y+Z > 9` is `ab(V), c(Z), V+Z > 9`.
//!
//! It holds because the helper is just a name for the part, and occurs positively. The part must bind its own
//! variables. It may repeat settled atoms of the rest, which keep it small.

mod in_place;

use dialects::form::Sign;
use dialects::{NewLiteral, NewRule, RuleEdit};
use filtering::{Atom, Comparison, Literal, Rule, Term, Test};

use super::Proposal;
use super::toolkit::{Part, Site, Stake, bound_by};

/// The rule's cost must fall to this share, and to the second where the facts in sight do not tell all sizes.
const MAX_SHARE: f64 = 0.5;
const MAX_GUESSED_SHARE: f64 = 0.35;

/// An aggregate is harder to read than the literals in it, so it must save this many times what other edits must.
const RELUCTANCE: f64 = 16.0;

/// A rule is searched for this many ways to split it.
const MAX_CANDIDATES: usize = 32;

#[derive(Clone)]
struct Split<'a> {
    vanishing: Vec<u32>,
    /// The operation that they vanish into, and the comparison that holds it.
    operation: Option<(&'a Term, &'a Part<'a>)>,
    moved: Vec<&'a Part<'a>>,
    repeated: Vec<&'a Part<'a>>,
}

pub(super) fn law(site: &Site) -> Option<Proposal> {
    let guessed = site.parts.iter().filter(|part| site.is_guessed(part)).count();
    if !site.can_regroup() || site.parts.len() < 3 || guessed < 2 {
        return None;
    }
    let splits: Vec<Split> = candidates(site).take(MAX_CANDIDATES).flat_map(|it| splits(site, it)).collect();
    let whole = splits.first().map(|_| site.body(&site.parts, &[]))?;
    let before = site.cost(&whole);
    let share =
        if site.model.analysis.estimator().size(&whole).is_known { MAX_SHARE } else { MAX_GUESSED_SHARE };
    let costs = splits
        .iter()
        .filter(|_| site.is_worth(before, Stake::InPlace))
        .map(|split| (split.cost(site, &whole), split));
    let mut paying: Vec<(f64, &Split)> = costs.filter(|(after, _)| *after < share * before).collect();
    paying.sort_by(|one, other| one.0.total_cmp(&other.0));
    let propose = |(after, split): (f64, &Split)| {
        let with_helper = site.is_worth(before - after, Stake::Helper).then(|| split.propose(site)).flatten();
        with_helper.or_else(|| {
            in_place::propose(site, split)
                .filter(|_| site.is_worth((before - after) / RELUCTANCE, Stake::InPlace))
        })
    };
    paying.into_iter().find_map(propose).filter(|_| site.can_ground_otherwise())
}

/// Each variable by itself, and those of each operation in a comparison.
fn candidates<'a>(site: &'a Site) -> impl Iterator<Item = Split<'a>> {
    fn operations(term: &Term) -> Vec<&Term> {
        let own = (matches!(term, Term::Apply(..)) && term.variables().len() > 1).then_some(term);
        term.children().iter().flat_map(operations).chain(own).collect()
    }
    let candidate =
        |vanishing, operation| Split { vanishing, operation, moved: Vec::new(), repeated: Vec::new() };
    let comparisons = site.parts.iter().filter_map(|part| Some((part, part.comparison()?.1)));
    let computed = comparisons.flat_map(move |(part, sides)| {
        sides.iter().flat_map(operations).map(move |term| candidate(term.variables(), Some((term, part))))
    });
    (0..site.rule.text.variables.len() as u32)
        .map(move |variable| candidate(vec![variable], None))
        .chain(computed)
}

/// Moves the literals that have the variables, and the tests that need no further one. The second of the two
/// splits repeats the settled atoms that narrow them.
fn splits<'a>(site: &'a Site, candidate: Split<'a>) -> Vec<Split<'a>> {
    let others = || {
        site.parts.iter().filter(|part| candidate.operation.is_none_or(|(_, host)| host.index != part.index))
    };
    let vanishes = |part: &Part| part.variables.iter().any(|variable| candidate.vanishing.contains(variable));
    let bound = bound_by([], others().filter(|part| vanishes(part)).flat_map(|part| &part.plain));
    let is_covered = |part: &Part| part.plain.is_some() && part.variables.iter().all(|it| bound.contains(it));
    let narrows = |part: &Part| !site.is_guessed(part) && part.variables.iter().any(|it| bound.contains(it));
    let moved = others().filter(|part| vanishes(part) || (is_covered(part) && narrows(part))).collect();
    let split = Split { moved, ..candidate.clone() };
    let is_split = split.moved.len() > 1
        && split.moved.iter().all(|part| is_covered(part))
        && split.moved.iter().any(|part| part.atom().is_some())
        && site.others(&split.moved).any(|part| site.is_guessed(part))
        && split.vanishing.iter().all(|it| bound.contains(it) && !split.outside(site).contains(it));
    if !is_split {
        return Vec::new();
    }
    let repeated: Vec<&Part> =
        site.others(&split.moved).filter(|part| narrows(part) && part.is_pattern()).collect();
    let narrowed = (!repeated.is_empty()).then(|| Split { repeated, ..split.clone() });
    [split].into_iter().chain(narrowed).collect()
}

impl Split<'_> {
    /// The comparison with this term in the place of the operation.
    fn host(&self, value: &Term) -> Option<NewLiteral> {
        fn replace(term: &Term, operation: &Term, value: &Term) -> Term {
            let all = |terms: &[Term]| terms.iter().map(|term| replace(term, operation, value)).collect();
            match term {
                _ if term == operation => value.clone(),
                Term::Apply(operator, operands) => Term::Apply(*operator, all(operands)),
                Term::Function(name, fields) => Term::Function(*name, all(fields)),
                _ => term.clone(),
            }
        }
        let (operation, host) = self.operation?;
        Some(host.plain.as_ref()?.map(&|term| replace(term, operation, value)))
    }

    fn gone(&self) -> Vec<&Part<'_>> {
        self.moved.iter().copied().chain(self.operation.map(|(_, host)| host)).collect()
    }

    /// The variables of all that stays.
    fn outside(&self, site: &Site) -> Vec<u32> {
        let in_host = self.host(&Term::Any).map(|host| host.variables()).unwrap_or_default();
        [site.variables_outside(&self.gone()), in_host].concat()
    }

    /// The helper's arguments, but for the operation's value.
    fn shared(&self, site: &Site) -> Vec<u32> {
        let (outside, mut shared) = (self.outside(site), Vec::new());
        for variable in self.moved.iter().flat_map(|part| &part.variables).filter(|it| outside.contains(it)) {
            shared.extend((!shared.contains(variable)).then_some(*variable));
        }
        shared
    }

    /// The variables that only the helper's body has.
    fn lost(&self, site: &Site) -> impl Iterator<Item = u32> {
        let shared = self.shared(site);
        self.moved.iter().flat_map(|part| part.variables.clone()).filter(move |it| !shared.contains(it))
    }

    fn assignment(&self, value: &Term) -> Option<NewLiteral> {
        Some(NewLiteral::Test(Test::Compare(Comparison::Equal, [value.clone(), self.operation?.0.clone()])))
    }

    fn cost(&self, site: &Site, whole: &[Literal]) -> f64 {
        let value = Term::Var(site.rule.text.variables.len() as u32);
        let helper = Atom::new(
            "",
            self.shared(site).into_iter().map(Term::Var).chain(self.operation.map(|_| value.clone())),
        );
        let body =
            site.body(self.repeated.iter().chain(&self.moved).copied(), self.assignment(&value).as_slice());
        let definition = Rule::new(helper.clone(), body);
        let mut estimator = site.model.analysis.estimator();
        estimator.define(&definition);

        let call: Vec<_> =
            [NewLiteral::Atom(Sign::Positive, helper)].into_iter().chain(self.host(&value)).collect();
        let rest = site.survey.cost(&estimator, &site.body(site.others(&self.gone()), &call));
        // The estimate takes the helper to be independent of the rest, and so may promise more than vanishing can give.
        let values =
            self.operation.map_or(1.0, |(term, _)| estimator.distinct(whole, std::slice::from_ref(term)));
        let least = site.cost(whole) * values / site.distinct(whole, self.lost(site)).max(1.0);
        site.cost(&definition.body) + rest.max(least)
    }

    fn names(&self, site: &Site) -> String {
        let mut names: Vec<&str> = self.vanishing.iter().map(|variable| site.name(*variable)).collect();
        names.dedup();
        names.join(" and ")
    }

    fn waste(&self, site: &Site) -> String {
        let names = self.names(site).replace(" and ", "` and `");
        format!("this rule is grounded again for each value of `{names}`, which only part of its body needs")
    }

    fn propose(&self, site: &Site) -> Option<Proposal> {
        let atoms = self.moved.iter().filter_map(|part| part.atom());
        let mut words: Vec<&str> = atoms.map(|atom| site.word(atom.predicate)).take(2).collect();
        words.dedup();
        let stem = match (&words[..], self.operation) {
            ([only], None) => format!("{only}_joined"),
            ([only], Some(_)) => format!("{only}_combined"),
            _ => words.join("_"),
        };
        let (editor, body, names) = (site.editor(), &site.statement.body, self.names(site));
        let value = editor.fresh("V");
        let arguments =
            [self.shared(site), self.operation.map(|_| value.variables()).unwrap_or_default()].concat();
        let purpose = format!("Joined ahead, so that the rule below is not grounded for each {names}.");
        let helper = site.helper(&editor, &stem, &arguments, &purpose)?;

        let copies = self.repeated.iter().chain(&self.moved).map(|part| part.copy());
        let definition =
            NewRule::new(Some(helper.atom.clone()), copies.chain(self.assignment(&value)).collect());
        let call = NewLiteral::Atom(Sign::Positive, helper.atom.clone());
        let mut edits = vec![RuleEdit::Declare(&helper), RuleEdit::AddRule(definition)];
        edits.push(RuleEdit::Replace(body, self.moved[0].index, call));
        edits.extend(self.moved[1..].iter().map(|part| RuleEdit::Remove(body, part.index)));
        edits.extend(
            self.operation
                .zip(self.host(&value))
                .map(|((_, host), new)| RuleEdit::Replace(body, host.index, new)),
        );
        Some(site.propose(
            &editor,
            &edits,
            self.waste(site),
            format!("Move the part with {names} into a helper"),
        ))
    }
}
