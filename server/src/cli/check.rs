//! `rulesift check`.

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use anyhow::ensure;
use clap::builder::PossibleValuesParser;
use ide::{Change, CheckRequest, Checked, Code, Reported, Severity, Unchecked, Workspace};

use super::formats::Format;
use super::program::ProgramArguments;
use super::report::{self, shown};
use super::{COULD_NOT_RUN, FOUND_SOMETHING, formats};

/// More uses of undeclared relations than this suggest that files were checked apart which belong together.
const MANY_UNDECLARED: usize = 50;

#[derive(clap::Args)]
#[command(mut_arg("files", |files| files.required(false).default_value(".").value_name("PATH").help(
    "Files, which form one program for each dialect, or folders of programs; `-` is standard input"
)))]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    /// Check each file by itself, or as part of what includes it
    #[arg(long)]
    each: bool,
    /// Make the repairs that need no choice, and report what is left
    #[arg(long)]
    fix: bool,
    /// How diagnostics are printed
    #[arg(long, value_enum, default_value_t, conflicts_with = "json")]
    format: Format,
    /// Print a list of {file, line, column, severity, code, message}
    #[arg(long)]
    json: bool,
    /// Do not report diagnostics with this code; may be repeated
    #[arg(long, value_name = "CODE", value_parser = PossibleValuesParser::new(ide::code_ids()))]
    allow: Vec<String>,
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    ensure!(
        !(arguments.fix && arguments.program.reads_standard_input()),
        "--fix cannot replace standard input"
    );
    let (mut workspace, request) = arguments.program.check_request(arguments.each)?;
    let request = CheckRequest { allowed: arguments.allow.clone(), wants_repairs: arguments.fix, ..request };
    let checked = repair_and_check(&mut workspace, &request)?;

    if checked.file_count > 0 || checked.failures.is_empty() {
        let mut out = BufWriter::new(anstream::stdout().lock());
        match arguments.json {
            true => formats::print_json(&mut out, &checked.diagnostics)?,
            false => arguments.format.print(&mut out, &checked.diagnostics)?,
        }
        out.flush()?;
    }
    tell_of_unchecked(&checked);
    let undeclared = checked.diagnostics.iter().filter(|(it, _)| it.code == Code::UndeclaredRelation);
    if request.programs.is_empty() && undeclared.count() > MANY_UNDECLARED {
        tell(
            "note: many relations are undeclared; if a script joins files into one program, list them in \
             rulesift.toml as the `files` of a `[[program]]`",
        );
    }
    if !request.folders.is_empty() && !arguments.json {
        tell(&summary(&checked));
    }
    if !checked.failures.is_empty() {
        checked.failures.into_iter().for_each(|error| report::failure(&error.into()));
        return Ok(COULD_NOT_RUN.into());
    }
    let is_fault = |it: &Reported| it.severity <= Severity::Warning || it.code.withholds_rewrite();
    let has_fault = checked.diagnostics.iter().any(|(diagnostic, _)| is_fault(diagnostic));
    Ok(if has_fault { FOUND_SOMETHING.into() } else { ExitCode::SUCCESS })
}

/// Checks again after saving, since a repaired file may belong to several programs.
fn repair_and_check(workspace: &mut Workspace, request: &CheckRequest) -> anyhow::Result<Checked> {
    loop {
        let checked = workspace.check(request);
        if checked.repaired.is_empty() {
            return Ok(checked);
        }
        let line = |it: &ide::Repaired| {
            format!("repaired {} in {}", counted(it.edit_count, "place"), shown(&it.change.path))
        };
        let lines: Vec<String> = checked.repaired.iter().map(line).collect();
        workspace.save(&Change { files: checked.repaired.into_iter().map(|it| it.change).collect() })?;
        lines.iter().for_each(|line| tell(line));
    }
}

fn tell_of_unchecked(checked: &Checked) {
    for (path, reason) in &checked.unchecked {
        let reason = match reason {
            Unchecked::Unreadable(reason) => reason,
            Unchecked::Fragment => {
                "it is not valid by itself, and no program includes it with these macros (-M)"
            }
        };
        tell(&format!("warning: {} was not checked, because {reason}", shown(path)));
    }
}

fn summary(checked: &Checked) -> String {
    if checked.file_count == 0 && checked.unchecked.is_empty() && checked.failures.is_empty() {
        return "no program was found".to_owned();
    }
    let count = |severity| checked.diagnostics.iter().filter(|(it, _)| it.severity == severity).count();
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    format!(
        "checked {}: {}, {}, {}",
        counted(checked.file_count, "file"),
        counted(errors, "error"),
        counted(warnings, "warning"),
        counted(checked.diagnostics.len() - errors - warnings, "remark"),
    )
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// With standard error closed there is no one left to tell.
fn tell(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}
