//! After each rule's head, its filter in that rule's variables.

use filtering::Formula;

use crate::model::RuleAt;
use crate::text::shorten;
use crate::{Model, Span};

pub struct InlayHint {
    pub offset: usize,
    pub label: String,
    /// The whole filter, if the label is only its start.
    pub tooltip: Option<String>,
}

pub fn inlay_hints(model: &Model, file: usize, span: Span, max_length: usize) -> Vec<InlayHint> {
    let hint = |rule: RuleAt| {
        let filter = filter_of(model, &rule)?;
        let label = shorten(&filter, max_length);
        let tooltip = (label != filter).then(|| shorten(&filter, 2000));
        Some(InlayHint { offset: rule.head().end, label: format!("[{label}]"), tooltip })
    };
    let is_inside =
        |rule: &RuleAt| (span.start..=span.end).contains(&rule.head().end) && !rule.head().is_empty();
    model.rules_in(file, span.clone()).filter(is_inside).filter_map(hint).collect()
}

/// `None` for ⊤. A text that has several heads or instances shows what any of them needs.
fn filter_of(model: &Model, rule: &RuleAt) -> Option<String> {
    if !model.analysis.is_needed(rule.clause) {
        return Some("⊥".to_owned());
    }
    let mut cases = Vec::new();
    for each in rule.text.clause.rules() {
        let head = each.head.as_ref()?;
        cases.extend_from_slice(
            model.analysis.filter(head.predicate)?.formula.substitute(&head.arguments).cases(),
        );
    }
    let filter = model.analysis.simplify(&Formula::new(cases));
    (!filter.is_top() && !filter.is_bottom()).then(|| model.show_in_rule(rule, &filter))
}
