//! DLV 2. This module follows DLV's published options and its source, and has never met the real engine.

use super::Engine;
use super::answer_sets::{
    AnswerSet, DEFAULT_LIMIT, HOW_TO_GIVE_FACTS, TABLE, cut_short, is_blank, write_program,
};
use super::arguments::Arguments;
use super::supply::Supply;
use crate::verify::job::Job;
use crate::verify::output::{Output, Table};

const OTHER_OUTPUT: &str = "Other output";

pub static ENGINE: Engine = Engine {
    name: "DLV",
    id: "dlv",
    candidates: &[&["dlv2"], &["dlv"]],
    // Go's debugger is also called `dlv`.
    namesake: Some("Delve"),
    installation: "Download DLV 2 from https://dlv.demacs.unical.it and put it on PATH as `dlv2`.",
    how_to_give_facts: HOW_TO_GIVE_FACTS,
    row: "answer set",
    derived: "ground atoms",
    evaluate,
    show,
    sample: None,
    supply: Supply { takes_files: true, constant: None, folder: None, own_constant: &[], own_folder: &[] },
    cost: "ground rule",
    profile: None,
    table_of: None,
    has_answer: None,
};

fn show(job: &mut Job) -> anyhow::Result<String> {
    solve(job, Arguments(job.arguments.clone()))
}

fn evaluate(job: &mut Job) -> anyhow::Result<Output> {
    let mut arguments = Arguments(job.arguments.clone());
    let limit = arguments.take(&["-n"]).pop().unwrap_or_else(|| DEFAULT_LIMIT.to_string());
    arguments.remove(&["--printonlyoptimum"]);
    arguments.add(["-n", &limit]);
    let mut printed = solve(job, Arguments(arguments.0.clone()))?;
    // Without a ground weak constraint, this option would hide all answer sets but the last.
    if printed.lines().any(|line| line.starts_with("COST ")) {
        arguments.add(["--printonlyoptimum"]);
        printed = solve(job, arguments)?;
    }
    let mut output = read(&printed, limit.parse().unwrap_or(0));
    // Only a query has an answer outside braces. Any other such text, like that of `--help`, is no result.
    if !job.texts.iter().cloned().chain(job.given_texts()).any(|text| text.contains('?')) {
        output.blank_rows += output.tables.get(OTHER_OUTPUT).map_or(0, Table::len);
    }
    Ok(Output { inputs: job.inputs_in_given_files(), ..output })
}

fn solve(job: &mut Job, mut arguments: Arguments) -> anyhow::Result<String> {
    arguments.add(write_program(job)?);
    job.succeed(&job.program.working_directory, &arguments.0)?;
    job.printed()
}

fn read(printed: &str, limit: usize) -> Output {
    let (mut output, mut answers) = (Output::default(), Vec::<AnswerSet>::new());
    for line in printed.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if let Some(atoms) = line.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
            answers.push(AnswerSet::new(atoms, ','));
        } else if let Some((cost, answer)) = line.strip_prefix("COST ").zip(answers.last_mut()) {
            answer.cost = Some(cost.to_owned());
        } else if line == "INCOHERENT" {
            output.table(TABLE);
        } else if line != "OPTIMUM" && !line.starts_with("DLV ") {
            output.table(OTHER_OUTPUT).extend([line]);
        }
    }
    // DLV does not say whether there are more.
    output.incomplete = (limit > 0 && answers.len() >= limit).then(|| cut_short(answers.len()));
    // The optimum is printed when it is found, and may come again, without its cost, in the enumeration.
    if let Some(optimum) = answers.iter().rev().find_map(|answer| answer.cost.clone()) {
        answers.iter_mut().for_each(|answer| _ = answer.cost.get_or_insert_with(|| optimum.clone()));
        answers.sort_by_cached_key(AnswerSet::row);
        answers.dedup_by_key(|answer| answer.row());
        output.remark = Some("The optimal answer sets are compared, but not how often each is printed.");
    }
    output.blank_rows = u64::from(is_blank(&answers));
    answers.iter().for_each(|answer| output.table(TABLE).extend([answer.row()]));
    output
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn answer_sets_are_read_with_their_costs() {
        let printed = "DLV 2.1.2\n\n{b, a(1,2)}\nCOST 1@1\nOPTIMUM\n{}\nCOST 1@1\nOPTIMUM\n";
        let output = read(printed, 0);
        let rows: Vec<_> = output.tables.values().flat_map(|table| table.rows()).collect();
        assert_eq!(rows, ["{a(1,2), b} with cost 1@1", "{} with cost 1@1"]);
        assert_eq!(output.incomplete, None);
        assert_eq!(read(printed, 2).incomplete.unwrap(), "was cut short after 2 answer sets");
    }

    #[test]
    fn no_answer_set_is_a_result_and_silence_is_none() {
        assert_eq!(read("DLV 2.1.2\n\nINCOHERENT\n", 0).tables[TABLE].len(), 0);
        assert!(read("DLV 2.1.2\n", 0).tables.is_empty());
    }
}
