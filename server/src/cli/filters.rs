//! `rulesift filters`.

use std::collections::HashMap;
use std::io::Write;
use std::process::ExitCode;

use anyhow::bail;
use ide::{Extent, Model, Predicate};

use super::picture::{self, Format};
use super::program::ProgramArguments;
use super::{explain, notes, report};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// Print a list with one object for each predicate
    #[arg(long)]
    json: bool,
    /// Trace the filter of this predicate, `name` or `name/arity`, back to the outputs
    #[arg(long, value_name = "PRED", conflicts_with = "format", allow_hyphen_values = true)]
    explain: Option<String>,
    /// Print the predicates and their dependencies as a graph
    #[arg(long, value_enum, conflicts_with = "json")]
    format: Option<Format>,
    /// Keep the graph of a large program to the 40 nodes nearest to this predicate
    #[arg(long, value_name = "PRED", requires = "format", allow_hyphen_values = true)]
    around: Option<String>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let model = arguments.program.analyze()?.model;
    let unread = ide::unread(&model);
    if !unread.is_empty() {
        report::print(
            &mut anstream::stderr(),
            &unread[..unread.len().min(report::MAX_CAUSES)],
            Some(&model),
        )?;
        bail!("part of the program could not be read, so its filters are not known");
    }

    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    if let Some(format) = arguments.format {
        let extent = match &arguments.around {
            Some(name) => Extent::Around(named(&model, name)?[0]),
            None => Extent::Whole,
        };
        picture::print(&mut out, &ide::graph(&model, extent), format)?;
    } else if let Some(name) = &arguments.explain {
        explain::print(&mut out, &model, &named(&model, name)?, arguments.json)?;
    } else if arguments.json {
        writeln!(out, "{}", serde_json::to_string_pretty(&ide::filters(&model))?)?;
    } else {
        list(&mut out, &model)?;
    }
    out.flush()?;
    notes::print(&model);
    Ok(ExitCode::SUCCESS)
}

/// The line of a pinned or open predicate names the file that made it so. Any other holder is added.
fn list(out: &mut dyn Write, model: &Model) -> std::io::Result<()> {
    let holders = ide::holders(model).into_iter();
    let files: HashMap<String, String> =
        holders.map(|holder| (model.label(holder.predicate), holder.file(model))).collect();
    for filter in ide::filters(model) {
        let line = explain::line(&filter);
        match files.get(&filter.predicate).filter(|file| !line.contains(*file)) {
            Some(file) => writeln!(out, "{line}  [held back by {file}]")?,
            None => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

/// At least one predicate.
fn named(model: &Model, name: &str) -> anyhow::Result<Vec<Predicate>> {
    let predicates: Vec<Predicate> = model.named(name).collect();
    if predicates.is_empty() {
        bail!("the program has no predicate `{name}`; `rulesift filters` lists the derived ones");
    }
    Ok(predicates)
}
