//! One file's text as a row of chunks, of which an edit replaces only those that it touches.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use filtering::Predicate;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{LONG_LINE, Parsed, Syntax};
use crate::{Span, parallel};

/// A run holds this many facts, so that looking into one stays quick. Within these limits it ends at a fact
/// with a certain hash: so the text alone decides where runs end, and an edit moves only the ends near it.
const RUN: RangeInclusive<usize> = 128..=256;

/// One fact in this many has such a hash.
const RARITY: u64 = 32;

/// What a dialect is given to lower. Positions count from the start of the chunk.
pub enum Source<'a> {
    Statements(&'a Parsed<'a>),
    /// A run of ground facts: its length, and each predicate with the span of its first name.
    Data(usize, Vec<(Predicate, Span)>),
}

/// `T` is what the dialect makes of a chunk. It must depend on the chunk's text alone.
pub struct Document<T> {
    syntax: &'static Syntax,
    text: Arc<str>,
    chunks: Vec<(Span, T)>,
    /// The chunk that was edited last, which the next keystroke will most likely reparse.
    recent: Option<(Span, tree_sitter::Tree)>,
}

impl<T: Clone + Send + Sync> Document<T> {
    pub fn new(syntax: &'static Syntax) -> Self {
        Self { syntax, text: "".into(), chunks: Vec::new(), recent: None }
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// They cover the text.
    pub fn chunks(&self) -> &[(Span, T)] {
        &self.chunks
    }

    /// Lowers chunks again, with knowledge of the others: those for which `news`, given its start, has some.
    pub fn revise<News: Send>(
        &mut self,
        news: impl Fn(usize, &T) -> Option<News>,
        lower: impl Fn(&str, &mut T, News) + Sync,
    ) {
        let stale = self.chunks.iter_mut().filter_map(|(span, value)| {
            news(span.start, value).map(|news| (&self.text[span.clone()], value, news))
        });
        parallel::map(stale.collect(), |(text, value, news)| lower(text, value, news));
    }

    /// Returns whether the text changed.
    pub fn update(&mut self, text: &Arc<str>, lower: impl Fn(Source) -> T + Sync) -> bool {
        if Arc::ptr_eq(&self.text, text) {
            return false;
        }
        let old = std::mem::replace(&mut self.text, text.clone());
        let (prefix, suffix) = common_ends(old.as_bytes(), text.as_bytes());
        if prefix == old.len() && prefix == text.len() {
            return false;
        }
        // Where a chunk ends depends on the next token, and on whether its line closes a quote.
        let near = prefix.saturating_sub(LONG_LINE);
        let line = near + memchr::memrchr(b'\n', &old.as_bytes()[near..prefix]).map_or(0, |end| end + 1);
        let first = self.chunks.partition_point(|(span, _)| span.end < line).saturating_sub(1);
        let intact = self.chunks.partition_point(|(span, _)| span.start < old.len() - suffix).max(first);
        let moved = |position: usize| position + text.len() - old.len();
        let reusable: FxHashMap<&str, &T> =
            self.chunks[first..intact].iter().map(|(span, value)| (&old[span.clone()], value)).collect();
        let recent = self.recent.take();

        // An editor may pass a byte-order mark on.
        let mark = text.len() - text.trim_start_matches('\u{feff}').len();
        let mut cuts = Vec::new();
        let (mut start, mut resume) = (if first == 0 { mark } else { self.chunks[first].0.start }, intact);
        while start < text.len() {
            resume += self.chunks[resume..].partition_point(|(span, _)| moved(span.start) < start);
            if self.chunks.get(resume).is_some_and(|(span, _)| moved(span.start) == start) {
                break;
            }
            let (end, data) = self.cut(start);
            cuts.push((start..end, data));
            start = end;
        }

        let (last, edited) =
            (cuts.iter().rposition(|(span, _)| !reusable.contains_key(&text[span.clone()])), OnceLock::new());
        let fresh = parallel::map(cuts.into_iter().enumerate().collect(), |(index, (span, data))| {
            let value = match (reusable.get(&text[span.clone()]), data) {
                (Some(value), _) => (*value).clone(),
                (None, Some(predicates)) => lower(Source::Data(span.len(), predicates)),
                (None, None) => {
                    let before = recent.as_ref().filter(|(edited, _)| edited.start == span.start);
                    let before = before.map(|(edited, tree)| (&old[edited.clone()], tree));
                    let parsed = Parsed::incrementally(self.syntax, &text[span.clone()], before);
                    let value = lower(Source::Statements(&parsed));
                    if Some(index) == last {
                        edited.get_or_init(|| parsed.into_tree().map(|tree| (span.clone(), tree)));
                    }
                    value
                }
            };
            (span, value)
        });
        self.recent = edited.into_inner().flatten();
        let resume = if start < text.len() { resume } else { self.chunks.len() };
        self.chunks[resume..].iter_mut().for_each(|(span, _)| *span = moved(span.start)..moved(span.end));
        self.chunks.splice(first..resume, fresh);
        true
    }

    /// The end of the chunk at `start`, and its predicates if it is data.
    fn cut(&self, start: usize) -> (usize, Option<Vec<(Predicate, Span)>>) {
        let (mut end, mut predicates) = (start, Vec::<(Predicate, Span)>::new());
        for count in 1..=*RUN.end() {
            let Some(fact) = self.syntax.facts.scan(self.text.as_bytes(), end) else { break };
            let name = &self.text[fact.name.clone()];
            if !predicates.iter().any(|(known, _)| known.arity as usize == fact.arity && known.name == name) {
                predicates
                    .push((Predicate::new(name, fact.arity), fact.name.start - start..fact.name.end - start));
            }
            end = fact.end;
            if count >= *RUN.start()
                && FxBuildHasher.hash_one(&self.text[fact.name.start..end]).is_multiple_of(RARITY)
            {
                break;
            }
        }
        match end > start {
            true => (end, Some(predicates)),
            false => ((self.syntax.statement_end)(self.text.as_bytes(), start).max(start + 1), None),
        }
    }
}

/// The lengths of the common prefix and, in what is left, of the common suffix.
pub(super) fn common_ends(old: &[u8], new: &[u8]) -> (usize, usize) {
    const BLOCK: usize = 256;
    let blocks =
        old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    let prefix = blocks + old[blocks..].iter().zip(&new[blocks..]).take_while(|(a, b)| a == b).count();
    let (old, new) = (&old[prefix..], &new[prefix..]);
    let blocks =
        old.rchunks_exact(BLOCK).zip(new.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    let rest = old.iter().rev().zip(new.iter().rev()).skip(blocks);
    (prefix, blocks + rest.take_while(|(a, b)| a == b).count())
}
