//! One Nemo file, kept up to date.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::builtins::Builtin;
use super::lexical::{SYNTAX, prefixes};
use super::lowered::{Context, Demands, Lowered};
use super::lowering::lower;
use super::names::Environment;
use super::notes::Note;
use super::outline::gist;
use crate::cache::{Cache, Memo};
use crate::changes::Pieces;
use crate::syntax::{Document, Parsed, Source, data_piece};
use crate::{Piece, Target};

pub(super) struct File {
    document: Document,
    /// A run of facts has no context until its names have been looked up.
    cache: Cache<Context, Lowered>,
    /// The indices of the chunks that have notes.
    noted: Vec<usize>,
}

/// What an edit did to a file.
pub(super) struct Edited {
    /// The indices of the chunks that were cut again.
    pub added: Range<usize>,
    /// One of those, or of the chunks that they replaced, has a `@prefix`, `@base` or `@parameter`.
    pub declares: bool,
    /// For each replaced chunk that had a part in the outline: the gist of that part, and what it led to.
    outlined: Vec<(u64, Demands)>,
}

impl File {
    pub fn new() -> Self {
        Self { document: Document::new(&SYNTAX), cache: Cache::default(), noted: Vec::new() }
    }

    /// Lowers the new chunks with the declarations `met` so far, and adds theirs to those.
    pub fn update(&mut self, text: &Arc<str>, met: &Mutex<Arc<Environment>>) -> Option<Edited> {
        let met = || met.lock().unwrap_or_else(PoisonError::into_inner);
        let recut = self.document.update(text, |source| match source {
            Source::Statements(parsed) => {
                let context = Context { environment: met().clone(), ..Context::default() };
                let lowered = lower(parsed, &context);
                lowered.declarations.iter().for_each(|it| Arc::make_mut(&mut met()).declare(*it));
                Memo::new(context, lowered)
            }
            Source::Data(len, predicates) => {
                let piece = Arc::new(data_piece(len, predicates));
                Memo {
                    context: None,
                    lowered: Lowered { run: Some(piece.clone()), piece, ..Lowered::default() },
                }
            }
        })?;
        let declares =
            |memos: &[Memo<_, Lowered>]| memos.iter().any(|memo| !memo.lowered.declarations.is_empty());
        let gone = recut.replaced(self.cache.memos().len());
        let replaced = &self.cache.memos()[gone.clone()];
        let outlined = replaced
            .iter()
            .filter_map(|memo| Some((gist(&memo.lowered)?, memo.context.as_ref()?.demands.clone())));
        let (outlined, declared) = (outlined.collect(), declares(replaced));
        let added = self.cache.follow(recut);
        let before = self.noted.iter().copied().filter(|index| *index < gone.start);
        let after = self.noted.iter().filter_map(|index| Some(index.checked_sub(gone.end)? + added.end));
        let new = added.clone().filter(|index| !self.cache.memos()[*index].lowered.notes.is_empty());
        self.noted = before.chain(new).chain(after).collect();
        Some(Edited { declares: declared || declares(&self.cache.memos()[added.clone()]), added, outlined })
    }

    /// Lowers those of the chunks again that depend on declarations, and were lowered with others.
    pub fn resolve_names(&mut self, chunks: Range<usize>, environment: &Arc<Environment>) {
        let document = &self.document;
        self.cache.renew(
            chunks,
            |_, Memo { context, lowered }| {
                let demands = || context.as_ref().map(|context| context.demands.clone()).unwrap_or_default();
                (context.is_none() || lowered.uses_environment)
                    .then(|| Context { environment: environment.clone(), demands: demands() })
            },
            |index, context, before| lower_again(document.chunk(index), before, context),
        );
    }

    /// Lowers those of the chunks again of which the program demands something else. `demands` gets each one's start.
    pub fn restrict(
        &mut self,
        chunks: Range<usize>,
        environment: &Arc<Environment>,
        mut demands: impl FnMut(usize, &Lowered) -> Demands,
    ) {
        let document = &self.document;
        self.cache.renew(
            chunks,
            |index, Memo { context, lowered }| {
                let demands = demands(document.spans()[index].start, lowered);
                let is_stale = context.as_ref().is_none_or(|context| context.demands != demands);
                is_stale.then(|| Context { environment: environment.clone(), demands })
            },
            |index, context, before| lower_again(document.chunk(index), before, context),
        );
    }

    /// If the edit left the program's outline as it was, then the checks would demand of the new chunks what they
    /// did of the old ones. Lowers the new chunks so, and returns whether that is the case.
    pub fn inherit_demands(&mut self, edited: &Edited, environment: &Arc<Environment>) -> bool {
        let gists = self.cache.memos()[edited.added.clone()].iter().filter_map(|memo| gist(&memo.lowered));
        if !gists.eq(edited.outlined.iter().map(|(gist, _)| *gist)) {
            return false;
        }
        let mut demands = edited.outlined.iter().map(|(_, demands)| demands.clone());
        self.restrict(edited.added.clone(), environment, |_, chunk| {
            gist(chunk).and_then(|_| demands.next()).unwrap_or_default()
        });
        true
    }

    pub fn spells_its_own_way(&self, chunks: Range<usize>) -> bool {
        self.cache.memos()[chunks].iter().any(|memo| memo.lowered.spells_its_own_way)
    }

    /// Each with the start of its chunk.
    pub fn notes(&self) -> impl Iterator<Item = (usize, &Note)> {
        self.noted.iter().flat_map(|index| {
            let start = self.document.spans()[*index].start;
            self.cache.memos()[*index].lowered.notes.iter().map(move |note| (start, note))
        })
    }

    pub fn text(&self) -> &Arc<str> {
        self.document.text()
    }

    pub fn all(&self) -> Range<usize> {
        self.cache.all()
    }

    /// Each with its start.
    pub fn chunks(&self) -> impl DoubleEndedIterator<Item = (usize, &Lowered)> {
        self.document.spans().iter().zip(self.cache.memos()).map(|(span, memo)| (span.start, &memo.lowered))
    }
}

impl Pieces for File {
    fn count(&self) -> usize {
        self.document.spans().len()
    }

    fn get(&self, index: usize) -> (usize, &Arc<Piece>) {
        (self.document.spans()[index].start, &self.cache.memos()[index].lowered.piece)
    }
}

/// A run of facts is read in full only while it has a fault, or the program demands something of it.
fn lower_again(text: &str, before: &Lowered, context: &Context) -> Lowered {
    let run = before.run.as_ref().filter(|_| context.demands == Demands::default());
    let data = run.and_then(|run| resolve_data(text, run, context));
    Lowered { run: before.run.clone(), ..data.unwrap_or_else(|| lower(&Parsed::new(&SYNTAX, text), context)) }
}

/// Gives a run of facts its predicates' canonical names. `None` if it has a fault to report.
fn resolve_data(text: &str, run: &Piece, context: &Context) -> Option<Lowered> {
    let mut piece = run.clone();
    let mut uses_environment = false;
    for mark in &mut piece.marks {
        let (Target::Predicate(predicate), written) = (&mut mark.target, &text[mark.span.clone()]) else {
            continue;
        };
        if Builtin::find(written).is_some() {
            return None;
        }
        predicate.name = context.environment.canonical(written);
        uses_environment |= written.starts_with('<');
    }
    for prefix in prefixes(text) {
        uses_environment = context.environment.has_prefix(prefix).then_some(true)?;
    }
    Some(Lowered { piece: piece.into(), uses_environment, ..Lowered::default() })
}
