//! Finds out what a program consists of, and keeps its analysis until a file changes.

mod reader;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use dialects::{Code, Dialect, FileRole, Files, Loader, Problem, Program, Request};
use filtering::{Algorithm, Options};
use rustc_hash::FxHashMap;

pub use reader::Reader;

use crate::config::{CONFIG_FILE, Config, Section};
use crate::files::{Encoding, FileSystem, Found, SaveError, canonical, forms, save};
use crate::lints::Linter;
use crate::logic::Logic;
use crate::model::Project;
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
        let mut model = Model::new(project, program, &mut session.logic, &options, cancelled)?;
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
        let (loader, mut logic) = (&mut self.sessions[index].loader, Logic::default());
        let change = rewrite(&model, plan, self.settings.algorithm, &mut |replaced, options| {
            let view = View { files: &self.files, project: &model.project, replaced };
            let program = loader.load(&model.project.request, &view);
            Model::new(model.project.clone(), program, &mut logic, options, cancelled)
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
                logic: Logic::default(),
                linter: Arc::default(),
                model: None,
                outdated: None,
            });
            self.sessions.len() - 1
        })
    }

    /// `found` spares it the search under the root.
    fn project(&mut self, subject: &Subject, found: Option<Arc<Found>>) -> Result<Project, Error> {
        for file in &subject.files {
            self.files.read(file).map_err(|reason| Error::Unreadable(file.clone(), reason))?;
        }
        let folder = subject.files[0].parent().filter(|folder| folder.is_absolute());
        let config = self.config(folder)?;
        let is_named =
            |path: &Path| self.files.resolve(path).is_some_and(|path| subject.files.contains(&path));
        let section = config.as_ref().map_or_else(Section::default, |config| config.section_for(is_named));

        let mut request = Request {
            entries: subject.files.clone(),
            follow_includers: subject.is_document && section.files.is_empty(),
            working_directory: self
                .settings
                .working_directory
                .as_deref()
                .or(folder)
                .unwrap_or(Path::new(""))
                .into(),
            include_paths: self.settings.include_paths.clone(),
            macros: section
                .macros
                .iter()
                .map(|entry| entry.text.clone())
                .chain(self.settings.macros.clone())
                .collect(),
        };
        let mut problems = Vec::new();
        if let Some(config) = &config {
            request.include_paths.extend(section.include_paths.iter().map(|entry| config.path_of(entry)));
            problems.clone_from(&config.problems);
            let mut listed = Vec::new();
            for entry in &section.files {
                match self.files.resolve(&config.path_of(entry)).filter(|path| self.files.read(path).is_ok())
                {
                    Some(path) => listed.extend((!listed.contains(&path)).then_some(path)),
                    None => {
                        let message = format!("cannot read `{}`", entry.text);
                        problems.push(Problem::new(Code::MissingInclude, entry.span.clone(), message));
                    }
                }
            }
            request.entries.retain(|entry| !listed.contains(entry));
            request.entries.splice(0..0, listed);
        }

        let holds_file = |root: &&PathBuf| folder.is_some_and(|folder| folder.starts_with(root));
        let editor_folder = self.settings.folders.iter().filter(holds_file).max().map(PathBuf::as_path);
        let root = config.as_ref().map(|config| config.folder()).or(editor_folder).or(folder);
        request.include_paths.extend(root.filter(|_| subject.is_document).map(Path::to_owned));
        let found = found.or_else(|| Some(self.files.search(root?, folder?))).unwrap_or_default();
        let outputs = self.settings.outputs.clone();
        let allowed = section.allow.iter().map(|entry| &entry.text).chain(&self.settings.disabled);
        let allowed = allowed.filter_map(|id| Code::by_id(id)).collect();
        let dialect = subject.dialect.of_texts(request.entries.iter().flat_map(|file| self.files.read(file)));
        Ok(Project { dialect, request, found, config, section, problems, outputs, allowed })
    }

    fn config(&mut self, folder: Option<&Path>) -> Result<Option<Arc<Config>>, Error> {
        let mut candidates =
            folder.into_iter().flat_map(Path::ancestors).map(|folder| folder.join(CONFIG_FILE));
        let Some(path) = candidates.find_map(|path| self.files.resolve(&path)) else { return Ok(None) };
        let text = self.files.read(&path).map_err(|reason| Error::Unreadable(path.clone(), reason))?;
        if !self.configs.get(&path).is_some_and(|config| Arc::ptr_eq(&config.text, &text)) {
            self.configs.insert(path.clone(), Arc::new(Config::parse(path.clone(), text)));
        }
        Ok(self.configs.get(&path).cloned())
    }
}

impl Subject {
    fn is(&self, other: &Subject) -> bool {
        (self.dialect.name, &self.files, self.is_document)
            == (other.dialect.name, &other.files, other.is_document)
    }
}

/// The files as a loader sees them, some with the text that a rewrite would give them.
struct View<'a> {
    files: &'a FileSystem,
    project: &'a Project,
    replaced: &'a FxHashMap<Arc<Path>, Arc<str>>,
}

impl Files for View<'_> {
    fn resolve(&self, path: &Path) -> Option<Arc<Path>> {
        self.files.resolve(path)
    }

    fn read(&self, path: &Path) -> Result<Arc<str>, String> {
        self.replaced.get(path).cloned().map_or_else(|| self.files.read(path), Ok)
    }

    fn neighbours(&self) -> Vec<Arc<Path>> {
        self.project
            .found
            .files
            .iter()
            .filter(|path| self.project.dialect.is_related(path))
            .cloned()
            .collect()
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
