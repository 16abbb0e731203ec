//! What the layers above know of a dialect, and what a dialect may ask of them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::changes::Patcher;
use crate::{Changes, Finding, Lexicon, Program, Sample, SharedFile, asp, nemo, souffle};

pub static DIALECTS: &[&Dialect] = &[
    &asp::CLINGO, // The first that fits a name or an extension is taken.
    &asp::DLV,
    &souffle::SOUFFLE,
    &nemo::NEMO,
];

pub struct Dialect {
    pub name: &'static str,
    /// What `--dialect` and editors call it. The first also labels its code in Markdown.
    pub language_ids: &'static [&'static str],
    pub extensions: &'static [&'static str],
    /// The extensions of files that may belong with a program of this dialect.
    pub related_extensions: &'static [&'static str],
    pub encodings: Encodings,
    /// A predicate may get its facts from files that the program never names.
    pub has_implicit_inputs: bool,
    /// A sentence that says how a program chooses its outputs.
    pub how_to_choose_outputs: &'static str,
    /// Names the other language that a text with syntax errors is plainly written in.
    pub foreign_language: fn(&str) -> Option<&'static str>,
    pub lexicon: &'static Lexicon,
    pub new_loader: fn() -> Box<dyn Loader>,
}

/// The files that an engine can read.
#[derive(Clone, Copy)]
pub enum Encodings {
    /// UTF-8 or a code page, without a byte-order mark.
    Unmarked,
    /// UTF-8 without a byte-order mark.
    Utf8,
    Unknown,
}

impl Dialect {
    pub fn by_id(id: &str) -> Option<&'static Dialect> {
        DIALECTS
            .iter()
            .copied()
            .find(|dialect| dialect.language_ids.iter().any(|known| known.eq_ignore_ascii_case(id)))
    }

    pub fn by_path(path: &Path) -> Option<&'static Dialect> {
        DIALECTS.iter().copied().find(|dialect| has_extension(path, dialect.extensions))
    }

    pub fn is_related(&self, path: &Path) -> bool {
        has_extension(path, self.related_extensions)
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Reads one program, again after every keystroke. What it keeps in between only saves time.
pub trait Loader: Send {
    fn load(&mut self, request: &Request, files: &dyn Files) -> Program;

    /// Turns a program that this loader gave earlier into what [`Loader::load`] would give now.
    #[doc(hidden)] // Internal: `ide` follows edits with it.
    fn update(&mut self, program: &mut Program, request: &Request, files: &dyn Files) -> Changes {
        let mut fresh = self.load(request, files);
        Patcher::update(program, |patcher| {
            for file in &mut fresh.files {
                let pieces = std::mem::take(&mut file.pieces);
                patcher.fill(file, &pieces[..]);
            }
            fresh
        })
    }

    /// Internal to rulesift. The findings in the last program, each with its file. Spans count from the file's start.
    #[doc(hidden)]
    fn findings(&mut self, _program: &Program, _files: &dyn Files) -> Vec<(usize, Finding)> {
        Vec::new()
    }

    /// Internal to rulesift. The members of the last program that must not be edited, since others need them.
    #[doc(hidden)]
    fn shared_files(&self) -> Vec<SharedFile> {
        Vec::new()
    }

    /// Internal to rulesift. Shortens the text of a request's only entry, if it is repetitive.
    #[doc(hidden)]
    fn sample(&self, _request: &Request, _text: &str) -> Option<Sample> {
        None
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Request {
    /// The files that the engine would be given. They are resolved and readable.
    pub entries: Vec<Arc<Path>>,
    /// The one entry was opened in an editor: if other files include it, the program is theirs.
    pub follow_includers: bool,
    /// Where the engine would be started.
    pub working_directory: PathBuf,
    pub include_paths: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub macros: Vec<String>,
}

/// Answers are cached, so a loader may ask again on every keystroke.
pub trait Files {
    /// The one name of a file, if it exists.
    fn resolve(&self, path: &Path) -> Option<Arc<Path>>;
    /// The text of a resolved file, or why it cannot be read. It is the same `Arc` until it changes.
    fn read(&self, path: &Path) -> Result<Arc<str>, String>;
    /// The resolved files under the project's root that have a related extension, in a fixed order.
    fn neighbours(&self) -> Vec<Arc<Path>>;
    /// The further files under the root that have an include directive of the dialect, whatever their extension.
    fn entry_files(&self) -> Vec<Arc<Path>> {
        Vec::new()
    }
    /// Internal to rulesift. Whether the analysis may get axioms, by which an input that no rule reads can be a filter.
    #[doc(hidden)]
    fn may_have_axioms(&self) -> bool {
        true
    }
}
