//! Formats files. Nothing is analysed, and other files are read only for their macros.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::{Dialect, Edit, MacroDefinition, included_names};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Subject, Workspace};
use crate::change::FileChange;
use crate::error::Error;
use crate::files::{SaveError, save};

/// Internal to rulesift. It remembers each file's macros, so it serves one run or one request.
#[derive(Default)]
pub struct Formatter {
    macros: FxHashMap<Arc<Path>, Vec<MacroDefinition>>,
}

/// Internal to rulesift. Line for line, `after` differs from `before` only in blanks.
#[non_exhaustive]
pub struct FormattedFile {
    pub path: Arc<Path>,
    pub before: Arc<str>,
    pub after: String,
    /// The offsets of the statements that could not be read, and so stay as they are.
    pub unread: Vec<usize>,
    /// The other language that the file is written in. It then stays as it is.
    pub foreign: Option<&'static str>,
}

impl Formatter {
    pub fn format(&mut self, workspace: &mut Workspace, subject: &Subject) -> Result<FormattedFile, Error> {
        let path = subject.files[0].clone();
        let before = workspace.files.read(&path).map_err(|reason| Error::Unreadable(path.clone(), reason))?;
        let dialect: &Dialect = subject.dialect.of_texts([&before].into_iter());
        let stringifying = match dialect.has_macros() {
            true => self.stringifying_macros(workspace, subject)?,
            false => Vec::new(),
        };
        // A folder of instances need not fit into memory.
        workspace.files.forget(&path);
        let formatted = dialect.format(&before, &stringifying);
        let foreign = formatted.unread.first().and_then(|_| (dialect.foreign_language)(&before));
        let after = if foreign.is_some() { before.to_string() } else { formatted.text };
        Ok(FormattedFile { path, before, after, unread: formatted.unread, foreign })
    }

    /// Those of the files that this one includes, and of all under the root, since any of them may include it.
    fn stringifying_macros(
        &mut self,
        workspace: &mut Workspace,
        subject: &Subject,
    ) -> Result<Vec<String>, Error> {
        let project = workspace.project(subject, None)?;
        let (files, request) = (&workspace.files, &project.request);
        let (mut seen, mut waiting) = (FxHashSet::from_iter(subject.files.clone()), subject.files.clone());
        while let Some(path) = waiting.pop() {
            let folders =
                request.include_paths.iter().chain([&request.working_directory]).map(PathBuf::as_path);
            let folders: Vec<&Path> = path.parent().into_iter().chain(folders).collect();
            for name in included_names(&files.read(&path).unwrap_or_default()) {
                let found = folders.iter().filter_map(|folder| files.resolve(&folder.join(name)));
                waiting.extend(found.filter(|path| seen.insert(path.clone())));
            }
        }
        seen.extend(project.found.files.iter().chain(&project.found.entry_files).cloned());
        for path in &seen {
            let read = || MacroDefinition::all_in(&files.read(path).unwrap_or_default());
            self.macros.entry(path.clone()).or_insert_with(read);
        }
        Ok(MacroDefinition::stringifying(
            &seen.iter().flat_map(|path| &self.macros[path]).collect::<Vec<_>>(),
        ))
    }
}

impl FormattedFile {
    pub fn is_changed(&self) -> bool {
        *self.before != self.after
    }

    /// The smallest edit for each line that changes and touches the span. Blank lines at the end go in one edit.
    pub fn edits(&self, within: Range<usize>) -> Vec<Edit> {
        let (mut edits, mut start) = (Vec::new(), 0);
        let mut lines = self.after.split_inclusive('\n').peekable();
        while start < self.before.len() {
            let (rest, new) = (&self.before[start..], lines.next().unwrap_or_default());
            let old = rest.split_inclusive('\n').next().filter(|_| lines.peek().is_some()).unwrap_or(rest);
            if old != new && start < within.end.max(within.start + 1) && within.start < start + old.len() {
                edits.push(difference(old, new).shifted(start));
            }
            start += old.len();
        }
        edits
    }

    /// Replaces the file as a rewrite does: at once, and in its own encoding.
    pub fn save(self) -> Result<(), SaveError> {
        let edits = vec![Edit::replace(0..self.before.len(), self.after)];
        save(&[FileChange { path: self.path, before: self.before, edits }])
    }
}

/// The edit never starts or ends inside a line end, where an editor has no position.
fn difference(old: &str, new: &str) -> Edit {
    let common = |(left, right): (char, char)| (left == right).then(|| left.len_utf8());
    let splits_line_end = |at: usize| old[..at].ends_with('\r') && old[at..].starts_with('\n');
    let mut prefix: usize = old.chars().zip(new.chars()).map_while(common).sum();
    prefix -= usize::from(splits_line_end(prefix));
    let mut suffix: usize =
        old[prefix..].chars().rev().zip(new[prefix..].chars().rev()).map_while(common).sum();
    suffix -= usize::from(splits_line_end(old.len() - suffix));
    Edit::replace(prefix..old.len() - suffix, &new[prefix..new.len() - suffix])
}
