//! A bounded search for the programs under a project's root, nearest first.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::Dialect;
use rustc_hash::{FxHashMap, FxHashSet};

use super::canonical;
use super::peek::Peeks;
use super::walk::{Kind, Listed, Walk, walk};

const MAX_FILES: usize = 2_000;
const MAX_BYTES: u64 = 256 << 20;
/// Of the files whose names do not tell what they are.
const MAX_PEEKED_BYTES: u64 = 1 << 30;
/// A host only gets a note, so a search that leaves the further ones unread is not cut short.
const MAX_HOSTS: usize = 2_000;

/// What is searched for, and where.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Scope {
    root: PathBuf,
    /// That of the program. It is the root or lies below it.
    pub folder: PathBuf,
    /// By name. Without one, the programs of all dialects are found, and no other files.
    dialect: Option<&'static str>,
    /// That of the program's own file, if it is no dialect's. Other files that have it are programs too.
    extension: Option<OsString>,
}

#[derive(Default, PartialEq)]
pub struct Found {
    /// The files with a related extension, nearest first.
    pub files: Vec<Arc<Path>>,
    /// The further files that have an include directive of the dialect.
    pub entry_files: Vec<Arc<Path>>,
    pub hosts: Vec<Host>,
    /// The largest folder around the program that was searched in full: the root, unless a limit was reached.
    pub searched: Option<PathBuf>,
    /// A limit ended the search for programs.
    pub is_cut_short: bool,
}

/// A Python or C++ file that uses an engine's library.
#[derive(PartialEq)]
pub struct Host {
    pub path: PathBuf,
    /// The programs that it names, as written.
    pub loads: Vec<String>,
}

/// The searches of programs in different folders share their walks, and what was read.
#[derive(Default)]
pub(super) struct Searches {
    results: FxHashMap<Scope, Arc<Found>>,
    walks: FxHashMap<(PathBuf, Option<usize>), Arc<Walk>>,
    peeks: Peeks,
}

impl Scope {
    pub fn new(root: &Path, folder: &Path, dialect: &Dialect, file: &Path) -> Self {
        // A `rulesift.toml` that is a link may lie anywhere.
        let root = if folder.starts_with(root) { root } else { folder };
        let extension = file.extension().filter(|_| Dialect::by_path(file).is_none()).map(OsString::from);
        Self { root: root.into(), folder: folder.into(), dialect: Some(dialect.name), extension }
    }

    pub fn all_in(folder: &Path) -> Self {
        Self { root: folder.into(), folder: folder.into(), dialect: None, extension: None }
    }

    /// The program's folder and those above it, up to the root.
    fn levels(&self) -> Vec<&Path> {
        self.folder.ancestors().take_while(|folder| folder.starts_with(&self.root)).collect()
    }
}

impl Searches {
    pub fn get(&mut self, scope: Scope) -> Arc<Found> {
        if let Some(known) = self.results.get(&scope) {
            return known.clone();
        }
        let found = Arc::new(self.search(&scope));
        self.results.insert(scope, found.clone());
        found
    }

    /// Repeats each search. Returns whether any result differs.
    pub fn refresh(&mut self) -> bool {
        self.walks.clear();
        self.peeks.forget_changed();
        let before = std::mem::take(&mut self.results);
        before.into_iter().filter(|(scope, known)| self.get(scope.clone()) != *known).count() > 0
    }

    pub fn retain(&mut self, is_used: impl Fn(&Scope) -> bool) {
        self.results.retain(|scope, _| is_used(scope));
    }

    fn search(&mut self, scope: &Scope) -> Found {
        let levels = scope.levels();
        let (walks, mut cut_level) = self.walks_for(&levels);
        let dialect = scope.dialect.and_then(Dialect::by_id);
        // A dialect whose programs are single files has no use for neighbours.
        let has_neighbours = dialect.is_none_or(|dialect| !dialect.related_extensions.is_empty());
        let (mut found, mut seen) = (Found::default(), FxHashSet::default());
        let (mut bytes, mut peeked_bytes, mut hosts) = (0, 0, 0);
        let folders = nearest_first(&walks, &levels);
        for (level, file) in
            folders.iter().flat_map(|(level, files)| files.iter().map(move |file| (*level, file)))
        {
            let is_program = match file.kind {
                Kind::Program => dialect.is_none_or(|dialect| dialect.is_related(&file.path)),
                Kind::Unknown => {
                    scope.extension.is_some() && file.path.extension() == scope.extension.as_deref()
                }
                Kind::Host => false,
            };
            let is_entry = match (file.kind, dialect) {
                (Kind::Host, Some(_)) if hosts < MAX_HOSTS => {
                    hosts += 1;
                    let loads = &self.peeks.of(file).loads;
                    found.hosts.extend(
                        (!loads.is_empty()).then(|| Host { path: file.path.clone(), loads: loads.clone() }),
                    );
                    false
                }
                (Kind::Unknown, Some(dialect)) if has_neighbours && !is_program => {
                    let peek = self.peeks.of(file);
                    peeked_bytes += peek.bytes;
                    peek.entry_of.contains(&dialect.name)
                }
                _ => false,
            };
            let is_full = found.files.len() + found.entry_files.len() >= MAX_FILES || bytes > MAX_BYTES;
            let is_wanted = has_neighbours && (is_program || is_entry);
            if (is_wanted && is_full) || peeked_bytes > MAX_PEEKED_BYTES {
                cut_level = Some(cut_level.map_or(level, |known| known.min(level)));
                break;
            }
            if let Some((path, size)) = is_wanted.then(|| regular_file(file)).flatten()
                && seen.insert(path.clone())
            {
                bytes += size;
                if is_program { &mut found.files } else { &mut found.entry_files }.push(path);
            }
        }
        found.searched =
            levels[..cut_level.unwrap_or(levels.len())].last().map(|folder| folder.to_path_buf());
        found.is_cut_short = has_neighbours && cut_level.is_some();
        found
    }

    /// The walks that cover the levels, and the nearest level that they do not cover in full.
    ///
    /// One walk of the root is enough, unless the root is too large or the program lies in a folder that is skipped.
    fn walks_for(&mut self, levels: &[&Path]) -> (Vec<Arc<Walk>>, Option<usize>) {
        let whole = self.walk(levels[levels.len() - 1], None);
        let mut walks = vec![whole.clone()];
        for (level, folder) in levels.iter().enumerate() {
            if whole.is_cut_short || !whole.folders.contains_key(*folder) {
                walks.push(self.walk(folder, None));
            }
            if walks.last().is_some_and(|walk| walk.is_cut_short) {
                walks.push(self.walk(levels[0], Some(1)));
                return (walks, Some(level));
            }
        }
        (walks, None)
    }

    fn walk(&mut self, start: &Path, depth: Option<usize>) -> Arc<Walk> {
        self.walks.entry((start.to_owned(), depth)).or_insert_with(|| walk(start, depth).into()).clone()
    }
}

/// The files of each folder, with the first of the levels that holds it.
///
/// The program's folder comes first. Within a level the small folders do, so a crowded one hides no other.
fn nearest_first<'a>(walks: &'a [Arc<Walk>], levels: &[&Path]) -> Vec<(usize, &'a [Listed])> {
    let mut longest: FxHashMap<&Path, &[Listed]> = FxHashMap::default();
    for (folder, files) in walks.iter().flat_map(|walk| &walk.folders).filter(|(_, files)| !files.is_empty())
    {
        let known = longest.entry(folder).or_default();
        if known.len() < files.len() {
            *known = files;
        }
    }
    let level =
        |folder: &Path| levels.iter().position(|level| folder.starts_with(level)).unwrap_or(levels.len());
    let mut folders: Vec<_> =
        longest.into_iter().map(|(folder, files)| (level(folder), folder, files)).collect();
    folders.sort_by_cached_key(|(level, folder, files)| {
        (*level, *folder != levels[0], files.len(), folder.as_os_str())
    });
    folders.into_iter().map(|(level, _, files)| (level, files)).collect()
}

/// Its one name, and its size.
fn regular_file(file: &Listed) -> Option<(Arc<Path>, u64)> {
    let metadata = file.path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((if file.is_link { canonical(&file.path)? } else { file.path.as_path().into() }, metadata.len()))
}
