//! Keeps a chunk's lowering for as long as all that it depended on stays the same.

use std::sync::Arc;

use filtering::Symbol;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::plan::{Group, Plan, Segment};
use crate::Piece;
use crate::cache::{Cache, Memo, digest};
use crate::checks::Dependency;
use crate::souffle::check::{self, Checked};
use crate::souffle::edit::lower_with_gates;
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::lower::{Context, Lowered};
use crate::souffle::parse::texts::{TextKey, Texts};

/// One cache for each text. A chunk's context is kept as a digest.
#[derive(Default)]
pub struct Caches(Vec<(TextKey, Cache<u64, Kept>)>);

/// A lowered chunk in few bytes, since every keystroke scans all of them.
#[derive(Default)]
pub struct Kept {
    pub piece: Arc<Piece>,
    /// Each with whether the engine is certain to check it.
    pub dependencies: Box<[(Dependency, bool)]>,
    /// A digest of what the chunk adds to the dependency graph, without spans. It is 0 if that is nothing.
    pub gist: u64,
    /// The rest of the lowering, which most chunks do without.
    pub notes: Option<Box<Lowered>>,
    /// What the checks found, if anything.
    pub checked: Option<Box<Checked>>,
    /// The relations that it gives a rule, a fact or an input.
    pub fills: SmallVec<[Symbol; 2]>,
    /// Their digest. Each edit scans all chunks, and hashing a name would fetch it from memory.
    pub fills_gist: u64,
    /// The generation of the declarations that its gates hold. `None` if it has no rules.
    pub generation: Option<u32>,
    pub is_read: bool,
    pub has_output: bool,
    pub can_fail: bool,
    pub is_strict: bool,
    pub is_conditional: bool,
}

impl Kept {
    fn new(context: Context, generation: u32) -> Self {
        let mut lowered = lower_with_gates(context);
        let checked = check::chunk(context, lowered.faults.is_empty() || !context.chunk.data.is_empty());
        let fills = std::mem::take(&mut lowered.fills);
        let dependencies: Box<[_]> = std::mem::take(&mut lowered.dependencies).into();
        let Lowered { ref piece, has_output, can_fail, is_strict, is_conditional, .. } = lowered;
        let mut predicates = Vec::new();
        for rule in piece.rules.iter().flat_map(|text| text.clause.rules()) {
            predicates.extend(rule.head.iter().map(|head| (head.predicate, true)));
            rule.walk_atoms(&mut |atom| predicates.push((atom.predicate, false)));
        }
        let edge = |(dependency, is_checked): &(Dependency, bool)| {
            (dependency.head, dependency.read, dependency.strictness.is_some(), *is_checked)
        };
        let edges: Vec<_> = dependencies.iter().map(edge).collect();
        let is_idle = edges.is_empty() && predicates.is_empty();
        Self {
            piece: piece.clone(),
            dependencies,
            checked,
            fills_gist: if fills.is_empty() { 0 } else { digest(&fills) },
            fills,
            gist: if is_idle { 0 } else { digest((edges, predicates, can_fail, is_conditional)) },
            generation: (!piece.rules.is_empty()).then_some(generation),
            is_read: true,
            has_output,
            can_fail,
            is_strict,
            is_conditional,
            notes: lowered.has_notes().then(|| Box::new(lowered)),
        }
    }
}

impl Caches {
    /// Moves each memo to where its chunk is now, and drops the caches of other texts.
    pub fn follow(&mut self, texts: &mut Texts) {
        let mut earlier: FxHashMap<_, _> = self.0.drain(..).collect();
        for text in &mut texts.all {
            let key = (text.path.clone(), text.version);
            let mut cache: Cache<_, _> = earlier.remove(&key).unwrap_or_default();
            if let Some(recut) = text.recut.take() {
                cache.follow(recut.for_other_row());
            }
            self.0.push((key, cache));
        }
    }

    pub fn memos(&self, text: usize) -> &[Memo<u64, Kept>] {
        self.0[text].1.memos()
    }

    /// All chunks of the planned texts, each with the index of its plan and its own index there.
    pub fn chunks<'a>(&'a self, plans: &'a [Plan]) -> impl Iterator<Item = (usize, usize, &'a Kept)> {
        plans.iter().enumerate().flat_map(|(file, plan)| {
            self.memos(plan.index).iter().enumerate().map(move |(chunk, memo)| (file, chunk, &memo.lowered))
        })
    }

    pub fn forget(&mut self, text: usize, chunk: usize) {
        self.0[text].1.forget(chunk);
    }

    /// Lowers the chunks whose text or surroundings have changed.
    pub fn renew(&mut self, plans: &[Plan], restrictions: &Restrictions, generation: u32) {
        // Nothing keeps the memos of a text without a plan up to date.
        for (text, (_, cache)) in self.0.iter_mut().enumerate() {
            if plans.binary_search_by_key(&text, |plan| plan.index).is_err() {
                cache.all().for_each(|chunk| cache.forget(chunk));
            }
        }
        for plan in plans {
            let lower = |index: usize, _: &u64, _: &Kept| {
                let (Segment { readings, units, .. }, piece) = (plan.segment_of(index), plan.piece_of(index));
                if readings.is_empty() {
                    return Kept {
                        piece: Arc::new(Piece { len: piece.len(), ..Piece::default() }),
                        ..Kept::default()
                    };
                }
                let (chunk, span) = (&plan.text.chunks()[index].chunk, &plan.text.spans()[index]);
                let context =
                    Context { chunk, span, readings, units, piece, restrictions, is_frozen: plan.is_frozen };
                Kept::new(context, generation)
            };
            let (mut contexts, cache) = (contexts(plan, restrictions), &mut self.0[plan.index].1);
            cache.renew(cache.all(), |index, _| Some(contexts(index)), lower);
        }
    }
}

/// Gives the digest of each chunk's context. It must be called for all chunks, in order.
fn contexts(plan: &Plan, restrictions: &Restrictions) -> impl FnMut(usize) -> u64 {
    let shared = digest((restrictions, plan.is_frozen));
    let (mut segment, mut group) = (0, 0);
    move |chunk| {
        segment += usize::from(plan.segments[segment].chunks.end == chunk);
        group += usize::from(plan.groups.get(group).is_some_and(|group| group.chunks.end == chunk));
        let segment = &plan.segments[segment];
        let group = plan.groups.get(group).filter(|group| group.replaced.is_some());
        shared ^ segment.digest ^ group.map_or(0, |group| layout(plan, segment, group, chunk))
    }
}

/// A digest of how macros map a chunk to its piece.
fn layout(plan: &Plan, segment: &Segment, group: &Group, chunk: usize) -> u64 {
    let (span, start) = (&plan.text.spans()[chunk], plan.text.spans()[group.chunks.start].start);
    let constants = segment.units.iter().flat_map(|unit| unit.constants_in(span));
    let constants = constants.map(|(value, used)| {
        (value.start - start, value.end - start, &used.names, used.settled, used.always_defined)
    });
    digest((group.replaced, span.start - start, constants.collect::<Vec<_>>()))
}
