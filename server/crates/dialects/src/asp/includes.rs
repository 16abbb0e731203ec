//! Finds the file that each `#include` stands for.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::file::{File, Loaded, with_includes};
use crate::{Files, Request};

/// clingo looks in its working directory first, then beside the file that includes, and then along its paths.
pub(super) fn link_member(file: &mut File, path: &Path, request: &Request, files: &dyn Files) {
    file.alternatives.clear();
    for (written, _, found) in &mut file.includes {
        let folders = [request.working_directory.as_path()].into_iter().chain(path.parent());
        *found = find(written, folders.chain(include_paths(request)), files);
    }
}

/// Another program may be run from its own folder or any above, and with paths that are not known.
pub(super) fn link_other(
    file: &mut File,
    path: &Path,
    members: &[Arc<Path>],
    request: &Request,
    files: &dyn Files,
) {
    file.alternatives.clear();
    let here = request.working_directory.as_path();
    for (written, _, found) in &mut file.includes {
        *found = find(written, path.ancestors().skip(1).chain([here]).chain(include_paths(request)), files);
        if found.is_err() {
            file.alternatives.extend(members.iter().filter(|member| member.ends_with(&**written)).cloned());
        } else if path.starts_with(here) {
            file.alternatives.extend(find(written, [here].into_iter(), files));
        }
    }
}

fn include_paths(request: &Request) -> impl Iterator<Item = &Path> {
    request.include_paths.iter().map(|folder| folder.as_path())
}

fn find<'a>(
    written: &str,
    mut folders: impl Iterator<Item = &'a Path>,
    files: &dyn Files,
) -> Result<Arc<Path>, String> {
    let path = folders.find_map(|folder| files.resolve(&folder.join(written)));
    let path = path.ok_or_else(|| format!("cannot find `{written}`"))?;
    files.read(&path).map(|_| path).map_err(|reason| format!("cannot read `{written}`: {reason}"))
}

/// The first of the others that includes an entry and is not itself included.
pub(super) fn find_includer(
    files: &Loaded,
    entries: &[Arc<Path>],
    others: &[Arc<Path>],
) -> Option<Arc<Path>> {
    let included: FxHashSet<&Arc<Path>> = files.values().flat_map(File::included).collect();
    let entry = entries.first().filter(|entry| included.contains(entry))?;
    let mut tops = others.iter().filter(|path| !included.contains(path));
    tops.find(|top| with_includes(files, std::slice::from_ref(top)).contains(entry)).cloned()
}
