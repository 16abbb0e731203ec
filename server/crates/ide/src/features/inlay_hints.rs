//! After each rule's head, its filter in that rule's variables, for as long as it is not in place.

use filtering::Formula;

use super::diagnostics::Spared;
use super::enforcement::{Enforcement, Enforcer};
use crate::model::RuleAt;
use crate::text::shorten;
use crate::{Model, Span};

/// A tooltip has this many characters of a filter.
const MAX_IN_TOOLTIP: usize = 2000;

const OR: &str = " or ";

pub struct InlayHint {
    pub offset: usize,
    pub label: String,
    /// Plain text: the whole filter, and what becomes of it.
    pub tooltip: Option<String>,
}

pub fn inlay_hints(model: &Model, file: usize, span: Span, max_length: usize) -> Vec<InlayHint> {
    let mut enforcer = Enforcer::new(model);
    let spared = Spared::new(model, Some((file, span.start)));
    let hint = |rule: RuleAt| {
        let (label, tooltip) = if model.analysis.is_needed(rule.clause) {
            let filter = filter_of(model, &rule)?;
            let enforcement = enforcer.of(rule.clause);
            // A tick sets this rule apart from those of its predicate that lack the filter. Without any, it is noise.
            let mark = match enforcement {
                Enforcement::InPlace
                    if rule.heads().any(|head| enforcer.is_still_to_push(head.predicate)) =>
                {
                    "✓ "
                }
                Enforcement::InPlace => return None,
                _ => "",
            };
            let filter = model.show_in_rule(&rule, &filter);
            let (whole, fate) = (in_lines(&shorten(&filter, MAX_IN_TOOLTIP)), fate(enforcement));
            let label = mark.to_owned() + &abridged(&filter, max_length);
            (label, format!("The outputs need only the facts with {whole}.\n{fate}"))
        } else if spared.has_rule(rule.clause) {
            return None;
        } else {
            ("not needed".to_owned(), "No output depends on what this rule derives.".to_owned())
        };
        Some(InlayHint { offset: rule.head().end, label: format!("[{label}]"), tooltip: Some(tooltip) })
    };
    let is_inside =
        |rule: &RuleAt| (span.start..=span.end).contains(&rule.head().end) && !rule.head().is_empty();
    model.rules_in(file, span.clone()).filter(is_inside).filter_map(hint).collect()
}

fn fate(enforcement: Enforcement) -> &'static str {
    match enforcement {
        Enforcement::InPlace => "This rule derives no others, but another rule for its head does.",
        Enforcement::Gained => "\"Push filters\" adds a test to this rule.",
        Enforcement::Inherited => "This rule needs no test, once those that it depends on have theirs.",
        Enforcement::Unwritten => "This is not written into the rule. Hover on the head says why.",
    }
}

/// As many whole cases or tests as fit. Where not even the first case does, the number of cases.
fn abridged(filter: &str, length: usize) -> String {
    let fits = |text: &String| text.chars().count() <= length;
    if filter.chars().count() <= length {
        return filter.to_owned();
    }
    let cases = ends_of(OR, filter);
    let cuts = if cases.is_empty() { &ends_of(", ", filter) } else { &cases };
    let starts = cuts.iter().map(|end| format!("{}…", &filter[..*end]));
    let count = || (!cases.is_empty()).then(|| format!("filter with {} cases", cases.len() + 1)).filter(fits);
    starts.take_while(fits).last().or_else(count).unwrap_or_else(|| shorten(filter, length))
}

/// Starts a new line at each `or` between two cases.
fn in_lines(filter: &str) -> String {
    let mut lines = filter.to_owned();
    for start in ends_of(OR, filter).into_iter().map(|end| end - OR.len()) {
        lines.replace_range(start..=start, "\n");
    }
    lines
}

/// The offset after each separator that stands outside brackets and strings.
fn ends_of(separator: &str, text: &str) -> Vec<usize> {
    let (mut ends, mut depth, mut is_quoted) = (Vec::new(), 0, false);
    let mut characters = text.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '"' => is_quoted = !is_quoted,
            '\\' if is_quoted => drop(characters.next()),
            _ if is_quoted => {}
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ if depth == 0 && text[at..].starts_with(separator) => ends.push(at + separator.len()),
            _ => {}
        }
    }
    ends
}

/// `None` for ⊤. A text that has several heads or instances shows what any of them needs.
fn filter_of(model: &Model, rule: &RuleAt) -> Option<Formula> {
    let mut cases = Vec::new();
    for each in rule.text.clause.rules() {
        let head = each.head.as_ref()?;
        cases.extend_from_slice(
            model.analysis.filter(head.predicate)?.formula.substitute(&head.arguments).cases(),
        );
    }
    let filter = model.analysis.simplify(&Formula::new(cases));
    (!filter.is_top() && !filter.is_bottom()).then_some(filter)
}
