//! The files of one load, and the programs under the root that share them.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::preprocessor::{FileId, Includes, Source};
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

/// Which file under the root includes which, whatever the conditionals say.
#[derive(Default)]
pub struct IncludeGraph {
    written: FxHashMap<Arc<Path>, (Arc<str>, Vec<String>)>,
    includers: FxHashMap<Arc<Path>, Vec<Arc<Path>>>,
}

impl IncludeGraph {
    pub fn update(&mut self, neighbours: &[Arc<Path>], request: &Request, files: &dyn Files) {
        let sources = Sources { guesses: neighbours, ..Sources::new(request, files) };
        let mut before = std::mem::take(&mut self.written);
        self.includers.clear();
        // A file that is alone has no includer, and need not be searched on every keystroke.
        for path in neighbours.iter().filter(|_| neighbours != request.entries) {
            let Ok(text) = files.read(path) else { continue };
            let known = before.remove(path).filter(|(old, _)| Arc::ptr_eq(old, &text));
            let names = known.map_or_else(|| included_names(&text), |(_, names)| names);
            for included in names.iter().filter_map(|name| sources.resolve(path, name, false)) {
                self.includers.entry(included).or_default().push(path.clone());
            }
            self.written.insert(path.clone(), (text, names));
        }
    }

    /// The files that nothing includes and that include one of `members`, directly or not.
    pub fn programs_with<'a>(&'a self, members: impl IntoIterator<Item = &'a Arc<Path>>) -> Vec<Arc<Path>> {
        let mut pending: Vec<&Arc<Path>> = members.into_iter().collect();
        let mut seen: FxHashSet<&Arc<Path>> = pending.iter().copied().collect();
        let mut programs = Vec::new();
        while let Some(path) = pending.pop() {
            for includer in
                self.includers.get(path).into_iter().flatten().filter(|includer| seen.insert(includer))
            {
                if self.includers.contains_key(includer) {
                    pending.push(includer)
                } else {
                    programs.push(includer.clone())
                }
            }
        }
        programs.sort();
        programs
    }
}

fn included_names(text: &str) -> Vec<String> {
    let name = |at: usize| {
        let before = text[..at].trim_end_matches([' ', '\t']).strip_suffix(['#', '.'])?;
        let rest = text[at + "include".len()..].trim_start_matches([' ', '\t']).strip_prefix(['"', '<'])?;
        let is_commented = before.trim_end_matches([' ', '\t']).ends_with("//");
        (!is_commented).then(|| rest.split(['"', '>', '\n']).next().unwrap_or_default().to_owned())
    };
    memchr::memmem::find_iter(text.as_bytes(), "include").filter_map(name).collect()
}
