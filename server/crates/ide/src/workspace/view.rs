//! The files as a loader sees them, some with the text that a rewrite would give them.

use std::path::Path;
use std::sync::Arc;

use dialects::Files;
use rustc_hash::FxHashMap;

use crate::files::FileSystem;
use crate::project::Project;

pub(super) struct View<'a> {
    pub files: &'a FileSystem,
    pub project: &'a Project,
    pub replaced: &'a FxHashMap<Arc<Path>, Arc<str>>,
}

impl Files for View<'_> {
    fn resolve(&self, path: &Path) -> Option<Arc<Path>> {
        self.files.resolve(path)
    }

    fn read(&self, path: &Path) -> Result<Arc<str>, String> {
        self.replaced.get(path).cloned().map_or_else(|| self.files.read(path), Ok)
    }

    fn neighbours(&self) -> Vec<Arc<Path>> {
        self.project.found.files.clone()
    }

    fn entry_files(&self) -> Vec<Arc<Path>> {
        self.project.found.entry_files.clone()
    }

    fn may_have_axioms(&self) -> bool {
        !self.project.section.axioms.is_empty()
    }
}
