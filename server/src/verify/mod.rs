//! Runs programs on the user's engine, and compares what they output.
//!
//! A [`Runner`] copies a program into a temporary folder (`job`), where the module of its engine
//! (`engines`) starts it under limits (`process`) and reads its `output`. `comparison` gives the verdict.
//! `profile`, `why` and `measure` ask other questions of the same runs.

mod comparison;
mod data;
mod engines;
pub mod gains;
mod given;
mod job;
mod measure;
mod output;
mod process;
mod profile;
mod report;
mod system;
mod tally;
mod why;
mod words;

use std::time::Duration;

use anyhow::{anyhow, bail};
use ide::{AxiomProbe, Dialect, Inputs, Model, Runnable};

use comparison::{Axioms, Run};
pub use comparison::{Comparison, Verdict};
pub use data::Choice;
use engines::Engine;
pub use engines::split_command;
use job::Job;
pub use measure::Measured;
use output::Sampling;
pub use process::Limits;
use process::{Stop, Watcher};
pub use profile::Profile;
pub use report::Report;
pub use why::Explanation;

/// The user's choices. From a file in the project come only the paths and values that `data` adds.
#[derive(Clone, Default)]
pub struct Options {
    /// The program and its first arguments. If empty, the environment or `PATH` decides.
    pub command: Vec<String>,
    pub arguments: Vec<String>,
    pub limits: Limits,
}

/// Whoever waits for the runs.
pub trait Observer {
    fn is_cancelled(&self) -> bool;
    /// Called when a run starts, and then once a second.
    fn progress(&self, task: &str, elapsed: Duration);
}

/// A program, and what a report calls it: "the original".
pub struct Version {
    pub name: String,
    pub program: Runnable,
    inputs: Inputs,
    probe: Option<AxiomProbe>,
    /// It is a rewrite that changes nothing, so any difference in time is noise.
    is_unchanged: bool,
}

impl Version {
    pub fn new(name: String, model: &Model) -> Self {
        let (inputs, probe) = (Inputs::new(model), AxiomProbe::new(model));
        Self { name, program: Runnable::new(model), inputs, probe, is_unchanged: false }
    }

    pub fn original(model: &Model) -> Self {
        Self::new("the original".to_owned(), model)
    }

    pub fn rewritten(&self, change: &ide::Change) -> Self {
        let is_unchanged = change.files.is_empty();
        let name = if is_unchanged { "the unchanged program" } else { "the rewrite" }.to_owned();
        Self {
            name,
            program: self.program.changed(change),
            inputs: self.inputs.clone(),
            probe: None,
            is_unchanged,
        }
    }
}

pub struct Ran {
    pub report: Report,
    pub is_finished: bool,
    pub lacks_answer: bool,
}

/// The key of a dialect's engine in the settings.
pub fn engine_id(dialect: &Dialect) -> Option<&'static str> {
    Engine::of(dialect).ok().map(|engine| engine.id)
}

pub struct Runner<'a> {
    engine: &'static Engine,
    options: Options,
    observer: &'a dyn Observer,
    folder: tempfile::TempDir,
}

impl<'a> Runner<'a> {
    /// Fails, saying how to install the engine, if it cannot be found.
    pub fn new(dialect: &Dialect, mut options: Options, observer: &'a dyn Observer) -> anyhow::Result<Self> {
        let engine = Engine::of(dialect)?;
        let folder = tempfile::Builder::new().prefix("rulesift-").tempdir();
        let folder = folder.map_err(|error| anyhow!("cannot make a temporary folder: {error}"))?;
        let watcher = Watcher {
            limits: options.limits,
            observer,
            task: format!("Looking for {}", engine.name),
            grace: None,
        };
        options.command = engine.locate(&options.command, folder.path(), &watcher)?;
        Ok(Self { engine, options, observer, folder })
    }

    /// Fails if the engine rejects the first version, since nothing can be said of the second then.
    pub fn verify(&self, first: &Version, second: &Version) -> anyhow::Result<Comparison> {
        let mut first_job = self.job(&first.program, &second.program, &first.name)?;
        first_job.inputs = &first.inputs.expected;
        let first_run = self.evaluate(&mut first_job, &first.name)?;
        if let Err(Stop::Failed(message)) = &first_run.result {
            bail!("{} failed on {}:\n{message}", self.engine.name, first.name);
        }
        let mut second_job = self.job(&second.program, &first.program, &second.name)?;
        let runs = [first_run, self.evaluate(&mut second_job, &second.name)?];
        let mut comparison = Comparison::new(self.engine, runs, first.inputs.clone(), second.is_unchanged);
        if comparison.needs_samples()
            && let Some(sampling) = self.sample([&mut first_job, &mut second_job], [first, second])?
        {
            comparison.add_samples(sampling);
        }
        if let Some(probe) = &first.probe {
            comparison.add_axioms(self.test_axioms(probe, &first.program)?);
        }
        Ok(comparison)
    }

    /// Runs the program as it stands, for a person to read its output.
    pub fn run(&self, program: &Runnable) -> anyhow::Result<Ran> {
        let mut job = self.job(program, program, "the program")?;
        let result = Stop::sort((self.engine.show)(&mut job))?;
        let is_finished = result.is_ok();
        let says_so = |text: &String| text.lines().any(|line| line == "UNSATISFIABLE");
        let lacks_answer = self.engine.has_answer.is_some() && result.as_ref().is_ok_and(says_so);
        Ok(Ran { report: report::of_run(self.engine, &job, result), is_finished, lacks_answer })
    }

    fn test_axioms(&self, probe: &AxiomProbe, original: &Runnable) -> anyhow::Result<Axioms> {
        let mut job = self.job(&probe.program, original, "the test of the axioms")?;
        let Ok(output) = Stop::sort((self.engine.evaluate)(&mut job))? else { return Ok(Axioms::Untested) };
        let is_broken = |index: usize| {
            let (row, atom) = (index.to_string(), format!("{}({index})", AxiomProbe::OUTPUT));
            output.tables.iter().any(|(name, table)| {
                table.rows().any(|it| {
                    if name.starts_with(AxiomProbe::OUTPUT) { it == row } else { it.contains(&atom) }
                })
            })
        };
        let broken = probe.axioms.iter().enumerate().filter(|(index, _)| is_broken(*index));
        let broken: Vec<String> = broken.map(|(_, axiom)| axiom.clone()).collect();
        Ok(if broken.is_empty() { Axioms::Hold } else { Axioms::Broken(broken) })
    }

    fn evaluate(&self, job: &mut Job, name: &str) -> anyhow::Result<Run> {
        let result = Stop::sort((self.engine.evaluate)(job))?;
        Ok(Run { name: name.to_owned(), times: job.times, result })
    }

    fn sample(&self, mut jobs: [&mut Job; 2], versions: [&Version; 2]) -> anyhow::Result<Option<Sampling>> {
        let Some(sample) = self.engine.sample else { return Ok(None) };
        for (job, version) in jobs.iter_mut().zip(versions) {
            job.announce(format!("Sampling the {}s of {}", self.engine.row, version.name));
        }
        sample(jobs)
    }

    fn job<'b>(&'b self, program: &'b Runnable, rival: &Runnable, name: &str) -> anyhow::Result<Job<'b>> {
        let task = format!("Running {name} on {}", self.engine.name);
        let watcher = Watcher { limits: self.options.limits, observer: self.observer, task, grace: None };
        Job::new(program, rival, &self.options, self.folder.path().join("run"), watcher)
    }
}
