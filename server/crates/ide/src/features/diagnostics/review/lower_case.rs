//! Constants that were meant as variables: `below(a,b) :- level(a), level(b).`

use dialects::form::Head;
use dialects::{Edit, RuleText, Span};
use filtering::Symbol;

use super::mismatch::Mismatch;
use super::site::{Reviewer, Site};
use crate::features::diagnostics::values::Value;
use crate::lints::checks::IMPOSSIBLE_ATOM;
use crate::lints::{Lint, is_parameter};

/// Those of the names that cannot occur where they stand, and that look like variables of the rule.
pub(super) fn variables(
    reviewer: &Reviewer,
    site: &Site,
    text: &RuleText,
    mismatches: &[&Mismatch],
) -> Vec<Symbol> {
    let model = reviewer.model;
    let has_variables = text.variables.iter().any(Option::is_some);
    let is_variable = |mismatch: &&Mismatch| {
        let Value::Constant(name) = mismatch.written else { return None };
        let count = occurrences(site, text, name).count();
        if count == 0 || !name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_') {
            return None;
        }
        let is_spelled_so = |known: &Symbol| known.trim_start_matches('?').eq_ignore_ascii_case(&name);
        // Among numbers, a name may also be a limit that is set from outside.
        let may_be_limit = mismatch.values.has_only_integers()
            && model.program.notation.names_may_be_integers()
            && (has_variables || mismatch.values.range.is_some_and(|(_, high)| high == i64::MAX));
        let is_like_values = mismatch
            .values
            .listed
            .iter()
            .any(|value| matches!(value, Value::Constant(it) if it.len() == name.len()));
        let is_repeated = count > 1 && mismatch.meant(model).is_none() && (is_short(&name) || !has_variables);
        let is_lone_letter = is_customary(&name) && !is_like_values && !mismatch.values.has_only_integers();
        let is_elsewhere_a_number = is_parameter(&model.program, name) && count == 1;
        (text.variables.iter().flatten().any(is_spelled_so) && !is_elsewhere_a_number
            || !may_be_limit && (is_repeated || is_lone_letter))
            .then_some(name)
    };
    let mut names: Vec<Symbol> = mismatches.iter().filter_map(is_variable).collect();
    // Once one name is a variable, so is each short one that the rule repeats, such as a limit's look-alike.
    let is_alike = |name: &Symbol| is_short(name) && occurrences(site, text, *name).count() > 1;
    if !names.is_empty() && !has_variables {
        let written = site.constants().map(|(name, _)| name);
        names.extend(written.filter(|name| {
            is_alike(name) && !reviewer.constants.is_set(*name) && is_only_a_guess(*name, mismatches)
        }));
    }
    names.sort_unstable();
    names.dedup();
    names
}

/// `x`, `y` and `z` are variables by custom. Another name is one only if it cannot occur where it stands.
fn is_only_a_guess(name: Symbol, mismatches: &[&Mismatch]) -> bool {
    is_customary(&name) || mismatches.iter().any(|mismatch| mismatch.written == Value::Constant(name))
}

/// `path(x,y) :- edge(x,y).`, where nothing is known of `edge`: a rule without variables that passes on `x`, `y` or `z`.
pub(super) fn in_inputs(reviewer: &mut Reviewer, site: &Site, text: &RuleText) -> Option<Lint> {
    let statement = text.statements().first().filter(|_| text.variables.iter().all(Option::is_none))?;
    let is_passed_on = |name: &Symbol| {
        let mut places = occurrences(site, text, *name).map(|span| text.head.contains(&span.start));
        is_customary(name) && places.next() == Some(true) && places.any(|is_in_head| !is_in_head)
    };
    let mut names: Vec<Symbol> = site.constants().map(|(name, _)| name).filter(is_passed_on).collect();
    names.sort_unstable();
    names.dedup();
    let is_input = |atom: &&dialects::form::Atom| {
        let status = reviewer.model.status(atom.meaning.predicate);
        !atom.meaning.arguments.is_empty()
            && status.is_none_or(|status| status.facts.is_none())
            && reviewer.model.analysis.filter(atom.meaning.predicate).is_none()
    };
    statement.body.positive_atoms().find(is_input)?;
    if names.is_empty()
        || names.iter().any(|name| reviewer.constants.is_set(*name))
        || matches!(statement.head, Head::Observed(_))
    {
        return None;
    }
    let repeated =
        site.constants().map(|(name, _)| name).filter(|name| is_customary(name) && !names.contains(name));
    names.extend(repeated.collect::<std::collections::BTreeSet<_>>());
    let span = occurrences(site, text, names[0]).next()?.clone();
    Some(with_advice(
        reviewer,
        site,
        text,
        (span, "this rule applies to one atom at most".to_owned()),
        &names,
    ))
}

/// `span` is that of a literal which holds one of the names.
pub(super) fn lint(
    reviewer: &Reviewer,
    site: &Site,
    text: &RuleText,
    span: Span,
    names: &[Symbol],
    is_negated: bool,
) -> Lint {
    let verdict =
        format!("{} {}", site.quote(&span), if is_negated { "always holds" } else { "can never hold" });
    with_advice(reviewer, site, text, (span, verdict), names)
}

fn with_advice(
    reviewer: &Reviewer,
    site: &Site,
    text: &RuleText,
    (span, verdict): (Span, String),
    names: &[Symbol],
) -> Lint {
    let spell = |name: &Symbol| {
        let known = text
            .variables
            .iter()
            .flatten()
            .find(|known| known.trim_start_matches('?').eq_ignore_ascii_case(name));
        let (first, rest) = name.split_at(1);
        known.map_or_else(|| reviewer.model.program.notation.variable(first) + rest, Symbol::to_string)
    };
    let list = |spell: &dyn Fn(&Symbol) -> String| {
        names.iter().map(|name| format!("`{}`", spell(name))).collect::<Vec<_>>().join(" and ")
    };
    let (written, meant) = (list(&Symbol::to_string), list(&spell));
    let message = match names.len() {
        1 => format!("{verdict}: {written} is a constant; did you mean the variable {meant}?"),
        _ => format!("{verdict}: {written} are constants; did you mean the variables {meant}?"),
    };
    let places =
        site.constants().filter(|(name, span)| names.contains(name) && text.span.contains(&span.start));
    let mut edits: Vec<Edit> = places.map(|(name, span)| Edit::replace(span.clone(), spell(&name))).collect();
    dialects::put_in_order(&mut edits);
    edits.dedup();
    Lint::of(&IMPOSSIBLE_ATOM, span, message).with_fix(format!("Change to {meant}"), edits)
}

fn occurrences<'a>(site: &Site<'a>, text: &RuleText, name: Symbol) -> impl Iterator<Item = &'a Span> {
    let own = site.constants().filter(move |(other, span)| *other == name && text.span.contains(&span.start));
    own.map(|(_, span)| span)
}

/// A letter, perhaps with a number.
fn is_short(name: &str) -> bool {
    name.trim_end_matches(|letter: char| letter.is_ascii_digit()).len() == 1
}

fn is_customary(name: &str) -> bool {
    is_short(name) && name.starts_with(['x', 'y', 'z'])
}
