//! The files of one load.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{FileId, Includes, Source};
use crate::{Files, Request};

pub struct Sources<'a> {
    request: &'a Request,
    files: &'a dyn Files,
    pub paths: Vec<Arc<Path>>,
    ids: FxHashMap<Arc<Path>, FileId>,
    /// Another program may be run with `-I` flags that we do not know. Its includes are then
    /// looked for among these files.
    pub guesses: &'a [Arc<Path>],
}

impl<'a> Sources<'a> {
    pub fn new(request: &'a Request, files: &'a dyn Files) -> Self {
        Self { request, files, paths: Vec::new(), ids: FxHashMap::default(), guesses: &[] }
    }

    pub fn read(&mut self, path: &Arc<Path>) -> Result<Source, String> {
        let text = self.files.read(path)?;
        let file = *self.ids.entry(path.clone()).or_insert_with(|| {
            self.paths.push(path.clone());
            self.paths.len() as FileId - 1
        });
        Ok(Source { file, text })
    }

    /// Looks beside the including file and along `-I`, as mcpp does, and in the working directory.
    pub fn resolve(&self, from: &Path, name: &str, is_angled: bool) -> Option<Arc<Path>> {
        let paths = self.request.include_paths.iter().map(|folder| folder.as_path());
        let beside = from.parent().filter(|_| !is_angled);
        let mut folders =
            beside.into_iter().chain(paths).chain([&*self.request.working_directory]).chain(from.parent());
        let found = folders.find_map(|folder| self.files.resolve(&folder.join(name)));
        found.or_else(|| self.guesses.iter().find(|path| path.ends_with(name)).cloned())
    }
}

impl Includes for Sources<'_> {
    fn find(&mut self, from: FileId, name: &str, is_angled: bool) -> Result<Source, String> {
        let path = self
            .resolve(&self.paths[from as usize], name, is_angled)
            .ok_or_else(|| format!("cannot find `{name}`"))?;
        self.read(&path).map_err(|reason| format!("cannot read `{name}`: {reason}"))
    }
}
