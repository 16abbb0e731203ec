//! The two sides of a comparison: the program, and another file together with what that includes.

use std::path::Path;
use std::sync::Arc;

use filtering::{Predicate, Symbol};
use rustc_hash::FxHashSet;

use crate::asp::file::{File, Loaded, with_includes};
use crate::asp::summary::Summary;

/// What the program's own files do with predicates.
pub(super) struct Own<'a> {
    pub members: Vec<(&'a Arc<Path>, &'a File)>,
    pub derived: FxHashSet<Predicate>,
    pub derived_names: FxHashSet<Symbol>,
    /// The predicates that it reads and has neither facts nor a base rule for.
    pub missing: FxHashSet<Predicate>,
}

impl<'a> Own<'a> {
    pub fn new(members: Vec<(&'a Arc<Path>, &'a File)>) -> Self {
        let summaries = || members.iter().map(|(_, file)| file.summary());
        let derived: FxHashSet<Predicate> =
            summaries().flat_map(|summary| summary.defines.iter()).copied().collect();
        let is_missing = |read: &&Predicate| !summaries().any(|summary| summary.provides(read));
        let missing = summaries().flat_map(|summary| &summary.reads).filter(is_missing).copied().collect();
        let derived_names = derived.iter().map(|predicate| predicate.name).collect();
        Self { members, derived, derived_names, missing }
    }

    pub fn any(&self, test: impl Fn(&Summary) -> bool) -> bool {
        self.members.iter().any(|(_, file)| test(file.summary()))
    }

    pub fn has_member(&self, path: &Path) -> bool {
        self.members.iter().any(|(member, _)| member.as_os_str() == path.as_os_str())
    }

    /// Whether it derives or reads the predicate.
    pub fn uses(&self, predicate: &Predicate) -> bool {
        self.derived.contains(predicate) || self.any(|summary| summary.reads.contains(predicate))
    }

    pub fn is_input(&self, predicate: &Predicate) -> bool {
        !self.derived.contains(predicate) && self.uses(predicate)
    }

    /// Whether it declares one of the constants that the file does.
    pub fn declares_any(&self, file: &File) -> bool {
        let own = || self.members.iter().flat_map(|(_, member)| &member.constants);
        file.constants.iter().any(|constant| own().any(|known| known.name == constant.name))
    }
}

/// A file outside the program, followed by all that it includes.
pub(super) struct Unit<'a> {
    pub files: Vec<(&'a Arc<Path>, &'a File)>,
}

impl<'a> Unit<'a> {
    pub fn new(files: &'a Loaded, path: &Arc<Path>) -> Option<Self> {
        let first = files.get_key_value(path)?;
        if first.1.includes.is_empty() {
            return Some(Self { files: vec![first] });
        }
        let paths = with_includes(files, std::slice::from_ref(path));
        Some(Self { files: paths.iter().filter_map(|path| files.get_key_value(path)).collect() })
    }

    pub fn path(&self) -> &'a Arc<Path> {
        self.files[0].0
    }

    pub fn summaries(&self) -> impl Iterator<Item = &'a Summary> {
        self.files.iter().map(|(_, file)| &**file.summary())
    }

    pub fn any(&self, test: impl Fn(&Summary) -> bool) -> bool {
        self.summaries().any(test)
    }

    pub fn reads(&self) -> impl Iterator<Item = &'a Predicate> {
        self.summaries().flat_map(|summary| &summary.reads)
    }

    pub fn heads(&self) -> impl Iterator<Item = &'a Predicate> {
        self.summaries().flat_map(|summary| summary.defines.iter())
    }

    pub fn facts(&self) -> impl Iterator<Item = &'a Predicate> {
        self.summaries().flat_map(|summary| &summary.facts)
    }

    pub fn founds(&self, predicate: &Predicate) -> bool {
        self.any(|summary| summary.founds.contains(predicate))
    }

    pub fn provides(&self, predicate: &Predicate) -> bool {
        self.any(|summary| summary.provides(predicate))
    }

    /// The names in its unreadable statements that it has no rule for.
    pub fn undefined_mentions(&self) -> impl Iterator<Item = &'a Symbol> {
        let mentions = self.summaries().flat_map(|summary| &summary.mentions);
        mentions.filter(|name| self.heads().all(|head| head.name != **name))
    }

    pub fn chooses_outputs(&self) -> bool {
        self.files.iter().any(|(_, file)| file.chooses_outputs)
    }
}
