//! What `rewrite` and `optimize` do with their change: print it, save it, or say that there is one.

use std::io::Write;
use std::process::ExitCode;

use anyhow::ensure;
use ide::Change;
use similar::TextDiff;

use super::FOUND_SOMETHING;
use super::program::{Program, ProgramArguments};
use super::report::shown;

#[derive(clap::Args)]
pub struct OutputArguments {
    /// Replace the files of the program: all that change, or none
    #[arg(long, conflicts_with_all = ["diff", "check"])]
    write: bool,
    /// Print the changes to all files as a unified diff
    #[arg(long)]
    diff: bool,
    /// Change nothing, and exit with status 1 if something would change
    #[arg(long)]
    check: bool,
}

impl OutputArguments {
    pub fn analyze(&self, program: &ProgramArguments) -> anyhow::Result<Program> {
        ensure!(!(self.write && program.reads_standard_input()), "--write cannot replace standard input");
        program.analyze()
    }

    pub fn deliver(&self, program: &mut Program, change: &Change) -> anyhow::Result<ExitCode> {
        let list = |verb: &str| {
            change
                .files
                .iter()
                .for_each(|file| drop(writeln!(std::io::stderr(), "{verb} {}", shown(&file.path))))
        };
        if self.write {
            program.workspace.save(change)?;
            list("rewrote");
        } else if self.diff {
            print_diff(change)?;
        } else if self.check {
            list("would rewrite");
        } else {
            print_first_file(program, change)?;
        }
        Ok(if self.check && !change.files.is_empty() { FOUND_SOMETHING.into() } else { ExitCode::SUCCESS })
    }
}

fn print_diff(change: &Change) -> std::io::Result<()> {
    for file in &change.files {
        let (name, after) = (shown(&file.path), file.after());
        let diff = TextDiff::from_lines(&*file.before, &*after);
        diff.unified_diff().header(&name, &name).to_writer(std::io::stdout().lock())?;
    }
    Ok(())
}

fn print_first_file(program: &Program, change: &Change) -> anyhow::Result<()> {
    let first = &program.subject.files[0];
    let others: Vec<String> =
        change.files.iter().filter(|file| file.path != *first).map(|file| shown(&file.path)).collect();
    ensure!(
        others.is_empty(),
        "the rewrite also changes {}, so one file alone would be wrong; use --write or --diff",
        others.join(", ")
    );
    let text = match change.files.first() {
        Some(file) => file.after(),
        None => {
            program.model.member(first).map(|file| program.model.text(file).to_string()).unwrap_or_default()
        }
    };
    let mut out = std::io::stdout().lock();
    out.write_all(&program.workspace.encode(first, &text))?;
    Ok(out.flush()?)
}
