//! The state of one review, and the piece that it is at.

use dialects::{Name, Piece, Span, Usage};
use filtering::Symbol;

use super::declared::Constants;
use crate::Model;
use crate::features::diagnostics::values::Domains;
use crate::lints::{Lint, Review, Uses};
use crate::text::shorten;

pub(super) struct Reviewer<'a> {
    pub model: &'a Model,
    pub uses: &'a Uses,
    pub domains: Domains<'a>,
    pub constants: Constants<'a>,
    pub review: Review,
    /// The clauses that never apply, each with the index of the lint that says why.
    pub dead: Vec<(usize, usize)>,
}

pub(super) struct Site<'a> {
    pub file: usize,
    /// Its index among the pieces of its file, and its offset there.
    pub index: usize,
    pub start: usize,
    pub piece: &'a Piece,
    pub source: &'a str,
}

impl Reviewer<'_> {
    pub fn report(&mut self, site: &Site, lint: Lint) {
        self.review.found.push((site.file, site.start, lint));
    }
}

impl<'a> Site<'a> {
    pub fn new(model: &'a Model, file: usize, index: usize) -> Self {
        let placed = &model.file(file).pieces[index];
        Self {
            file,
            index,
            start: placed.start,
            piece: &placed.piece,
            source: &model.text(file)[placed.span()],
        }
    }

    /// The clause of the rule with this index in the piece.
    pub fn clause(&self, model: &Model, rule: usize) -> usize {
        model.ledger.pieces.clauses_of(self.file, self.index..self.index + 1).start + rule
    }

    /// The symbolic constants that are written in it, but for those that it declares.
    pub fn constants(&self) -> impl Iterator<Item = (Symbol, &'a Span)> + Clone + use<'a> {
        self.piece.symbols.iter().filter_map(|symbol| match (symbol.name, symbol.usage) {
            (Name::Constant(name), Usage::Reads) => Some((name, &symbol.span)),
            _ => None,
        })
    }

    /// The text at the span, on one line and in backticks.
    pub fn quote(&self, span: &Span) -> String {
        let words: Vec<&str> = self.source[span.clone()].split_whitespace().collect();
        format!("`{}`", shorten(&words.join(" "), 60))
    }
}
