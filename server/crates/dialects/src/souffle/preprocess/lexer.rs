//! The tokens of the C preprocessor, read in place.

use std::borrow::Cow;

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    String,
    Punctuation,
    /// Spaces, a comment or a line continuation.
    Blank,
    Newline,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    pub text: &'a str,
    pub position: usize,
}

impl Iterator for Lexer<'_> {
    type Item = (Kind, Span);

    fn next(&mut self) -> Option<Self::Item> {
        let start = self.position;
        let rest = &self.text.as_bytes()[start..];
        let (kind, length) = match rest {
            [] => return None,
            [b'\n', ..] => (Kind::Newline, 1),
            [b' ' | b'\t' | b'\r' | 0x0b | 0x0c, ..] => {
                (Kind::Blank, 1 + rest[1..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count())
            }
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Kind::Word, run(rest, |_, byte| is_word_byte(byte))),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, run(rest, continues_number)),
            [b'"', ..] => (Kind::String, string_length(rest)),
            [b'\'', ..] => {
                character(rest).map_or((Kind::Punctuation, 1), |(_, length)| (Kind::Number, length))
            }
            [b'/', b'/', ..] => (Kind::Blank, run(rest, |_, byte| byte != b'\n')),
            [b'/', b'*', ..] => {
                (Kind::Blank, self.text[start + 2..].find("*/").map_or(rest.len(), |end| end + 4))
            }
            [b'\\', ..] if continuation(rest) > 0 => (Kind::Blank, continuation(rest)),
            [b'.', b'.', b'.', ..] => (Kind::Punctuation, 3),
            [b'#', b'#', ..] | [b'&', b'&', ..] | [b'|', b'|', ..] | [b'<', b'<', ..] | [b'>', b'>', ..] => {
                (Kind::Punctuation, 2)
            }
            [b'<' | b'>' | b'=' | b'!', b'=', ..] => (Kind::Punctuation, 2),
            _ => (Kind::Punctuation, self.text[start..].chars().next().map_or(1, char::len_utf8)),
        };
        self.position += length;
        Some((kind, start..self.position))
    }
}

/// The value and the length of the character constant that `bytes` starts with, such as `'a'` or `'\n'`.
pub fn character(bytes: &[u8]) -> Option<(i64, usize)> {
    let (radix, first) = match bytes {
        [b'\'', b'\\', b'x', ..] => (16, 3),
        [b'\'', b'\\', b'0'..=b'7', ..] => (8, 2),
        [b'\'', b'\\', escape, b'\'', ..] => {
            let index = b"abfnrtv\\'\"?".iter().position(|known| known == escape)?;
            return Some((b"\x07\x08\x0c\n\r\t\x0b\\'\"?"[index].into(), 4));
        }
        [b'\'', plain @ b' '..=b'~', b'\'', ..] if !b"\\'".contains(plain) => {
            return Some(((*plain).into(), 3));
        }
        _ => return None,
    };
    let end = first + bytes[first..].iter().take(4).position(|byte| *byte == b'\'')?;
    Some((i64::from_str_radix(str::from_utf8(&bytes[first..end]).ok()?, radix).ok()?, end + 1))
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// The length of the backslash and line end that `bytes` starts with, or 0.
pub fn continuation(bytes: &[u8]) -> usize {
    match bytes {
        [b'\\', b'\n', ..] => 2,
        [b'\\', b'\r', b'\n', ..] => 3,
        _ => 0,
    }
}

pub fn without_continuations(text: &str) -> Cow<'_, str> {
    if text.bytes().any(|byte| byte == b'\n') {
        Cow::Owned(text.replace("\\\r\n", "").replace("\\\n", ""))
    } else {
        Cow::Borrowed(text)
    }
}

/// C reads `1.x` and `1e+x` as one number, so the `x` in them is no macro.
fn continues_number(previous: u8, byte: u8) -> bool {
    is_word_byte(byte) || byte == b'.' || (matches!(byte, b'+' | b'-') && matches!(previous, b'e' | b'E'))
}

/// The length of a token that goes on, across continued lines, while `continues(previous, byte)`.
fn run(bytes: &[u8], continues: impl Fn(u8, u8) -> bool) -> usize {
    let (mut end, mut next) = (1, 1);
    while let Some(&byte) = bytes.get(next) {
        if byte == b'\\' && continuation(&bytes[next..]) > 0 {
            next += continuation(&bytes[next..]);
        } else if continues(bytes[end - 1], byte) {
            next += 1;
            end = next;
        } else {
            break;
        }
    }
    end
}

/// A string that is not closed ends with its line.
pub fn string_length(bytes: &[u8]) -> usize {
    let mut end = 1;
    while let Some(&byte) = bytes.get(end) {
        match byte {
            b'"' => return end + 1,
            b'\n' => return end,
            b'\\' => end += continuation(&bytes[end..]).max(2),
            _ => end += 1,
        }
    }
    bytes.len()
}
