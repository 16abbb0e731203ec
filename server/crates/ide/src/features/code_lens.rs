//! Above the outputs, an offer to preview the rewrite, with the number of rules that would gain a filter.

use dialects::{Mark, MarkKind, shift};

use super::code_actions::is_withheld;
use crate::{Location, Model, Span};

pub fn gaining_rules(model: &Model) -> usize {
    (0..model.ledger.pieces.clause_count()).filter(|clause| !model.analysis.gain(*clause).is_top()).count()
}

/// At the file's first output, with its title.
pub fn code_lens(model: &Model, file: usize) -> Option<(Span, String)> {
    let directive = first_output(model, file);
    let is_observer = |rule: &crate::model::RuleAt| rule.heads().next().is_none();
    let span = directive.or_else(|| Some(model.rules_in(file, 0..usize::MAX).find(is_observer)?.head()))?;
    let title = match gaining_rules(model) {
        0 => return None,
        1 => "Preview pushing a filter into 1 rule".to_owned(),
        count => format!("Preview pushing filters into {count} rules"),
    };
    (!is_withheld(model)).then_some((span, title))
}

/// The file's first mark that is the reason why some predicate is an output.
fn first_output(model: &Model, file: usize) -> Option<Span> {
    let as_reason = |mark: &Mark, start: usize| {
        let location =
            (mark.kind == MarkKind::Output).then(|| Location { file, span: shift(&mark.span, start) })?;
        let targets = model.ledger.census.targets(mark.target).into_iter();
        let mut reasons = targets.filter_map(|target| model.status(target)?.output?.location);
        reasons.any(|reason| reason == location).then_some(location.span)
    };
    let source = model.file(file);
    let in_pieces = source.pieces.iter().find_map(|placed| {
        placed
            .piece
            .marks
            .iter()
            .filter_map(|mark| as_reason(mark, placed.start))
            .min_by_key(|span| span.start)
    });
    source.marks.iter().filter_map(|mark| as_reason(mark, 0)).chain(in_pieces).min_by_key(|span| span.start)
}
