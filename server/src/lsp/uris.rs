//! Between files and the URIs by which the client knows them. One file has many: escapes differ, and links lead to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ide::Workspace;
use tower_lsp::lsp_types::Url;

/// A document that is no file is known by its URI, which is no absolute path and so has no neighbours.
pub fn path_of(uri: &Url) -> Arc<Path> {
    spelled_path(uri).map_or_else(|| Path::new(uri.as_str()).into(), |path| Workspace::name_of(&path))
}

/// Whether two URIs differ in spelling alone. A link and its target stay apart, as they do in an editor.
pub fn are_same(left: &Url, right: &Url) -> bool {
    left == right || spelled_path(left).is_some_and(|path| Some(path) == spelled_path(right))
}

fn spelled_path(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

/// A folder as the client spells it, and where it really is.
pub struct Folder {
    pub uri: Url,
    pub path: Arc<Path>,
}

impl Folder {
    pub fn new(uri: &Url) -> Option<Self> {
        Some(Self { uri: uri.clone(), path: Workspace::name_of(&spelled_path(uri)?) })
    }

    pub fn of_file(uri: &Url) -> Option<Self> {
        Self::new(&uri.join(".").ok()?)
    }
}

/// The URI of a file under the innermost of these folders that holds it.
pub fn under<'a>(folders: impl Iterator<Item = &'a Folder>, file: &Path) -> Option<Url> {
    let depths =
        folders.filter_map(|folder| Some((file.strip_prefix(&folder.path).ok()?.iter().count(), folder)));
    let (depth, folder) = depths.min_by_key(|(depth, _)| *depth)?;
    let real = Url::from_file_path(file).ok()?;
    let segments: Vec<&str> = real.path_segments()?.collect();
    let rest = segments[segments.len().checked_sub(depth)?..].join("/");
    let mut uri = folder.uri.clone();
    uri.set_path(&format!("{}/{rest}", folder.uri.path().trim_end_matches('/')));
    Some(uri)
}
