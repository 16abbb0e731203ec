//! The copies include the files that rulesift found. This checks that Soufflé would find the same ones.

use std::path::Path;

use anyhow::bail;
use ide::Workspace;

use super::options;
use crate::verify::job::Job;

/// Fails if an `-I` that only the engine is given leads to another file than the one rulesift read.
pub fn check(job: &Job) -> anyhow::Result<()> {
    let program = job.program;
    let folders = options::kept(&job.arguments).take(&["--include-dir"]);
    let main = &program.files[program.entries[0]].path;
    for file in &program.files {
        for (written, included) in file.includes() {
            let (name, read) = (written.trim_matches(['"', '<', '>']), &program.files[included].path);
            let inside = |folder: &Path| Workspace::name_of(&folder.join(name));
            let is_beside = |path: &Path| path.parent().is_some_and(|folder| inside(folder) == *read);
            if written.starts_with('"') && (is_beside(&file.path) || is_beside(main)) {
                continue;
            }
            let mut candidates = folders.iter().map(|folder| inside(&program.working_directory.join(folder)));
            if let Some(other) = candidates.find(|path| path.is_file()).filter(|path| path != read) {
                bail!(
                    "the program was not run, because {written} in {} is {} for Soufflé and {} for rulesift; \
                     give rulesift the same include paths as the engine",
                    file.path.display(),
                    other.display(),
                    read.display()
                );
            }
        }
    }
    Ok(())
}
