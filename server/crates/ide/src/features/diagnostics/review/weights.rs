//! Sums whose tuples are only their weights. An aggregate adds up a set, so equal weights count once.

use dialects::form::{Atom, Element, Head, Kind, Statement};
use dialects::{Edit, RuleText, Span, TokenKind};
use filtering::{Comparison, Literal, Term, Test};
use rustc_hash::FxHashMap;

use super::distinct::has_distinct;
use super::site::{Reviewer, Site};
use crate::lints::checks::EQUAL_WEIGHTS;
use crate::lints::{Lint, Total, Tuples, fresh_name, name_of};

/// What tells the matches of a condition apart: a variable's name, or the place of a `_`.
type Key = Result<&'static str, Span>;

pub(super) fn check(
    reviewer: &mut Reviewer,
    site: &Site,
    text: &RuleText,
    statement: &Statement,
    tuples: &Tuples,
) {
    if !tuples.adds() {
        return;
    }
    let globals = tuples.globals(statement);
    let locals = |term: &Term| {
        term.variables().into_iter().filter(|variable| !globals.contains(variable)).collect::<Vec<_>>()
    };
    for element in tuples.elements {
        let Some((weight, rest)) = element.tuple.split_first() else { continue };
        let labels = &rest[usize::from(tuples.total == Total::Cost).min(rest.len())..];
        let mut known = locals(&weight.term);
        // A constant weight with a label, as in `1,late : late(J)`, is charged once on purpose.
        if rest.iter().any(|term| !locals(&term.term).is_empty()) || (known.is_empty() && !labels.is_empty())
        {
            continue;
        }
        let atoms: Vec<&Atom> = tuples.atoms(element).collect();
        if is_identity(&weight.term, &atoms, &globals) || is_flagged(reviewer, site, element) {
            continue;
        }
        known.extend(globals.iter().copied().chain(assigned(tuples, element)));
        let keys = keys(text, &atoms, &known);
        let end = element.tuple.iter().map(|term| term.range.span().end).max().unwrap_or_default();
        if !keys.is_empty()
            && !atoms.iter().any(|atom| has_distinct(reviewer.model, atom, &weight.term, &globals))
        {
            reviewer.report(site, lint(site, text, (weight.range.span(), end), &keys, ""));
        }
    }
    if tuples.total != Total::Cost {
        check_repeats(reviewer, tuples.elements.iter().map(|element| (site, element)));
    }
}

/// All costs of a program are one set, so two statements with the same tuple are charged once.
pub(super) fn check_costs(reviewer: &mut Reviewer, sites: &[Site]) {
    let mut elements = Vec::new();
    for site in sites {
        for text in
            site.piece.rules.iter().filter(|text| matches!(text.noun, "optimisation" | "weak constraint"))
        {
            let is_maximized = site.source[text.span.clone()].starts_with("#max");
            let own = text.statements().iter().flat_map(|statement| statement.head.elements());
            elements.extend(own.map(|element| (is_maximized, site, element)));
        }
    }
    for sign in [false, true] {
        check_repeats(
            reviewer,
            elements.iter().filter(|it| it.0 == sign).map(|(_, site, element)| (*site, *element)),
        );
    }
}

/// Reports each element whose tuple is only numbers, and the same as an earlier one's.
fn check_repeats<'a>(reviewer: &mut Reviewer, elements: impl Iterator<Item = (&'a Site<'a>, &'a Element)>) {
    let mut counts: FxHashMap<Vec<&Term>, usize> = FxHashMap::default();
    for (site, element) in elements {
        let is_number = |term: &Term| matches!(term, Term::Integer(_) | Term::Parameter(_));
        let tuple: Vec<&Term> = element.tuple.iter().map(|term| &term.term).collect();
        let written: Vec<Span> =
            element.tuple.iter().map(|term| term.range.span()).filter(|it| !it.is_empty()).collect();
        let (Some(first), Some(last)) = (written.first(), written.last()) else { continue };
        let span = first.start..last.end;
        if !tuple.iter().copied().all(is_number)
            || site.source[span.clone()].contains(',')
            || *tuple[0] == Term::Integer(0)
        {
            continue;
        }
        let count = counts.entry(tuple).or_default();
        *count += 1;
        if *count > 1 && !is_flagged(reviewer, site, element) {
            let message = format!(
                "an earlier element has the tuple {} too, and equal tuples count once",
                site.quote(&span)
            );
            let edit = Edit::insert(span.end, format!(",{count}"));
            reviewer.report(
                site,
                Lint::of(&EQUAL_WEIGHTS, span, message).with_fix("Add a term that tells them apart", [edit]),
            );
        }
    }
}

/// Nemo's `total(#sum(?c)) :- cost(?i, ?c)` adds up the distinct values of `?c`.
pub(super) fn check_head(reviewer: &mut Reviewer, site: &Site, text: &RuleText, statement: &Statement) {
    if !matches!(&statement.head, Head::Derived(heads) if heads.iter().any(|head| !head.inner.is_empty())) {
        return;
    }
    let tokens = reviewer.model.dialect().lexicon.scan(&site.source[..text.head.end], text.head.start);
    let tokens: Vec<_> = tokens.filter(|token| token.is_code()).collect();
    let is_sum = |it: &&[dialects::Token]| {
        it[0].text == "#sum" && it[2].kind == TokenKind::Variable && it[3].text == ")"
    };
    let Some(weight) = tokens.windows(4).find(is_sum).map(|sum| sum[2]) else { return };
    let number = |name: &str| (0..text.variables.len() as u32).find(|it| name_of(text, *it) == Some(name));
    let (known, Some(summed)) =
        (tokens.iter().filter_map(|it| number(it.text)).collect::<Vec<_>>(), number(weight.text))
    else {
        return;
    };
    let groups: Vec<u32> = known.iter().copied().filter(|variable| *variable != summed).collect();
    let atoms: Vec<&Atom> = statement.body.positive_atoms().collect();
    let keys = keys(text, &atoms, &known);
    if !keys.is_empty() && !is_identity(&Term::Var(summed), &atoms, &groups) {
        reviewer.report(site, lint(site, text, (weight.span(), weight.span().end), &keys, " "));
    }
}

/// Whether the element has a lint from this review already.
fn is_flagged(reviewer: &Reviewer, site: &Site, element: &Element) -> bool {
    let found = reviewer.review.found.iter().rev().take(64);
    let mut own = found.filter(|(file, start, _)| (*file, *start) == (site.file, site.start));
    own.any(|(.., lint)| {
        element.tuple.first().is_some_and(|weight| weight.range.span().start == lint.problem.span.start)
    })
}

/// Whether an atom lists the weights themselves, as `chosen(N)` does in `N : chosen(N), pair(N,M)`.
fn is_identity(weight: &Term, atoms: &[&Atom], globals: &[u32]) -> bool {
    let is_fixed = |term: &Term| {
        *term != Term::Any && term.variables().iter().all(|variable| globals.contains(variable))
    };
    let lists = |atom: &&Atom| {
        let arguments = &atom.meaning.arguments;
        arguments.contains(weight) && arguments.iter().all(|term| term == weight || is_fixed(term))
    };
    weight.has_variables() && !is_fixed(weight) && atoms.iter().any(lists)
}

/// The variables that an equation of the condition gives one value.
fn assigned<'a>(tuples: &Tuples<'a>, element: &'a Element) -> impl Iterator<Item = u32> {
    tuples.condition(element).literals.iter().filter_map(|literal| match &literal.kind {
        Kind::Comparison(comparison) => match &comparison.meaning {
            Literal::Test(Test::Compare(Comparison::Equal, [Term::Var(variable), other])) => {
                (!other.has_variables()).then_some(*variable)
            }
            _ => None,
        },
        _ => None,
    })
}

/// What the atoms match besides the `known` variables. A `_` counts only in an atom that holds one of those.
fn keys(text: &RuleText, atoms: &[&Atom], known: &[u32]) -> Vec<Key> {
    let mut keys = Vec::new();
    for atom in atoms {
        let variables = atom.meaning.arguments.iter().flat_map(Term::matched);
        for name in variables.filter(|it| !known.contains(it)).filter_map(|it| name_of(text, it)) {
            keys.extend((!keys.contains(&Ok(name))).then_some(Ok(name)));
        }
    }
    if keys.is_empty() {
        let has_weight = |atom: &&&Atom| {
            atoms.len() == 1
                || atom
                    .meaning
                    .arguments
                    .iter()
                    .any(|term| known.first().is_some_and(|it| *term == Term::Var(*it)))
        };
        for atom in atoms.iter().filter(has_weight) {
            let places = atom.meaning.arguments.iter().zip(atom.text.iter().flat_map(|call| &call.arguments));
            keys.extend(places.filter(|(term, _)| **term == Term::Any).map(|(_, range)| Err(range.span())));
        }
    }
    keys
}

/// The fix adds the keys at the offset `end`, each after a comma and the `space`.
fn lint(site: &Site, text: &RuleText, (weight, end): (Span, usize), keys: &[Key], space: &str) -> Lint {
    let (mut names, mut edits) = (Vec::new(), Vec::new());
    for key in keys {
        let stem = if site.source[weight.clone()].starts_with('?') { "?key" } else { "Key" };
        let name = key.clone().map_or_else(|_| fresh_name(text, stem, &names), str::to_owned);
        edits.extend(key.clone().err().map(|span| Edit::replace(span, &*name)));
        names.push(name);
    }
    edits.push(Edit::insert(end, names.iter().flat_map(|name| [",", space, name]).collect::<String>()));
    dialects::put_in_order(&mut edits);
    let added = if keys[0].is_ok() {
        format!("`{}`", names.join("`, `"))
    } else {
        "a variable for the `_`".to_owned()
    };
    let message = format!(
        "matches with the same {} count only once; add {added} to the tuple to count each",
        site.quote(&weight)
    );
    Lint::of(&EQUAL_WEIGHTS, weight, message).with_fix(format!("Add {added} to the tuple"), edits)
}
