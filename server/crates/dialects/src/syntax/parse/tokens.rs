//! Rough tokens for a text with errors, where the syntax tree cannot be trusted.

use crate::Span;
use crate::syntax::{LONG_LINE, Syntax};

/// A word with its sigil, a number, a string, a neck or any other character. Comments are skipped.
pub(super) fn tokens<'a>(
    syntax: &'a Syntax,
    text: &'a str,
    mut at: usize,
) -> impl Iterator<Item = Span> + 'a {
    std::iter::from_fn(move || {
        let start = Some(skip_comments(syntax, text, at)).filter(|start| *start < text.len())?;
        at = token_end(syntax, text, start);
        Some(start..at)
    })
}

/// The offset of the next token. A comment that is never closed hides all the rest.
pub(super) fn skip_comments(syntax: &Syntax, text: &str, mut at: usize) -> usize {
    let [open, close] = syntax.wording.block_comment;
    loop {
        at = (syntax.facts.blank)(text.as_bytes(), at);
        at = match &text[at..] {
            rest if rest.starts_with(open) => rest[2..].find(close).map_or(text.len(), |end| at + end + 4),
            rest if rest.starts_with(syntax.wording.line_comment) => line_end(text, at),
            _ => return at,
        };
    }
}

fn token_end(syntax: &Syntax, text: &str, start: usize) -> usize {
    let bytes = text.as_bytes();
    let word_end = |at: usize| at + bytes[at..].iter().take_while(|byte| is_in_word(**byte)).count();
    let follows_blank = start == 0 || bytes[start - 1].is_ascii_whitespace();
    match &bytes[start..] {
        [b'"', ..] => {
            (syntax.facts.constant)(bytes, start).or_else(|| string_end(text, start)).unwrap_or(start + 1)
        }
        [b'<', b'a'..=b'z' | b'A'..=b'Z', ..] => {
            (syntax.facts.name)(&bytes[..bytes.len().min(start + LONG_LINE)], start).unwrap_or(start + 1)
        }
        [b':', b'-' | b'~', ..] | [b'.', b'.', ..] => start + 2,
        [b'0'..=b'9', ..] => match &bytes[word_end(start)..] {
            [b'.', b'0'..=b'9', ..] => word_end(word_end(start) + 1),
            _ => word_end(start),
        },
        [b'.', b'a'..=b'z', ..] if follows_blank => word_end(start + 1),
        [b'#' | b'@' | b'?' | b'$', b'a'..=b'z' | b'A'..=b'Z', ..] => word_end(start + 1),
        [first, ..] if *first != b'\'' && is_in_word(*first) => word_end(start),
        _ => text.ceil_char_boundary(start + 1),
    }
}

fn string_end(text: &str, start: usize) -> Option<usize> {
    let mut is_escaped = false;
    let is_end = |byte: u8| {
        let is_end = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    };
    text[start + 1..].bytes().take_while(|byte| *byte != b'\n').position(is_end).map(|end| start + end + 2)
}

pub(super) fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_'".contains(&byte)
}

/// Whether a term or a literal can end with this token.
pub(super) fn ends_value(token: &str) -> bool {
    token != "not"
        && token.bytes().last().is_some_and(|last| {
            is_in_word(last) || b")]}".contains(&last) || (token.len() > 1 && b"\">".contains(&last))
        })
}

/// Whether a term or a literal can start with this token, and no operator does.
pub(super) fn starts_value(token: &str) -> bool {
    matches!(token.as_bytes(), [b'"' | b'#' | b'@' | b'?' | b'$' | b'<', _, ..])
        || token.bytes().next().is_some_and(is_in_word)
}

pub(super) fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |end| at + end)
}
