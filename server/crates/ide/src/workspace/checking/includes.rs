//! Which file includes which, from a scan of the texts. It follows every directive, whatever the conditionals say.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::{has_computed_include, included_names};
use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::files::{FileSystem, files_under};
use crate::project::Project;

/// An include that is not in its usual places is looked for among this many files under the root.
const MAX_CANDIDATES: usize = 100_000;

#[derive(Default)]
pub(super) struct IncludeGraph {
    files: FxHashMap<Arc<Path>, Scanned>,
    includers: FxHashMap<Arc<Path>, Vec<Arc<Path>>>,
    /// The files that name an include by a macro.
    computing: Vec<PathBuf>,
    /// The files under each root in which an include had to be looked for.
    candidates: FxHashMap<PathBuf, Vec<PathBuf>>,
}

#[derive(Default)]
pub(super) struct Scanned {
    pub included: Vec<Arc<Path>>,
    /// The folders that its includes count from, where the project does not list them.
    guessed_paths: Vec<PathBuf>,
    /// An estimate, from the necks in its text.
    pub rules: usize,
    /// It has nothing but facts, constants and includes.
    pub is_data: bool,
}

impl IncludeGraph {
    /// Scans these files and all that they include. No text is kept, since a folder of instances may be huge.
    pub fn add(&mut self, mut pending: Vec<Arc<Path>>, project: &Project, files: &mut FileSystem) {
        while let Some(path) = pending.pop() {
            if self.files.contains_key(&path) {
                continue;
            }
            let text = files.read(&path).unwrap_or_default();
            let scanned = self.scan(&path, &text, project, files);
            files.forget(&path);
            for included in &scanned.included {
                self.includers.entry(included.clone()).or_default().push(path.clone());
                pending.push(included.clone());
            }
            self.files.insert(path, scanned);
        }
    }

    fn scan(&mut self, path: &Path, text: &str, project: &Project, files: &FileSystem) -> Scanned {
        let rules = memmem::find_iter(text.as_bytes(), ":-").count();
        let is_absent = |sign: &&str| memmem::find(text.as_bytes(), sign.as_bytes()).is_none();
        let is_data = project.dialect.has_implicit_inputs
            && rules == 0
            && [":~", "{", "#show", "#script"].iter().all(is_absent);
        let mut scanned = Scanned { rules, is_data, ..Scanned::default() };
        // A dialect without related files has no includes.
        if project.dialect.related_extensions.is_empty() {
            return scanned;
        }
        self.computing.extend(has_computed_include(text).then(|| path.to_owned()));
        let request = &project.request;
        for name in included_names(text) {
            let listed =
                request.include_paths.iter().chain([&request.working_directory]).map(PathBuf::as_path);
            let find = |folder: &Path| files.resolve(&folder.join(name));
            let mut found = path.parent().into_iter().chain(listed).find_map(find);
            if found.is_none()
                && let Some(folder) =
                    project.root.as_ref().and_then(|root| self.guess(path, name, root, files))
            {
                found = find(&folder);
                scanned.guessed_paths.push(folder);
            }
            scanned.included.extend(found.filter(|found| **found != *path));
        }
        scanned
    }

    /// The folder that the user would give to `-I`: one above the file, or else the nearest that has the name.
    fn guess(&mut self, from: &Path, name: &str, root: &Path, files: &FileSystem) -> Option<PathBuf> {
        let mut above = from.ancestors().skip(1).take_while(|folder| folder.starts_with(root));
        if let Some(folder) = above.find(|folder| files.resolve(&folder.join(name)).is_some()) {
            return Some(folder.to_owned());
        }
        let list = || files_under(root).take(MAX_CANDIDATES).collect();
        let candidates = self.candidates.entry(root.to_owned()).or_insert_with(list);
        let shared = |path: &Path| {
            path.components().zip(from.components()).take_while(|(left, right)| left == right).count()
        };
        let fitting = candidates.iter().filter(|path| !name.is_empty() && path.ends_with(name));
        let nearest = fitting.min_by_key(|path| (Reverse(shared(path)), *path))?;
        nearest.ancestors().nth(Path::new(name).components().count()).map(Path::to_owned)
    }

    pub fn has(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    /// The file must have been added.
    pub fn get(&self, path: &Path) -> &Scanned {
        &self.files[path]
    }

    /// These files and all that they include.
    pub fn with_includes<'a>(&'a self, paths: impl IntoIterator<Item = &'a Arc<Path>>) -> Vec<&'a Arc<Path>> {
        reachable(paths, |path| &self.get(path).included)
    }

    /// The files that nothing includes, among this one and those that include it. A bare cycle has none.
    pub fn entries_of<'a>(&'a self, path: &'a Arc<Path>) -> impl Iterator<Item = &'a Arc<Path>> {
        let above = reachable([path], |path| self.includers.get(path).map_or(&[], Vec::as_slice));
        above.into_iter().filter(|path| !self.includers.contains_key(*path))
    }

    /// The folders that the includes of a program count from, where the project does not list them.
    pub fn guessed_paths(&self, entries: &[Arc<Path>]) -> Vec<PathBuf> {
        let all = self.with_includes(entries).into_iter().flat_map(|path| &self.get(path).guessed_paths);
        let mut seen = FxHashSet::default();
        all.filter(|folder| seen.insert(*folder)).cloned().collect()
    }

    /// Whether a file of this entry's program belongs to another program too.
    pub fn shares_files(&self, entry: &Arc<Path>) -> bool {
        self.with_includes([entry]).into_iter().any(|path| self.entries_of(path).any(|other| other != entry))
    }

    /// Whether another program may include the file, if it is given the right macros.
    pub fn may_be_included(&self, path: &Arc<Path>) -> bool {
        let may_name_it =
            |file: &PathBuf| **file != **path && file.parent().is_some_and(|it| path.starts_with(it));
        self.entries_of(path).any(|entry| entry != path) || self.computing.iter().any(may_name_it)
    }
}

fn reachable<'a>(
    starts: impl IntoIterator<Item = &'a Arc<Path>>,
    next: impl Fn(&Path) -> &'a [Arc<Path>],
) -> Vec<&'a Arc<Path>> {
    let mut seen = FxHashSet::default();
    let mut found: Vec<&Arc<Path>> = starts.into_iter().filter(|path| seen.insert(*path)).collect();
    for index in 0.. {
        let Some(path) = found.get(index).copied() else { break };
        found.extend(next(path).iter().filter(|path| seen.insert(*path)));
    }
    found
}
