//! Lists the files below a folder that the user has named.

use std::path::{Path, PathBuf};

use dialects::Dialect;
use ignore::WalkBuilder;

/// Internal to rulesift. The files below a folder that have a dialect's extension, in the order of their paths.
///
/// It skips hidden files, links, and what ignore files exclude. Unlike the search for neighbours, it has no limit.
pub fn programs_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        files_under(folder).filter(|path| Dialect::by_path(path).is_some()).collect();
    paths.sort();
    paths
}

/// The regular files of any kind, in no order.
pub fn files_under(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = WalkBuilder::new(folder).require_git(false).build().flatten();
    entries
        .filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()))
        .map(|entry| entry.into_path())
}
