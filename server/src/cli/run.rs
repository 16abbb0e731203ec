//! `rulesift run`, `rulesift profile` and `rulesift why`.

use std::io::Write;
use std::process::ExitCode;

use ide::{Excerpt, LineIndex, Outline, Unit};
use serde_json::{Value, json};

use super::COULD_NOT_RUN;
use super::engine::{EngineArguments, Terminal};
use super::program::ProgramArguments;
use super::report::shown;
use crate::verify::Version;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    engine: EngineArguments,
}

#[derive(clap::Args)]
pub struct Question {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    run: Arguments,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let model = arguments.program.analyze()?.model;
    let ran = arguments
        .engine
        .runner(&model, &Terminal::default(), false)?
        .run(&Version::original(&model).program)?;
    write!(std::io::stdout(), "{}", ran.report.report)?;
    if ran.lacks_answer {
        writeln!(std::io::stderr(), "note: `rulesift why` names the constraints that conflict").ok();
    }
    Ok(if ran.is_finished { ExitCode::SUCCESS } else { COULD_NOT_RUN.into() })
}

pub fn profile(Question { json, run }: &Question) -> anyhow::Result<ExitCode> {
    let model = run.program.analyze()?.model;
    let (version, outline) = (Version::original(&model), Outline::new(&model));
    let profile = run.engine.runner(&model, &Terminal::default(), false)?.profile(&version, &outline)?;
    let rules = profile
        .rules
        .iter()
        .map(|rule| placed(&rule.place, json!({ "count": rule.count, "seconds": rule.seconds })));
    let value = json!({
        "complete": profile.is_complete,
        "total": profile.total,
        "unit": profile.unit,
        "growing": profile.growing.as_ref().map(|place| placed(place, json!({}))),
        "rules": rules.collect::<Vec<_>>(),
    });
    print(if *json { format!("{value:#}\n") } else { profile.table(line_of) })
}

pub fn why(Question { json, run }: &Question) -> anyhow::Result<ExitCode> {
    let model = run.program.analyze()?.model;
    let (version, outline) = (Version::original(&model), Outline::new(&model));
    let why = run.engine.runner(&model, &Terminal::default(), false)?.why(&version, &outline)?;
    let gaps = why
        .gaps
        .iter()
        .map(|gap| placed(&gap.place, json!({ "output": gap.output, "message": gap.message })));
    let value = json!({
        "summary": why.summary,
        "conflict": why.conflict.iter().map(|place| placed(place, json!({}))).collect::<Vec<_>>(),
        "empty": gaps.collect::<Vec<_>>(),
    });
    print(if *json { format!("{value:#}\n") } else { why.text(line_of) })
}

fn print(text: String) -> anyhow::Result<ExitCode> {
    write!(std::io::stdout(), "{text}")?;
    Ok(ExitCode::SUCCESS)
}

/// Counted from 1.
fn position(place: &Excerpt) -> (usize, usize) {
    let before = &place.text[..place.span.start];
    let (line, column) = LineIndex::new(before.into()).position(before.len(), Unit::Character);
    (line + 1, column + 1)
}

fn line_of(place: &Excerpt) -> String {
    format!("{}:{}", shown(&place.path), position(place).0)
}

fn placed(place: &Excerpt, mut fields: Value) -> Value {
    let (line, column) = position(place);
    (fields["file"], fields["line"], fields["column"]) =
        (shown(&place.path).into(), line.into(), column.into());
    fields
}
