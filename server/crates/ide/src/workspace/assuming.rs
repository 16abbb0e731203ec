//! Records what a user vouches for as axioms in `rulesift.toml`, and rewrites the program under them.

use std::sync::Arc;

use filtering::Assumption;

use super::{Subject, Workspace};
use crate::assumptions::written;
use crate::change::{Change, FileChange};
use crate::config::{CONFIG_FILE, Config};
use crate::error::Error;
use crate::model::Model;
use crate::project::Project;
use crate::rewrite::{Plan, rewrite};

/// Internal to rulesift. A rewrite together with the change to the configuration that it relies on.
#[non_exhaustive]
pub struct Assumed {
    /// Its last file is the configuration, which may not exist yet, unless nothing was assumed.
    pub change: Change,
    /// Each as a clause: "road's third argument is never negative".
    pub assumptions: Vec<String>,
}

impl Workspace {
    /// As [`Self::rewrite`], after assuming the missing facts that no fact in sight speaks against. They are those
    /// that hold back the filter of the predicate with this name, or else that of any.
    #[doc(hidden)] // Internal: the command line and the server call it.
    pub fn rewrite_assuming(
        &mut self,
        subject: &Subject,
        (plan, name): (&Plan, Option<&str>),
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Assumed, Error> {
        let model = self.analyze(subject, cancelled)?;
        let predicates: Vec<_> =
            name.map_or_else(|| model.predicates().to_vec(), |name| model.named(name).collect());
        let held_back = predicates.into_iter().filter_map(|predicate| model.held_back(predicate));
        let mut assumptions: Vec<Assumption> = held_back
            .filter(|held| held.is_plausible())
            .flat_map(|held| held.conditional.assumptions)
            .collect();
        assumptions.sort();
        assumptions.dedup();
        if assumptions.is_empty() {
            return Ok(Assumed { change: self.rewrite(subject, plan, cancelled)?, assumptions: Vec::new() });
        }

        let recorded = self.record(&model, &assumptions)?;
        let config = Arc::new(Config::parse(recorded.path.clone(), recorded.after().into()));
        let entries = &model.project.request.entries;
        let is_entry = |path: &std::path::Path| {
            self.files
                .resolve(path)
                .is_some_and(|path| entries.contains(&path) || path == *model.path(entry(&model)))
        };
        let (section, problems) = (config.section_for(is_entry), config.problems.clone());
        let project =
            Arc::new(Project { section, problems, config: Some(config), ..Project::clone(&model.project) });
        let algorithm = self.settings.algorithm;
        let mut change = self.change(subject, Some(project), cancelled, |model, reanalyze| {
            rewrite(model, plan, algorithm, reanalyze)
        })?;
        change.files.push(recorded);
        Ok(Assumed { change, assumptions: assumptions.iter().map(|it| model.show_assumption(*it)).collect() })
    }

    /// A new configuration goes into the root, which it thus leaves where it is.
    fn record(&self, model: &Model, assumptions: &[Assumption]) -> Result<FileChange, Error> {
        let program = model.path(entry(model));
        let unsaved = || {
            Error::Unreadable(program.clone(), "save it first, so that rulesift.toml can name it".to_owned())
        };
        let root = model.project.root.as_ref().filter(|_| program.is_file()).ok_or_else(unsaved)?;
        let config = model.project.config.clone();
        let config =
            config.unwrap_or_else(|| Arc::new(Config::parse(root.join(CONFIG_FILE).into(), "".into())));
        let axioms: Vec<String> = assumptions.iter().copied().map(written).collect();
        let edit =
            config.adding_axioms(program, &axioms, |path| self.files.resolve(path).as_ref() == Some(program));
        Ok(FileChange { path: config.path.clone(), before: config.text.clone(), edits: vec![edit] })
    }
}

/// The file by which the configuration knows the program: the first member that has a rule or includes others.
fn entry(model: &Model) -> usize {
    let is_entry = |file: &usize| {
        !model.file(*file).includes.is_empty() || model.rules_in(*file, 0..usize::MAX).next().is_some()
    };
    model.members().find(is_entry).unwrap_or(0)
}
