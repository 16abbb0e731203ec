//! Finds the chunks that a changed `.decl` or `.functor` outdates.
//!
//! A chunk's lowering looks up only the names that it writes. Its gates are also asked about the relations that
//! reach it as filters, which are those that the rules depending on it read. They answer from the declarations that
//! they were made with. Each edit of the declarations starts a new *generation*, and a gate of an earlier one stays
//! until a changed relation can reach it.

use std::cmp::Reverse;

use filtering::{Predicate, Rule, Symbol};
use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use super::caches::{Caches, Kept};
use super::plan::Plan;
use crate::souffle::parse::texts::{Text, Texts};

/// Each generation that a gate holds keeps a copy of all declarations alive, so only this many earlier ones may.
const EARLIER_GENERATIONS: usize = 3;

/// The text is searched once for each changed name. With more than this many, all of it is lowered again.
const SEARCHED_WORDS: usize = 200;

#[derive(Default)]
pub struct Drift {
    pub generation: u32,
    /// The generation in which each name changed last. Only its last word counts, since instances add the others.
    changed: FxHashMap<&'static str, u32>,
    /// The generation, the dependency graph and the use of axioms for which the gates were last checked.
    checked: (u32, u64, bool),
}

impl Drift {
    /// Starts a generation if any names have changed, and forgets the chunks that write them.
    pub fn note(&mut self, names: &[Symbol], texts: &Texts, plans: &[Plan], caches: &mut Caches) {
        if names.is_empty() {
            return;
        }
        self.generation += 1;
        let words: FxHashSet<&'static str> = names.iter().map(|name| last_word(*name)).collect();
        for (index, text) in texts.all.iter().enumerate() {
            match words.len() <= SEARCHED_WORDS {
                true => words
                    .iter()
                    .flat_map(|word| chunks_with(text, word))
                    .for_each(|at| caches.forget(index, at)),
                false => (0..text.spans().len()).for_each(|chunk| caches.forget(index, chunk)),
            }
        }
        self.changed.extend(words.into_iter().map(|word| (word, self.generation)));
        let oldest = retire_generations(plans, caches).unwrap_or(self.generation);
        self.changed.retain(|_, generation| *generation > oldest);
    }

    /// The text and the index of each chunk whose gates may be asked about a relation that has changed since they
    /// were made. The caller must lower those again. `graph` is a digest of the dependency graph.
    pub fn outdated_gates(
        &mut self,
        plans: &[Plan],
        caches: &Caches,
        graph: u64,
        may_have_axioms: bool,
    ) -> Vec<(usize, usize)> {
        let state = (self.generation, graph, may_have_axioms);
        if std::mem::replace(&mut self.checked, state) == state || self.changed.is_empty() {
            return Vec::new();
        }
        let gated: Vec<Gated> = (caches.chunks(plans))
            .filter_map(|(file, chunk, kept)| {
                Some(Gated { text: plans[file].index, chunk, generation: kept.generation?, kept })
            })
            .collect();
        match may_have_axioms {
            true => gated.iter().filter(|it| it.generation < self.generation).map(Gated::position).collect(),
            false => reached(&gated, self.changed_readers(&gated)),
        }
    }

    /// Each chunk that reads a changed relation, with the generation of that change.
    fn changed_readers<'a>(&self, gated: &'a [Gated]) -> Vec<(u32, &'a Gated<'a>)> {
        let latest = |chunk: &Gated| {
            let reads = chunk.kept.dependencies.iter().map(|(dependency, _)| last_word(dependency.read));
            reads.filter_map(|word| self.changed.get(word).copied()).max()
        };
        gated.iter().filter_map(|chunk| Some((latest(chunk)?, chunk))).collect()
    }
}

/// A chunk that has rules.
struct Gated<'a> {
    text: usize,
    chunk: usize,
    generation: u32,
    kept: &'a Kept,
}

impl Gated<'_> {
    fn position(&self) -> (usize, usize) {
        (self.text, self.chunk)
    }

    fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.kept.piece.rules.iter().flat_map(|text| text.clause.rules())
    }
}

/// The chunks that one of the `readers` depends on, and that are older than the change which it reads.
fn reached(gated: &[Gated], mut readers: Vec<(u32, &Gated)>) -> Vec<(usize, usize)> {
    if readers.is_empty() {
        return Vec::new();
    }
    let mut writers: FxHashMap<Predicate, Vec<&Gated>> = FxHashMap::default();
    for chunk in gated {
        let heads = chunk.rules().flat_map(|rule| &rule.head);
        heads.for_each(|head| writers.entry(head.predicate).or_default().push(chunk));
    }
    // The latest change outdates the most, so a chunk that it has reached needs no second visit.
    readers.sort_by_key(|(generation, _)| Reverse(*generation));
    let (mut seen, mut outdated) = (FxHashSet::default(), Vec::new());
    for (generation, reader) in readers {
        let mut pending = vec![reader];
        while let Some(chunk) = pending.pop() {
            if !seen.insert(chunk.position()) {
                continue;
            }
            outdated.extend((chunk.generation < generation).then(|| chunk.position()));
            for rule in chunk.rules() {
                rule.walk_atoms(&mut |atom| {
                    pending.extend(writers.remove(&atom.predicate).unwrap_or_default())
                });
            }
        }
    }
    outdated
}

/// Forgets the chunks of all generations but those that the most chunks hold. Returns the oldest that is left.
fn retire_generations(plans: &[Plan], caches: &mut Caches) -> Option<u32> {
    let mut counts: FxHashMap<u32, usize> = FxHashMap::default();
    caches
        .chunks(plans)
        .filter_map(|(.., kept)| kept.generation)
        .for_each(|it| *counts.entry(it).or_default() += 1);
    let mut left: Vec<u32> = counts.keys().copied().collect();
    left.sort_by_key(|generation| Reverse((counts[generation], *generation)));
    left.truncate(EARLIER_GENERATIONS);
    let is_retired = |kept: &Kept| kept.generation.is_some_and(|generation| !left.contains(&generation));
    let retired = caches.chunks(plans).filter(|(.., kept)| is_retired(kept));
    for (text, chunk) in retired.map(|(file, chunk, _)| (plans[file].index, chunk)).collect::<Vec<_>>() {
        caches.forget(text, chunk);
    }
    left.into_iter().min()
}

/// The indices of the chunks that have the word, if only in a comment or a string.
fn chunks_with(text: &Text, word: &str) -> impl Iterator<Item = usize> {
    let bytes = text.expanded().as_bytes();
    // A digit before the word may end a number, so only a letter there shows that it is part of another word.
    let is_whole = move |start: &usize| {
        !(bytes[..*start].last().is_some_and(u8::is_ascii_alphabetic)
            || bytes.get(start + word.len()).is_some_and(u8::is_ascii_alphanumeric))
    };
    let starts = memmem::find_iter(bytes, word).filter(is_whole);
    starts
        .map(|start| text.spans().partition_point(|span| span.end <= start))
        .filter(|at| *at < text.spans().len())
}

fn last_word(name: Symbol) -> &'static str {
    name.as_str().rsplit('.').next().unwrap_or_default()
}
