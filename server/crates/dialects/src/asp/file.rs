//! One ASP file, kept up to date.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use filtering::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Engine;
use super::lexical::foreign_language;
use super::lowering::{Constant, Lowered, Meaning, lower};
use super::summary::Summary;
use crate::syntax::{Document, Source, data_piece};
use crate::{Span, shift};

pub(super) struct File {
    pub document: Document<Lowered>,
    /// Each `#include`, and the file that it finds or why it finds none.
    pub includes: Vec<(Symbol, Span, Result<Arc<Path>, String>)>,
    /// What another program's `#include` may find instead, if that program is run from another folder.
    pub alternatives: Vec<Arc<Path>>,
    pub chooses_outputs: bool,
    pub declared: Vec<(Symbol, Meaning)>,
    pub constants: Vec<Constant>,
    summary: OnceCell<Arc<Summary>>,
}

pub(super) type Loaded = FxHashMap<Arc<Path>, File>;

impl File {
    pub fn new(engine: Engine) -> Self {
        let document = Document::new(engine.syntax());
        Self {
            document,
            includes: Vec::new(),
            alternatives: Vec::new(),
            chooses_outputs: false,
            declared: Vec::new(),
            constants: Vec::new(),
            summary: OnceCell::new(),
        }
    }

    pub fn update(&mut self, text: &Arc<str>, engine: Engine) {
        let lower = |source: Source| match source {
            Source::Statements(parsed) => lower(parsed, engine, Vec::new()),
            Source::Data(len, predicates) => {
                Lowered { piece: data_piece(len, predicates).into(), ..Lowered::default() }
            }
        };
        if !self.document.update(text, lower) {
            return;
        }
        (self.includes, self.declared, self.chooses_outputs) = (Vec::new(), Vec::new(), false);
        self.constants.clear();
        self.summary.take();
        for (chunk, lowered) in self.document.chunks() {
            let include =
                |(written, span): &(Symbol, Span)| (*written, shift(span, chunk.start), Err(String::new()));
            self.includes.extend(lowered.includes.iter().map(include));
            self.declared.extend(&lowered.declared);
            self.constants.extend_from_slice(&lowered.constants);
            self.chooses_outputs |= lowered.chooses_outputs;
        }
    }

    pub fn summary(&self) -> &Arc<Summary> {
        self.summary.get_or_init(|| {
            let summary = Summary::new(self.document.chunks());
            // The words of a file in another language are no predicates.
            let is_foreign = !summary.mentions.is_empty() && foreign_language(self.document.text()).is_some();
            if is_foreign { Arc::default() } else { summary.into() }
        })
    }

    pub fn included(&self) -> impl Iterator<Item = &Arc<Path>> {
        self.includes.iter().filter_map(|(_, _, path)| path.as_ref().ok()).chain(&self.alternatives)
    }

    pub fn declares_names(&self) -> bool {
        !self.declared.is_empty()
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
