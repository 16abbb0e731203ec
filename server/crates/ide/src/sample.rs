//! Reads the facts in sight, from which the analysis estimates what is worth writing.

use std::sync::Arc;

use dialects::{FileRole, MarkKind, Piece, Placed, Program, SourceFile, Target};
use filtering::{Extent, Predicate, Rule, Sample};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::status::Statuses;

/// Facts are read up to this much text, those of the smallest predicates first. The others count as unknown.
const MAX_BYTES: usize = 48 << 10;

/// Keeps what it has read, so that an edit reads only the pieces that it changed.
#[derive(Default)]
pub(crate) struct Sampler {
    sample: Arc<Sample>,
    /// The pieces that each extent was made from.
    sources: FxHashMap<Predicate, Vec<Read>>,
}

/// A piece, and its facts.
type Read = (Arc<Piece>, Arc<[Rule]>);

type Source<'a> = (&'a SourceFile, &'a Placed);

impl Sampler {
    pub fn sample(&mut self, program: &Program, statuses: &Statuses) -> Arc<Sample> {
        let parameters = program.notation.parameter_values();
        if parameters != self.sample.parameters {
            *self = Self::default();
        }
        let before = std::mem::take(&mut self.sources);
        let mut facts: FxHashMap<*const Piece, Arc<[Rule]>> =
            before.values().flatten().map(|(piece, facts)| (Arc::as_ptr(piece), facts.clone())).collect();
        let mut sample = Sample::default();
        for (predicate, sources) in affordable(sources(program, statuses)) {
            let mut read = |(file, placed): Source| {
                let parse = || program.notation.facts(&file.text[placed.span()], &placed.piece).into();
                (placed.piece.clone(), facts.entry(Arc::as_ptr(&placed.piece)).or_insert_with(parse).clone())
            };
            let pieces: Vec<Read> = sources.into_iter().map(&mut read).collect();
            let identity = |(piece, _): &Read| Arc::as_ptr(piece);
            let is_same = before
                .get(&predicate)
                .is_some_and(|old| old.iter().map(identity).eq(pieces.iter().map(identity)));
            let extent = match is_same {
                true => self.sample.extents.get(&predicate).cloned(),
                false => Extent::of_facts(
                    predicate,
                    pieces.iter().flat_map(|(_, facts)| facts.iter()),
                    &parameters,
                ),
            };
            sample.extents.extend(extent.map(|extent| (predicate, extent)));
            self.sources.insert(predicate, pieces);
        }
        sample.parameters = parameters;
        self.sample = Arc::new(sample);
        self.sample.clone()
    }
}

/// The pieces with facts for each predicate that gets none from elsewhere. Instance files are alternatives,
/// so only the first that has a predicate counts.
fn sources<'a>(program: &'a Program, statuses: &Statuses) -> FxHashMap<Predicate, Vec<Source<'a>>> {
    let mut sources: FxHashMap<Predicate, Vec<Source>> = FxHashMap::default();
    for file in &program.files {
        for placed in &file.pieces {
            for mark in placed.piece.marks.iter().filter(|mark| mark.kind == MarkKind::Facts) {
                let Target::Predicate(predicate) = mark.target else { continue };
                let known = sources.entry(predicate).or_default();
                let is_covered = |(other, last): &Source| {
                    std::ptr::eq(*last, placed)
                        || (other.role == FileRole::Instance && !std::ptr::eq(*other, file))
                };
                if !known.last().is_some_and(is_covered) {
                    known.push((file, placed));
                }
            }
        }
    }
    sources.retain(|predicate, _| statuses.get(predicate).is_none_or(|status| status.open.is_none()));
    sources
}

fn affordable(sources: FxHashMap<Predicate, Vec<Source>>) -> Vec<(Predicate, Vec<Source>)> {
    let mut sources: Vec<_> = sources.into_iter().collect();
    let bytes = |pieces: &[Source]| pieces.iter().map(|(_, placed)| placed.piece.len).sum::<usize>();
    sources.sort_by_cached_key(|(predicate, pieces)| (bytes(pieces), *predicate));
    let mut counted: FxHashSet<*const Placed> = FxHashSet::default();
    let mut total = 0;
    sources.retain(|(_, pieces)| {
        let new = || {
            pieces
                .iter()
                .map(|(_, placed)| *placed)
                .filter(|placed| !counted.contains(&std::ptr::from_ref(*placed)))
        };
        let added: usize = new().map(|placed| placed.piece.len).sum();
        let fits = total + added <= MAX_BYTES;
        if fits {
            total += added;
            counted.extend(pieces.iter().map(|(_, placed)| std::ptr::from_ref(*placed)));
        }
        fits
    });
    sources
}
