//! A missing dot that leaves valid ASP, because the two statements parse as one.

use dialects::form::{Aggregate, Function, Head, Kind, Statement};
use dialects::{Edit, Piece, RuleText, Span};
use filtering::Term;

use super::checks::JOINED_STATEMENTS;
use super::lint::Lint;
use super::tuples::name_of;
use crate::text::shorten;

pub(super) fn check(piece: &Piece, text: &RuleText, statement: &Statement, source: &str) -> Option<Lint> {
    let in_head = match &statement.head {
        Head::Guessed(guess) => atom_as_bound(piece, guess, &text.head, source, false),
        _ => None,
    };
    let in_body = || {
        statement.body.literals.iter().find_map(|literal| match &literal.kind {
            Kind::Aggregate(aggregate) => {
                atom_as_bound(piece, aggregate, &literal.range.span(), source, true)
            }
            _ => None,
        })
    };
    in_head.or_else(in_body).or_else(|| fact_as_head(piece, text, statement, source))
}

/// `p(1) { q }`: a bound that is a function term is above all numbers, so nobody means it.
fn atom_as_bound(
    piece: &Piece,
    aggregate: &Aggregate,
    span: &Span,
    source: &str,
    is_in_body: bool,
) -> Option<Lint> {
    if !matches!(aggregate.function, Function::Count | Function::Sum | Function::Literals) {
        return None;
    }
    aggregate.bounds.iter().find_map(|bound| {
        let range = bound.range.span();
        let written = &source[range.clone()];
        let (name, _) = written.split_once('(')?;
        let is_atom = written.ends_with(')')
            && name.starts_with(|first: char| first.is_ascii_lowercase())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
            && !matches!(bound.term, Term::Apply(..));
        let gap = match range.end == span.end {
            true => code_end(piece, source, range.start)..range.start,
            false => range.end..code_start(piece, source, range.end),
        };
        let has_sign = source[..gap.start].ends_with(['<', '>', '='])
            || source[gap.end..].starts_with(['<', '>', '=', '!']);
        if !is_atom || has_sign {
            return None;
        }
        let signs = match (is_in_body, source[gap.clone()].contains('\n')) {
            (false, _) => &["."][..],
            (true, false) => &[","],
            (true, true) => &[",", "."],
        };
        let message = format!(
            "`{}` is read as a bound of the braces beside it; is a `{}` missing between them?",
            shorten(written, 40),
            signs.join("` or `")
        );
        let add = |lint: Lint, sign: &&str| {
            lint.with_fix(format!("Add `{sign}`"), [Edit::insert(gap.start, *sign)])
        };
        Some(signs.iter().fold(Lint::of(&JOINED_STATEMENTS, range, message), add))
    })
}

/// `p(1..3)` above `:- q(X).`: the head is a whole statement, and the line below it is laid out as a constraint.
fn fact_as_head(piece: &Piece, text: &RuleText, statement: &Statement, source: &str) -> Option<Lint> {
    let neck = code_start(piece, source, text.head.end);
    let indent = |offset: usize| {
        let before = &source[..offset];
        let line = &before[before.rfind('\n').map_or(0, |end| end + 1)..];
        line.trim().is_empty().then_some(line.len())
    };
    let is_laid_out = source[neck..].starts_with(":-")
        && source[text.head.end..neck].contains('\n')
        && indent(neck).is_some_and(|neck| indent(text.head.start).is_some_and(|head| neck <= head))
        && !source[neck..statement.body.range.span().start.max(neck)].contains('\n');
    if !is_laid_out || !matches!(statement.head, Head::Derived(_) | Head::Guessed(_)) {
        return None;
    }
    let (in_head, in_body) = (statement.head.variables(), statement.body.variables());
    let has_variable = in_body.iter().any(|variable| name_of(text, *variable).is_some());
    let is_set_apart = source[text.head.end..neck].matches('\n').count() > 1;
    let is_plain = matches!(statement.head, Head::Derived(_)) && !source[text.head.clone()].ends_with(')');
    if in_head.iter().any(|variable| in_body.contains(variable))
        || !(is_set_apart || has_variable && !is_plain)
    {
        return None;
    }
    let message = "this is read as the head of the constraint below it; is a `.` missing after it?";
    let lint = Lint::of(&JOINED_STATEMENTS, text.head.clone(), message);
    Some(lint.with_fix("Add `.`", [Edit::insert(text.head.end, ".")]))
}

/// The start of the first token at or after the offset.
fn code_start(piece: &Piece, source: &str, offset: usize) -> usize {
    let skip = |offset: usize| source.len() - source[offset..].trim_start().len();
    piece
        .comments
        .iter()
        .fold(skip(offset), |at, comment| if comment.start == at { skip(comment.end) } else { at })
}

/// The end of the last token before the offset.
fn code_end(piece: &Piece, source: &str, offset: usize) -> usize {
    let skip = |offset: usize| source[..offset].trim_end().len();
    let past = |at: usize, comment: &Span| {
        if comment.start < at && at <= comment.end { skip(comment.start) } else { at }
    };
    piece.comments.iter().rev().fold(skip(offset), past)
}
