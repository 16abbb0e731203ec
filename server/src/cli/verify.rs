//! `rulesift verify`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::ensure;
use ide::{Runnable, Subject, Workspace};

use super::engine::{EngineArguments, Terminal};
use super::optimize::LawArguments;
use super::program::{Program, ProgramArguments};
use super::rewrite::PlanArguments;
use super::{COULD_NOT_RUN, FOUND_SOMETHING};
use crate::verify::{Verdict, Version};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    plan: PlanArguments,
    /// Compare with the result of `optimize`, and not with the rewrite
    #[arg(long, conflicts_with_all = ["PlanArguments", "against"])]
    optimize: bool,
    #[command(flatten)]
    laws: LawArguments,
    /// Compare with this file in place of the first one, and not with the rewrite
    #[arg(long, value_name = "FILE", conflicts_with = "PlanArguments")]
    against: Option<PathBuf>,
    /// Print the verdict and the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    engine: EngineArguments,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    ensure!(arguments.optimize || !arguments.laws.is_given(), "--only and --skip need --optimize");
    let mut program = arguments.program.analyze()?;
    let original = Version::original(&program.model);
    let other = match &arguments.against {
        Some(file) => other_version(&mut program, &original.program, file)?,
        None if arguments.optimize => original.rewritten(&arguments.laws.optimize(&mut program)?),
        None => original.rewritten(&program.workspace.rewrite(
            &program.subject,
            &arguments.plan.plan(),
            &|| false,
        )?),
    };

    let comparison =
        arguments.engine.runner(&program.model, &Terminal::default(), true)?.verify(&original, &other)?;
    let text = if arguments.json { format!("{:#}\n", comparison.json()) } else { comparison.report().report };
    // A reader that has gone must not turn a difference into success.
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(match comparison.verdict {
            Verdict::Agree => ExitCode::SUCCESS,
            Verdict::Differ => FOUND_SOMETHING.into(),
            Verdict::Inconclusive => COULD_NOT_RUN.into(),
        }),
    }
}

/// The program with `file` in place of the first one that was named.
fn other_version(program: &mut Program, original: &Runnable, file: &Path) -> anyhow::Result<Version> {
    let stand_in = Workspace::name_of(&original.working_directory.join(file));
    let entries = original.entries.iter().map(|entry| original.files[*entry].path.clone());
    let files = std::iter::once(stand_in).chain(entries.filter(|path| *path != program.subject.files[0]));
    let model =
        program.workspace.analyze(&Subject { files: files.collect(), ..program.subject }, &|| false)?;
    Ok(Version::new(format!("`{}`", file.display()), &model))
}
