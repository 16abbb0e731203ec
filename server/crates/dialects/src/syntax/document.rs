//! One file's text as a row of chunks, of which an edit replaces only those that it touches.

use std::hash::BuildHasher;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use filtering::Predicate;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::recut::{Cut, Recut, splice};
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

/// What a dialect makes of the chunks is kept in rows beside it, which follow each [`Recut`].
pub struct Document {
    syntax: &'static Syntax,
    text: Arc<str>,
    spans: Vec<Span>,
    /// The chunk that was edited last, which the next keystroke will most likely reparse.
    recent: Option<(Span, tree_sitter::Tree)>,
}

impl Document {
    pub fn new(syntax: &'static Syntax) -> Self {
        Self { syntax, text: "".into(), spans: Vec::new(), recent: None }
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// The span of each chunk. They cover the text.
    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    pub fn chunk(&self, index: usize) -> &str {
        &self.text[self.spans[index].clone()]
    }

    /// Cuts the edited part of the text again, and calls `make` on each new chunk. `None` if the text is the same.
    pub fn update<T: Send>(
        &mut self,
        text: &Arc<str>,
        make: impl Fn(Source) -> T + Sync,
    ) -> Option<Recut<T>> {
        if Arc::ptr_eq(&self.text, text) {
            return None;
        }
        let old = std::mem::replace(&mut self.text, text.clone());
        let (prefix, suffix) = common_ends(old.as_bytes(), text.as_bytes());
        if prefix == old.len() && prefix == text.len() {
            return None;
        }
        // Where a chunk ends depends on the next token, and on whether its line closes a quote.
        let near = prefix.saturating_sub(LONG_LINE);
        let line = near + memchr::memrchr(b'\n', &old.as_bytes()[near..prefix]).map_or(0, |end| end + 1);
        let first = self.spans.partition_point(|span| span.end < line).saturating_sub(1);
        let intact = self.spans.partition_point(|span| span.start < old.len() - suffix).max(first);
        let moved = |position: usize| position + text.len() - old.len();
        let mut reusable: FxHashMap<&str, usize> =
            self.spans[first..intact].iter().map(|span| &old[span.clone()]).zip(0..).collect();
        let recent = self.recent.take();

        // An editor may pass a byte-order mark on.
        let mark = text.len() - text.trim_start_matches('\u{feff}').len();
        let mut cuts = Vec::new();
        let (mut start, mut resume) = (if first == 0 { mark } else { self.spans[first].start }, intact);
        while start < text.len() {
            resume += self.spans[resume..].partition_point(|span| moved(span.start) < start);
            if self.spans.get(resume).is_some_and(|span| moved(span.start) == start) {
                break;
            }
            let (end, data) = self.cut(start);
            cuts.push((start..end, data, reusable.remove(&text[start..end])));
            start = end;
        }

        let (last, edited) = (cuts.iter().rposition(|(.., same)| same.is_none()), OnceLock::new());
        let spans = cuts.iter().map(|(span, ..)| span.clone()).collect();
        let chunks = parallel::map(cuts.into_iter().enumerate().collect(), |(index, (span, data, same))| {
            match (same, data) {
                (Some(same), _) => Cut::Same(same),
                (None, Some(predicates)) => Cut::New(make(Source::Data(span.len(), predicates))),
                (None, None) => {
                    let before = recent.as_ref().filter(|(edited, _)| edited.start == span.start);
                    let before = before.map(|(edited, tree)| (&old[edited.clone()], tree));
                    let parsed = Parsed::incrementally(self.syntax, &text[span.clone()], before);
                    let made = make(Source::Statements(&parsed));
                    if Some(index) == last {
                        edited.get_or_init(|| parsed.into_tree().map(|tree| (span.clone(), tree)));
                    }
                    Cut::New(made)
                }
            }
        });
        self.recent = edited.into_inner().flatten();
        let resume = if start < text.len() { resume } else { self.spans.len() };
        self.spans[resume..].iter_mut().for_each(|span| *span = moved(span.start)..moved(span.end));
        let kept = [first, self.spans.len() - resume];
        splice(&mut self.spans, first..resume, spans);
        Some(Recut { kept, chunks })
    }

    /// The end of the chunk at `start`, and its predicates if it is data.
    fn cut(&self, start: usize) -> (usize, Option<Vec<(Predicate, Span)>>) {
        let (mut end, mut predicates) = (start, Vec::<(Predicate, Span)>::new());
        for count in 1..=*RUN.end() {
            let Some(fact) = self.syntax.facts.scan(self.text.as_bytes(), end) else { break };
            let name = &self.text[fact.name.clone()];
            for arity in fact.arities {
                if !predicates.iter().any(|(known, _)| known.arity as usize == arity && known.name == name) {
                    predicates
                        .push((Predicate::new(name, arity), fact.name.start - start..fact.name.end - start));
                }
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
    let rest = old[..old.len() - blocks].iter().rev().zip(new[..new.len() - blocks].iter().rev());
    (prefix, blocks + rest.take_while(|(a, b)| a == b).count())
}
