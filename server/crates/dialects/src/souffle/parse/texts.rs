//! The preprocessed texts of one load, each cut into chunks that outlive the keystroke.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::chunk::Chunk;
use super::lexical::SYNTAX;
use crate::Span;
use crate::souffle::preprocess::{FileId, Unit};
use crate::syntax::Document;

/// A file has one document for each different text that its readings give.
pub type Documents = FxHashMap<(Arc<Path>, usize), Document<Arc<Chunk>>>;

pub struct Text {
    pub file: FileId,
    /// How many other texts of the file came before.
    pub version: usize,
    document: Document<Arc<Chunk>>,
    /// Where the source differs from the text. Readings share a text only if this is the same too.
    replaced: Vec<Span>,
}

pub struct Texts {
    pub all: Vec<Text>,
    by_file: FxHashMap<FileId, Vec<usize>>,
    earlier: Documents,
}

impl Text {
    pub fn chunks(&self) -> &[(Span, Arc<Chunk>)] {
        self.document.chunks()
    }
}

impl Texts {
    pub fn new(earlier: Documents) -> Self {
        Self { all: Vec::new(), by_file: FxHashMap::default(), earlier }
    }

    /// The index of the unit's text.
    pub fn add(&mut self, unit: &Unit, path: &Arc<Path>) -> usize {
        let replaced: Vec<Span> =
            unit.replacements.iter().map(|replacement| replacement.source.clone()).collect();
        let versions = self.by_file.entry(unit.source.file).or_default();
        let is_same = |index: &&usize| {
            *self.all[**index].document.text() == unit.text && self.all[**index].replaced == replaced
        };
        if let Some(index) = versions.iter().find(is_same) {
            return *index;
        }
        let version = versions.len();
        let mut document =
            self.earlier.remove(&(path.clone(), version)).unwrap_or_else(|| Document::new(&SYNTAX));
        document.update(&unit.text, |source| Arc::new(Chunk::new(source)));
        versions.push(self.all.len());
        self.all.push(Text { file: unit.source.file, version, document, replaced });
        self.all.len() - 1
    }

    pub fn into_documents(self, paths: &[Arc<Path>]) -> Documents {
        self.all
            .into_iter()
            .map(|text| ((paths[text.file as usize].clone(), text.version), text.document))
            .collect()
    }
}
