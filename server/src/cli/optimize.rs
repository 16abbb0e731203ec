//! `rulesift optimize`.

use std::io::Write;
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use ide::Change;

use super::output::OutputArguments;
use super::program::{Program, ProgramArguments};
use super::report::shown;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    laws: LawArguments,
    #[command(flatten)]
    output: OutputArguments,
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

    /// Lists what was done on standard error. With that closed there is no one left to tell.
    pub fn optimize(&self, program: &mut Program) -> anyhow::Result<Change> {
        let lists = |names: &[String], law: &str| names.iter().any(|name| name == law);
        let is_wanted =
            |law: &str| (self.only.is_empty() || lists(&self.only, law)) && !lists(&self.skip, law);
        let optimized = program.workspace.optimize(&program.subject, &is_wanted, &|| false)?;
        let mut out = std::io::stderr();
        for step in &optimized.steps {
            let place = step.place.as_ref().map(|(path, line)| format!("{}:{}: ", shown(path), line + 1));
            writeln!(out, "{}{}: {}", place.unwrap_or_default(), step.law, step.title).ok();
        }
        for law in &optimized.failed {
            writeln!(
                out,
                "warning: `{law}` was left out, since what it wrote had an error; please report this"
            )
            .ok();
        }
        Ok(optimized.change)
    }
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let mut program = arguments.output.analyze(&arguments.program)?;
    let change = arguments.laws.optimize(&mut program)?;
    super::notes::print(&program.model);
    if change.files.is_empty() {
        writeln!(
            std::io::stderr(),
            "nothing was changed, because no law pays and no filter is worth pushing"
        )
        .ok();
    }
    arguments.output.deliver(&mut program, &change)
}
