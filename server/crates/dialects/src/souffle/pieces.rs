//! Lowers the chunks whose text or surroundings have changed, and lays all of them over the source.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::chunk::Chunk;
use super::effects::Caution;
use super::environment::Site;
use super::loader::Run;
use super::lowering::{Context, Lowered, Reading, lower};
use super::outline::Item;
use super::preprocessor::{FileId, Place, Unit};
use super::texts::{Text, Texts};
use crate::{Name, Piece, Placed, Span, Usage, parallel, shift};

/// All that a lowering depended on, besides the chunk itself.
pub struct Memo {
    readings: SmallVec<[Reading; 1]>,
    caution: Caution,
    is_frozen: bool,
    /// A hash of how macros map the chunk to its piece.
    layout: u64,
    lowered: Arc<Lowered>,
}

pub struct LoweredText<'a> {
    pub unit: &'a Unit,
    /// The program that was asked for reads it, and no other text stands for its file.
    pub is_member: bool,
    pub pieces: Vec<Placed>,
    /// Each with the start of its piece.
    pub chunks: Vec<(usize, Arc<Lowered>)>,
    pub borrowed: Vec<Borrowed>,
}

/// A name that a macro call takes from the definition.
type Borrowed = (Place, Name, Usage);

/// The readings of a text's chunks, in the order of those. The three rows are equally long.
struct Reads<'a> {
    chunks: Vec<usize>,
    readings: Vec<Reading>,
    units: Vec<&'a Unit>,
}

/// The chunks that share a piece, which the statements of one macro call do.
struct Group<'a> {
    /// The index of its text among those that are kept.
    text: usize,
    unit: &'a Unit,
    chunks: &'a [(Span, Arc<Chunk>)],
    /// The index of its first chunk, and where the readings of that begin.
    first: (usize, usize),
    reads: &'a Reads<'a>,
    piece: Span,
    is_frozen: bool,
}

/// The first text of each file stands for it. Further ones come only if they have statements.
pub fn lower_all<'a>(runs: &'a [Run], texts: &Texts, caution: Caution) -> Vec<LoweredText<'a>> {
    let reads = reads(runs, texts);
    let mut units: FxHashMap<usize, (&Unit, bool)> = FxHashMap::default();
    for (index, Run { outline, .. }) in runs.iter().enumerate() {
        for (text, unit) in outline.texts.iter().zip(&outline.preprocessed.units) {
            units.entry(*text).or_insert((unit, index == 0));
        }
    }
    let kept = || {
        texts
            .all
            .iter()
            .enumerate()
            .filter(|(index, text)| text.version == 0 || !reads[*index].chunks.is_empty())
    };
    let mut versions: FxHashMap<FileId, usize> = FxHashMap::default();
    kept().for_each(|(_, text)| *versions.entry(text.file).or_default() += 1);
    let (mut lowered, mut all) = (Vec::new(), Vec::new());
    for (index, text) in kept() {
        let (unit, is_asked_for) = units[&index];
        all.extend(groups(lowered.len(), text, unit, &reads[index], versions[&text.file] > 1));
        lowered.push(LoweredText {
            unit,
            is_member: is_asked_for && text.version == 0,
            pieces: Vec::with_capacity(text.chunks().len()),
            chunks: Vec::with_capacity(text.chunks().len()),
            borrowed: Vec::new(),
        });
    }
    for (text, placed, chunks, borrowed) in parallel::map(all, |group| group.lower(caution)) {
        lowered[text].chunks.extend(chunks.into_iter().map(|chunk| (placed.start, chunk)));
        lowered[text].pieces.push(placed);
        lowered[text].borrowed.extend(borrowed);
    }
    lowered
}

/// For each text.
fn reads<'a>(runs: &'a [Run], texts: &Texts) -> Vec<Reads<'a>> {
    let mut found: Vec<Vec<_>> =
        texts.all.iter().map(|text| Vec::with_capacity(text.chunks().len())).collect();
    for (index, run) in runs.iter().enumerate() {
        for (scope, body) in
            run.environment.scopes.all.iter().map(|scope| &run.outline.bodies[scope.body]).enumerate()
        {
            body.items.iter().for_each(|item| found[run.outline.texts[item.unit]].push((item, index, scope)));
        }
    }
    let read = |(item, index, scope): (&Item, usize, usize)| {
        let Run { outline, environment, .. } = &runs[index];
        let site = Site { environment: environment.clone(), scope, branch: item.branch, block: item.block };
        let is_checked = index == 0 && !item.is_doubtful && site.is_active();
        (
            item.index,
            Reading { is_checked, is_doubtful: item.is_doubtful, site },
            &outline.preprocessed.units[item.unit],
        )
    };
    let rows = |mut found: Vec<(&Item, usize, usize)>| {
        found.sort_by_key(|(item, ..)| item.index);
        let (chunks, readings, units) = found.into_iter().map(read).collect();
        Reads { chunks, readings, units }
    };
    found.into_iter().map(rows).collect()
}

fn groups<'a>(
    index: usize,
    text: &'a Text,
    unit: &'a Unit,
    reads: &'a Reads,
    is_frozen: bool,
) -> impl Iterator<Item = Group<'a>> {
    let (mut chunk, mut read, mut start) = (0, 0, text.chunks().first().map_or(0, |(span, _)| span.start));
    text.chunks().chunk_by(|(left, _), _| unit.is_inside_expansion(left.end)).map(move |chunks| {
        let expanded = expanded(chunks);
        let end = if expanded.end == unit.text.len() {
            unit.source.text.len()
        } else {
            unit.covering(&expanded).end
        };
        let (piece, first) = (std::mem::replace(&mut start, end)..end, (chunk, read));
        chunk += chunks.len();
        read += reads.chunks[read..].iter().take_while(|read| **read < chunk).count();
        Group { text: index, unit, chunks, first, reads, piece, is_frozen }
    })
}

fn expanded(chunks: &[(Span, Arc<Chunk>)]) -> Span {
    chunks[0].0.start..chunks[chunks.len() - 1].0.end
}

impl Group<'_> {
    fn lower(self, caution: Caution) -> (usize, Placed, SmallVec<[Arc<Lowered>; 1]>, Vec<Borrowed>) {
        let Self { unit, reads, ref piece, is_frozen, first: (first, mut read), .. } = self;
        let expanded = expanded(self.chunks);
        let source =
            (!unit.replacements_in(&(expanded.start.saturating_sub(1)..expanded.end + 1)).is_empty())
                .then(|| hash(&unit.source.text[piece.clone()]));
        let (mut chunks, mut borrowed) = (SmallVec::new(), Vec::new());
        for (index, (span, chunk)) in (first..).zip(self.chunks) {
            let own = read..read + reads.chunks[read..].iter().take_while(|read| **read == index).count();
            read = own.end;
            if own.is_empty() {
                continue;
            }
            let (readings, units) = (&reads.readings[own.clone()], &reads.units[own]);
            let context = Context { chunk, span, readings, units, piece, caution, is_frozen };
            let lowered =
                remembered(context, source.map_or(0, |source| layout(source, expanded.start, span, units)));
            for (name, usage, used) in &lowered.borrowed {
                borrowed.extend(unit.origin(&shift(used, span.start)).map(|place| (place, *name, *usage)));
            }
            chunks.push(lowered);
        }
        (self.text, Placed { start: piece.start, piece: merge(&chunks, piece.len()) }, chunks, borrowed)
    }
}

fn remembered(context: Context, layout: u64) -> Arc<Lowered> {
    let Context { readings, caution, is_frozen, .. } = context;
    let mut memo = context.chunk.memo.lock().unwrap_or_else(PoisonError::into_inner);
    memo.take_if(|memo| {
        (memo.caution, memo.is_frozen, memo.layout) != (caution, is_frozen, layout)
            || *memo.readings != *readings
    });
    let new =
        || Memo { readings: readings.into(), caution, is_frozen, layout, lowered: Arc::new(lower(context)) };
    memo.get_or_insert_with(new).lowered.clone()
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// `source` is the hash of the piece's source, and `start` the place of its text.
fn layout(source: u64, start: usize, chunk: &Span, units: &[&Unit]) -> u64 {
    let constants = units.iter().flat_map(|unit| unit.constants_in(chunk));
    let constants = constants.map(|(value, used)| {
        (value.start - start, value.end - start, &used.names, used.settled, used.always_defined)
    });
    hash((source, chunk.start - start, constants.collect::<Vec<_>>()))
}

fn merge(chunks: &[Arc<Lowered>], len: usize) -> Arc<Piece> {
    if let [only] = chunks {
        return only.piece.clone();
    }
    let mut merged = Piece { len, ..Piece::default() };
    for part in chunks.iter().map(|lowered| Piece::clone(&lowered.piece)) {
        merged.rules.extend(part.rules);
        merged.facts.extend(part.facts);
        merged.marks.extend(part.marks);
        merged.symbols.extend(part.symbols);
        merged.problems.extend(part.problems);
        merged.comments.extend(part.comments);
    }
    merged.symbols.sort_by_key(|occurrence| occurrence.span.start);
    merged.symbols.dedup();
    merged.problems.dedup();
    Arc::new(merged)
}
