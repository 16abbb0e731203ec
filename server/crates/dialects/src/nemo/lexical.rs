//! What is known of Nemo without parsing: where statements end, and what plain facts look like.

use memchr::{memchr, memmem};

use super::wording::WORDING;
use crate::syntax::{FactSyntax, Syntax, after_unclosed, foreign_comment_end};

pub(super) static SYNTAX: Syntax = Syntax {
    language: grammar::NEMO,
    statement_end,
    facts: FactSyntax { blank, name: tag, constant, has_functions: false, has_pools: false },
    wording: &WORDING,
    respell: None,
};

fn statement_end(text: &[u8], mut at: usize) -> usize {
    // After an operand, `<` compares. Anywhere else it opens an IRI.
    let mut follows_operand = false;
    // The closing quote of each format string that is open.
    let mut quotes: Vec<&[u8]> = Vec::new();
    while let Some(end) = foreign_comment_end(text, blank(text, at)) {
        at = end;
    }
    while at < text.len() {
        if let Some(end) = comment(text, at).or(text[at].is_ascii_whitespace().then_some(at + 1)) {
            at = end;
            continue;
        }
        (at, follows_operand) = match &text[at..] {
            [b'.', b'.', ..] => (at + 2, false),
            [b'.', ..] => return at + 1,
            [b'f', b'"', ..] => {
                let quote = quote(text, at + 1);
                quotes.push(quote);
                format_text(text, at + 1 + quote.len(), &mut quotes)
            }
            [b'"', ..] => (string(text, at).unwrap_or(text.len()), true),
            [b'0'..=b'9', ..] => (number(text, at).unwrap_or(at + 1), true),
            [b'<', rest @ ..]
                if !follows_operand || rest.starts_with(b"http:/") || rest.starts_with(b"https:/") =>
            {
                iri(text, at).map_or_else(|| (after_unclosed(text, at), false), |end| (end, true))
            }
            [b'@', ..] => (name(text, at + 1).unwrap_or(at + 1), follows_operand),
            [b'}', ..] => format_text(text, at + 1, &mut quotes),
            [b')' | b'_', ..] => (at + 1, true),
            _ => name(text, at).map_or((at + 1, false), |end| (end, true)),
        };
    }
    text.len()
}

/// The end of the innermost format string's literal text, and whether the string ends there too.
fn format_text(text: &[u8], mut at: usize, quotes: &mut Vec<&[u8]>) -> (usize, bool) {
    let Some(&quote) = quotes.last() else { return (at, true) };
    loop {
        match &text[at..] {
            [] => return (at, true),
            [b'{', b'{', ..] => at += 2,
            [b'{', ..] => return (at + 1, false),
            rest if rest.starts_with(quote) => {
                quotes.pop();
                return (at + quote.len(), true);
            }
            _ => at += 1,
        }
    }
}

pub(super) fn comment(text: &[u8], at: usize) -> Option<usize> {
    match &text[at..] {
        [b'%', rest @ ..] => Some(memchr(b'\n', rest).map_or(text.len(), |end| at + 1 + end)),
        [b'/', b'*', rest @ ..] => Some(memmem::find(rest, b"*/").map_or(text.len(), |end| at + end + 4)),
        _ => None,
    }
}

/// A doc comment is no blank: Nemo refuses one that has lost its statement.
fn blank(text: &[u8], mut at: usize) -> usize {
    loop {
        match (&text[at..], comment(text, at)) {
            ([b' ' | b'\t' | b'\r' | b'\n', ..], _) => at += 1,
            (rest, Some(end)) if !rest.starts_with(b"%%%") && end < text.len() => at = end,
            _ => return at,
        }
    }
}

fn run(text: &[u8], at: usize, belongs: impl Fn(&u8) -> bool) -> Option<usize> {
    Some(at + text.get(at..)?.iter().take_while(|byte| belongs(byte)).count()).filter(|end| *end > at)
}

pub(super) fn name(text: &[u8], at: usize) -> Option<usize> {
    text.get(at).filter(|first| first.is_ascii_alphabetic())?;
    run(text, at, |byte| byte.is_ascii_alphanumeric() || b"_%".contains(byte))
}

fn iri(text: &[u8], at: usize) -> Option<usize> {
    text.get(at).filter(|first| **first == b'<')?;
    let end = run(text, at + 1, |byte| !b"> \n".contains(byte))?;
    (text.get(end) == Some(&b'>')).then_some(end + 1)
}

/// A bare name, a prefixed name or an IRI.
fn tag(text: &[u8], at: usize) -> Option<usize> {
    let prefix = name(text, at);
    let colon = prefix.unwrap_or(at);
    if text.get(colon) == Some(&b':') { name(text, colon + 1) } else { prefix.or_else(|| iri(text, at)) }
}

fn number(text: &[u8], at: usize) -> Option<usize> {
    let end = run(text, at + usize::from(text.get(at) == Some(&b'-')), u8::is_ascii_digit)?;
    Some(run(text, end + 1, u8::is_ascii_digit).filter(|_| text[end] == b'.').unwrap_or(end))
}

fn quote(text: &[u8], at: usize) -> &'static [u8] {
    if text[at..].starts_with(b"\"\"\"") { b"\"\"\"" } else { b"\"" }
}

fn string(text: &[u8], at: usize) -> Option<usize> {
    let quote = text.get(at).filter(|first| **first == b'"').map(|_| quote(text, at))?;
    let content = &text[at + quote.len()..];
    let length = if quote.len() == 1 { memchr(b'"', content) } else { memmem::find(content, quote) }?;
    Some(at + length + 2 * quote.len())
}

fn constant(text: &[u8], at: usize) -> Option<usize> {
    let Some(end) = string(text, at) else { return number(text, at).or_else(|| tag(text, at)) };
    match &text[end..] {
        [b'@', ..] => name(text, end + 1),
        [b'^', b'^', ..] => tag(text, end + 2),
        _ => Some(end),
    }
}

/// The prefixes in a run of plain facts.
pub(super) fn prefixes(text: &str) -> impl Iterator<Item = &str> {
    let (bytes, mut at) = (text.as_bytes(), memchr(b':', text.as_bytes()).map_or(text.len(), |_| 0));
    std::iter::from_fn(move || {
        while at < bytes.len() {
            let start = at;
            let skipped = comment(bytes, at).or_else(|| string(bytes, at)).or_else(|| iri(bytes, at));
            let colon = name(bytes, at).unwrap_or(at);
            at = skipped.unwrap_or(colon + 1);
            if skipped.is_none() && bytes.get(colon) == Some(&b':') {
                return Some(&text[start..colon]);
            }
        }
        None
    })
}

pub(super) fn foreign_language(text: &str) -> Option<&'static str> {
    let has_start = |start: &str| text.lines().take(5000).any(|line| line.trim_start().starts_with(start));
    if has_start("@source") {
        Some("a Rulewerk program, or one for a Nemo that still had `@source`")
    } else if has_start(".decl ") {
        Some("a Soufflé program")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_statement_ends_at_its_own_full_stop() {
        for statement in [
            "p(1.5, 2) .",
            "p(?x) :- d(?x), ?x = 1.",
            "@prefix ex: <http://a.b/%20> .",
            "@base <http://a.b/> .",
            "p(?x) :- d(?x,?y),?x<?y.",
            "p(?x) :- d(?x), \"a\"@en <?x.",
            "% a.\n/* b. */ p(ex:a%20b) .",
            r#"p("a.\", """b". c""") ."#,
            r#"p(f"{{. {STR("}.")} {f"{1.5}."}.") ."#,
        ] {
            let text = format!("{statement}q(?a)>1 .");
            assert_eq!(&text[..statement_end(text.as_bytes(), 0)], statement);
        }
    }

    #[test]
    fn finds_the_prefixes_of_facts() {
        let text = "a:p(\"no:t\", <no:t>, :x) . % no:t\nq(\"1\"^^xsd:int) .";
        assert_eq!(prefixes(text).collect::<Vec<_>>(), ["a", "", "xsd"]);
    }
}
