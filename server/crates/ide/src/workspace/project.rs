//! Finds a program's configuration, its root and the other files there.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::{Code, Dialect, Problem, Request};

use super::{Subject, Workspace};
use crate::config::{CONFIG_FILE, Config, Section};
use crate::error::Error;
use crate::files::{Found, Scope};
use crate::project::Project;

impl Workspace {
    /// `found` spares it the search under the root.
    pub(super) fn project(&mut self, subject: &Subject, found: Option<Arc<Found>>) -> Result<Project, Error> {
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
                // To the analysis, a constant that is set from outside is what a macro is to a preprocessor.
                .chain(
                    section
                        .constants
                        .iter()
                        .filter(|_| subject.dialect.has_implicit_inputs)
                        .map(|it| it.text.clone()),
                )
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
        request.include_paths.extend(paths_from_environment(subject.dialect, &request.working_directory));

        let holds_file = |root: &&PathBuf| folder.is_some_and(|folder| folder.starts_with(root));
        let editor_folder = self.settings.folders.iter().filter(holds_file).max().map(PathBuf::as_path);
        let configured = config.as_ref().map(|config| config.folder());
        let root = configured.or_else(|| self.repository(folder?)).or(editor_folder).or(folder);
        if subject.is_document {
            let folders = editor_folder
                .filter(|_| configured.is_none() && editor_folder != root)
                .into_iter()
                .chain(root);
            request.include_paths.extend(folders.map(Path::to_owned));
        }
        let search =
            || Some(self.files.search(Scope::new(root?, folder?, subject.dialect, &subject.files[0])));
        let (found, root) = (found.or_else(search).unwrap_or_default(), root.map(Path::to_owned));
        let outputs = self.settings.outputs.clone();
        let allowed = section.allow.iter().map(|entry| &entry.text).chain(&self.settings.disabled);
        let allowed = crate::code_ids().filter(|code| allowed.clone().any(|id| id == code)).collect();
        let dialect = subject.dialect.of_texts(request.entries.iter().flat_map(|file| self.files.read(file)));
        let editor_folder = editor_folder.map(Path::to_owned);
        Ok(Project {
            dialect,
            request,
            root,
            editor_folder,
            found,
            config,
            section,
            problems,
            outputs,
            allowed,
        })
    }

    /// The top of the git repository around a folder. In a worktree or a submodule, `.git` is a file.
    fn repository<'a>(&self, folder: &'a Path) -> Option<&'a Path> {
        folder.ancestors().find(|folder| self.files.resolve(&folder.join(".git")).is_some())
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

/// The folders in a variable such as `CLINGOPATH`.
fn paths_from_environment(dialect: &Dialect, working_directory: &Path) -> Vec<PathBuf> {
    let list = dialect.include_path_variable().and_then(std::env::var_os);
    list.iter().flat_map(std::env::split_paths).map(|folder| working_directory.join(folder)).collect()
}
