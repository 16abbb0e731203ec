//! The files that only the engine is given, such as an ASP instance after the `--` of `verify`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::{FileRole, Files, Request};
use filtering::Predicate;

use crate::files::FileSystem;
use crate::inputs::Supply;
use crate::{Runnable, RunnableFile};

/// Internal: it exists for the `rulesift` crate.
#[doc(hidden)]
#[derive(Default)]
#[non_exhaustive]
pub struct GivenFiles {
    /// The named files and all that they include. Their includes count in this list.
    pub files: Vec<RunnableFile>,
    supply: Supply,
    /// A named file is a pipe, is too large or is no text.
    has_unread: bool,
}

impl GivenFiles {
    /// Reads the `named` files as the engine of `program` would. Those in `skipped` count as empty.
    pub fn read(program: &Runnable, named: &[PathBuf], skipped: &[Arc<Path>]) -> Self {
        let disk = Disk { files: FileSystem::default(), skipped };
        let found = named.iter().filter_map(|path| disk.resolve(path));
        let entries: Vec<Arc<Path>> = found.filter(|path| disk.read(path).is_ok()).collect();
        let has_unread = entries.len() < named.len();
        let search_path = std::env::var_os("CLINGOPATH").unwrap_or_default();
        let request = Request {
            entries,
            working_directory: program.working_directory.clone(),
            include_paths: std::env::split_paths(&search_path)
                .map(|folder| program.working_directory.join(folder))
                .collect(),
            ..Request::default()
        };
        let loaded = (program.dialect.new_loader)().load(&request, &disk);
        let members: Vec<usize> =
            (0..loaded.files.len()).filter(|file| loaded.files[*file].role == FileRole::Member).collect();
        let sources = || members.iter().map(|file| &loaded.files[*file]);
        Self {
            files: sources().map(|source| RunnableFile::new(source, &members)).collect(),
            supply: Supply::of(sources().flat_map(|source| &source.pieces).map(|placed| &*placed.piece)),
            has_unread,
        }
    }

    pub fn may_give_facts(&self, predicate: Predicate) -> bool {
        self.has_unread || self.supply.gives(predicate)
    }
}

struct Disk<'a> {
    files: FileSystem,
    skipped: &'a [Arc<Path>],
}

impl Files for Disk<'_> {
    fn resolve(&self, path: &Path) -> Option<Arc<Path>> {
        self.files.resolve(path)
    }

    fn read(&self, path: &Path) -> Result<Arc<str>, String> {
        if self.skipped.iter().any(|skipped| **skipped == *path) {
            Ok("".into())
        } else {
            self.files.read(path)
        }
    }

    fn neighbours(&self) -> Vec<Arc<Path>> {
        Vec::new()
    }
}
