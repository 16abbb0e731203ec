//! Spares the literals whose removal would leave the user's text worse than it was.

use filtering::Rewriting;
use rustc_hash::FxHashMap;

use crate::{Body, Name, Notation, Placed, RuleText, Span};

/// The rewriting without the removals that would strand a comment or leave a variable that occurs once.
///
/// Such a variable becomes `_` where that costs nothing, or where a projection is about to drop it.
pub fn spare_literals(
    notation: &dyn Notation,
    text: &str,
    placed: &Placed,
    rule: &RuleText,
    rewriting: Rewriting,
    is_projected: bool,
) -> Rewriting {
    let Some(body) = &rule.body else { return rewriting };
    let source = &text[placed.span()];
    let is_added = |name: &str| {
        let is_it = |term: &filtering::Term| {
            matches!(term, filtering::Term::Var(variable)
                if rule.variables.get(*variable as usize).copied().flatten().is_some_and(|own| own == name))
        };
        rewriting.add.tests().any(|test| test.any(is_it))
    };
    let mut remove = rewriting.remove.clone();
    remove.retain(|literal| !has_comment(&text[placed.start..], placed, rule, body, *literal));
    loop {
        let is_single = body.literals.len() - remove.len() == 1 && rewriting.add.is_top();
        let is_free = is_projected || is_single || !notation.projects_anonymous_variables();
        let can_be_anonymous = |span: &Span| is_free && body.occurrences.iter().any(|(_, own)| own == span);
        let mut lone = lone_variables(source, placed, rule, body, &remove);
        lone.retain(|(span, _)| !can_be_anonymous(span) && !is_added(&source[span.clone()]));
        let Some(spared) = lone.iter().map(|(_, literal)| *literal).max() else {
            return Rewriting { remove, ..rewriting };
        };
        remove.retain(|literal| *literal != spared);
    }
}

/// Each variable that the removals leave once: where it then stands, and the last removed literal that has it.
fn lone_variables(
    source: &str,
    placed: &Placed,
    rule: &RuleText,
    body: &Body,
    removed: &[usize],
) -> Vec<(Span, usize)> {
    let mut variables: FxHashMap<&str, (Vec<&Span>, Option<usize>)> = FxHashMap::default();
    for symbol in &placed.piece.symbols {
        if matches!(symbol.name, Name::Variable(..)) && rule.span.contains(&symbol.span.start) {
            let (left, lost) = variables.entry(&source[symbol.span.clone()]).or_default();
            match removed.iter().find(|literal| body.literals[**literal].contains(&symbol.span.start)) {
                Some(literal) => *lost = Some(*literal),
                None if left.contains(&&symbol.span) => {}
                None => left.push(&symbol.span),
            }
        }
    }
    let lone =
        |(left, lost): (Vec<&Span>, Option<usize>)| Some((<[_; 1]>::try_from(left).ok()?[0].clone(), lost?));
    variables.into_values().filter_map(lone).collect()
}

/// Whether a comment may speak of the literal: it stands inside it, next to it within the rule, or at the end
/// of a line that the literal starts. `text` starts with the rule's piece.
fn has_comment(text: &str, placed: &Placed, rule: &RuleText, body: &Body, literal: usize) -> bool {
    let own = &body.literals[literal];
    let line_of = |offset: usize| super::edits::line_start(text, offset);
    let starts_line =
        |offset: usize| text[line_of(offset)..offset].trim_matches(super::edits::BLANKS).is_empty();
    let previous = literal.checked_sub(1).map_or(rule.head.end, |previous| body.literals[previous].end);
    let next = body.literals.get(literal + 1).map_or(rule.span.end, |next| next.start);
    let is_near = |comment: &Span| match comment.start {
        start if start < previous || start >= next => false,
        // A comment at the end of a line belongs to that line, and one on a line of its own to the next.
        start if start < own.start => starts_line(start) || line_of(start) == line_of(own.start),
        start => start < own.end || !starts_line(start),
    };
    let rest_of_line = text[own.end..].split(['\r', '\n']).next().unwrap_or_default();
    let is_last_on_line = next == rule.span.end || next > own.end + rest_of_line.len();
    let ends_in_comment = ["%", "//", "/*"].iter().any(|mark| rest_of_line.contains(mark));
    placed.piece.comments.iter().any(is_near)
        || (starts_line(own.start) && is_last_on_line && ends_in_comment)
}
