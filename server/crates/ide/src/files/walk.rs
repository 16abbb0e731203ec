//! Lists the files below a folder that could matter to a program, by their names alone.

use std::path::{Path, PathBuf};

use dialects::Dialect;
use ignore::WalkBuilder;
use rustc_hash::FxHashMap;

const MAX_ENTRIES: usize = 100_000;

const HOSTS: &str = "py ipynb cpp cc cxx hpp";

/// Data, documents, backups and other languages. Such a file is no entry file, even if it quotes an `#include`.
const UNRELATED: &str = "facts csv tsv json jsonl xml yaml yml toml ttl nt rdf owl sql db sqlite log out err lock \
    md rst tex bib html htm css svg pdf png jpg jpeg gif ico webp mp3 mp4 wav ttf woff woff2 \
    zip gz bz2 xz zst tar jar class o a so dll exe bin pyc wasm bak orig rej swp patch diff snapshots \
    c h hh hxx m mm cu s y yy l ll glsl hlsl dts dtsi rs go java kt scala cs js mjs jsx ts tsx map rb php lua sh cmake";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// It has the extension of a dialect.
    Program,
    /// Python or C++, which may load a program through an engine's library.
    Host,
    /// Only its text can tell.
    Unknown,
}

pub(super) struct Listed {
    pub path: PathBuf,
    pub kind: Kind,
    pub is_link: bool,
}

#[derive(Default)]
pub(super) struct Walk {
    /// Each folder that was entered, with its files in the order of their names.
    pub folders: FxHashMap<PathBuf, Vec<Listed>>,
    pub is_cut_short: bool,
}

/// It skips hidden files, what ignore files exclude, and links to folders.
pub(super) fn walk(start: &Path, depth: Option<usize>) -> Walk {
    let mut builder = WalkBuilder::new(start);
    // The paths of one folder's entries differ only in their names, and compare faster as plain strings.
    builder
        .max_depth(depth)
        .require_git(false)
        .sort_by_file_path(|left, right| left.as_os_str().cmp(right.as_os_str()));
    let mut kinds: FxHashMap<String, Option<Kind>> = FxHashMap::default();
    let mut walk = Walk::default();
    for (count, entry) in builder.build().flatten().enumerate() {
        if count >= MAX_ENTRIES {
            walk.is_cut_short = true;
            break;
        }
        if entry.file_type().is_some_and(|kind| kind.is_dir()) {
            walk.folders.insert(entry.into_path(), Vec::new());
            continue;
        }
        let extension = entry.path().extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let kind = *kinds.entry(extension).or_insert_with_key(|extension| kind_of(entry.path(), extension));
        if let Some(kind) = kind
            && let Some(files) = entry.path().parent().and_then(|folder| walk.folders.get_mut(folder))
        {
            files.push(Listed { kind, is_link: entry.path_is_symlink(), path: entry.into_path() });
        }
    }
    walk
}

fn kind_of(path: &Path, extension: &str) -> Option<Kind> {
    let is_in = |list: &str| list.split_whitespace().any(|known| known == extension);
    if Dialect::by_path(path).is_some() {
        Some(Kind::Program)
    } else if is_in(HOSTS) {
        Some(Kind::Host)
    } else {
        (!is_in(UNRELATED) && !extension.ends_with('~')).then_some(Kind::Unknown)
    }
}
