//! What the dialects share in reading: a file is cut into statements, and each is parsed alone.

mod document;
mod facts;
mod parse;
mod recut;
mod tree;

use std::borrow::Cow;

use tree_sitter_language::LanguageFn;

pub use document::{Document, Source};
pub use facts::{FactSyntax, data_piece};
pub use parse::{Fault, Parsed, Wording, pin_words};
pub use recut::Recut;
pub(crate) use recut::splice;
pub use tree::{Node, children, descend, fields};

/// How far a line is searched for the end of a quote, over the ends of statements.
const LONG_LINE: usize = 1024;

pub struct Syntax {
    pub language: LanguageFn,
    /// The end of the statement that starts at this offset, comments before it included. Where it is
    /// unsure, it runs on to a later one. It may look as far as the first token after that end, and
    /// along a line as [`after_unclosed`] does.
    pub statement_end: fn(&[u8], usize) -> usize,
    pub facts: FactSyntax,
    pub wording: &'static Wording,
    /// For an engine whose tokens differ from the grammar's: respells a chunk so that the grammar finds
    /// the engine's tokens in it. Every offset and line end must stay where it is.
    pub respell: Option<fn(&str) -> String>,
}

impl Syntax {
    /// The text that the parser is given.
    fn for_parser<'a>(&self, text: &'a str) -> Cow<'a, str> {
        self.respell.map_or(text.into(), |respell| respell(text).into())
    }
}

/// The end of a comment of C's or SQL's that stands where a statement should start. The dots in it end nothing.
pub fn foreign_comment_end(text: &[u8], at: usize) -> Option<usize> {
    let closer: &[u8] = match text.get(at..)? {
        [b'/', b'*', ..] => b"*/",
        [b'/', b'/', ..] | [b'#', b' ' | b'#', ..] | [b'-', b'-', b' ' | b'-', ..] => b"\n",
        _ => return None,
    };
    Some(memchr::memmem::find(&text[at + 2..], closer).map_or(text.len(), |end| at + 2 + end + closer.len()))
}

/// Where to go on after a quote that its line does not close. A very long line is given up, since each
/// further quote in it would be searched to its end again.
pub fn after_unclosed(text: &[u8], quote: usize) -> usize {
    let length = memchr::memchr(b'\n', &text[quote..]).unwrap_or(text.len() - quote);
    quote + if length > LONG_LINE { length } else { 1 }
}
