//! clingo. Its text output is read, because a script that prints would break its JSON.

mod auxiliary;
mod ground;
mod limit;
mod lines;
mod profile;
mod sampling;

use anyhow::{bail, ensure};
use regex_lite::Regex;

use super::Engine;
use super::answer_sets::{
    AnswerSet, DEFAULT_LIMIT, HOW_TO_GIVE_FACTS, TABLE, cut_short, is_blank, write_program,
};
use super::arguments::Arguments;
use super::supply::Supply;
use crate::verify::job::Job;
use crate::verify::output::{Output, Search};

/// clingo's own main function, from its Python package, which installs no executable. `python -m clingo`
/// would ground only the base part, and would import a `clingo.py` from the user's folder.
const PYTHON_MAIN: &str = "\
import sys
sys.path[:] = filter(None, sys.path)
if sys.argv[1:] == ['--version']:  # Only whether the package is there, which is quick.
    sys.exit(not any(finder.find_spec('clingo', None) for finder in sys.meta_path))
import clingo, clingo.script
clingo.script.enable_python()
sys.exit(clingo.clingo_main(type('Clingo', (), {'program_name': 'clingo'})(), sys.argv[1:]))";

pub static ENGINE: Engine = Engine {
    name: "clingo",
    id: "clingo",
    candidates: &[&["clingo"], &["python3", "-c", PYTHON_MAIN], &["python", "-c", PYTHON_MAIN]],
    namesake: None,
    installation: "Install it with `pip install clingo` (for pipx and uv, `rulesift[clingo]`), \
                   `conda install -c potassco clingo`, \
                   `brew install clingo` or `apt install gringo`.",
    how_to_give_facts: HOW_TO_GIVE_FACTS,
    row: "answer set",
    derived: "ground atoms",
    evaluate,
    show,
    sample: Some(sampling::sample),
    supply: Supply {
        takes_files: true,
        constant: Some("--const="),
        folder: None,
        own_constant: &["-c", "--const"],
        own_folder: &[],
    },
    cost: "ground rule",
    profile: Some(profile::profile),
    table_of: None,
    has_answer: Some(has_answer),
};

/// An answer set that is longer than this is shown one predicate at a time.
const LINE_WIDTH: usize = 100;

/// With these options, clingo's models are not the answer sets that sampling would find.
const OTHER_SEMANTICS: [&str; 4] = ["--supp", "--no-ufs", "--compute", "--lemma-in"];

fn show(job: &mut Job) -> anyhow::Result<String> {
    solve(job, Arguments(job.arguments.clone()))?;
    let mut is_answer = false;
    let readable = |line: &str| match std::mem::replace(&mut is_answer, line.starts_with("Answer: ")) {
        true if line.len() > LINE_WIDTH => by_predicate(line),
        _ => format!("{line}\n"),
    };
    Ok(job.printed()?.lines().map(readable).collect())
}

/// An answer set with each predicate on lines of its own, and numbers in their order.
fn by_predicate(answer: &str) -> String {
    let mut atoms: Vec<&str> = lines::split(answer, b' ').filter(|atom| !atom.is_empty()).collect();
    let words = |atom: &str| -> Vec<(Option<i64>, String)> {
        atom.split(['(', ',', ')']).map(|word| (word.parse().ok(), word.to_owned())).collect()
    };
    atoms.sort_by_cached_key(|atom| words(atom));
    let mut text = String::new();
    for same in atoms.chunk_by(|one, other| one.split('(').next() == other.split('(').next()) {
        let widest = same.iter().map(|atom| atom.len() + 1).max().unwrap_or(1);
        text.extend(same.chunks((LINE_WIDTH / widest).max(1)).map(|row| format!("  {}\n", row.join(" "))));
    }
    text
}

fn has_answer(job: &mut Job) -> anyhow::Result<bool> {
    let mut arguments = Arguments(job.arguments.clone());
    arguments.take(&["--outf", "--opt-mode"]);
    arguments.remove(&["--quiet", "-q", "--verbose", "-V"]);
    limit::take(job, &mut arguments)?;
    arguments.add(["--models=1", "--opt-mode=ignore", "--quiet=2"]);
    solve(job, arguments)?;
    let printed = job.printed()?;
    let verdict = printed.lines().rfind(|line| matches!(*line, "SATISFIABLE" | "UNSATISFIABLE"));
    verdict.map(|verdict| verdict == "SATISFIABLE").ok_or_else(|| job.failure())
}

fn evaluate(job: &mut Job) -> anyhow::Result<Output> {
    refuse_script_that_loads_the_program(job)?;
    let mut arguments = Arguments(job.arguments.clone());
    arguments.take(&["--outf", "--out-ifs", "--out-atomf"]);
    arguments.remove(&["--quiet", "-q", "--verbose", "-V", "--stats", "-s"]);
    let mode = arguments.take(&["--opt-mode"]).pop().unwrap_or_else(|| "optN".to_owned()).to_lowercase();
    let limit = limit::take(job, &mut arguments)?.unwrap_or_else(|| DEFAULT_LIMIT.to_string());
    arguments.add([format!("--opt-mode={mode}"), format!("--models={limit}")]);
    arguments.add(["--quiet=0", "--stats"]);

    let ending = solve(job, arguments);
    let printed = job.printed().unwrap_or_default();
    let (calls, finds_one_optimum) = (calls(&printed), mode.split(',').next() == Some("opt"));
    let has_steps = |text: &str| {
        text.contains("<incmode>") || text.contains("def main(") || text.contains("function main(")
    };
    let is_multi_shot =
        job.texts.iter().any(|text| has_steps(text)) || job.given_texts().any(|it| has_steps(&it));
    if let [call] = &calls[..]
        && !is_multi_shot
        && !(finds_one_optimum && call.answers.iter().any(|answer| answer.cost.is_some()))
        && lists_answer_sets(&job.arguments)
    {
        let is_proven = call.has_restarted || is_exhausted(&printed) == Some(true);
        // The last answer set of a run that was killed may have lost the end of its line of costs.
        let optimal = if call.has_restarted { call.answers.first() } else { call.answers.last() };
        let optimum = optimal.filter(|_| is_proven).and_then(|answer| answer.cost.clone());
        job.search = Some(Search { mode, optimum, has_answers: optimal.is_some() });
    }
    ending?;
    ensure!(
        !(printed.starts_with("pyclingo") && is_multi_shot),
        "`python -m clingo` grounds only the base part of a multi-shot program; name no engine, or the \
         clingo executable"
    );
    let output = read(&printed, &calls, limit.parse().unwrap_or(0), finds_one_optimum);
    Ok(Output { inputs: job.inputs_in_given_files(), ..output.ok_or_else(|| job.failure())? })
}

/// A script reads from the disk, where it finds the original rules whichever version is being run.
fn refuse_script_that_loads_the_program(job: &Job) -> anyhow::Result<()> {
    let load = Regex::new(r#"[.:]load\s*\(\s*["']([^"']+)["']"#)?;
    for text in job.texts.iter().cloned().chain(job.given_texts()).filter(|text| text.contains("#script")) {
        for found in load.captures_iter(&text) {
            let path = ide::Workspace::name_of(&job.program.working_directory.join(&found[1]));
            if job.program.files.iter().any(|file| file.path == path) {
                bail!(
                    "the program was not run, because a script loads `{}`, which would bring its rules into \
                     both versions; use #include for it",
                    &found[1]
                );
            }
        }
    }
    Ok(())
}

fn lists_answer_sets(words: &[String]) -> bool {
    let modes = Arguments(words.to_vec()).take(&["-e", "--enum-mode"]);
    modes.iter().all(|mode| matches!(mode.as_str(), "auto" | "bt" | "record"))
        && !words.iter().any(|word| OTHER_SEMANTICS.iter().any(|option| word.starts_with(option)))
}

/// Runs clingo on the program.
fn solve(job: &mut Job, mut arguments: Arguments) -> anyhow::Result<()> {
    arguments.0.splice(0..0, write_program(job)?);
    start(job, &arguments.0)
}

fn start(job: &mut Job, arguments: &[String]) -> anyhow::Result<()> {
    let code = job.execute(&job.program.working_directory, arguments)?;
    // The code adds 1 for interrupted, 10 for satisfiable and 20 for exhausted. Under Python it is always 0.
    if !matches!(code, Some(0 | 1 | 10 | 11 | 20 | 30)) || job.messages().contains("*** ERROR") {
        return Err(job.failure());
    }
    Ok(())
}

/// The first word after a name in clingo's summary.
fn field<'a>(printed: &'a str, name: &str) -> Option<&'a str> {
    let mut fields = printed.lines().rev().filter_map(|line| line.split_once(" : "));
    fields.find(|(key, _)| key.trim() == name)?.1.split_whitespace().next()
}

/// Whether the last search found all that there is. `None` if the text lacks clingo's summary.
fn is_exhausted(printed: &str) -> Option<bool> {
    Some(!field(printed, "Models")?.ends_with('+'))
}

/// `None` if the text lacks clingo's summary.
fn read(printed: &str, calls: &[Call], limit: usize, finds_one_optimum: bool) -> Option<Output> {
    let mut output =
        Output { derived: field(printed, "Atoms").and_then(|count| count.parse().ok()), ..Output::default() };
    // The summary tells only of the last call.
    let earlier = calls.iter().rev().skip(1).find(|call| limit > 0 && call.answers.len() >= limit);
    let stopped = if is_exhausted(printed)? { earlier } else { Some(calls.last()?) };
    output.incomplete = stopped.map(|call| cut_short(call.answers.len()));

    for (index, call) in calls.iter().enumerate() {
        let name = if index == 0 { TABLE.to_owned() } else { format!("{TABLE} of solve call {}", index + 1) };
        let optimum = call.answers.last().and_then(|answer| answer.cost.as_ref());
        let rows = match optimum {
            // Until the search ends, these are only steps towards the result.
            _ if stopped.is_some() && (optimum.is_some() || call.has_consequences) => Vec::new(),
            _ if call.has_consequences => call.answers.last().map(AnswerSet::row).into_iter().collect(),
            Some(cost) if finds_one_optimum => {
                output.remark = Some("With --opt-mode=opt, only the optimal cost is compared.");
                vec![format!("optimal cost {cost}")]
            }
            _ => call.answers.iter().map(AnswerSet::row).collect(),
        };
        if call.has_restarted {
            output.remark =
                Some("The optimal answer sets are compared. --opt-mode=enum compares all, with their costs.");
        }
        let last = &call.answers[call.answers.len().saturating_sub(1)..];
        output.blank_rows += u64::from(rows.len() == 1 && is_blank(last));
        output.table(&name).extend(rows);
    }
    Some(output)
}

#[derive(Default)]
struct Call {
    answers: Vec<AnswerSet>,
    /// The optimum was found, and then the optimal answer sets were enumerated.
    has_restarted: bool,
    /// Each answer is a closer estimate of the brave or cautious consequences.
    has_consequences: bool,
}

fn calls(printed: &str) -> Vec<Call> {
    let (mut calls, mut lines) = (Vec::<Call>::new(), printed.lines());
    while let Some(line) = lines.next() {
        if line == "Solving..." {
            calls.push(Call::default());
        }
        let Some(call) = calls.last_mut() else { continue };
        if let Some(number) = line.strip_prefix("Answer: ") {
            if number.split(' ').next() == Some("1") && !call.answers.is_empty() {
                *call = Call { has_restarted: true, ..Call::default() };
            }
            call.answers.extend(lines.next().map(|atoms| AnswerSet::new(atoms, ' ')));
        } else if let Some((cost, answer)) = line.strip_prefix("Optimization: ").zip(call.answers.last_mut())
        {
            answer.cost = Some(cost.to_owned());
        }
        call.has_consequences |= line.starts_with("Consequences: ");
    }
    calls
}
