//! The tokens that the formatter moves, and what a dialect tells it about them.

use crate::Span;
use crate::syntax::{Node, Syntax};

pub const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];

/// A dialect's style.
pub struct Rules {
    pub syntax: &'static Syntax,
    /// The end of the comment or the preprocessor's line at this offset, and its role.
    pub comment: fn(&str, usize) -> Option<(usize, Role)>,
    /// The role of a node that is moved as one token, though the grammar looks inside it.
    pub whole: fn(Node, &str) -> Option<Role>,
    /// A token's role, and what it wants before and after itself.
    pub token: fn(&Leaf) -> (Role, Side, Side),
    /// Whether `.comp … {` and `}` are statements, with others indented between them.
    pub has_components: bool,
}

/// A token in its syntax tree. For the punctuation of a plain fact, which has no tree, `parent` is `arguments`.
pub struct Leaf<'a> {
    /// For punctuation and keywords, this is the text.
    pub kind: &'a str,
    pub parent: &'a str,
    /// The kind of the statement.
    pub statement: &'a str,
    pub opens_parent: bool,
    pub parent_spans_lines: bool,
}

/// What a token means for the indentation of the lines after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Word,
    Open,
    Close,
    /// A directive's keyword or a neck. What follows it is indented, up to the next neck or the end.
    Lead,
    /// What follows it is indented, up to the next semicolon or closing bracket.
    Condition,
    Comma,
    Semicolon,
    End,
    Comment,
    /// A line for the preprocessor, a script or a statement that was not read. The blanks before it stay too.
    Kept,
}

/// What a token wants on one side. Of two neighbours' wishes, the one that is listed later is granted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Space,
    /// A space if the author left any.
    Optional,
    /// A space on both sides of the token if the author left any on either.
    Balanced,
    Tight,
    /// A space, even beside a token that wants none.
    Apart,
    AsWritten,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    None,
    Space,
    AsWritten,
}

pub struct Token {
    pub span: Span,
    pub role: Role,
    /// What goes between it and the token before, unless a line ends there.
    pub gap: Gap,
    pub starts_statement: bool,
    /// The components around it.
    pub depth: u16,
}

impl Token {
    pub fn is_code(&self) -> bool {
        !matches!(self.role, Role::Comment | Role::Kept)
    }
}

pub fn has_line_end(text: &str) -> bool {
    text.bytes().any(|byte| matches!(byte, b'\n' | b'\r'))
}
