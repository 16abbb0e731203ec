//! What the commands that start an engine share: their flags, the program's data, and progress in the terminal.

use std::cell::RefCell;
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, bail};
use ide::{Model, Runnable};

use super::report::shown;
use crate::verify::{Choice, Limits, Observer, Options, Runner, split_command};

/// The engine has a process group of its own, so it does not get the terminal's signals.
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub struct EngineArguments {
    /// The engine's command [default: $RULESIFT_CLINGO, _DLV, _SOUFFLE or _NEMO, else found on PATH]
    #[arg(long, value_name = "COMMAND")]
    engine: Option<String>,
    /// Stop a run after this time
    #[arg(long, value_name = "SECONDS", default_value_t = Limits::DEFAULT_SECONDS)]
    timeout: f64,
    /// Stop a run that takes more memory
    #[arg(long, value_name = "MIB", default_value_t = Limits::DEFAULT_MEBIBYTES)]
    memory: u64,
    /// Passed to the engine, such as data files or `-F facts`
    #[arg(last = true, value_name = "ENGINE ARGS")]
    arguments: Vec<String>,
}

impl EngineArguments {
    pub fn is_given(&self) -> bool {
        self.engine.is_some() || !self.arguments.is_empty()
    }

    /// Fails if several instances could be meant, unless the command `can_do_without` data.
    pub fn runner<'a>(
        &self,
        model: &Model,
        terminal: &'a Terminal,
        can_do_without: bool,
    ) -> anyhow::Result<Runner<'a>> {
        let mut options = Options {
            command: self.engine.as_deref().map(split_command).transpose()?.unwrap_or_default(),
            arguments: self.arguments.clone(),
            limits: Limits::new(self.timeout, self.memory)?,
        };
        let choice = options.supply(model, &Runnable::new(model).working_directory, &[])?;
        match choice.sentence(shown) {
            Some(sentence) if matches!(choice, Choice::Several(_)) && !can_do_without => bail!(sentence),
            Some(sentence) => drop(writeln!(std::io::stderr(), "note: {sentence}")),
            None => {}
        }
        ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed))
            .context("cannot catch Ctrl-C")?;
        Runner::new(model.dialect(), options, terminal)
    }
}

/// Shows progress on standard error: a line that counts the seconds, or in a log one line for each run.
#[derive(Default)]
pub struct Terminal {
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
