//! Finds out what a program consists of, and keeps its analysis until a file changes.

mod assuming;
mod checking;
mod formatting;
mod project;
mod reader;
mod rewriting;
mod session;
mod view;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::Dialect;
use filtering::{Algorithm, Options};
use rustc_hash::FxHashMap;

pub use self::assuming::Assumed;
pub use self::checking::{CheckRequest, Checked, Entry, Repaired, Sources, Unchecked};
pub use self::formatting::{FormattedFile, Formatter};
pub use self::reader::Reader;
use self::session::Session;
use self::view::View;
use crate::change::Change;
use crate::config::Config;
use crate::error::Error;
use crate::files::{FileSystem, SaveError, canonical, save};
use crate::model::Model;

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

#[derive(Default)]
pub struct Workspace {
    settings: Settings,
    files: FileSystem,
    configs: FxHashMap<Arc<Path>, Arc<Config>>,
    sessions: Vec<(Subject, Session)>,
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
        self.sessions.retain(|(subject, _)| !subject.files.iter().any(|file| **file == *path));
        let is_open =
            |folder: &Path| self.sessions.iter().any(|(open, _)| open.files[0].parent() == Some(folder));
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
        self.sessions.iter_mut().for_each(|(_, session)| session.invalidate());
    }

    /// Frees those parts of outdated results that the next analysis has no use for. It does that itself otherwise.
    pub fn tidy(&mut self) {
        self.sessions.iter_mut().for_each(|(_, session)| session.tidy());
    }

    /// It is quickest if the model that it gave before the last edit has been dropped.
    pub fn analyze(&mut self, subject: &Subject, cancelled: &dyn Fn() -> bool) -> Result<Arc<Model>, Error> {
        // The documents of one program share its analysis.
        let serves = |(known, session): &&(Subject, Session)| {
            let has_file = |model: &Arc<Model>| model.member(&subject.files[0]).is_some();
            let is_shared = subject.is_document && known.is_document && session.model.iter().any(has_file);
            known.dialect.name == subject.dialect.name && (is_shared || known.is(subject))
        };
        if let Some(model) =
            self.sessions.iter().filter(serves).find_map(|(_, session)| session.model.clone())
        {
            return Ok(model);
        }
        let options = Options { algorithm: self.settings.algorithm, ..Options::default() };
        let (project, index) = (Arc::new(self.project(subject, None)?), self.session(subject));
        let view = View { files: &self.files, project: &project, replaced: &FxHashMap::default() };
        let (_, session) = &mut self.sessions[index];
        let model = session.analyze(&project, &view, &options, cancelled)?;
        self.require_outputs(&model).inspect_err(|_| self.sessions[index].1.invalidate())?;
        Ok(model)
    }

    /// Fails if the settings name an output that the program lacks.
    fn require_outputs(&self, model: &Model) -> Result<(), Error> {
        let is_unknown =
            |output: &&String| model.ledger.census.named(&*model.program.notation, output).is_empty();
        let unknown = self.settings.outputs.iter().find(is_unknown);
        unknown.map_or(Ok(()), |unknown| Err(Error::UnknownOutput(unknown.clone())))
    }

    /// What was asked about when this model was made, which may be another document of the same program.
    #[doc(hidden)] // Internal: the server analyses the program again with it.
    pub fn subject_of(&self, model: &Arc<Model>) -> Option<&Subject> {
        let has_model = |session: &Session| session.model.iter().any(|known| Arc::ptr_eq(known, model));
        self.sessions.iter().find(|(_, session)| has_model(session)).map(|(subject, _)| subject)
    }

    /// Replaces each file atomically, and all of them or none.
    pub fn save(&mut self, change: &Change) -> Result<(), SaveError> {
        save(&change.files)?;
        self.refresh(&change.files.iter().map(|file| file.path.clone()).collect::<Vec<_>>());
        Ok(())
    }

    fn session(&mut self, subject: &Subject) -> usize {
        self.sessions.iter().position(|(known, _)| known.is(subject)).unwrap_or_else(|| {
            self.sessions.push((subject.clone(), Session::new(subject.dialect)));
            self.sessions.len() - 1
        })
    }

    /// The session that made the model, which may be that of another document of the subject's program.
    fn session_of(&mut self, subject: &Subject, model: &Arc<Model>) -> usize {
        let has_model =
            |session: &Session| session.model.as_ref().is_some_and(|known| Arc::ptr_eq(known, model));
        self.sessions
            .iter()
            .position(|(_, session)| has_model(session))
            .unwrap_or_else(|| self.session(subject))
    }
}

impl Subject {
    fn is(&self, other: &Subject) -> bool {
        (self.dialect.name, &self.files, self.is_document)
            == (other.dialect.name, &other.files, other.is_document)
    }
}
