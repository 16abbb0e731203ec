//! A name's declaration, and the comment that stands with it.

use dialects::{Name, Occurrence, SourceFile, Span, Token, TokenKind, Usage};
use rustc_hash::FxHashMap;

use super::Index;
use crate::markdown::{block, plain};
use crate::text::shorten;

/// Of a predicate without a declaration, this many rules and directives are searched for a comment.
const MAX_TRIED: usize = 3;
const MAX_LENGTH: usize = 2000;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Documentation {
    pub declaration: Option<String>,
    /// Without the comment's markers.
    pub comment: Option<String>,
}

impl Documentation {
    /// As paragraphs of Markdown.
    pub fn paragraphs(&self, language: &str) -> Vec<String> {
        let declaration = self.declaration.iter().map(|text| block(language, &shorten(text, MAX_LENGTH)));
        declaration.chain(self.comment_markdown()).collect()
    }

    /// Comments are prose, in which only backticks are markup.
    pub fn comment_markdown(&self) -> Option<String> {
        let line = |line: &str| {
            let is_paired = line.matches('`').count().is_multiple_of(2) && !line.contains("``");
            let part =
                |(index, part): (usize, &str)| if index % 2 == 0 { plain(part) } else { part.to_owned() };
            let parts = || line.split('`').enumerate().map(part).collect::<Vec<_>>().join("`");
            if is_paired { parts() } else { plain(line) }
        };
        Some(shorten(self.comment.as_ref()?, MAX_LENGTH).lines().map(line).collect::<Vec<_>>().join("  \n"))
    }
}

/// For each of the names, in one pass over the program.
pub(crate) fn documentation(index: &Index, names: &[Name]) -> FxHashMap<Name, Documentation> {
    let mut places: FxHashMap<Name, Vec<(&SourceFile, Occurrence)>> =
        names.iter().map(|name| (*name, Vec::new())).collect();
    for file in &index.program.files {
        for symbol in index.outline(file).filter(|symbol| symbol.usage != Usage::Reads) {
            match places.get_mut(&symbol.name) {
                Some(known) if symbol.usage == Usage::Declares && !known.iter().any(is_declaration) => {
                    *known = vec![(file, symbol)]
                }
                Some(known) if known.len() < MAX_TRIED && !known.iter().any(is_declaration) => {
                    known.push((file, symbol))
                }
                _ => {}
            }
        }
    }
    let document = |(name, places): (Name, Vec<(&SourceFile, Occurrence)>)| {
        let declared = places.first().filter(|place| is_declaration(place));
        let declaration = declared.map(|(file, symbol)| file.text[symbol.extent.clone()].trim().to_owned());
        (
            name,
            Documentation {
                declaration,
                comment: places.iter().find_map(|(file, symbol)| comment(index, file, symbol)),
            },
        )
    };
    places.into_iter().map(document).collect()
}

fn is_declaration((_, symbol): &(&SourceFile, Occurrence)) -> bool {
    symbol.usage == Usage::Declares
}

/// The comments on the lines right above the statement, or else the one that ends its last line.
fn comment(index: &Index, file: &SourceFile, symbol: &Occurrence) -> Option<String> {
    let statement = index.statement(file, symbol);
    let comments = Some(above(index, file, statement.start))
        .filter(|above| !above.is_empty())
        .unwrap_or_else(|| beside(index, file, statement.end).into_iter().collect());
    let lines = comments.into_iter().flat_map(|comment| file.text[comment].lines()).map(without_markers);
    Some(lines.collect::<Vec<_>>().join("\n").trim().to_owned()).filter(|text| !text.is_empty())
}

fn above(index: &Index, file: &SourceFile, mut start: usize) -> Vec<Span> {
    let first = file.pieces_at(&(start..start)).first().map_or(start, |placed| placed.start);
    let tokens: Vec<Token> = index.tokens(file, first..start).collect();
    let mut comments = Vec::new();
    for token in tokens.iter().rev().take_while(|token| token.kind == TokenKind::Comment) {
        let before = file.text[..token.start].trim_end_matches([' ', '\t']);
        let has_own_line = before.is_empty() || before.ends_with(['\n', '\r']);
        if !has_own_line || file.text[token.span().end..start].matches('\n').count() > 1 {
            break;
        }
        comments.insert(0, token.span());
        start = token.start;
    }
    comments
}

fn beside(index: &Index, file: &SourceFile, end: usize) -> Option<Span> {
    let token = index.tokens(file, end..file.text.len()).next()?;
    (token.kind == TokenKind::Comment && !file.text[end..token.start].contains(['\n', '\r']))
        .then(|| token.span())
}

/// A line of nothing but signs is a ruler.
fn without_markers(line: &str) -> &str {
    let line = line.trim().trim_start_matches(['%', '/', '*', '!']);
    let line = ["*/", "*%"].into_iter().find_map(|end| line.strip_suffix(end)).unwrap_or(line);
    if line.contains(char::is_alphanumeric) { line.trim_end_matches(['*', '%']).trim() } else { "" }
}
