//! Where DLV's tokens differ from clingo's, and how a DLV program is told from its text.
//!
//! DLV's lexer has no block comments, no escapes in strings, and numbers with leading zeros.

use memchr::{memchr, memchr2, memrchr};

use super::lexical::{self, Tokens};
use crate::syntax::{Parsed, Syntax};

pub(super) static SYNTAX: Syntax =
    Syntax { respell: Some(respell), wording: &super::wording::DLV, ..lexical::syntax::<DlvTokens>() };

pub(super) struct DlvTokens;

impl Tokens for DlvTokens {
    const HAS_POOLS: bool = false;

    fn comment(text: &[u8], at: usize) -> Option<usize> {
        (text[at] == b'%' || text[at..].starts_with(b"#!")).then(|| line_end(text, at))
    }

    fn string(text: &[u8], at: usize) -> Option<usize> {
        let end = at + 1 + memchr2(b'"', b'\n', &text[at + 1..])?;
        (text[end] == b'"').then_some(end + 1)
    }
}

fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |end| at + end)
}

/// The tokens of the text. Each character outside a comment, a string and a word is one of its own.
fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        let (bytes, first) = (rest.as_bytes(), rest.chars().next()?);
        let word = bytes.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(byte));
        let length = match first {
            '"' => DlvTokens::string(bytes, 0),
            _ => DlvTokens::comment(bytes, 0),
        };
        let token;
        (token, rest) = rest.split_at(length.unwrap_or_else(|| word.count().max(first.len_utf8())));
        Some(token)
    })
}

/// Turns `%*` into `% `, `"a\"` into `"a_"` and `007` into `107`. Values are read from the real text.
fn respell(text: &str) -> String {
    let mut spelt = String::with_capacity(text.len());
    for token in tokens(text) {
        match token.as_bytes() {
            [b'%', b'*', ..] => spelt.extend(["% ", &token[2..]]),
            [b'"', ..] => spelt += &token.replace('\\', "_"),
            [b'0', b'0'..=b'9', ..] => spelt.extend(["1", &token[1..]]),
            _ => spelt += token,
        }
    }
    spelt
}

/// Whether the text has a query such as `p(X)?`. One inside a block comment of clingo's does not count.
pub(super) fn has_query(text: &str) -> bool {
    if !has_bare_question_mark(text) {
        return false;
    }
    let as_clingo = Questions::new(&lexical::SYNTAX, text);
    // A line of stars opens a comment for clingo, which hides the query and is never closed.
    let as_dlv = || Questions::new(&SYNTAX, text);
    as_clingo.has_query
        || (as_clingo.has_error && matches!(as_dlv(), Questions { has_query: true, has_error: false }))
}

/// A quick test, since [`has_query`] is asked on every keystroke: only lines with a `?` are read.
fn has_bare_question_mark(text: &str) -> bool {
    let (bytes, mut end) = (text.as_bytes(), 0);
    while let Some(mark) = memchr(b'?', &bytes[end..]).map(|found| end + found) {
        let start = memrchr(b'\n', &bytes[..mark]).map_or(0, |newline| newline + 1);
        end = line_end(bytes, mark);
        if tokens(&text[start..end]).any(|token| token == "?") {
            return true;
        }
    }
    false
}

/// What the chunks with a `?` in them turn out to be.
#[derive(Default)]
struct Questions {
    has_query: bool,
    has_error: bool,
}

impl Questions {
    fn new(syntax: &'static Syntax, text: &str) -> Self {
        let (mut found, mut rest) = (Self::default(), text.trim_start_matches('\u{feff}'));
        while !rest.is_empty() {
            let chunk;
            (chunk, rest) = rest.split_at((syntax.statement_end)(rest.as_bytes(), 0));
            if chunk.contains('?') {
                let parsed = Parsed::new(syntax, chunk);
                found.has_query |= parsed.statements().iter().any(|statement| statement.kind() == "query");
                found.has_error |= parsed.root().is_none_or(|root| root.has_error());
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_query_is_found_wherever_dlv_would_see_it() {
        for text in ["p(1). p(X)?", "a?\nb.", "%*****\np(1).\np(X)? % so?\n", "p(\"c:\\\").\np(007)?"] {
            assert!(has_query(text), "{text}");
        }
    }

    #[test]
    fn other_question_marks_are_no_query() {
        for text in ["p(1?2).", "% p(X)?\na.", "%*\np(X)?\n*%\na.", "%*\np(X)?\n*%\na :- ", "p(\"a?\")."] {
            assert!(!has_query(text), "{text}");
        }
    }
}
