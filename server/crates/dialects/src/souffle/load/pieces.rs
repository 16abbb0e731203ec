//! Lowers the chunks whose text or surroundings have changed, and lays all of them over the source.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Run;
use super::memo::{Memo, Memos, hash, layout};
use super::restrictions;
use crate::souffle::declare::environment::Site;
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::lower::{Context, Lowered, Reading};
use crate::souffle::parse::chunk::Chunk;
use crate::souffle::parse::outline::Item;
use crate::souffle::parse::texts::{Text, Texts};
use crate::souffle::preprocess::{FileId, Location, Unit};
use crate::{Name, Piece, Placed, Span, Usage, parallel, shift};

pub struct LoweredText<'a> {
    pub unit: &'a Unit,
    /// The program that was asked for reads it, and no other text stands for its file.
    pub is_member: bool,
    pub pieces: Vec<Placed>,
    /// Each with the start of its piece.
    pub chunks: Vec<(usize, &'a Lowered)>,
    /// The names that macro calls take from the definitions.
    pub borrowed: Vec<(Location, Name, Usage)>,
}

/// A text that becomes a file of the program.
struct Plan<'a> {
    text: usize,
    unit: &'a Unit,
    is_member: bool,
    is_frozen: bool,
    reads: Reads<'a>,
    /// Each piece, and how many chunks it has: the statements of one macro call share one.
    pieces: Vec<(Span, usize)>,
}

/// The readings of a text's chunks, in the order of those. The three rows are equally long.
struct Reads<'a> {
    chunks: Vec<usize>,
    readings: Vec<Reading>,
    units: Vec<&'a Unit>,
}

/// The first text of each file stands for it. Further ones come only if they have statements.
///
/// Lowers with the previous restrictions, and again if they changed.
pub fn lower_all<'a>(
    runs: &'a [Run],
    texts: &'a Texts,
    memos: &'a mut Memos,
    restrictions: &mut Restrictions,
) -> Vec<LoweredText<'a>> {
    let plans = plans(runs, texts);
    memos.follow(texts);
    renew(&plans, texts, memos, restrictions);
    // `__LINE__` may stand in a rule, in a macro or in a condition.
    let counts_lines = plans
        .iter()
        .any(|plan| memchr::memmem::find(plan.unit.source.text.as_bytes(), b"__LINE__").is_some());
    let needed = Restrictions {
        counts_lines,
        ..restrictions::needed(memos.rows.iter().flatten().flatten().map(|memo| &memo.lowered))
    };
    if *restrictions != needed {
        *restrictions = needed;
        renew(&plans, texts, memos, restrictions);
    }
    plans.iter().map(|plan| plan.lay_out(&texts.all[plan.text], &memos.rows[plan.text])).collect()
}

fn plans<'a>(runs: &'a [Run], texts: &Texts) -> Vec<Plan<'a>> {
    let mut units: FxHashMap<usize, (&Unit, bool)> = FxHashMap::default();
    for (index, Run { outline, .. }) in runs.iter().enumerate() {
        for (text, unit) in outline.texts.iter().zip(&outline.preprocessed.units) {
            units.entry(*text).or_insert((unit, index == 0));
        }
    }
    let all = texts.all.iter().zip(reads(runs, texts)).enumerate();
    let kept: Vec<_> =
        all.filter(|(_, (text, reads))| text.version == 0 || !reads.chunks.is_empty()).collect();
    let mut versions: FxHashMap<FileId, usize> = FxHashMap::default();
    kept.iter().for_each(|(_, (text, _))| *versions.entry(text.file).or_default() += 1);
    let plan = |(index, (text, reads)): (usize, (&Text, Reads<'a>))| {
        let (unit, is_asked_for) = units[&index];
        let (is_member, is_frozen) = (is_asked_for && text.version == 0, versions[&text.file] > 1);
        Plan { text: index, unit, is_member, is_frozen, reads, pieces: pieces(text, unit) }
    };
    kept.into_iter().map(plan).collect()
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

fn pieces(text: &Text, unit: &Unit) -> Vec<(Span, usize)> {
    let mut start = text.chunks().first().map_or(0, |(span, _)| span.start);
    let piece = |chunks: &[(Span, Arc<Chunk>)]| {
        let expanded = expanded(chunks);
        let end = if expanded.end == unit.text.len() {
            unit.source.text.len()
        } else {
            unit.covering(&expanded).end
        };
        (std::mem::replace(&mut start, end)..end, chunks.len())
    };
    text.chunks().chunk_by(|(left, _), _| unit.is_inside_expansion(left.end)).map(piece).collect()
}

fn expanded(chunks: &[(Span, Arc<Chunk>)]) -> Span {
    chunks[0].0.start..chunks[chunks.len() - 1].0.end
}

/// A memo that no longer serves, with what the next is made from.
type Stale<'a> = (&'a mut Option<Memo>, &'a Arc<Chunk>, Context<'a>, u64);

fn renew(plans: &[Plan], texts: &Texts, memos: &mut Memos, restrictions: &Restrictions) {
    let (mut plans, mut stale) = (plans.iter().peekable(), Vec::new());
    for (index, (text, row)) in texts.all.iter().zip(&mut memos.rows).enumerate() {
        if let Some(plan) = plans.next_if(|plan| plan.text == index) {
            plan.find_stale(text, row, restrictions, &mut stale);
        } else {
            row.clear();
        }
    }
    parallel::map(stale, |(memo, chunk, context, layout)| {
        *memo = Some(Memo::new(chunk.clone(), context, layout))
    });
}

impl<'a> Plan<'a> {
    fn find_stale<'b>(
        &'b self,
        text: &'b Text,
        row: &'b mut [Option<Memo>],
        restrictions: &'b Restrictions,
        stale: &mut Vec<Stale<'b>>,
    ) {
        let Self { unit, is_frozen, ref reads, .. } = *self;
        let (mut rest, mut index, mut own) = (text.chunks(), 0, 0..0);
        let mut memos = row.iter_mut();
        for (piece, count) in &self.pieces {
            let chunks = rest.split_off(..*count).unwrap_or_default();
            let expanded = expanded(chunks);
            let source =
                (!unit.replacements_in(&(expanded.start.saturating_sub(1)..expanded.end + 1)).is_empty())
                    .then(|| hash(&unit.source.text[piece.clone()]));
            for ((span, chunk), memo) in chunks.iter().zip(&mut memos) {
                own = own.end
                    ..own.end + reads.chunks[own.end..].iter().take_while(|read| **read == index).count();
                index += 1;
                if own.is_empty() {
                    *memo = None;
                    continue;
                }
                let (readings, units) = (&reads.readings[own.clone()], &reads.units[own.clone()]);
                let context = Context { chunk, span, readings, units, piece, restrictions, is_frozen };
                let layout = source.map_or(0, |source| layout(&context, source, expanded.start));
                if !memo.as_ref().is_some_and(|memo| memo.serves(&context, layout)) {
                    stale.push((memo, chunk, context, layout));
                }
            }
        }
    }

    fn lay_out(&self, text: &'a Text, row: &'a [Option<Memo>]) -> LoweredText<'a> {
        let mut memos = row.iter();
        let (unit, mut rest) = (self.unit, text.chunks());
        let (mut pieces, mut chunks) = (Vec::with_capacity(rest.len()), Vec::with_capacity(rest.len()));
        let mut borrowed = Vec::new();
        for (piece, count) in &self.pieces {
            let first = chunks.len();
            for ((span, _), memo) in rest.split_off(..*count).unwrap_or_default().iter().zip(&mut memos) {
                let Some(Memo { lowered, .. }) = memo else { continue };
                for (name, usage, used) in &lowered.borrowed {
                    borrowed.extend(
                        unit.origin(&shift(used, span.start)).map(|location| (location, *name, *usage)),
                    );
                }
                chunks.push((piece.start, lowered));
            }
            pieces.push(Placed { start: piece.start, piece: merge(&chunks[first..], piece.len()) });
        }
        LoweredText { unit, is_member: self.is_member, pieces, chunks, borrowed }
    }
}

fn merge(chunks: &[(usize, &Lowered)], len: usize) -> Arc<Piece> {
    if let [(_, only)] = chunks {
        return only.piece.clone();
    }
    let mut merged = Piece { len, ..Piece::default() };
    for part in chunks.iter().map(|(_, lowered)| Piece::clone(&lowered.piece)) {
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
