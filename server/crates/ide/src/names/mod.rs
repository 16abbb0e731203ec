//! What the features that follow names share: where each is written, even in a statement that is half typed.

mod cursor;
mod documentation;
mod guess;
mod kind;
mod search;

use std::cell::OnceCell;

use dialects::{
    FileRole, Lexicon, Name, Occurrence, Place, Placed, Program, Scanner, SourceFile, Span, Target, Token,
    Usage,
};
use filtering::{Predicate, Symbol};
use rustc_hash::FxHashMap;

pub(crate) use cursor::Cursor;
pub(crate) use documentation::documentation;
pub(crate) use guess::fits;
pub use kind::Kind;
pub use search::Sites;
pub(crate) use search::{Query, Search};

use crate::Model;
use crate::model::{absolute, touches};

/// The names of one program. All spans count from the start of their file.
pub(crate) struct Index<'a> {
    pub program: &'a Program,
    pub lexicon: &'static Lexicon,
    /// It knows the predicates that a name in an unreadable statement may stand for.
    model: Option<&'a Model>,
    by_spelling: OnceCell<FxHashMap<String, Vec<Name>>>,
}

impl Model {
    pub(crate) fn index(&self) -> Index<'_> {
        Index { model: Some(self), ..Index::new(&self.program, self.dialect().lexicon) }
    }

    pub(crate) fn predicates_at(&self, file: usize, offset: usize) -> Vec<(filtering::Predicate, Span)> {
        let predicate = |symbol: Occurrence| match symbol.name {
            Name::Predicate(predicate) => Some((predicate, symbol.span)),
            _ => None,
        };
        self.index().all_at(self.file(file), offset).into_iter().filter_map(predicate).collect()
    }
}

impl<'a> Index<'a> {
    pub fn new(program: &'a Program, lexicon: &'static Lexicon) -> Self {
        Self { program, lexicon, model: None, by_spelling: OnceCell::new() }
    }

    pub fn tokens<'text>(&self, file: &'text SourceFile, span: Span) -> Scanner<'text> {
        self.lexicon.scan(&file.text[..span.end], span.start)
    }

    /// What the dialect found in a piece.
    pub fn certain(&self, file: &SourceFile, placed: &Placed) -> Vec<Occurrence> {
        self.program.detail(file, placed).symbols.iter().map(|symbol| absolute(symbol, placed)).collect()
    }

    /// What the dialect found in a piece, and guesses at what it could not read.
    pub fn symbols(&self, file: &SourceFile, placed: &Placed) -> Vec<Occurrence> {
        let mut symbols = self.certain(file, placed);
        if is_broken(placed) {
            symbols.extend(self.guesses(file, placed, &symbols));
        }
        symbols
    }

    /// The names under the cursor. They are several where one text serves several predicates.
    pub fn all_at(&self, file: &SourceFile, offset: usize) -> Vec<Occurrence> {
        let here = offset..offset;
        let mut found: Vec<_> =
            file.pieces_at(&here).iter().flat_map(|placed| self.symbols(file, placed)).collect();
        found.retain(|symbol| touches(&symbol.span, &here));
        // Between two names, the cursor is on the one that starts there.
        if found.iter().any(|symbol| offset < symbol.span.end) {
            found.retain(|symbol| offset < symbol.span.end);
        }
        found
    }

    /// The shortest of those: on the prefix of `ex:p`, the prefix alone.
    pub fn at(&self, file: &SourceFile, offset: usize) -> Vec<Occurrence> {
        let mut found = self.all_at(file, offset);
        let shortest = found.iter().map(|symbol| symbol.span.len()).min();
        found.retain(|symbol| Some(symbol.span.len()) == shortest);
        found
    }

    /// The occurrences in one file, in order. It looks into at most `query.runs` runs of facts.
    pub fn find(&self, file: &SourceFile, query: &Query) -> Vec<Occurrence> {
        let is_wanted = |symbol: &Occurrence| query.names.contains(&symbol.name);
        let (mut found, mut runs) = (Vec::new(), query.runs);
        for placed in query.scope.as_ref().map_or(&file.pieces[..], |span| file.pieces_at(span)) {
            let may_have = match placed.piece.is_data {
                true => runs > 0 && query.may_be_in_facts(file, placed),
                false => {
                    placed.piece.symbols.iter().any(is_wanted)
                        || (is_broken(placed) && file.text[placed.span()].contains(&query.word))
                }
            };
            if may_have {
                runs -= usize::from(placed.piece.is_data);
                found.extend(self.symbols(file, placed).into_iter().filter(is_wanted));
            }
        }
        found.sort_by_key(|symbol| symbol.span.start);
        found
    }

    /// Each occurrence outside runs of facts, and for such a run the first fact of each predicate.
    pub fn outline(&self, file: &'a SourceFile) -> impl Iterator<Item = Occurrence> + use<'a> {
        file.pieces.iter().flat_map(|placed| {
            let facts = placed.piece.marks.iter().filter(|_| placed.piece.is_data).filter_map(|mark| {
                let Target::Predicate(predicate) = mark.target else { return None };
                let (span, extent) = (mark.span.clone(), mark.span.clone());
                Some(Occurrence { name: Name::Predicate(predicate), usage: Usage::Fact, span, extent })
            });
            placed.piece.symbols.iter().cloned().chain(facts).map(|symbol| absolute(&symbol, placed))
        })
    }

    /// The declarations of the whole program, each with its file.
    pub fn declarations(&self) -> impl Iterator<Item = (&'a SourceFile, Occurrence)> {
        let files = self.program.files.iter().filter(|file| file.role != FileRole::Companion);
        files.flat_map(|file| {
            self.outline(file)
                .filter(|symbol| symbol.usage == Usage::Declares)
                .map(move |symbol| (file, symbol))
        })
    }

    /// A predicate's name as an atom at the top level has it.
    pub fn spelling(&self, predicate: Predicate) -> String {
        self.program.notation.atom(predicate, &[], "").trim_end_matches("()").to_owned()
    }

    /// The statement around a name, without the comments before it. A component includes its body.
    pub fn statement(&self, file: &SourceFile, symbol: &Occurrence) -> Span {
        if let (Name::Component(_), Usage::Declares) = (symbol.name, symbol.usage) {
            return symbol.extent.start..self.block_end(file, symbol.span.end);
        }
        let placed = file.pieces_at(&(symbol.span.end..symbol.span.end)).first();
        let tokens = placed.into_iter().flat_map(|placed| self.tokens(file, placed.span()));
        let whole = statements(tokens).find(|statement| statement.contains(&symbol.span.start));
        let whole = whole.unwrap_or_else(|| symbol.extent.clone());
        whole.start.min(symbol.extent.start)..whole.end.max(symbol.extent.end)
    }

    /// The end of the statement, or of the whole run of facts that this is the first of.
    pub fn run_end(&self, file: &SourceFile, symbol: &Occurrence) -> usize {
        let run = file.pieces_at(&(symbol.span.end..symbol.span.end)).first();
        let run = run.filter(|placed| placed.piece.is_data && placed.piece.marks.len() == 1);
        run.map_or_else(|| self.statement(file, symbol).end, |placed| placed.span().end)
    }

    /// The innermost component that holds the offset.
    pub fn component_around(&self, file: &'a SourceFile, offset: usize) -> Option<Span> {
        let is_header = |symbol: &Occurrence| {
            matches!((symbol.name, symbol.usage), (Name::Component(_), Usage::Declares))
                && symbol.span.start <= offset
        };
        let bodies = self.outline(file).filter(is_header).map(|header| self.statement(file, &header));
        bodies.filter(|body| offset <= body.end).last()
    }

    /// The keyword of each directive that starts a part of the file.
    pub fn sections(&self, file: &'a SourceFile) -> impl Iterator<Item = Token<'a>> {
        self.lexicon.section.into_iter().flat_map(move |directive| {
            let may_have =
                move |placed: &&Placed| !placed.piece.is_data && file.text[placed.span()].contains(directive);
            let tokens =
                file.pieces.iter().filter(may_have).flat_map(|placed| self.tokens(file, placed.span()));
            tokens.filter(move |token| token.text == directive)
        })
    }

    /// The end of the first pair of braces after the offset.
    fn block_end(&self, file: &SourceFile, offset: usize) -> usize {
        let mut depth = 0;
        let closes = |token: &Token| {
            depth += i32::from(token.text == "{") - i32::from(token.text == "}");
            token.text == "}" && depth <= 0
        };
        self.tokens(file, offset..file.text.len())
            .find(closes)
            .map_or(file.text.len(), |token| token.span().end)
    }
}

/// The span of each statement among the tokens.
pub(crate) fn statements<'a>(tokens: impl Iterator<Item = Token<'a>>) -> impl Iterator<Item = Span> {
    let mut tokens = tokens.filter(Token::is_code).peekable();
    std::iter::from_fn(move || {
        let mut span = tokens.next()?.span();
        while let Some(token) = tokens.next_if(|token| token.place != Place::Statement) {
            span.end = token.span().end;
        }
        Some(span)
    })
}

/// Whether the dialect may have left names out.
pub(crate) fn is_broken(placed: &Placed) -> bool {
    !placed.piece.is_data && (placed.piece.symbols.is_empty() || !placed.piece.problems.is_empty())
}

/// The offset of each place where the word is no part of a longer one.
pub(crate) fn whole_words<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> {
    let is_part = |character: char| character.is_alphanumeric() || character == '_';
    let is_whole = move |start: &usize| {
        !text[..*start].ends_with(is_part) && !text[start + word.len()..].starts_with(is_part)
    };
    text.match_indices(word).map(|(start, _)| start).filter(is_whole)
}

/// The full name, without an arity.
pub(crate) fn symbol_of(name: Name) -> Symbol {
    match name {
        Name::Predicate(predicate) => predicate.name,
        Name::Variable(symbol, _)
        | Name::Constant(symbol)
        | Name::Type(symbol)
        | Name::Component(symbol)
        | Name::Instance(symbol)
        | Name::Macro(symbol)
        | Name::Prefix(symbol)
        | Name::Function(symbol)
        | Name::File(symbol) => symbol,
    }
}
