//! The edits that a rewrite or a rename makes to files.

use std::path::Path;
use std::sync::Arc;

use dialects::{Edit, apply};

#[derive(Default)]
pub struct Change {
    /// The files that change, in the program's order.
    pub files: Vec<FileChange>,
}

pub struct FileChange {
    pub path: Arc<Path>,
    pub before: Arc<str>,
    /// In order, and without overlap.
    pub edits: Vec<Edit>,
}

impl FileChange {
    pub fn after(&self) -> String {
        apply(&self.before, &self.edits)
    }
}
