//! What some comparisons of ASP files need beyond a summary. Each function reads all pieces of one file.

use std::hash::BuildHasher;

use filtering::{Literal, Predicate, Rule};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::summary::{Summary, rules};
use crate::{Mark, Name, Piece, Span, Target, Usage, shift};

/// What the rules for each predicate read, and whether they do so positively.
pub(super) type Sources = FxHashMap<Predicate, Vec<(Predicate, bool)>>;

pub(super) fn sources<'a>(pieces: impl Iterator<Item = (usize, &'a Piece)>) -> Sources {
    let mut sources = Sources::default();
    for rule in pieces.flat_map(|(_, piece)| rules(piece)) {
        let Some(head) = &rule.head else { continue };
        let read = sources.entry(head.predicate).or_default();
        for literal in &rule.body {
            literal.walk_atoms(&mut |atom| read.push((atom.predicate, matches!(literal, Literal::Atom(_)))));
        }
    }
    sources
}

/// A digest of each `#show`, and of each rule's predicates. A copy with other tests or terms has the same ones.
pub(super) fn shapes<'a>(
    summary: &Summary,
    pieces: impl Iterator<Item = (usize, &'a Piece)>,
) -> FxHashSet<u64> {
    let shape = |rule: &Rule| {
        let mut body = Vec::new();
        rule.walk_atoms(&mut |atom| body.push(atom.predicate));
        body.sort();
        body.dedup();
        FxBuildHasher.hash_one((rule.head.as_ref().map(|head| head.predicate), body))
    };
    let shown = summary.shows.iter().map(|predicate| FxBuildHasher.hash_one(predicate));
    pieces.flat_map(|(_, piece)| rules(piece)).map(shape).chain(shown).collect()
}

/// The first mark of each kind on each target, with spans that count from the start of the file.
pub(super) fn marks<'a>(pieces: impl Iterator<Item = (usize, &'a Piece)>) -> Vec<Mark> {
    let key = |mark: &Mark| match mark.target {
        Target::Predicate(predicate) => (Some(predicate.name), Some(predicate.arity)),
        Target::Named(name) => (Some(name), None),
        Target::All => (None, None),
    };
    let (mut seen, mut marks) = (FxHashSet::default(), Vec::new());
    for (start, piece) in pieces {
        let is_new = |mark: &&Mark| seen.insert((key(mark), std::mem::discriminant(&mark.kind)));
        let placed = |mark: &Mark| Mark { span: shift(&mark.span, start), ..mark.clone() };
        marks.extend(piece.marks.iter().filter(is_new).map(placed));
    }
    marks
}

/// Each predicate that the file defines, with the start of its first head.
pub(super) fn first_heads<'a>(
    summary: &Summary,
    pieces: impl Iterator<Item = (usize, &'a Piece)>,
) -> Vec<(Predicate, Span)> {
    let (mut left, mut found) = (summary.defines.clone(), Vec::new());
    for (start, piece) in pieces {
        for head in rules(piece).flat_map(|rule| &rule.head).filter(|head| left.remove(&head.predicate)) {
            let offset = start + head.place as usize;
            found.push((head.predicate, offset..offset));
        }
    }
    found
}

/// Each predicate that the file reads, with the first span that names it.
pub(super) fn first_reads<'a>(
    summary: &Summary,
    pieces: impl Iterator<Item = (usize, &'a Piece)>,
) -> Vec<(Predicate, Span)> {
    let (mut left, mut found) = (summary.reads.clone(), Vec::new());
    for (start, piece) in pieces {
        for symbol in &piece.symbols {
            if let (Name::Predicate(read), Usage::Reads | Usage::Lists) = (symbol.name, symbol.usage)
                && left.remove(&read)
            {
                found.push((read, shift(&symbol.span, start)));
            }
        }
    }
    found.extend(left.into_iter().map(|read| (read, 0..0)));
    found
}
