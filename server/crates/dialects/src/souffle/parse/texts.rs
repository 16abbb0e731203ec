//! The preprocessed texts of one load, each cut into chunks that outlive the keystroke.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::chunk::Chunk;
use super::lexical::SYNTAX;
use super::syntax::Statement;
use crate::Span;
use crate::souffle::preprocess::{FileId, Unit};
use crate::syntax::{Document, Recut, Source};

/// A file's path, and the version of its text: it has one for each different text that its readings give.
pub type TextKey = (Arc<Path>, usize);

pub type Documents = FxHashMap<TextKey, (Document, Vec<Listed>)>;

pub struct Text {
    pub file: FileId,
    pub path: Arc<Path>,
    /// How many other texts of the file came before.
    pub version: usize,
    document: Document,
    chunks: Vec<Listed>,
    /// How the chunks differ from those of the last load, until a later stage takes it.
    pub recut: Option<Recut<()>>,
    /// Where the source differs from the text. Readings share a text only if this is the same too.
    replaced: Vec<Span>,
}

pub struct Texts {
    pub all: Vec<Text>,
    by_file: FxHashMap<FileId, Vec<usize>>,
    earlier: Documents,
}

/// A chunk, with what a scan of all chunks must know without looking into it.
#[derive(Default)]
pub struct Listed {
    pub chunk: Arc<Chunk>,
    /// Whether the environment depends on it.
    pub declares: bool,
    /// It has no error, and neither opens or closes a component nor bears on which files are read.
    pub is_ordinary: bool,
}

impl Listed {
    fn new(source: Source) -> Self {
        let chunk = Arc::new(Chunk::new(source));
        let statements = || chunk.statements.iter().map(|(statement, _)| statement);
        let is_structural = |statement: &Statement| {
            matches!(
                statement,
                Statement::Component { .. } | Statement::Close | Statement::Include(_) | Statement::Once
            )
        };
        Self {
            declares: statements()
                .any(|statement| !matches!(statement, Statement::Clause(_) | Statement::Directive(_))),
            is_ordinary: chunk.problem.is_none() && !statements().any(is_structural),
            chunk,
        }
    }
}

impl Text {
    pub fn expanded(&self) -> &str {
        self.document.text()
    }

    /// The span of each chunk.
    pub fn spans(&self) -> &[Span] {
        self.document.spans()
    }

    pub fn chunks(&self) -> &[Listed] {
        &self.chunks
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
        let (mut document, mut chunks) = self
            .earlier
            .remove(&(path.clone(), version))
            .unwrap_or_else(|| (Document::new(&SYNTAX), Vec::new()));
        let recut = document.update(&unit.text, Listed::new).map(|recut| {
            let for_later = recut.for_other_row();
            recut.apply(&mut chunks);
            for_later
        });
        versions.push(self.all.len());
        self.all.push(Text {
            file: unit.source.file,
            path: path.clone(),
            version,
            document,
            chunks,
            recut,
            replaced,
        });
        self.all.len() - 1
    }

    pub fn into_documents(self) -> Documents {
        self.all.into_iter().map(|text| ((text.path, text.version), (text.document, text.chunks))).collect()
    }
}
