//! Finds the lines that end a statement without its dot.

use super::stop::Stop;
use super::tokens::{ends_value, line_end, starts_value, tokens};
use crate::syntax::Syntax;
use crate::{Code, Edit, Fix, Problem, Span};

/// Each dot is tested by parsing its statement, so only this many are looked for in one chunk.
const MAX_DOTS: usize = 1000;

/// The search ends at a statement with more bytes, as it does at a string that is never closed.
const MAX_STATEMENT: usize = 16 << 10;

/// What has been read of one statement.
#[derive(Default)]
struct Statement {
    start: Option<usize>,
    depth: i32,
    braces: i32,
    is_in_body: bool,
    /// It has a variable outside all braces, so it is no fact.
    has_variable: bool,
}

/// The edits that end the statements from this offset on, up to the first that has another error.
pub(super) fn missing(syntax: &Syntax, text: &str, start: usize) -> Vec<Edit> {
    let (mut tokens, mut statement, mut edits) =
        (tokens(syntax, text, start).peekable(), Statement::default(), Vec::new());
    while let Some(token) = tokens.next().filter(|_| edits.len() < MAX_DOTS) {
        let (first, written) = (*statement.start.get_or_insert(token.start), &text[token.clone()]);
        if written == "\"" || token.end - first > MAX_STATEMENT {
            break;
        }
        statement.read(written);
        if statement.depth > 0
            || tokens.peek().is_some_and(|next| !text[token.end..next.start].contains('\n'))
        {
            continue;
        }
        let edit = match written {
            "," | ";" => Edit::replace(token.clone(), "."),
            _ if ends_value(written) || written == "|" => Edit::insert(token.end, "."),
            _ => continue,
        };
        if tokens.peek().is_none_or(|next| statement.ends_before(syntax, text, written, next)) {
            if Stop::find(syntax, &format!("{}.", &text[first..edit.span.start])).is_some() {
                break;
            }
            edits.push(edit);
            statement = Statement::default();
        }
    }
    edits
}

/// One problem for all these dots, at the first.
pub(super) fn problem(syntax: &Syntax, text: &str, edits: Vec<Edit>) -> Option<Problem> {
    let end = edits.first()?.span.end;
    let span = tokens(syntax, text, 0).find(|token| token.end >= end)?;
    let mut message = "expected `.` at the end of this statement".to_owned();
    if !edits[0].span.is_empty() {
        message += &format!(", not `{}`", &text[span.clone()]);
    }
    if edits.len() > 1 {
        message += &format!(", and of {} more below", edits.len() - 1);
    }
    Some(Problem { fixes: vec![Fix::adding_dots(edits)], ..Problem::new(Code::Syntax, span, message) })
}

impl Statement {
    fn read(&mut self, token: &str) {
        self.depth +=
            i32::from(matches!(token, "(" | "[" | "{")) - i32::from(matches!(token, ")" | "]" | "}"));
        self.braces += i32::from(token == "{") - i32::from(token == "}");
        self.is_in_body |= matches!(token, ":-" | ":~");
        self.has_variable |= self.braces == 0 && token.starts_with(|first: char| first.is_ascii_uppercase());
        if token == "." {
            *self = Self::default();
        }
    }

    /// Whether the line that starts with `next` looks like another statement, and not like the rest of this one.
    fn ends_before(&self, syntax: &Syntax, text: &str, last: &str, next: &Span) -> bool {
        let is_indented = self.start.is_some_and(|start| indent(text, next.start) > indent(text, start));
        let line = &text[..line_end(text, next.start)];
        let has_neck = || tokens(syntax, line, next.start).any(|token| matches!(&text[token], ":-" | ":~"));
        match &text[next.clone()] {
            first if syntax.wording.directives.contains(&first) || first == ":~" => true,
            ":-" => {
                syntax.wording.has_constraints && (self.is_in_body || !(is_indented || self.has_variable))
            }
            first if !starts_value(first) && !matches!(first, "{" | "-") => false,
            _ if self.is_in_body && has_neck() => true,
            _ if last == "," => false,
            "{" | "-" => !is_indented,
            _ => !is_indented || (last != ";" && !self.is_in_body),
        }
    }
}

fn indent(text: &str, offset: usize) -> usize {
    let line = &text[text[..offset].rfind('\n').map_or(0, |end| end + 1)..offset];
    line.len() - line.trim_start().len()
}
