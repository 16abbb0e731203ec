//! A dialect's words and tokens. They need no syntax tree, so they also serve text that is half typed.

mod scanner;

pub use scanner::{Bracket, Context, Scanner, Token, TokenKind};
pub(crate) use scanner::{block_comment_end, line_end, punctuation, run_end};

use crate::Name;

pub struct Lexicon {
    /// The kind and the end of the token that starts at this offset.
    pub token: fn(&str, usize) -> (TokenKind, usize),
    /// What may come next.
    pub place: fn(&Context) -> Place,
    pub words: &'static [Word],
    /// Built-in functions may be written in any case.
    pub ignores_case: bool,
    /// A variable looks like any other name.
    pub has_plain_variables: bool,
    pub namespaces: Namespaces,
    /// The directive that starts a part of a file. Its parameters hold until the next one.
    pub section: Option<&'static str>,
    /// Says what such a name must look like, unless this one does. It comes without its sigil.
    pub check_name: fn(Name, &str) -> Result<(), &'static str>,
    /// The file that this statement reads or writes, if it is named after this predicate.
    pub default_file: fn(statement: &[Token], predicate: &str) -> Option<DefaultFile>,
    /// Whether the engine looks for this name, in a program with this text.
    pub is_read_by_engine: fn(text: &str, name: &str) -> bool,
    /// The engine may be given any files together, so programs share names without including each other.
    pub runs_with_neighbours: bool,
    /// The engine's option that overrides a declared constant.
    pub constant_option: &'static str,
}

/// Which things may bear the same name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespaces {
    /// Things of different kinds, and predicates of different arities.
    ByArity,
    ByKind,
    /// No two that are declared.
    One,
}

pub struct DefaultFile {
    pub name: String,
    /// The option that would fix the name, if there is one.
    pub option: Option<&'static str>,
}

/// The value of the statement's option `key = value`, without its quotes.
pub(crate) fn option_value<'a>(statement: &[Token<'a>], key: &str) -> Option<&'a str> {
    let entry = statement.windows(3).find(|entry| entry[0].place == Place::Option && entry[0].text == key);
    entry.map(|entry| entry[2].text.trim_matches('"'))
}

/// What a token is expected to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Place {
    /// A directive or a rule's head.
    #[default]
    Statement,
    Literal,
    Term,
    /// After a value.
    Operator,
    /// A predicate without arguments, as directives name it.
    Listing,
    Type,
    Component,
    /// After a relation's declaration.
    Qualifier,
    /// The format of an import or export.
    Format,
    /// The key of an option.
    Option,
    /// A new name, or anything else that cannot be foreseen.
    Other,
}

impl Place {
    /// Whether what belongs at `other` may stand here. A comparison is a literal that starts with a term.
    pub fn admits(self, other: Place) -> bool {
        self == other || (self, other) == (Self::Literal, Self::Term)
    }

    pub fn takes_atoms(self) -> bool {
        matches!(self, Self::Statement | Self::Literal)
    }
}

/// A directive, keyword or built-in.
pub struct Word {
    pub place: Place,
    /// How it is used. Each part to fill in starts with `$`.
    pub form: &'static str,
    /// One line of Markdown.
    pub documentation: &'static str,
}

pub(crate) const fn word(place: Place, form: &'static str, documentation: &'static str) -> Word {
    Word { place, form, documentation }
}

impl Word {
    pub fn name(&self) -> &'static str {
        self.form.split([' ', '(', '{', '=']).next().unwrap_or_default()
    }

    pub fn is_function(&self) -> bool {
        self.form[self.name().len()..].starts_with('(')
    }

    /// The form, with each part to fill in as `part` writes it. That gets the part's index and name.
    pub fn fill(&self, mut part: impl FnMut(usize, &str) -> String) -> String {
        let mut pieces = self.form.split('$');
        let start = pieces.next().unwrap_or_default().to_owned();
        pieces.enumerate().fold(start, |filled, (index, piece)| {
            let (name, rest) = piece.split_at(run_end(piece, 0, b"_"));
            filled + &part(index, name) + rest
        })
    }

    pub fn usage(&self) -> String {
        self.fill(|_, name| name.to_owned())
    }
}

impl Lexicon {
    /// The tokens from `start` on, where a statement must start.
    pub fn scan<'a>(&'static self, text: &'a str, start: usize) -> Scanner<'a> {
        Scanner::new(self, text, start)
    }

    /// The directive, keyword or built-in that a token stands for.
    pub fn word(&self, token: &Token) -> Option<&'static Word> {
        let is_named = |word: &&Word| match self.ignores_case && token.is_called {
            true => word.name().eq_ignore_ascii_case(token.text),
            false => word.form.starts_with(token.text) && word.name() == token.text,
        };
        let mut named = self.words.iter().filter(is_named);
        match token.kind {
            TokenKind::Keyword => named.min_by_key(|word| word.is_function() != token.is_called),
            TokenKind::Name => {
                named.find(|word| token.place.admits(word.place) && word.is_function() == token.is_called)
            }
            _ => None,
        }
    }
}
