//! `rulesift check`.

use std::io::Write;
use std::process::ExitCode;

use clap::builder::PossibleValuesParser;
use ide::{Reported, Severity, Unit};
use serde_json::json;

use super::program::ProgramArguments;
use super::{FOUND_SOMETHING, report};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// Print a list of {file, line, column, severity, code, message}
    #[arg(long)]
    json: bool,
    /// Do not report diagnostics with this code; may be repeated
    #[arg(long, value_name = "CODE", value_parser = PossibleValuesParser::new(ide::code_ids()))]
    allow: Vec<String>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let model = arguments.program.analyze()?.model;
    let mut diagnostics: Vec<Reported> =
        ide::project_diagnostics(&model).into_iter().map(Into::into).collect();
    diagnostics.extend(model.members().flat_map(|file| ide::reported(&model, file, None)));
    diagnostics.retain(|diagnostic| !arguments.allow.iter().any(|code| code == diagnostic.id()));

    let mut out = anstream::stdout().lock();
    if arguments.json {
        let mut lines = report::Lines::default();
        let entry = |diagnostic: &Reported| {
            let (line, column) = lines.of(diagnostic).position(diagnostic.span.start, Unit::Character);
            json!({
                "file": report::shown(&diagnostic.path),
                "line": line + 1,
                "column": column + 1,
                "severity": report::severity_name(diagnostic.severity),
                "code": diagnostic.id(),
                "message": diagnostic.message,
            })
        };
        writeln!(
            out,
            "{}",
            serde_json::to_string_pretty(&diagnostics.iter().map(entry).collect::<Vec<_>>())?
        )?;
    } else {
        report::print(&mut out, &diagnostics, Some(&model))?;
    }
    let is_fault = |diagnostic: &Reported| {
        diagnostic.severity <= Severity::Warning || diagnostic.code.withholds_rewrite()
    };
    Ok(if diagnostics.iter().any(is_fault) { FOUND_SOMETHING.into() } else { ExitCode::SUCCESS })
}
