//! Runs a rewrite, which analyses the program again after each of its rounds.

use std::path::Path;
use std::sync::Arc;

use dialects::FileRole;
use filtering::Options;

use super::view::View;
use super::{Subject, Workspace};
use crate::change::Change;
use crate::error::Error;
use crate::files::Encoding;
use crate::freezing::Freezer;
use crate::logic::Logic;
use crate::model::{Draft, Model};
use crate::project::Project;
use crate::rewrite::{Applied, Optimized, Plan, Reanalyze, Texts, optimize, rewrite};

impl Workspace {
    pub fn rewrite(
        &mut self,
        subject: &Subject,
        plan: &Plan,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Change, Error> {
        let algorithm = self.settings.algorithm;
        self.change(subject, None, cancelled, |model, reanalyze| rewrite(model, plan, algorithm, reanalyze))
    }

    /// Takes each step of the [laws](crate::law_ids) that pays and is wanted.
    #[doc(hidden)] // Internal: the server calls it.
    pub fn optimize(
        &mut self,
        subject: &Subject,
        is_wanted: &dyn Fn(&Applied) -> bool,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Optimized, Error> {
        let (algorithm, mut steps, mut failed) = (self.settings.algorithm, Vec::new(), Vec::new());
        let change = self.change(subject, None, cancelled, |model, reanalyze| {
            let optimized = optimize(model, is_wanted, algorithm, reanalyze)?;
            (steps, failed) = (optimized.steps, optimized.failed);
            Ok(optimized.change)
        })?;
        Ok(Optimized { change, steps, failed })
    }

    /// Has `work` change the subject's program, as part of another `project` than its own if one is given.
    pub(super) fn change(
        &mut self,
        subject: &Subject,
        project: Option<Arc<Project>>,
        cancelled: &dyn Fn() -> bool,
        work: impl FnOnce(&Model, &mut Reanalyze) -> Result<Change, Error>,
    ) -> Result<Change, Error> {
        let model = self.analyze(subject, cancelled)?;
        let index = self.session_of(subject, &model);
        let loader = &mut self.sessions[index].1.loader;
        let (mut freezer, mut logic) = (Freezer::default(), Logic::default());
        let mut reanalyze = |replaced: &Texts, options: &Options| {
            let project = project.as_ref().unwrap_or(&model.project);
            let mut draft =
                Draft::new(loader.load(&project.request, &View { files: &self.files, project, replaced }));
            draft.frozen = freezer.freeze(project, &mut draft.program, loader.shared_files());
            draft.analyze(project.clone(), None, &mut logic, options, cancelled).map_err(|_| Error::Cancelled)
        };
        let options = Options { algorithm: self.settings.algorithm, ..Options::default() };
        let other = project.is_some().then(|| reanalyze(&Texts::default(), &options)).transpose()?;
        let change = work(other.as_ref().unwrap_or(&model), &mut reanalyze)?;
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
}
