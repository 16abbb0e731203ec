//! Reads the facts in sight, from which the analysis estimates what is worth writing.

use std::path::PathBuf;
use std::sync::Arc;

use dialects::{FileRole, Piece, Placed, Program, SourceFile};
use filtering::{Extent, Predicate, Rule, Sample};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ledger::{Ledger, News};

/// Facts are read up to this much text, those of the smallest predicates first. The others count as unknown.
const MAX_BYTES: usize = 48 << 10;

/// Keeps what it has read, so that an edit reads only the pieces that it changed.
#[derive(Default)]
pub(crate) struct Sampler {
    sample: Arc<Sample>,
    /// The pieces that each extent was made from.
    sources: FxHashMap<Predicate, Vec<Read>>,
    /// The predicates whose facts were passed over, since they get more from elsewhere.
    open: FxHashSet<Predicate>,
    /// The instance files that the configuration names.
    data: Vec<PathBuf>,
}

/// A piece, and its facts.
type Read = (Arc<Piece>, Arc<[Rule]>);

type Source<'a> = (&'a SourceFile, &'a Placed);

impl Sampler {
    pub fn sample(
        &mut self,
        program: &Program,
        ledger: &Ledger,
        news: &News,
        data: Vec<PathBuf>,
    ) -> Arc<Sample> {
        let (parameters, with_facts) = (program.notation.parameter_values(), ledger.marks.with_facts());
        let is_open =
            |predicate| ledger.status(program, predicate).is_some_and(|status| status.open.is_some());
        let mut restated = news.predicates.iter().filter(|predicate| with_facts.contains(predicate));
        if parameters != self.sample.parameters || data != self.data {
            *self = Self { data, ..Self::default() };
        } else if !news.is_fresh
            && !news.has_facts
            && restated.all(|predicate| is_open(*predicate) == self.open.contains(predicate))
        {
            return self.sample.clone();
        }
        self.open = with_facts.iter().copied().filter(|predicate| is_open(*predicate)).collect();
        let closed = with_facts
            .difference(&self.open)
            .map(|closed| (*closed, sources(program, ledger, *closed, &self.data)));
        let affordable = affordable(closed.collect());

        let before = std::mem::take(&mut self.sources);
        let mut facts: FxHashMap<*const Piece, Arc<[Rule]>> =
            before.values().flatten().map(|(piece, facts)| (Arc::as_ptr(piece), facts.clone())).collect();
        let mut sample = Sample::default();
        for (predicate, sources) in affordable {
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

/// The pieces with facts for a predicate. Instance files are alternatives, so only one counts, and none if the program
/// has facts of its own. It is the configured one, or else the largest that can be read, since a small one is mostly an
/// example, or else the first.
fn sources<'a>(
    program: &'a Program,
    ledger: &Ledger,
    predicate: Predicate,
    data: &[PathBuf],
) -> Vec<Source<'a>> {
    let located = ledger.marks.fact_pieces(predicate).map(|id| ledger.pieces.locate(program, id));
    let mut sources: Vec<Source> = located.map(|(file, placed)| (&program.files[file], placed)).collect();
    sources.dedup_by(|next, last| std::ptr::eq(next.1, last.1));
    let files = sources.iter().map(|(file, _)| *file);
    let rank = |file: &&SourceFile| {
        (
            data.iter().any(|path| **path == *file.path),
            Some(file.text.len()).filter(|bytes| *bytes <= MAX_BYTES),
        )
    };
    let instance = files
        .clone()
        .rev()
        .max_by_key(rank)
        .filter(|_| files.clone().all(|it| it.role == FileRole::Instance));
    sources.retain(|(file, _)| {
        instance.map_or(file.role != FileRole::Instance, |chosen| std::ptr::eq(*file, chosen))
    });
    sources
}

/// The predicates whose facts fit into [`MAX_BYTES`].
fn affordable(mut sources: Vec<(Predicate, Vec<Source>)>) -> Vec<(Predicate, Vec<Source>)> {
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
