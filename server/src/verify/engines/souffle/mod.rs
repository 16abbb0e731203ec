//! Soufflé. It runs inside the folder for its results, so nothing with a relative name can land elsewhere.
//!
//! Only Soufflé knows what its preprocessor makes of the `.output` directives. So it is first asked to
//! print the program (`survey`), and it runs only once every output is known to stay in that folder.

mod includes;
mod options;
mod profile;
mod results;
mod survey;

use std::fs;

use anyhow::{bail, ensure};
use regex_lite::Regex;

use super::Engine;
use super::arguments::Arguments;
use super::supply::Supply;
use crate::verify::job::Job;
use crate::verify::output::Output;
use crate::verify::output::listing;
use survey::Survey;

pub static ENGINE: Engine = Engine {
    name: "Soufflé",
    id: "souffle",
    candidates: &[&["souffle"]],
    namesake: None,
    installation: "Install it with `brew install souffle`, or as https://souffle-lang.github.io/install says.",
    how_to_give_facts: "Name the folder with the facts by `-- -F DIR`, or as `facts` in rulesift.toml.",
    row: "output row",
    derived: "derived facts",
    evaluate,
    show: |job| Ok(listing(&evaluate(job)?)),
    sample: None,
    supply: Supply {
        takes_files: false,
        constant: None,
        folder: Some("--fact-dir="),
        own_constant: &[],
        own_folder: &["-F", "--fact"],
    },
    cost: "fact",
    profile: Some(profile::profile),
    table_of: Some(chosen_table),
    has_answer: None,
};

fn evaluate(job: &mut Job) -> anyhow::Result<Output> {
    let survey = run(job, &[])?;
    let mut output = results::read(&survey, &job.results(), &job.printed()?)?;
    output.inputs.retain(|relation, _| job.inputs.iter().any(|(_, label)| label == relation));
    Ok(output)
}

/// Runs the program with these further arguments.
fn run(job: &mut Job, further: &[String]) -> anyhow::Result<Survey> {
    includes::check(job)?;
    drop_pragmas(job)?;
    let mut directives: String = job.program.chosen_outputs.iter().map(chosen_output).collect();
    let survey = survey(job, &directives)?;
    if let Some(key) = options::DROPPED.into_iter().find(|key| survey.pragma(key).is_some()) {
        bail!("the program was not run, because a macro sets the pragma `{key}`; leave it out");
    }
    for folder in survey.files().iter().filter_map(|file| Some(file.rsplit_once('/')?.0)) {
        fs::create_dir_all(job.results().join(folder))?;
    }
    directives.extend(survey.unsized_relations().map(|relation| format!(".printsize {relation}\n")));
    let mut arguments = command_line(job, &directives, &survey)?;
    arguments.add(further);
    job.succeed(&job.results(), &arguments.0)?;
    Ok(survey)
}

fn chosen_table(relation: &str) -> String {
    format!("{relation} (chosen)")
}

fn chosen_output(relation: &String) -> String {
    format!(".output {relation}(filename=\"{}\")\n", chosen_table(relation))
}

fn drop_pragmas(job: &mut Job) -> anyhow::Result<()> {
    let keys = options::DROPPED.join("|");
    let pragma = Regex::new(&format!(r#"\.pragma\s+"({keys})"(\s*"[^"]*")?"#))?;
    for text in job.texts.iter_mut().filter(|text| text.contains(".pragma")) {
        *text = pragma.replace_all(text, "").into_owned();
    }
    Ok(())
}

/// Surveys the program, and renames the outputs that would leave the folder.
fn survey(job: &mut Job, directives: &str) -> anyhow::Result<Survey> {
    let first = ask(job, directives)?;
    let renamable: Vec<&str> = first.escaping_files().filter(|file| first.only_writes(file)).collect();
    for file in &renamable {
        let (from, to) = (format!("\"{file}\""), format!("\"{}\"", results::confined(file)));
        job.texts.iter_mut().for_each(|text| *text = text.replace(&from, &to));
    }
    let survey = if renamable.is_empty() { first } else { ask(job, directives)? };
    let escaping = survey.escaping_files().collect::<Vec<_>>().join("`, `");
    ensure!(
        escaping.is_empty(),
        "the program was not run, because it would write to `{escaping}`; give that output a relative name"
    );
    Ok(survey)
}

fn ask(job: &mut Job, directives: &str) -> anyhow::Result<Survey> {
    let mut arguments = command_line(job, directives, &Survey::default())?;
    arguments.add(["--show=transformed-ast"]);
    job.succeed(&job.results(), &arguments.0)?;
    Ok(Survey(job.printed()?))
}

/// Writes the program, and makes the paths that Soufflé reads from absolute.
fn command_line(job: &Job, directives: &str, survey: &Survey) -> anyhow::Result<Arguments> {
    let mut arguments = options::kept(&job.arguments);
    arguments.add(["--output-dir=."]);
    let reading_options =
        [("fact-dir", Some(".")), ("library-dir", Some(".")), ("include-dir", None), ("auto-schedule", None)];
    for (key, default) in reading_options {
        let mut paths = arguments.take(&[&format!("--{key}")]);
        // Without a survey, the pragmas are not known yet, and an argument would overrule them.
        if paths.is_empty() && !survey.0.is_empty() {
            paths.extend(survey.pragma(key).filter(|_| key != "include-dir").or(default).map(str::to_owned));
        }
        let absolute = |path| format!("--{key}={}", job.program.working_directory.join(path).display());
        arguments.add(paths.into_iter().map(absolute));
    }
    arguments.add([job.write("main.dl", &main_file(job, directives)?)?]);
    Ok(arguments)
}

/// Macros may come from the project, and Soufflé would hand `-M` to a shell. So they are defined here.
fn main_file(job: &Job, directives: &str) -> anyhow::Result<String> {
    let define = |definition: &String| {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        format!("#define {name} {value}\n")
    };
    let is_preprocessed =
        !options::kept(&job.arguments).0.iter().any(|argument| argument == "--no-preprocessor");
    let mut text: String = job.program.macros.iter().filter(|_| is_preprocessed).map(define).collect();
    let keyword = if is_preprocessed { "#include" } else { ".include" };
    text.extend(job.write_files()?.iter().map(|file| format!("{keyword} \"{file}\"\n")));
    Ok(text + directives)
}
