//! What is known of a program before its files are read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::{Dialect, Problem, Program, Request};

use crate::config::{Config, Section};
use crate::files::Found;

#[derive(Clone)]
pub(crate) struct Project {
    pub dialect: &'static Dialect,
    pub request: Request,
    /// A text that is no file has none.
    pub root: Option<PathBuf>,
    /// The editor's workspace folder that holds the program.
    pub editor_folder: Option<PathBuf>,
    pub found: Arc<Found>,
    pub config: Option<Arc<Config>>,
    /// The keys of the configuration that apply to this program.
    pub section: Section,
    /// What is wrong with the configuration.
    pub problems: Vec<Problem>,
    pub outputs: Vec<String>,
    /// The codes of the diagnostics that are turned off.
    pub allowed: Vec<&'static str>,
}

impl Project {
    /// The instance files that the configuration names.
    pub fn data_files(&self) -> Vec<PathBuf> {
        self.section.data.iter().filter_map(|entry| Some(self.config.as_ref()?.path_of(entry))).collect()
    }

    pub fn allows(&self, code: &str) -> bool {
        self.allowed.contains(&code)
    }

    /// Whether the file was named, or lies where all the programs that include it were found.
    pub fn may_edit(&self, path: &Arc<Path>) -> bool {
        self.request.entries.contains(path)
            || self.found.searched.as_ref().is_some_and(|root| path.starts_with(root))
    }

    pub fn shows_everything(&self, program: &Program) -> bool {
        program.shows_everything && self.outputs.is_empty() && self.section.outputs.is_empty()
    }
}
