//! Finds out what a program consists of, and keeps its analysis until a file changes.

mod freezing;
mod project;
mod reader;
mod view;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use dialects::{Dialect, FileRole, Loader, Program};
use filtering::{Algorithm, Options};
use rustc_hash::FxHashMap;

pub(crate) use freezing::{Freeze, Frozen};
pub(crate) use project::Project;
pub use reader::Reader;

use self::freezing::Freezer;
use self::view::View;

use crate::config::Config;
use crate::files::{Encoding, FileSystem, SaveError, canonical, forms, save};
use crate::lints::Linter;
use crate::logic::Logic;
use crate::rewrite::rewrite;
use crate::{Change, Diagnostic, Model, Plan};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub algorithm: Algorithm,
    /// Further outputs, each as `name` or `name/arity`.
    pub outputs: Vec<String>,
    pub include_paths: Vec<PathBuf>,
    pub macros: Vec<String>,
    /// The codes of diagnostics that are turned off.
    pub disabled: Vec<String>,
    /// The editor's workspace folders.
    pub folders: Vec<PathBuf>,
    /// Where the engine would be started; by default, in the folder of the first file.
    pub working_directory: Option<PathBuf>,
}

/// What is asked about: the files named on a command line, or one document of an editor.
#[derive(Clone)]
pub struct Subject {
    pub dialect: &'static Dialect,
    /// As [`Workspace::name_of`] gives them.
    pub files: Vec<Arc<Path>>,
    /// The program is whichever one this file belongs to.
    pub is_document: bool,
}

#[derive(Debug)]
pub enum Error {
    Cancelled,
    Unreadable(Arc<Path>, String),
    UnknownOutput(String),
    /// Part of the program could not be read, so no rewrite is safe.
    Withheld(Vec<Diagnostic>),
    /// The rewrite may move a character that is not ASCII between these files.
    MixedEncodings([Arc<Path>; 2]),
    /// A fault of rulesift's: its own rewrite has errors that the program had not.
    Unsound(Vec<Diagnostic>),
}

#[derive(Default)]
pub struct Workspace {
    settings: Settings,
    files: FileSystem,
    configs: FxHashMap<Arc<Path>, Arc<Config>>,
    sessions: Vec<Session>,
}

struct Session {
    subject: Subject,
    /// That of the loader. It differs from the subject's where the text shows another dialect.
    dialect: &'static Dialect,
    loader: Box<dyn Loader>,
    freezer: Freezer,
    logic: Logic,
    linter: Arc<Mutex<Linter>>,
    /// Dropped when anything changes.
    model: Option<Arc<Model>>,
    outdated: Option<Program>,
}

impl Workspace {
    pub fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn configure(&mut self, settings: Settings) {
        self.settings = settings;
        self.invalidate();
    }

    /// The one name by which a file is known. A file that is not on disk keeps the given one.
    pub fn name_of(path: &Path) -> Arc<Path> {
        let in_folder = || Some(canonical(path.parent()?)?.join(path.file_name()?).into());
        canonical(path).or_else(in_folder).unwrap_or_else(|| path.into())
    }

    /// From now on this is the file's text, whatever the disk holds.
    pub fn set_text(&mut self, path: Arc<Path>, text: Arc<str>) {
        self.files.open(path, text);
        self.invalidate();
    }

    /// As [`Self::set_text`], for bytes such as standard input. It fails if they are no text.
    pub fn set_bytes(&mut self, path: Arc<Path>, bytes: &[u8]) -> Result<(), String> {
        self.invalidate();
        self.files.open_bytes(path, bytes)
    }

    /// The text in the encoding that the file was read in.
    pub fn encode(&self, path: &Path, text: &str) -> Vec<u8> {
        self.files.encoding(path).encode(text).unwrap_or_else(|| text.into())
    }

    pub fn close(&mut self, path: &Path) {
        self.files.close(path);
        self.sessions.retain(|session| !session.subject.files.iter().any(|file| **file == *path));
        let is_open =
            |folder: &Path| self.sessions.iter().any(|open| open.subject.files[0].parent() == Some(folder));
        self.files.keep_searches(|scope| is_open(&scope.folder));
        self.invalidate();
    }

    /// Looks at the disk again, and rereads `changed` in any case. Returns whether results may differ.
    pub fn refresh(&mut self, changed: &[Arc<Path>]) -> bool {
        changed.iter().for_each(|path| self.files.forget(path));
        let differs = self.files.refresh() || !changed.is_empty();
        if differs {
            self.invalidate();
        }
        differs
    }

    fn invalidate(&mut self) {
        for session in self.sessions.iter_mut().filter(|session| session.model.is_some()) {
            session.outdated = session.model.take().and_then(Arc::into_inner).map(|model| model.program);
        }
    }

    /// Frees outdated results. That takes a while for a large program, so it waits for an idle moment.
    pub fn tidy(&mut self) {
        self.sessions.iter_mut().for_each(|session| session.outdated = None);
    }

    pub fn analyze(&mut self, subject: &Subject, cancelled: &dyn Fn() -> bool) -> Result<Arc<Model>, Error> {
        // The documents of one program share its analysis.
        let serves = |session: &&Session| {
            let has_file = |model: &Arc<Model>| model.member(&subject.files[0]).is_some();
            let is_shared =
                subject.is_document && session.subject.is_document && session.model.iter().any(has_file);
            session.subject.dialect.name == subject.dialect.name && (is_shared || session.subject.is(subject))
        };
        if let Some(model) = self.sessions.iter().filter(serves).find_map(|session| session.model.clone()) {
            return Ok(model);
        }
        let options = Options { algorithm: self.settings.algorithm, ..Options::default() };
        let (project, index) = (Arc::new(self.project(subject, None)?), self.session(subject));
        let session = &mut self.sessions[index];
        if session.dialect.name != project.dialect.name {
            (session.dialect, session.loader) = (project.dialect, (project.dialect.new_loader)());
        }
        let view = View { files: &self.files, project: &project, replaced: &FxHashMap::default() };
        let mut program = session.loader.load(&project.request, &view);
        for file in program.files.iter_mut().filter(|file| file.role == FileRole::Member) {
            file.problems.extend(forms::problems(
                project.dialect,
                &file.text,
                self.files.encoding(&file.path),
            ));
        }
        let frozen = session.freezer.freeze(&project, &mut program, session.loader.shared_files());
        let mut model = Model::new(project, program, frozen, &mut session.logic, &options, cancelled)?;
        model.lints.linter = session.linter.clone();
        if let Some(unknown) =
            self.settings.outputs.iter().find(|output| model.named(output).next().is_none())
        {
            return Err(Error::UnknownOutput(unknown.clone()));
        }
        Ok(session.model.insert(Arc::new(model)).clone())
    }

    pub fn rewrite(
        &mut self,
        subject: &Subject,
        plan: &Plan,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Change, Error> {
        let model = self.analyze(subject, cancelled)?;
        let has_model =
            |session: &Session| session.model.as_ref().is_some_and(|known| Arc::ptr_eq(known, &model));
        let index = self.sessions.iter().position(has_model).unwrap_or_else(|| self.session(subject));
        let (Session { loader, freezer, .. }, mut logic) = (&mut self.sessions[index], Logic::default());
        let change = rewrite(&model, plan, self.settings.algorithm, &mut |replaced, options| {
            let view = View { files: &self.files, project: &model.project, replaced };
            let mut program = loader.load(&model.project.request, &view);
            let frozen = freezer.freeze(&model.project, &mut program, loader.shared_files());
            Model::new(model.project.clone(), program, frozen, &mut logic, options, cancelled)
        })?;
        self.mixed_encodings(&model, &change).map_or(Ok(change), Err)
    }

    /// Strings are bytes to an engine, so one that moves to a file in another encoding is another string.
    fn mixed_encodings(&self, model: &Model, change: &Change) -> Option<Error> {
        let has_code_page = |path: &Path| self.files.encoding(path) == Encoding::Windows1252;
        let mut targets =
            change.files.iter().filter(|file| file.edits.iter().any(|edit| !edit.text.is_ascii()));
        targets.find_map(|target| {
            let sources = model.program.files.iter().filter(|source| source.role != FileRole::Instance);
            let mut others =
                sources.filter(|source| has_code_page(&source.path) != has_code_page(&target.path));
            let source = others.find(|source| !source.text.is_ascii())?;
            Some(Error::MixedEncodings([source.path.clone(), target.path.clone()]))
        })
    }

    /// Replaces each file atomically, and all of them or none.
    pub fn save(&mut self, change: &Change) -> Result<(), SaveError> {
        save(&change.files)?;
        self.refresh(&change.files.iter().map(|file| file.path.clone()).collect::<Vec<_>>());
        Ok(())
    }

    fn session(&mut self, subject: &Subject) -> usize {
        self.sessions.iter().position(|session| session.subject.is(subject)).unwrap_or_else(|| {
            let loader = (subject.dialect.new_loader)();
            self.sessions.push(Session {
                subject: subject.clone(),
                dialect: subject.dialect,
                loader,
                freezer: Freezer::default(),
                logic: Logic::default(),
                linter: Arc::default(),
                model: None,
                outdated: None,
            });
            self.sessions.len() - 1
        })
    }
}

impl Subject {
    fn is(&self, other: &Subject) -> bool {
        (self.dialect.name, &self.files, self.is_document)
            == (other.dialect.name, &other.files, other.is_document)
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Cancelled => write!(formatter, "the analysis was cancelled"),
            Self::Unreadable(path, reason) => write!(formatter, "cannot read {}: {reason}", path.display()),
            Self::UnknownOutput(name) => {
                write!(formatter, "the program has no predicate `{name}` to make an output")
            }
            Self::Withheld(_) => {
                write!(formatter, "nothing was rewritten, because part of the program could not be read")
            }
            Self::MixedEncodings([source, target]) => write!(
                formatter,
                "nothing was rewritten, because {} and {} differ in their encoding, so a string would change \
                 on its way; save both as UTF-8",
                source.display(),
                target.display()
            ),
            Self::Unsound(_) => write!(
                formatter,
                "nothing was rewritten, because the result has errors; this is a fault in rulesift"
            ),
        }
    }
}

impl std::error::Error for Error {}
