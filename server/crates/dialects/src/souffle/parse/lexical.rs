//! Finds where statements end without parsing them.
//!
//! A clause ends with a dot that is no part of a name. A declaration has no end mark: it stops
//! where the next statement starts. A component's header and its `}` are statements of their own.

use crate::Span;
use crate::souffle::preprocess::string_length;
use crate::syntax::{FactSyntax, Syntax};

pub static SYNTAX: Syntax = Syntax {
    language: grammar::SOUFFLE,
    statement_end,
    facts: FactSyntax { blank, name, constant, has_functions: false, has_pools: false },
    wording: &super::wording::WORDING,
    respell: None,
};

const KEYWORDS: &str = "comp decl functor include init input lattice limitsize number_type output override \
                        plan pragma printsize symbol_type type";
const OPERATORS: &str = "band bnot bor bshl bshr bshru bxor land lnot lor lxor";
const QUALIFIERS: &str = "brie btree btree_delete choice-domain eqrel inline input magic no_inline no_magic \
                          output overridable printsize stateful";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a [u8]),
    /// Such as `.decl`.
    Keyword(&'a [u8]),
    Value,
    If,
    Annotation,
    Mark(u8),
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    text: &'a [u8],
    position: usize,
}

fn statement_end(text: &[u8], start: usize) -> usize {
    let before = Scanner { text, position: start };
    let mut scanner = before;
    match scanner.token() {
        None => text.len(),
        Some(Token::Mark(b'}') | Token::Annotation | Token::Keyword(b".once")) => scanner.position,
        Some(Token::Keyword(keyword)) => scanner.declaration_end(keyword),
        // A comment of Prolog's is one error, whatever dots it has.
        Some(Token::Mark(b'%')) => line_end(text, scanner.position),
        Some(_) => before.clause_end(),
    }
}

/// The offset of the first token, after comments and directives.
pub fn first_token(text: &str) -> usize {
    skip_to_token(text.as_bytes(), 0)
}

/// The words and keywords outside strings, comments and directives.
pub fn word_spans(text: &str) -> impl Iterator<Item = Span> {
    let mut scanner = Scanner { text: text.as_bytes(), position: 0 };
    let tokens = std::iter::from_fn(move || Some((scanner.token()?, scanner.position)));
    tokens.filter_map(|(token, end)| match token {
        Token::Word(word) | Token::Keyword(word) => Some(end - word.len()..end),
        _ => None,
    })
}

impl<'a> Scanner<'a> {
    fn clause_end(mut self) -> usize {
        let (mut in_body, mut depth) = (false, 0usize);
        // Whether the last word could be part of a qualified name, and whether the next one could.
        // A keyword that still lacks its blank is read as a name, and so stays in one statement.
        let (mut after_name, mut name_may_start) = (true, true);
        loop {
            let end = self.position;
            let Some(token) = self.token() else { return end };
            match token {
                Token::Mark(b'.') if self.is_before_stray_dot() => self.position += 1,
                Token::Mark(b'.') if !(after_name && self.is_before_word()) => {
                    let end = self.position;
                    return if self.token() == Some(Token::Keyword(b".plan")) {
                        self.declaration_end(b".plan")
                    } else {
                        end
                    };
                }
                Token::Keyword(_) => return end,
                Token::Mark(b'}') if depth == 0 => return end,
                Token::Mark(b'}') => depth -= 1,
                Token::Mark(b'{') => depth += 1,
                Token::If => in_body = true,
                _ => {}
            }
            after_name = name_may_start && matches!(token, Token::Word(_));
            name_may_start = match token {
                Token::Mark(mark) => !in_body || b",;(!{:$.".contains(&mark),
                _ => matches!(token, Token::If | Token::Annotation),
            };
        }
    }

    fn declaration_end(mut self, keyword: &[u8]) -> usize {
        let (mut depth, mut is_complete, mut after_word) = (0usize, false, false);
        loop {
            let end = self.position;
            let Some(token) = self.token() else { return end };
            let may_end = depth == 0 && is_complete;
            match token {
                Token::Mark(b'{') if keyword == b".comp" => return self.position,
                Token::Mark(b'.') if !(after_word && self.is_before_word()) => return self.position,
                Token::Word(word) if may_end && !is_one_of(QUALIFIERS, word) => return end,
                Token::Annotation if may_end => return end,
                Token::Keyword(_) => return end,
                Token::Mark(b'}') if depth == 0 => return end,
                Token::Mark(b'(' | b'[' | b'{') => depth += 1,
                Token::Mark(b')' | b']' | b'}') => depth = depth.saturating_sub(1),
                _ => {}
            }
            after_word = matches!(token, Token::Word(_));
            is_complete = match token {
                Token::Word(word) => word != b"choice-domain",
                Token::Mark(mark) => b")]}>".contains(&mark),
                _ => token == Token::Value,
            };
        }
    }

    /// The second dot of `..decl`, as a macro may write it, starts the next statement.
    fn is_before_stray_dot(self) -> bool {
        let rest = &self.text[self.position..];
        rest.starts_with(b".") && keyword(rest).is_none()
    }

    fn is_before_word(mut self) -> bool {
        matches!(self.token(), Some(Token::Word(_)))
    }

    fn token(&mut self) -> Option<Token<'a>> {
        self.position = skip_to_token(self.text, self.position);
        let rest = &self.text[self.position..];
        let (token, length) = match rest {
            [] => return None,
            [b':', b'-', ..] => (Token::If, 2),
            [b'"', ..] => (Token::Value, string_length(rest)),
            [b'0'..=b'9', ..] => (Token::Value, number_length(rest)),
            [b'/', b'*', ..] => (Token::Value, rest.len()),
            [b'.', ..] => {
                keyword(rest).map_or((Token::Mark(b'.'), 1), |word| (Token::Keyword(word), word.len()))
            }
            [b'@', b'!', after @ ..] | [b'@', after @ ..] if after.trim_ascii_start().starts_with(b"[") => {
                (Token::Annotation, annotation_length(rest))
            }
            _ if rest.starts_with(b"choice-domain") => (Token::Word(&rest[..13]), 13),
            [first, more @ ..] => match &rest[..word_length(rest)] {
                [] => (Token::Mark(*first), 1 + more.iter().take_while(|byte| **byte & 0xc0 == 0x80).count()),
                word @ [b'b' | b'l', ..] if is_one_of(OPERATORS, word) => (Token::Mark(b'+'), word.len()),
                word => (Token::Word(word), word.len()),
            },
        };
        self.position += length;
        Some(token)
    }
}

fn is_one_of(words: &str, word: &[u8]) -> bool {
    words.split(' ').any(|known| known.as_bytes() == word)
}

fn skip_to_token(text: &[u8], start: usize) -> usize {
    let mut at = blank(text, start);
    while text.get(at) == Some(&b'#') {
        at = blank(text, line_end(text, at));
    }
    at
}

/// Skips no directive, so that a run of facts stays within one branch.
fn blank(text: &[u8], mut at: usize) -> usize {
    loop {
        at = match &text[at..] {
            [b' ' | b'\t'..=b'\r', ..] => at + 1,
            [b'/', b'/', ..] => line_end(text, at),
            [b'/', b'*', rest @ ..] => match memchr::memmem::find(rest, b"*/") {
                Some(end) => at + end + 4,
                None => return at,
            },
            _ => return at,
        };
    }
}

fn line_end(text: &[u8], at: usize) -> usize {
    let mut ends = memchr::memchr_iter(b'\n', &text[at..]).map(|end| at + end);
    ends.find(|&end| !matches!(text[..end], [.., b'\\'] | [.., b'\\', b'\r'])).unwrap_or(text.len())
}

/// The keyword that `text` starts with. Soufflé wants a blank after all but `.once`, and the
/// preprocessor makes one of a block comment.
fn keyword(text: &[u8]) -> Option<&[u8]> {
    let word = &text[..=word_length(&text[1..])];
    let has_blank =
        word.len() > 1 && matches!(text[word.len()..], [b' ' | b'\t' | b'\r', ..] | [b'/', b'*', ..]);
    (word == b".once" || (has_blank && is_one_of(KEYWORDS, &word[1..]))).then_some(word)
}

fn word_length(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'?')).count()
}

fn digits(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

fn number_length(bytes: &[u8]) -> usize {
    let mut end = word_length(bytes);
    while let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end += 1 + digits(&bytes[end + 1..]);
    }
    end
}

fn annotation_length(bytes: &[u8]) -> usize {
    let (mut end, mut depth) = (0, 0);
    while let Some(&byte) = bytes.get(end) {
        end += if byte == b'"' { string_length(&bytes[end..]) } else { 1 };
        match byte {
            b'[' => depth += 1,
            b']' if depth == 1 => break,
            b']' => depth -= 1,
            _ => {}
        }
    }
    end
}

fn name(text: &[u8], start: usize) -> Option<usize> {
    let word_end = |at: usize| {
        text.get(at).filter(|first| first.is_ascii_alphabetic()).map(|_| at + word_length(&text[at..]))
    };
    let mut end = word_end(start)?;
    while text.get(end) == Some(&b'.') {
        end = word_end(end + 1)?;
    }
    Some(end)
}

fn constant(text: &[u8], start: usize) -> Option<usize> {
    let rest = &text[start..];
    if let [b'"', inside @ ..] = rest {
        let end = memchr::memchr3(b'"', b'\\', b'\n', inside)?;
        return (inside[end] == b'"').then_some(start + end + 2);
    }
    let sign = usize::from(rest.first() == Some(&b'-'));
    let whole = sign + Some(digits(&rest[sign..])).filter(|&count| count > 0)?;
    match rest[whole..] {
        [b'.', b'0'..=b'9', ..] => Some(start + whole + 1 + digits(&rest[whole + 1..])),
        _ => Some(start + whole),
    }
}

pub fn foreign_language(text: &str) -> Option<&'static str> {
    let has_start = |starts: &[&str]| {
        text.lines().take(5000).any(|line| starts.iter().any(|start| line.trim_start().starts_with(start)))
    };
    if text.contains(".decl") {
        None
    } else if has_start(&[
        "input relation ",
        "output relation ",
        "relation ",
        "typedef ",
        "extern function ",
        "function ",
    ]) {
        Some("a DDlog program")
    } else if has_start(&["?- ", "% ", "%%"]) {
        Some("Datalog in Prolog's notation")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `|` marks the cuts.
    #[track_caller]
    fn check(marked: &str) {
        let text = marked.replace('|', "");
        let (mut start, mut pieces) = (0, Vec::new());
        while start < text.len() {
            let end = statement_end(text.as_bytes(), start);
            pieces.push(&text[std::mem::replace(&mut start, end)..end]);
        }
        assert_eq!(pieces.join("|"), marked);
    }

    #[test]
    fn a_clause_ends_with_a_dot_outside_names_and_numbers() {
        check("g.p(x) :- h . q(x, 1.5), x = y.|r(\".\").| // a.\ns(1) :- x = a band b.|t($g.B()).");
        check("p(x) <= g.p(y) :- n = count : g.q(_). .plan 0:(1), 1:(2)| q(1).");
        check("p(x) :- q(x),| .decl r()");
        check("p(x) :- q(x).|.init c = C| c.p(1..2).");
    }

    #[test]
    fn a_declaration_ends_where_a_statement_starts() {
        check(".decl a, b(x:g.T) btree choice-domain x, y| a(1).| .output a, g.type\n(IO=stdout)| b(2).");
        check(
            ".type T| p(1).| .type S = A {}| @[note]| .init c = C<T>| c.p(1).| .once| .include \"a\"| q().",
        );
        check(".comp C : B {| .override p|}|\n#define A \\\n b.\n.decl p(x:\np(1).| q(2).");
    }
}
