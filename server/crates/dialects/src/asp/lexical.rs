//! What is known of ASP without parsing: where statements end, and what plain facts look like.

use memchr::{memchr, memmem};

use super::wording;
use crate::syntax::{FactSyntax, Syntax, after_unclosed, foreign_comment_end};

/// The tokens on which clingo and DLV disagree. Each function gives the end of the token at an offset.
pub(super) trait Tokens {
    const HAS_POOLS: bool;
    fn comment(text: &[u8], at: usize) -> Option<usize>;
    /// The offset is that of a quote. `None` if the string is not valid, or not closed in its line.
    fn string(text: &[u8], at: usize) -> Option<usize>;
}

pub(super) struct ClingoTokens;

pub(super) static SYNTAX: Syntax = syntax::<ClingoTokens>();

pub(super) const fn syntax<T: Tokens>() -> Syntax {
    Syntax {
        language: grammar::ASP,
        statement_end: statement_end::<T>,
        facts: FactSyntax {
            blank: blank::<T>,
            name,
            constant: constant::<T>,
            has_functions: true,
            has_pools: T::HAS_POOLS,
        },
        wording: &wording::CLINGO,
        respell: None,
    }
}

fn statement_end<T: Tokens>(text: &[u8], mut at: usize) -> usize {
    // In a theory atom, a dot next to one of these is part of an operator.
    let is_operator = |byte: Option<&u8>| byte.is_some_and(|byte| b"/!<=>+-*\\?&@|:;~^.".contains(byte));
    let mut awaits_bracket = false;
    while let Some(end) = foreign_comment_end(text, blank::<T>(text, at)) {
        at = end;
    }
    while at < text.len() {
        at = match text[at] {
            b'%' | b'#' if T::comment(text, at).is_some() => T::comment(text, at).unwrap_or(text.len()),
            b'#' if text[at..].starts_with(b"#script") => {
                memmem::find(&text[at..], b"#end").map_or(text.len(), |end| at + end + 4)
            }
            b'"' => T::string(text, at).unwrap_or_else(|| after_unclosed(text, at)),
            b']' if awaits_bracket => return at + 1,
            // A decimal number is one error, and not one on each side of its point.
            b'0'..=b'9' if matches!(text[at + 1..], [b'.', b'0'..=b'9', ..]) => at + 2,
            b'.' if !is_operator(text.get(at + 1)) && !is_operator(text.get(at.wrapping_sub(1))) => {
                awaits_bracket = text.get(blank::<T>(text, at + 1)) == Some(&b'[');
                if !awaits_bracket {
                    return at + 1;
                }
                at + 1
            }
            _ => at + 1,
        };
    }
    text.len()
}

fn blank<T: Tokens>(text: &[u8], mut at: usize) -> usize {
    loop {
        match text.get(at) {
            Some(b' ' | b'\t' | b'\r' | b'\n') => at += 1,
            Some(b'%' | b'#') if T::comment(text, at).is_some() => {
                at = T::comment(text, at).unwrap_or(text.len())
            }
            _ => return at,
        }
    }
}

impl Tokens for ClingoTokens {
    const HAS_POOLS: bool = true;

    /// Block comments nest, and a line comment inside one hides the rest of its line.
    fn comment(text: &[u8], mut at: usize) -> Option<usize> {
        let line_end = |at: usize| memchr(b'\n', &text[at..]).map_or(text.len(), |end| at + end);
        if !text[at..].starts_with(b"%*") {
            return (text[at] == b'%' || text[at..].starts_with(b"#!")).then(|| line_end(at));
        }
        let mut depth = 0;
        while at < text.len() {
            (at, depth) = match &text[at..] {
                [b'%', b'*', ..] => (at + 2, depth + 1),
                [b'*', b'%', ..] if depth == 1 => return Some(at + 2),
                [b'*', b'%', ..] => (at + 2, depth - 1),
                [b'%', ..] => (line_end(at), depth),
                _ => (at + 1, depth),
            };
        }
        Some(text.len())
    }

    fn string(text: &[u8], mut at: usize) -> Option<usize> {
        loop {
            at += 1;
            match text.get(at)? {
                b'"' => return Some(at + 1),
                b'\\' if matches!(text.get(at + 1), Some(b'"' | b'\\' | b'n')) => at += 1,
                b'\\' | b'\n' | 0 => return None,
                _ => {}
            }
        }
    }
}

fn name(text: &[u8], at: usize) -> Option<usize> {
    text.get(at).filter(|first| first.is_ascii_lowercase())?;
    let end = at
        + text[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(byte)).count();
    (&text[at..end] != b"not").then_some(end)
}

fn constant<T: Tokens>(text: &[u8], at: usize) -> Option<usize> {
    let digits = at + usize::from(text.get(at) == Some(&b'-'));
    match text.get(digits)? {
        b'0' => Some(digits + 1),
        b'1'..=b'9' => Some(digits + text[digits..].iter().take_while(|byte| byte.is_ascii_digit()).count()),
        b'"' if digits == at => T::string(text, at),
        _ => name(text, at),
    }
}

pub(super) fn foreign_language(text: &str) -> Option<&'static str> {
    let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty()).take(5000);
    let has_line =
        |words: &[&str]| lines().any(|line| words.iter().any(|word| line.eq_ignore_ascii_case(word)));
    let has_start = |starts: &[&str]| lines().any(|line| starts.iter().any(|start| line.starts_with(start)));
    if text.starts_with("asp 1 ") {
        Some("a ground program in clingo's aspif format")
    } else if text.contains(":-") {
        None
    } else if has_line(&["subject to", "such that", "s.t.", "st", "bounds"]) || has_start(&["max:", "min:"]) {
        Some("a linear program")
    } else if has_start(&["<%@", "<html", "<!DOCTYPE"]) {
        Some("a web page")
    } else if has_start(&["require open ", "constant symbol "]) {
        Some("a Lambdapi module")
    } else if has_start(&["__kernel ", "kernel void "]) {
        Some("OpenCL")
    } else if has_start(&["(defun ", "(defmacro ", "(defpackage ", "(in-package "]) {
        Some("Common Lisp")
    } else {
        None
    }
}
