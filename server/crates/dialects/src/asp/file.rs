//! One ASP file, kept up to date.

use std::cell::OnceCell;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use filtering::{Predicate, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexical::foreign_language;
use super::lowering::{Constant, Lowered, Meaning, lower, meanings_of};
use super::summary::Summary;
use super::{Engine, details};
use crate::cache::{Cache, Memo};
use crate::changes::Pieces;
use crate::syntax::{Document, Parsed, Source, data_piece};
use crate::{Mark, Piece, Span, shift};

pub(super) struct File {
    engine: Engine,
    document: Document,
    /// A chunk's context is the meanings of the names that it mentions.
    cache: Cache<Vec<(Symbol, Meaning)>, Lowered>,
    /// The meanings with which all chunks but the `unchecked` ones were lowered.
    meanings: Arc<FxHashMap<Symbol, Meaning>>,
    unchecked: Range<usize>,
    /// The indices of the chunks that say something to the whole program, from which the next fields are filled.
    declaring: Vec<usize>,
    /// Each `#include`, and the file that it finds or why it finds none.
    pub includes: Vec<(Symbol, Span, Result<Arc<Path>, String>)>,
    pub chooses_outputs: bool,
    pub declared: Vec<(Symbol, Meaning)>,
    pub constants: Vec<Constant>,
    /// What another program's `#include` may find instead, if that program is run from another folder.
    pub alternatives: Vec<Arc<Path>>,
    /// It outlives the edits that leave it as it is.
    summary: OnceCell<Arc<Summary>>,
    details: Details,
}

/// What is found out when it is first asked for, and forgotten at every edit.
#[derive(Default)]
struct Details {
    is_foreign: OnceCell<bool>,
    sources: OnceCell<details::Sources>,
    shapes: OnceCell<FxHashSet<u64>>,
    marks: OnceCell<Vec<Mark>>,
    first_heads: OnceCell<Vec<(Predicate, Span)>>,
    first_reads: OnceCell<Vec<(Predicate, Span)>>,
}

pub(super) type Loaded = FxHashMap<Arc<Path>, File>;

impl File {
    pub fn new(engine: Engine) -> Self {
        Self {
            engine,
            document: Document::new(engine.syntax()),
            cache: Cache::default(),
            meanings: Arc::default(),
            unchecked: 0..0,
            declaring: Vec::new(),
            includes: Vec::new(),
            chooses_outputs: false,
            declared: Vec::new(),
            constants: Vec::new(),
            alternatives: Vec::new(),
            summary: OnceCell::new(),
            details: Details::default(),
        }
    }

    pub fn update(&mut self, text: &Arc<str>) {
        let engine = self.engine;
        let lower = |source: Source| match source {
            Source::Statements(parsed) => lower(parsed, engine, &[]),
            Source::Data(len, predicates) => {
                Lowered { piece: data_piece(len, predicates).into(), ..Lowered::default() }
            }
        };
        let Some(recut) = self.document.update(text, |source| Memo::new(Vec::new(), lower(source))) else {
            return;
        };
        let replaced = recut.replaced(self.cache.memos().len());
        let before = self.summary.get().map(|_| self.summarize(replaced.clone()));
        let added = self.cache.follow(recut);
        if before.is_some_and(|before| before != self.summarize(added.clone())) {
            self.summary.take();
        }
        self.details = Details::default();
        self.unchecked = if self.unchecked.is_empty() { added.clone() } else { self.cache.all() };
        self.gather_declarations(replaced, added);
    }

    fn gather_declarations(&mut self, replaced: Range<usize>, added: Range<usize>) {
        let memos = self.cache.memos();
        let before = self.declaring.iter().copied().filter(|index| *index < replaced.start);
        let after =
            self.declaring.iter().filter_map(|index| Some(index.checked_sub(replaced.end)? + added.end));
        let new = added.clone().filter(|index| memos[*index].lowered.declares());
        self.declaring = before.chain(new).chain(after).collect();

        (self.includes, self.declared, self.constants, self.chooses_outputs) = Default::default();
        for &index in &self.declaring {
            let (start, lowered) = (self.document.spans()[index].start, &memos[index].lowered);
            let include =
                |(written, span): &(Symbol, Span)| (*written, shift(span, start), Err(String::new()));
            self.includes.extend(lowered.includes.iter().map(include));
            self.declared.extend(&lowered.declared);
            self.constants.extend_from_slice(&lowered.constants);
            self.chooses_outputs |= lowered.chooses_outputs;
        }
    }

    /// Lowers those chunks again that were lowered with other meanings for their names.
    pub fn assume(&mut self, meanings: &Arc<FxHashMap<Symbol, Meaning>>) {
        let unchecked = std::mem::take(&mut self.unchecked);
        let chunks = if self.meanings == *meanings { unchecked } else { self.cache.all() };
        self.meanings = meanings.clone();
        let (engine, text, spans) = (self.engine, self.document.text(), self.document.spans());
        self.cache.renew(
            chunks,
            |_, memo| Some(meanings_of(&memo.lowered.names, meanings)),
            |index, assumed, before| {
                let parsed = Parsed::new(engine.syntax(), &text[spans[index].clone()]);
                // Its declarations stay those of its text alone, so that they do not depend on past edits.
                Lowered { declared: before.declared.clone(), ..lower(&parsed, engine, assumed) }
            },
        );
    }

    pub fn text(&self) -> &Arc<str> {
        self.document.text()
    }

    pub fn included(&self) -> impl Iterator<Item = &Arc<Path>> {
        self.includes.iter().filter_map(|(_, _, path)| path.as_ref().ok()).chain(&self.alternatives)
    }

    pub fn declares_names(&self) -> bool {
        !self.declared.is_empty()
    }

    pub fn summary(&self) -> &Arc<Summary> {
        static EMPTY: LazyLock<Arc<Summary>> = LazyLock::new(Arc::default);
        let summary = self.summary.get_or_init(|| self.summarize(self.cache.all()).into());
        // The words of a file in another language are no predicates.
        let is_foreign = || !summary.mentions.is_empty() && foreign_language(self.text()).is_some();
        if *self.details.is_foreign.get_or_init(is_foreign) { &EMPTY } else { summary }
    }

    fn summarize(&self, chunks: Range<usize>) -> Summary {
        Summary::new(self.cache.memos()[chunks].iter().map(|memo| &*memo.lowered.piece))
    }

    fn pieces(&self) -> impl Iterator<Item = (usize, &Piece)> {
        (0..self.count()).map(|index| self.get(index)).map(|(start, piece)| (start, &**piece))
    }

    pub fn sources(&self) -> &details::Sources {
        self.details.sources.get_or_init(|| details::sources(self.pieces()))
    }

    pub fn shapes(&self) -> &FxHashSet<u64> {
        self.details.shapes.get_or_init(|| details::shapes(self.summary(), self.pieces()))
    }

    pub fn marks(&self) -> &[Mark] {
        self.details.marks.get_or_init(|| details::marks(self.pieces()))
    }

    pub fn first_heads(&self) -> &[(Predicate, Span)] {
        self.details.first_heads.get_or_init(|| details::first_heads(self.summary(), self.pieces()))
    }

    pub fn first_reads(&self) -> &[(Predicate, Span)] {
        self.details.first_reads.get_or_init(|| details::first_reads(self.summary(), self.pieces()))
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

/// These files and all that they include, each once.
pub(super) fn with_includes(files: &Loaded, entries: &[Arc<Path>]) -> Vec<Arc<Path>> {
    let mut seen = FxHashSet::default();
    let mut is_new = |path: &Arc<Path>| files.contains_key(path) && seen.insert(path.clone());
    let mut found: Vec<Arc<Path>> = entries.iter().filter(|path| is_new(path)).cloned().collect();
    for next in 0.. {
        let Some(file) = found.get(next).map(|path| &files[path]) else { break };
        found.extend(file.included().filter(|path| is_new(path)).cloned());
    }
    found
}
