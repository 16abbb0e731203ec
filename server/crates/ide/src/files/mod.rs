//! The files as rulesift sees them: an editor's text where there is one, and else the disk's.

mod encoding;
pub mod forms;
mod listing;
mod peek;
mod save;
mod search;
mod walk;

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

pub use encoding::{Encoding, decode};
pub use listing::{files_under, programs_under};
pub use save::{SaveError, save};
pub use search::{Found, Host, Scope};

/// Larger files are not read.
const MAX_FILE_SIZE: u64 = 256 << 20;

/// The disk is read once. [`FileSystem::refresh`] looks at it again.
#[derive(Default)]
pub struct FileSystem {
    open: FxHashMap<Arc<Path>, Arc<str>>,
    /// The encodings of open texts that did not come from the disk.
    given: FxHashMap<Arc<Path>, Encoding>,
    resolved: RefCell<FxHashMap<PathBuf, Option<Arc<Path>>>>,
    disk: RefCell<FxHashMap<PathBuf, OnDisk>>,
    searches: RefCell<search::Searches>,
}

struct OnDisk {
    stamp: Option<Stamp>,
    /// Empty while the file is open.
    text: Result<Arc<str>, String>,
    encoding: Encoding,
}

impl FileSystem {
    pub fn open(&mut self, path: Arc<Path>, text: Arc<str>) {
        self.open.insert(path, text);
    }

    /// One with the same open texts, which has not looked at the disk yet.
    pub fn fork(&self) -> Self {
        Self { open: self.open.clone(), given: self.given.clone(), ..Self::default() }
    }

    pub fn open_bytes(&mut self, path: Arc<Path>, bytes: &[u8]) -> Result<(), String> {
        let (text, encoding) = decode(bytes)?;
        self.given.insert(path.clone(), encoding);
        self.open(path, text);
        Ok(())
    }

    pub fn close(&mut self, path: &Path) {
        self.open.remove(path);
        self.given.remove(path);
        self.forget(path);
    }

    pub fn forget(&mut self, path: &Path) {
        self.disk.get_mut().remove(path);
    }

    /// Returns whether anything that was read has changed.
    pub fn refresh(&mut self) -> bool {
        let known = self.disk.get_mut().len();
        self.disk.get_mut().retain(|path, known| stamp(path) == known.stamp);
        let mut changed = self.disk.get_mut().len() < known;
        for (path, known) in self.resolved.get_mut() {
            let now = canonical(path);
            changed |= now != *known;
            *known = now;
        }
        self.searches.get_mut().refresh() || changed
    }

    pub fn resolve(&self, path: &Path) -> Option<Arc<Path>> {
        if let Some((open, _)) = self.open.get_key_value(path) {
            return Some(open.clone());
        }
        let known = self.resolved.borrow().get(path).cloned();
        known.unwrap_or_else(|| {
            self.resolved.borrow_mut().entry(path.to_owned()).or_insert(canonical(path)).clone()
        })
    }

    pub fn read(&self, path: &Path) -> Result<Arc<str>, String> {
        if let Some(text) = self.open.get(path) {
            return Ok(text.clone());
        }
        self.on_disk(path, |file| file.text.clone())
    }

    /// How the file is saved. An editor's text does not tell, so the disk is asked.
    pub fn encoding(&self, path: &Path) -> Encoding {
        self.given.get(path).copied().unwrap_or_else(|| self.on_disk(path, |file| file.encoding))
    }

    fn on_disk<T>(&self, path: &Path, pick: impl FnOnce(&OnDisk) -> T) -> T {
        if let Some(known) = self.disk.borrow().get(path) {
            return pick(known);
        }
        let (stamp, read) = (stamp(path), read_text(path));
        let encoding = read.as_ref().map_or(Encoding::Utf8, |(_, encoding)| *encoding);
        let text = read.map(|(text, _)| if self.open.contains_key(path) { "".into() } else { text });
        pick(self.disk.borrow_mut().entry(path.to_owned()).or_insert(OnDisk { stamp, text, encoding }))
    }

    pub fn search(&self, scope: Scope) -> Arc<Found> {
        self.searches.borrow_mut().get(scope)
    }

    /// A search that is forgotten is no longer repeated by [`Self::refresh`].
    pub fn keep_searches(&mut self, is_used: impl Fn(&Scope) -> bool) {
        self.searches.get_mut().retain(is_used);
    }
}

/// A file's one name, whatever links lead to it.
pub fn canonical(path: &Path) -> Option<Arc<Path>> {
    dunce::canonicalize(path).ok().map(Arc::from)
}

/// When a file was last changed, and its length.
type Stamp = (SystemTime, u64);

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn read_text(path: &Path) -> Result<(Arc<str>, Encoding), String> {
    let metadata = fs::metadata(path).map_err(|error| error.to_string())?;
    // A device or a pipe may never end.
    if !metadata.is_file() {
        return Err(if metadata.is_dir() { "it is a folder" } else { "it is not a regular file" }.to_owned());
    }
    if metadata.len() > MAX_FILE_SIZE {
        return Err(format!("it is larger than {} MiB", MAX_FILE_SIZE >> 20));
    }
    decode(&fs::read(path).map_err(|error| error.to_string())?)
}

/// The text in the encoding of the file at `path`. Strings are bytes to an engine, so that matters.
pub fn as_saved(path: &Path, text: &str) -> Vec<u8> {
    let encoding = fs::read(path).ok().and_then(|bytes| decode(&bytes).ok()).map(|(_, encoding)| encoding);
    encoding.and_then(|encoding| encoding.encode(text)).unwrap_or_else(|| text.into())
}
