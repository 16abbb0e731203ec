//! Reads the other programs under the root, and programs as an edit would leave them. It analyses none.

use std::path::Path;
use std::sync::Arc;

use dialects::{Dialect, Files, Loader, Program};
use rustc_hash::FxHashMap;

use super::{Subject, View, Workspace};
use crate::Model;
use crate::files::{FileSystem, Found, Scope};
use crate::project::Project;

pub struct Reader<'a> {
    workspace: &'a mut Workspace,
    /// That of the model, whose loader has read most files already.
    session: usize,
    pub(crate) model: Arc<Model>,
    /// The texts to read instead of the files' own.
    pub(crate) replaced: FxHashMap<Arc<Path>, Arc<str>>,
}

impl Workspace {
    /// `model` is what [`Workspace::analyze`] gave for the subject.
    pub fn reader(&mut self, subject: &Subject, model: Arc<Model>) -> Reader<'_> {
        let session = self.session_of(subject, &model);
        Reader { workspace: self, session, model, replaced: FxHashMap::default() }
    }

    /// The programs' files under the editor's folders.
    pub(crate) fn files_in_folders(&self) -> Vec<Arc<Path>> {
        let folders = self.settings.folders.iter();
        folders.flat_map(|folder| self.files.search(Scope::all_in(folder)).files.clone()).collect()
    }

    pub(crate) fn text_of(&self, path: &Path) -> Option<Arc<str>> {
        self.files.read(path).ok()
    }

    /// A file with what it includes, and without its neighbours.
    pub(crate) fn load_alone(&mut self, dialect: &'static Dialect, path: &Arc<Path>) -> Option<Program> {
        let project = self.project_of(dialect, path, Arc::default())?;
        Some(load(&mut *(dialect.new_loader)(), &self.files, &project, &FxHashMap::default()))
    }

    fn project_of(
        &mut self,
        dialect: &'static Dialect,
        path: &Arc<Path>,
        found: Arc<Found>,
    ) -> Option<Project> {
        self.project(&Subject { dialect, files: vec![path.clone()], is_document: true }, Some(found)).ok()
    }
}

impl Reader<'_> {
    pub(crate) fn neighbours(&self) -> Vec<(Arc<Path>, Arc<str>)> {
        let view =
            View { files: &self.workspace.files, project: &self.model.project, replaced: &self.replaced };
        [view.neighbours(), view.entry_files()]
            .concat()
            .into_iter()
            .filter_map(|path| Some((path.clone(), view.read(&path).ok()?)))
            .collect()
    }

    /// The model's program, read again.
    pub(crate) fn own_program(&mut self) -> Program {
        self.load(&self.model.project.clone())
    }

    /// The program that an editor would show for this file.
    pub(crate) fn program_of(&mut self, path: &Arc<Path>) -> Option<Program> {
        let project =
            self.workspace.project_of(self.model.dialect(), path, self.model.project.found.clone())?;
        Some(self.load(&project))
    }

    fn load(&mut self, project: &Project) -> Program {
        let Workspace { sessions, files, .. } = &mut *self.workspace;
        load(&mut *sessions[self.session].1.loader, files, project, &self.replaced)
    }
}

fn load(
    loader: &mut dyn Loader,
    files: &FileSystem,
    project: &Project,
    replaced: &FxHashMap<Arc<Path>, Arc<str>>,
) -> Program {
    loader.load(&project.request, &View { files, project, replaced })
}
