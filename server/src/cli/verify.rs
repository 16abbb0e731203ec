//! `rulesift verify`.

use std::cell::RefCell;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, ensure};
use ide::{Runnable, Subject, Workspace};

use super::optimize::LawArguments;
use super::program::{Program, ProgramArguments};
use super::rewrite::PlanArguments;
use super::{COULD_NOT_RUN, FOUND_SOMETHING};
use crate::verify::{Limits, Observer, Options, Runner, Verdict, Version, split_command};

/// The engine has a process group of its own, so it does not get the terminal's signals.
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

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
    /// The engine's command [default: $RULESIFT_CLINGO, _DLV, _SOUFFLE or _NEMO, else found on PATH]
    #[arg(long, value_name = "COMMAND")]
    engine: Option<String>,
    /// Stop a run after this time
    #[arg(long, value_name = "SECONDS", default_value_t = Limits::DEFAULT_SECONDS)]
    timeout: f64,
    /// Stop a run that takes more memory
    #[arg(long, value_name = "MIB", default_value_t = Limits::DEFAULT_MEBIBYTES)]
    memory: u64,
    /// Print the verdict and the figures as JSON
    #[arg(long)]
    json: bool,
    /// Passed to the engine, such as data files or `-F facts`
    #[arg(last = true, value_name = "ENGINE ARGS")]
    arguments: Vec<String>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    ensure!(arguments.optimize || !arguments.laws.is_given(), "--only and --skip need --optimize");
    let options = Options {
        command: arguments.engine.as_deref().map(split_command).transpose()?.unwrap_or_default(),
        arguments: arguments.arguments.clone(),
        limits: Limits::new(arguments.timeout, arguments.memory)?,
    };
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

    ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed)).context("cannot catch Ctrl-C")?;
    let comparison =
        Runner::new(original.program.dialect, options, &Terminal::default())?.verify(&original, &other)?;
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

/// Shows progress on standard error: a line that counts the seconds, or in a log one line for each run.
#[derive(Default)]
struct Terminal {
    shown: RefCell<String>,
}

impl Terminal {
    fn overwrite(&self, line: String) {
        let blank = " ".repeat(self.shown.borrow().chars().count());
        write!(std::io::stderr(), "\r{blank}\r{line}").ok();
        self.shown.replace(line);
    }
}

impl Observer for Terminal {
    fn is_cancelled(&self) -> bool {
        IS_INTERRUPTED.load(Ordering::Relaxed)
    }

    fn progress(&self, task: &str, elapsed: Duration) {
        if std::io::stderr().is_terminal() {
            self.overwrite(format!("{task}: {} s", elapsed.as_secs()));
        } else if self.shown.replace(task.to_owned()) != task {
            writeln!(std::io::stderr(), "{task}").ok();
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if std::io::stderr().is_terminal() {
            self.overwrite(String::new());
        }
    }
}
