//! A value that is written where it never occurs, and what was probably meant.

use dialects::Span;
use filtering::Term;

use super::site::Site;
use crate::Model;
use crate::features::diagnostics::values::{Value, Values};
use crate::lints::is_slip_among;
use crate::text::shorten;

/// Among the few values of one argument, a short name tells as much as a long one does among all names.
const MIN_LETTERS: usize = 3;

const MAX_SHOWN: usize = 4;

pub(super) struct Mismatch {
    pub written: Value,
    /// The value, or the name of its constructor, if its text was found.
    pub span: Option<Span>,
    pub values: Values,
}

impl Mismatch {
    /// `None` if the term may be among the values. `within` is the text that holds the term.
    pub fn new(model: &Model, site: &Site, written: Value, within: Span, values: &Values) -> Option<Self> {
        if !values.is_telling() || values.contains(written) {
            return None;
        }
        let (text, word) = (&site.source[within.clone()], word(model, written));
        let is_in_word = |letter: char| letter.is_alphanumeric() || "_'?\"".contains(letter);
        let is_whole = |at: &usize| {
            !text[..*at].ends_with(is_in_word) && !text[at + word.len()..].starts_with(is_in_word)
        };
        let at = text.match_indices(&word).map(|(at, _)| at).find(is_whole).filter(|_| !word.is_empty());
        let span = at.map(|at| within.start + at..within.start + at + word.len());
        Some(Self { written, span, values: values.clone() })
    }

    /// The one of the values that is a slip away, or differs only in quotes or in its number of arguments.
    pub fn meant(&self, model: &Model) -> Option<Value> {
        let written = word(model, self.written);
        let is_near = |other: &Value| {
            let meant = word(model, *other);
            let [written, meant] = [&written, &meant].map(|name| name.trim_matches('"'));
            (written == meant && !meant.is_empty())
                || (arity(*other) == arity(self.written) && is_slip_among(written, meant, MIN_LETTERS))
        };
        self.values.listed.iter().copied().filter(is_near).min_by_key(|other| word(model, *other))
    }

    /// Whether it is an integer among other values, or another value among integers.
    pub fn is_of_another_kind(&self) -> bool {
        if self.written.is_integer() { self.values.has_no_integer() } else { self.values.has_only_integers() }
    }
}

/// The text of a value, or the name of its constructor.
pub(super) fn word(model: &Model, value: Value) -> String {
    match value {
        Value::Integer(number) => model.program.notation.constant(&Term::Integer(number)),
        Value::Constant(name) => model.program.notation.constant(&Term::Constant(name)),
        Value::Function(name, _) => name.to_string(),
    }
}

pub(super) fn arity(value: Value) -> u32 {
    if let Value::Function(_, arity) = value { arity } else { 0 }
}

/// A value in backticks, with `_` for each argument of a constructor.
pub(super) fn show(model: &Model, value: Value) -> String {
    let text = match value {
        Value::Function(name, arity) => {
            model.program.notation.constructor(&name, &vec!["_".to_owned(); arity as usize], ",")
        }
        _ => word(model, value),
    };
    format!("`{}`", shorten(&text, 40))
}

/// Finishes the sentence "It is always …".
pub(super) fn describe(model: &Model, values: &Values) -> String {
    let mut shown: Vec<String> =
        values.listed.iter().take(MAX_SHOWN).map(|value| show(model, *value)).collect();
    shown.extend(values.range.map(|range| match range {
        (i64::MIN, i64::MAX) => "a number".to_owned(),
        (low, i64::MAX) => format!("a number from {low} up"),
        (i64::MIN, high) => format!("a number up to {high}"),
        (low, high) => format!("a number from {low} to {high}"),
    }));
    shown.extend(match values.listed.len().saturating_sub(MAX_SHOWN) {
        0 => None,
        1 => Some(show(model, values.listed[MAX_SHOWN])),
        more => Some(format!("one of {more} other values")),
    });
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => shown.concat(),
    }
}
