//! Preprocessed text, and the way back from it to the text that the user wrote.

use std::{collections::BTreeSet, sync::Arc};

use super::{
    Location, Source,
    expand::ConstantUse,
    lexer::{Kind, is_word_byte},
    macros::Token,
};
use crate::Span;

/// One reading of a file. Its macros are expanded, and what no `-M` can select is left out.
/// Comments and directives stay, so that most files are not even copied.
pub struct Unit {
    pub source: Source,
    /// Set by [`Unit::finish`].
    pub text: Arc<str>,
    /// In the order of the text.
    pub replacements: Vec<Replacement>,
    /// The text up to the last replacement, while the file is being read.
    expanded: String,
}

/// A macro call, or text that is left out.
pub struct Replacement {
    /// Its place in the unit's text. As in mcpp, an expansion has a space on each side.
    pub text: Span,
    pub source: Span,
    /// The runs of `text` that are the values of constant macros.
    pub constants: Vec<(Span, ConstantUse)>,
    pub doubt: Option<Doubt>,
    /// Where each word of the expansion starts, and where it was written.
    words: Vec<(usize, Location)>,
}

/// What a call could mention when its expansion is not known for certain.
pub enum Doubt {
    Words(BTreeSet<Arc<str>>),
    Anything,
}

impl Unit {
    pub fn new(source: Source) -> Self {
        Self { text: source.text.clone(), source, replacements: Vec::new(), expanded: String::new() }
    }

    /// The replacements that reach into `range` of the text, or stand inside it.
    pub fn replacements_in(&self, range: &Span) -> &[Replacement] {
        let first = self.replacements.partition_point(|replacement| replacement.text.end <= range.start);
        let count =
            self.replacements[first..].partition_point(|replacement| replacement.text.start < range.end);
        &self.replacements[first..first + count]
    }

    /// The values of constant macros that reach into `range`.
    pub fn constants_in(&self, range: &Span) -> impl Iterator<Item = &(Span, ConstantUse)> {
        self.replacements_in(range).iter().flat_map(|call| {
            let first = call.constants.partition_point(|(value, _)| value.end <= range.start);
            call.constants[first..].iter().take_while(|(value, _)| value.start < range.end)
        })
    }

    /// Where the word at `range` of the text was written: in the file, in a call's arguments or in a
    /// definition. `None` for a word that `##` made.
    pub fn origin(&self, range: &Span) -> Option<Location> {
        match self.replacements_in(range) {
            [call] if !call.text.is_empty() => {
                let index = call.words.binary_search_by_key(&range.start, |(start, _)| *start).ok()?;
                Some(call.words[index].1).filter(|location| location.span().len() == range.len())
            }
            _ => Some(Location::new(self.source.file, self.covering(range))),
        }
    }

    /// The least run of the user's text that yields all of `range`.
    pub fn covering(&self, range: &Span) -> Span {
        let inside = self.replacements_in(range);
        let start = match inside.first() {
            Some(first) if first.text.start <= range.start => first.source.start,
            _ => self.source_offset(range.start, |replacement| replacement.text.end <= range.start),
        };
        let end = match inside.last() {
            Some(last) if last.text.end >= range.end => last.source.end,
            _ => self.source_offset(range.end, |replacement| replacement.text.start < range.end),
        };
        start..end.max(start)
    }

    /// Whether `offset` lies between two tokens of one expansion, where no edit can be made.
    pub fn is_inside_expansion(&self, offset: usize) -> bool {
        let next = self.replacements.partition_point(|replacement| replacement.text.end <= offset + 1);
        self.replacements.get(next).is_some_and(|replacement| replacement.text.start + 1 < offset)
    }

    /// The place in the text of a source offset that lies in no macro call.
    pub fn offset_in_text(&self, offset: usize) -> usize {
        let before = &self.replacements[..self.replacements.partition_point(|it| it.source.end <= offset)];
        before.last().map_or(offset, |last| last.text.end + (offset - last.source.end))
    }

    fn source_offset(&self, offset: usize, is_before: impl Fn(&Replacement) -> bool) -> usize {
        match self.replacements[..self.replacements.partition_point(is_before)].last() {
            Some(previous) => previous.source.end + (offset - previous.text.end),
            None => offset,
        }
    }

    /// The place in the text of a source offset after the last replacement.
    pub(super) fn text_offset(&self, offset: usize) -> usize {
        self.expanded.len() + offset - self.copied()
    }

    pub(super) fn finish(&mut self) {
        if !self.replacements.is_empty() {
            self.text = (std::mem::take(&mut self.expanded) + &self.source.text[self.copied()..]).into();
        }
    }

    pub(super) fn skip(&mut self, source: Span) -> &mut Replacement {
        self.expanded.push_str(&self.source.text[self.copied()..source.start]);
        let text = self.expanded.len()..self.expanded.len();
        let (constants, words) = Default::default();
        self.replacements.push(Replacement { text, source, constants, doubt: None, words });
        let last = self.replacements.len() - 1;
        &mut self.replacements[last]
    }

    fn copied(&self) -> usize {
        self.replacements.last().map_or(0, |last| last.source.end)
    }

    pub(super) fn replace(
        &mut self,
        source: Span,
        tokens: &[Token],
        uses: &[ConstantUse],
        doubt: Option<Doubt>,
    ) {
        let start = self.skip(source).text.start;
        let (mut constants, mut words) = (Vec::<(Span, ConstantUse)>::new(), Vec::new());
        let mut previous: Option<&Token> = None;
        for token in tokens {
            if previous.is_none_or(|previous| needs_space(previous, token)) {
                self.expanded.push(' ');
            }
            let range = self.expanded.len()..self.expanded.len() + token.text.len();
            self.expanded.push_str(&token.text);
            match (token.constant, constants.last_mut()) {
                (Some(_), Some((run, _)))
                    if previous.is_some_and(|previous| previous.constant == token.constant) =>
                {
                    run.end = range.end;
                }
                (Some(index), _) => constants.push((range, uses[index].clone())),
                (None, _) if token.kind == Kind::Word => {
                    words.extend(token.origin.map(|location| (range.start, location)))
                }
                (None, _) => {}
            }
            previous = Some(token);
        }
        self.expanded.push(' ');
        if let Some(last) = self.replacements.last_mut() {
            (last.text, last.constants, last.words, last.doubt) =
                (start..self.expanded.len(), constants, words, doubt);
        }
    }
}

/// Two tokens that only an expansion brings together must not read as one.
fn needs_space(left: &Token, right: &Token) -> bool {
    let were_adjacent = left.origin.zip(right.origin).is_some_and(|(left, right)| left.end == right.start);
    let merge = match (left.text.bytes().last(), right.text.bytes().next()) {
        (Some(b'/'), Some(b'/' | b'*')) => true,
        (Some(left), Some(right)) => is_word_byte(left) && is_word_byte(right),
        _ => false,
    };
    right.after_blank || (merge && !were_adjacent) || left.constant != right.constant
}
