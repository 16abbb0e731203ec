//! Finds the files among the engine's arguments, and keeps them from reaching the user's own program.
//!
//! An instance that includes its encoding would bring the original rules into both runs, which then agree
//! whatever the rewrite does. So such a file is copied too, and includes the version that is being run.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ide::{GivenFiles, Runnable, Workspace};

use super::Options;

pub struct Given {
    pub read: GivenFiles,
    /// For each of those files, the file of this version that is run in its place.
    pub stand_ins: Vec<Option<usize>>,
}

impl Given {
    /// `rival` is the version that `program` is compared with. Neither may be read by the other's run.
    pub fn new(program: &Runnable, rival: &Runnable, options: &Options) -> Self {
        if !program.dialect.has_implicit_inputs {
            return Self { read: GivenFiles::default(), stand_ins: Vec::new() };
        }
        // The command may also name an interpreter's script, which is no ASP.
        let in_command = options.command.iter().filter(|word| program.dialect.is_related(Path::new(word)));
        let named: Vec<PathBuf> =
            in_command.chain(&options.arguments).filter_map(|word| file_of(word, program)).collect();
        let rival_entries = rival.entries.iter().map(|entry| &rival.files[*entry]);
        let replaced: Vec<Arc<Path>> =
            program.files.iter().chain(rival_entries).map(|file| file.path.clone()).collect();
        let read = GivenFiles::read(program, &named, &replaced);
        let stand_in = |path: &Arc<Path>| {
            let own = program.files.iter().position(|own| own.path == *path);
            own.or(replaced.contains(path).then_some(program.entries[0]))
        };
        Self { stand_ins: read.files.iter().map(|file| stand_in(&file.path)).collect(), read }
    }

    /// Whether the engine must read a copy of this file, because an include in it may lead to the program.
    pub fn needs_copy(&self, file: usize) -> bool {
        self.stand_ins.iter().any(Option::is_some) && self.read.files[file].includes().next().is_some()
    }

    /// The index of the file that an argument names.
    pub fn named_by(&self, word: &str, program: &Runnable) -> Option<usize> {
        let path = Workspace::name_of(&file_of(word, program)?);
        self.read.files.iter().position(|file| file.path == path)
    }
}

fn file_of(word: &str, program: &Runnable) -> Option<PathBuf> {
    let name = word.strip_prefix("--file=").or((!word.starts_with('-')).then_some(word))?;
    Some(program.working_directory.join(name)).filter(|path| path.exists() && !path.is_dir())
}
