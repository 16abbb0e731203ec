//! Edits to a text, and removals that leave its comments and layout in order.

use crate::{Placed, Span, shift};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn insert(at: usize, text: impl Into<String>) -> Self {
        Self { span: at..at, text: text.into() }
    }

    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn delete(span: Span) -> Self {
        Self { span, text: String::new() }
    }

    pub fn shifted(self, by: usize) -> Self {
        Self { span: shift(&self.span, by), text: self.text }
    }
}

/// The edits must be in order and must not overlap.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        result.push_str(&text[copied..edit.span.start]);
        result.push_str(&edit.text);
        copied = edit.span.end;
    }
    result + &text[copied..]
}

/// Sorts the edits. Where two removals took the same blank, the first keeps it.
pub fn put_in_order(edits: &mut [Edit]) {
    edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
    let mut covered = 0;
    for edit in edits {
        edit.span = edit.span.start.max(covered)..edit.span.end.max(covered);
        covered = edit.span.end;
    }
}

pub(super) const BLANKS: [char; 2] = [' ', '\t'];

pub(super) fn line_start(text: &str, offset: usize) -> usize {
    text[..offset].rfind(['\n', '\r']).map_or(0, |end| end + 1)
}

/// The blanks at the start of the line that has this offset.
pub(super) fn indent_at(text: &str, offset: usize) -> &str {
    let before = &text[line_start(text, offset)..offset];
    &before[..before.len() - before.trim_start_matches(BLANKS).len()]
}

/// The line end that the text uses at this offset.
pub(super) fn line_end(text: &str, offset: usize) -> &'static str {
    let nearest =
        text[offset..].find('\n').map(|found| offset + found).or_else(|| text[..offset].rfind('\n'));
    if nearest.is_some_and(|newline| text[..newline].ends_with('\r')) { "\r\n" } else { "\n" }
}

/// Grows a span by the blanks on one side of it, or to its whole lines if it has them to itself.
pub(super) fn with_blanks(text: &str, span: Span) -> Span {
    let start = text[..span.start].trim_end_matches(BLANKS).len();
    let end = text.len() - text[span.end..].trim_start_matches(BLANKS).len();
    let starts_line = start == 0 || text[..start].ends_with('\n');
    match ["\r\n", "\n"].into_iter().find(|line_end| text[end..].starts_with(line_end)) {
        Some(line_end) if starts_line => start..end + line_end.len(),
        _ if starts_line => span.start..end,
        _ => start..span.end,
    }
}

/// Deletes a statement, but not the comments inside it. `text` is that of the file.
pub fn delete_statement(text: &str, placed: &Placed, statement: &Span) -> Edit {
    let statement = shift(statement, placed.start);
    let comments = placed.piece.comments.iter().map(|comment| shift(comment, placed.start));
    let inside = comments.filter(|comment| statement.start <= comment.start && comment.end <= statement.end);
    let kept: Vec<&str> = inside.map(|comment| text[comment].trim_end()).collect();
    if kept.is_empty() {
        return Edit::delete(with_blanks(text, statement));
    }
    let line_end = line_end(text, statement.end);
    let is_followed = !text[statement.end..].trim_start_matches(BLANKS).starts_with(['\r', '\n']);
    Edit { text: kept.join(line_end) + if is_followed { line_end } else { "" }, span: statement }
}
