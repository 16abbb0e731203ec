//! `rulesift optimize`.

use std::io::Write;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, ensure};
use clap::builder::PossibleValuesParser;
use ide::{Applied, Change, Optimized};

use super::engine::{EngineArguments, Terminal};
use super::output::OutputArguments;
use super::program::{Program, ProgramArguments};
use super::report::shown;
use crate::verify::{Version, seconds};

const NOTHING_PAYS: &str = "nothing was changed, because no law pays and no filter is worth pushing";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    laws: LawArguments,
    #[command(flatten)]
    output: OutputArguments,
    /// Try each step on the engine with the program's data, and keep those that make the run faster
    #[arg(long)]
    measure: bool,
    /// Under --measure, try no further step after this time
    #[arg(long, value_name = "SECONDS", default_value_t = 300.0, requires = "measure")]
    budget: f64,
    #[command(flatten)]
    engine: EngineArguments,
}

#[derive(clap::Args)]
pub struct LawArguments {
    /// Apply only these laws; may be repeated
    #[arg(long, value_name = "LAW", value_delimiter = ',', value_parser = PossibleValuesParser::new(ide::law_ids()))]
    only: Vec<String>,
    /// Do not apply these laws; may be repeated
    #[arg(long, value_name = "LAW", value_delimiter = ',', value_parser = PossibleValuesParser::new(ide::law_ids()))]
    skip: Vec<String>,
}

impl LawArguments {
    pub fn is_given(&self) -> bool {
        !self.only.is_empty() || !self.skip.is_empty()
    }

    fn without(&self, program: &mut Program, dropped: &[Applied]) -> anyhow::Result<Optimized> {
        let lists = |names: &[String], step: &Applied| names.iter().any(|name| name == step.law);
        let is_wanted = |step: &Applied| {
            (self.only.is_empty() || lists(&self.only, step))
                && !lists(&self.skip, step)
                && !dropped.iter().any(|it| it.is_like(step))
        };
        Ok(program.workspace.optimize(&program.subject, &is_wanted, &|| false)?)
    }

    /// Lists what was done on standard error.
    pub fn optimize(&self, program: &mut Program) -> anyhow::Result<Change> {
        let optimized = self.without(program, &[])?;
        optimized.steps.iter().for_each(|step| tell(&describe(step)));
        for law in &optimized.failed {
            tell(&format!(
                "warning: `{law}` was left out, since what it wrote had an error; please report this"
            ));
        }
        if optimized.change.files.is_empty() {
            tell(NOTHING_PAYS);
        }
        Ok(optimized.change)
    }
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    ensure!(arguments.measure || !arguments.engine.is_given(), "an engine and its arguments need --measure");
    let mut program = arguments.output.analyze(&arguments.program)?;
    super::notes::print(&program.model);
    let change = if arguments.measure {
        measure(arguments, &mut program)?
    } else {
        arguments.laws.optimize(&mut program)?
    };
    arguments.output.deliver(&mut program, &change)
}

fn measure(arguments: &Arguments, program: &mut Program) -> anyhow::Result<Change> {
    let budget = Duration::try_from_secs_f64(arguments.budget)
        .ok()
        .context("the budget must be a number of seconds")?;
    let (original, terminal) = (Version::original(&program.model), Terminal::default());
    let mut runner = arguments.engine.runner(&program.model, &terminal, false)?;
    let measured =
        runner.measure(&original, &mut |dropped| arguments.laws.without(program, dropped), budget)?;
    drop(runner);
    drop(terminal);
    for (step, gain) in &measured.kept {
        let gain = match gain {
            Some(gain) if gain.is_finite() => format!("{gain:.1} times faster"),
            Some(_) => "the run does not finish without it".to_owned(),
            None => "not tried by itself, since the budget ran out".to_owned(),
        };
        tell(&format!("{} ({gain})", describe(step)));
    }
    measured
        .dropped
        .iter()
        .for_each(|step| tell(&format!("left out, since it gains no time: {}", describe(step))));
    let [before, after] = measured.times.map(|time| time.map_or("more than the limit".to_owned(), seconds));
    match &measured.comparison {
        Some(comparison) => tell(&format!("the run took {before}, and now takes {after}\n{comparison}")),
        None if measured.dropped.is_empty() => tell(NOTHING_PAYS),
        None => tell(&format!("nothing was changed, because no step shortens the run of {before}")),
    }
    Ok(measured.change)
}

fn describe(step: &Applied) -> String {
    let place = step.place.as_ref().map(|(path, line)| format!("{}:{}: ", shown(path), line + 1));
    format!("{}{}: {}", place.unwrap_or_default(), step.law, step.title)
}

/// With standard error closed there is no one left to tell.
fn tell(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}
