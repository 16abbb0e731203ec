//! Cuts a text into statements and comments, and gathers these into batches, so that memory stays small.

use super::token::{BLANKS, Role, Rules, has_line_end};
use crate::Span;

/// A batch ends with the line that takes it beyond this many parts. Nothing is aligned across its end.
const PARTS: usize = 2048;

/// A batch of this many parts ends even inside a line.
const MOST_PARTS: usize = 8 * PARTS;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A comment, or text that stays as it is.
    Token(Role),
    /// A plain ground fact, which needs no parser.
    Fact,
    Statements,
    /// A component's header, up to its brace.
    Header,
    /// The brace that ends a component.
    Footer,
}

pub struct Part {
    /// Without blanks at either end.
    pub span: Span,
    pub kind: Kind,
    /// The components around it.
    pub depth: u16,
}

pub struct Batch<'a> {
    /// The end of the batch before.
    pub start: usize,
    pub parts: &'a [Part],
}

pub fn parts(rules: &Rules, text: &str, fragile: &[String]) -> Vec<Part> {
    let (mut parts, mut end) = (Vec::new(), 0);
    loop {
        let start = text.len() - text[end..].trim_start_matches(BLANKS).len();
        if start == text.len() {
            break;
        }
        let mut kind;
        (end, kind) = part(rules, text, start);
        if !matches!(kind, Kind::Token(_)) && mentions(&text[start..end], fragile) {
            (end, kind) = (end_of_calls(rules, text, start), Kind::Token(Role::Kept));
        }
        // A comment keeps its own trailing spaces.
        let trimmed: &[char] = if matches!(kind, Kind::Token(_)) { &['\r', '\n'] } else { &BLANKS };
        parts.push(Part {
            span: start..start + text[start..end].trim_end_matches(trimmed).len(),
            kind,
            depth: 0,
        });
    }
    if rules.has_components {
        nest(&mut parts);
    }
    parts
}

fn part(rules: &Rules, text: &str, start: usize) -> (usize, Kind) {
    if let Some((end, role)) = (rules.comment)(text, start) {
        return (end, Kind::Token(role));
    }
    if let Some(fact) = rules.syntax.facts.scan(text.as_bytes(), start) {
        return (fact.end, Kind::Fact);
    }
    let end = text.ceil_char_boundary((rules.syntax.statement_end)(text.as_bytes(), start).max(start + 1));
    let kind = match &text[start..end] {
        "}" if rules.has_components => Kind::Footer,
        header if rules.has_components && header.starts_with(".comp") && header.ends_with('{') => {
            Kind::Header
        }
        _ => Kind::Statements,
    };
    (end, kind)
}

fn mentions(text: &str, words: &[String]) -> bool {
    let mut found = text.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    !words.is_empty() && found.any(|word| words.iter().any(|known| known == word))
}

/// The end of the first statement after which no parenthesis is open, since a macro's argument may hold statements.
fn end_of_calls(rules: &Rules, text: &str, start: usize) -> usize {
    let (mut at, mut open) = (start, 0usize);
    loop {
        let end = text.ceil_char_boundary((rules.syntax.statement_end)(text.as_bytes(), at).max(at + 1));
        while at < end {
            let byte = text.as_bytes()[at];
            open = (open + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
            let comment = (rules.comment)(text, at).map(|(end, _)| end);
            let string = || (rules.syntax.facts.constant)(text.as_bytes(), at).filter(|_| byte == b'"');
            at = comment.or_else(string).unwrap_or_else(|| text.ceil_char_boundary(at + 1));
        }
        if open == 0 || at == text.len() {
            return at;
        }
    }
}

/// A brace without a partner, whose partner may be in a macro, indents nothing.
fn nest(parts: &mut [Part]) {
    let (mut open, mut steps) = (Vec::new(), vec![0i8; parts.len()]);
    for (index, part) in parts.iter().enumerate() {
        if part.kind == Kind::Header {
            open.push(index);
        } else if let Some(header) = open.pop_if(|_| part.kind == Kind::Footer) {
            steps[header + 1] += 1;
            steps[index] -= 1;
        }
    }
    let mut depth = 0u16;
    for (part, step) in parts.iter_mut().zip(steps) {
        depth = depth.saturating_add_signed(step.into());
        part.depth = depth;
    }
}

pub fn batches<'a>(text: &str, parts: &'a [Part]) -> Vec<Batch<'a>> {
    let (mut batches, mut first, mut start) = (Vec::new(), 0, 0);
    for (index, part) in parts.iter().enumerate() {
        let (count, next) = (index + 1 - first, parts.get(index + 1));
        let ends_line = |next: &Part| has_line_end(&text[part.span.end..next.span.start]);
        if count >= MOST_PARTS || next.is_none_or(|next| count >= PARTS && ends_line(next)) {
            batches.push(Batch { start, parts: &parts[first..=index] });
            (first, start) = (index + 1, part.span.end);
        }
    }
    batches
}
