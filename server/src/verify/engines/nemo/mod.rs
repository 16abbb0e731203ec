//! Nemo's `nmo`. It keeps every export inside its export folder, whatever the resource is called.
//!
//! Each output gets a further export as plain CSV. That covers `@output`, which writes nothing, and
//! exports whose text depends on the order of their rows, such as Turtle.

mod profile;

use std::collections::BTreeMap;
use std::fs;

use regex_lite::Regex;

use super::Engine;
use super::arguments::Arguments;
use super::supply::Supply;
use crate::verify::job::Job;
use crate::verify::output::listing;
use crate::verify::output::{Output, decode};
use crate::verify::process::Stop;

/// A stand-in for `nmo` over Nemo's Python package. The prefix keeps it from importing from the user's folder.
const PYTHON_MAIN: &str =
    concat!("import sys\nsys.path[:] = filter(None, sys.path)\n", include_str!("main.py"));

pub static ENGINE: Engine = Engine {
    name: "Nemo",
    id: "nemo",
    candidates: &[&["nmo"], &["python3", "-c", PYTHON_MAIN], &["python", "-c", PYTHON_MAIN]],
    namesake: None,
    installation: "Download `nmo` from https://github.com/knowsys/nemo/releases and put it on PATH, or \
                   install its Python package with `pip install 'rulesift[nemo]'`.",
    how_to_give_facts: "Check the files that the @import directives name, and their formats.",
    row: "output row",
    derived: "derived facts",
    evaluate,
    show: |job| Ok(listing(&evaluate(job)?)),
    sample: None,
    supply: Supply {
        takes_files: false,
        constant: Some("--param="),
        folder: None,
        own_constant: &["--param"],
        own_folder: &[],
    },
    cost: "fact",
    profile: Some(profile::profile),
    table_of: Some(str::to_owned),
    has_answer: None,
};

fn evaluate(job: &mut Job) -> anyhow::Result<Output> {
    let (program, resource) = (job.program, |index: usize| format!("rulesift-{index}.csv"));
    let mut text = joined(job);
    let inputs = probe_inputs(job, &text)?;
    for (index, name) in program.outputs.iter().enumerate() {
        text += &format!("\n@export {name} :- csv{{resource=\"{}\"}} .", resource(index));
    }
    run(job, text)?;

    let derived = Regex::new(r"(?m)^Reasoning completed in .* Derived (\d+) facts")?;
    let derived = derived.captures(&job.printed()?).and_then(|found| found[1].parse().ok());
    let (mut output, null) =
        (Output { derived, inputs, ..Output::default() }, Regex::new(r"(?m)(^|,)_:\d+")?);
    for (index, name) in program.outputs.iter().enumerate() {
        let mut rows = decode(fs::read(job.results().join(resource(index))).map_err(|_| job.failure())?);
        if rows.contains("_:") && null.is_match(&rows) {
            output.remark = Some("Nulls are numbered anew in each run, so all nulls are compared as equal.");
            rows = null.replace_all(&rows, "${1}_:").into_owned();
        }
        output.table(name).extend(rows.lines());
    }
    Ok(output)
}

/// The whole program in one text, since nmo takes one file.
fn joined(job: &Job) -> String {
    job.program.entries.iter().map(|entry| &*job.texts[*entry]).collect::<Vec<_>>().join("\n")
}

/// Runs this text in the program's place.
fn run(job: &mut Job, text: String) -> anyhow::Result<()> {
    job.texts[job.program.entries[0]] = text;
    let file = job.write_files()?.swap_remove(0);
    reason(job, file)
}

fn reason(job: &mut Job, file: String) -> anyhow::Result<()> {
    let mut arguments = Arguments(job.arguments.clone());
    arguments.take(&["-D", "--export-dir", "-e", "--export", "--report"]);
    arguments.remove(&["-g", "--gzip", "-o", "--overwrite-results"]);
    arguments.add([
        "--overwrite-results",
        "--report=short",
        "--export-dir",
        &job.results().to_string_lossy(),
    ]);
    arguments.add([file]);
    job.succeed(&job.program.working_directory, &arguments.0)
}

/// Asks Nemo which imports give facts, in a run without the rules. Reading an input in the timed run would
/// change how Nemo imports it. If an import is not from a file, or the run fails, nothing is known.
fn probe_inputs(job: &mut Job, text: &str) -> anyhow::Result<BTreeMap<String, bool>> {
    const FILE: &str = "rulesift-inputs.csv";
    let (mut probe, mut imported) = (String::new(), Vec::new());
    let mut tokens = job.program.dialect.lexicon.scan(text, 0).filter(|token| token.is_code());
    while let Some(first) =
        tokens.find(|it| matches!(it.text, "@base" | "@import" | "@parameter" | "@prefix"))
    {
        let rest: Vec<_> = tokens.by_ref().take_while(|token| token.text != ".").collect();
        probe += &format!("{} .\n", &text[first.start..rest.last().unwrap_or(&first).span().end]);
        imported.extend(rest.iter().filter(|_| first.text == "@import").map(|token| token.text));
    }
    let is_remote = |word: &&str| *word == "sparql" || word.contains("://");
    if job.inputs.is_empty() || imported.iter().any(is_remote) {
        return Ok(BTreeMap::new());
    }
    let inputs: Vec<_> = job.inputs.iter().filter(|(_, label)| imported.contains(&label.as_str())).collect();
    for (index, (input, label)) in inputs.iter().enumerate() {
        let variables: Vec<String> = (0..input.arity).map(|position| format!("?x{position}")).collect();
        // Nemo would apply a rule with a single atom during the import, and look for another file.
        let body = format!("{label}({}), rulesift_input({index})", variables.join(", "));
        probe += &format!("rulesift_input({index}) .\nrulesift_has_facts({index}) :- {body} .\n");
    }
    probe += &format!("@export rulesift_has_facts :- csv{{resource=\"{FILE}\"}} .\n");
    let file = job.write("inputs.rls", &probe)?;
    let rows =
        Stop::sort(reason(job, file))?.ok().and_then(|()| fs::read_to_string(job.results().join(FILE)).ok());
    let Some(rows) = rows else { return Ok(BTreeMap::new()) };
    let has_facts = |index: usize| rows.lines().any(|row| row == index.to_string());
    Ok(inputs.iter().enumerate().map(|(index, (_, label))| (label.clone(), has_facts(index))).collect())
}
