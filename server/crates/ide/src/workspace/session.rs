//! What is kept of one program from one edit to the next.

use std::sync::Arc;

use dialects::{Changes, Dialect, FileRole, Loader};
use filtering::Options;

use super::view::View;
use crate::error::Error;
use crate::files::forms;
use crate::freezing::Freezer;
use crate::logic::Logic;
use crate::model::{Draft, Model};
use crate::project::Project;

pub(super) struct Session {
    /// That of the loader. It differs from the subject's where the text shows another dialect.
    dialect: &'static Dialect,
    pub loader: Box<dyn Loader>,
    freezer: Freezer,
    logic: Logic,
    /// `None` once anything has changed.
    pub model: Option<Arc<Model>>,
    outdated: Option<Arc<Model>>,
    /// What the last model or the last cancelled analysis has left for the next.
    draft: Option<Draft>,
    /// For each file of the last program: how many of its problems the loader found.
    loader_problems: Vec<usize>,
}

impl Session {
    pub fn new(dialect: &'static Dialect) -> Self {
        Self {
            dialect,
            loader: (dialect.new_loader)(),
            freezer: Freezer::default(),
            logic: Logic::default(),
            model: None,
            outdated: None,
            draft: None,
            loader_problems: Vec::new(),
        }
    }

    /// Forgets the last program, so that another can follow. The loader keeps the files that it has read.
    pub fn restart(&mut self, is_analysed: bool) {
        (self.model, self.outdated, self.draft) = (None, None, None);
        self.freezer = Freezer::default();
        self.logic = if is_analysed { Logic::default() } else { Logic::idle() };
    }

    pub fn invalidate(&mut self) {
        self.outdated = self.model.take().or(self.outdated.take());
    }

    /// Takes the outdated model apart. If it is still in use elsewhere, the next one starts without a draft.
    pub fn tidy(&mut self) {
        if let Some(outdated) = self.outdated.take() {
            self.draft = Arc::into_inner(outdated).and_then(Model::into_draft);
        }
    }

    /// Follows what has changed since the last model.
    pub fn analyze(
        &mut self,
        project: &Arc<Project>,
        view: &View,
        options: &Options,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Arc<Model>, Error> {
        if self.dialect.name != project.dialect.name {
            *self = Self::new(project.dialect);
        }
        self.tidy();
        let (mut draft, changes) = self.load(view);
        draft.findings = self.loader.findings(&draft.program, view);
        self.loader_problems = draft.program.files.iter().map(|file| file.problems.len()).collect();
        for file in draft.program.files.iter_mut().filter(|file| file.role == FileRole::Member) {
            file.problems.extend(forms::problems(
                project.dialect,
                &file.text,
                view.files.encoding(&file.path),
            ));
        }
        let frozen = self.freezer.freeze(project, &mut draft.program, self.loader.shared_files());
        // Freezing or thawing a file replaces pieces that the loader knows nothing of.
        let splices = match &changes {
            Changes::Pieces(splices) if draft.frozen.keys().eq(frozen.keys()) => Some(&splices[..]),
            _ => None,
        };
        draft.frozen = frozen;
        let model = draft.analyze(project.clone(), splices, &mut self.logic, options, cancelled);
        let model = model.map_err(|draft| self.draft = Some(*draft)).map_err(|()| Error::Cancelled)?;
        Ok(self.model.insert(Arc::new(model)).clone())
    }

    fn load(&mut self, view: &View) -> (Draft, Changes) {
        let request = &view.project.request;
        let Some(mut draft) = self.draft.take() else {
            return (Draft::new(self.loader.load(request, view)), Changes::Files);
        };
        // The loader gets its program back as it gave it.
        self.freezer.thaw(&mut draft.program);
        for (file, count) in draft.program.files.iter_mut().zip(&self.loader_problems) {
            file.problems.truncate(*count);
        }
        let changes = self.loader.update(&mut draft.program, request, view);
        (draft, changes)
    }
}
