//! `rulesift optimize`.

use std::io::Write;
use std::process::ExitCode;

use anyhow::ensure;
use clap::builder::PossibleValuesParser;
use ide::{Applied, Change, Optimized};

use super::engine::{EngineArguments, Terminal};
use super::output::OutputArguments;
use super::program::{Program, ProgramArguments};
use super::report::shown;
use crate::verify::Version;
use crate::verify::gains::{self, DEFAULT_BUDGET_SECONDS, NOTHING_PAYS};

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
    #[arg(long, value_name = "SECONDS", default_value_t = DEFAULT_BUDGET_SECONDS, requires = "measure")]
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
        optimized.steps.iter().for_each(|step| tell(&gains::describe(step, shown)));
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
    let budget = gains::budget(arguments.budget)?;
    let (original, terminal) = (Version::original(&program.model), Terminal::default());
    let mut runner = arguments.engine.runner(&program.model, &terminal, false)?;
    let measured =
        runner.measure(&original, &mut |dropped| arguments.laws.without(program, dropped), budget)?;
    drop(runner);
    drop(terminal);
    measured.step_lines(shown).iter().for_each(|line| tell(line));
    tell(&measured.conclusion());
    measured.comparison.iter().for_each(|comparison| tell(comparison));
    Ok(measured.change)
}

/// With standard error closed there is no one left to tell.
fn tell(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}
