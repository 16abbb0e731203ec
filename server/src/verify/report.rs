//! Puts runs into words, for the terminal and the editor alike.

use serde_json::{Value, json};

use super::comparison::{Axioms, Comparison, Difference, Run, Vacuity, Verdict};
use super::engines::Engine;
use super::job::Job;
use super::output::{Output, Sampled};
use super::process::Stop;
use super::words::{counted, grouped, seconds};

/// An example row is cut after this many characters.
const MAX_ROW_WIDTH: usize = 200;
/// A summary names this many inputs. The JSON has all.
const MAX_NAMED_INPUTS: usize = 8;
/// What is shown of a run's output is cut after this many bytes.
const MAX_SHOWN_BYTES: usize = 1 << 20;

#[derive(serde::Serialize)]
pub struct Report {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// One line.
    pub summary: String,
    /// The full text, which starts with the summary.
    pub report: String,
}

impl Comparison {
    pub fn report(&self) -> Report {
        let summary = self.summary();
        let mut parts = vec![summary.clone(), self.table()];
        parts.extend(self.differences.iter().map(|difference| self.describe(difference)));
        if let Err(Stop::Failed(message)) = &self.runs[1].result {
            parts.push(format!("{} says:\n{message}", self.engine.name));
        }
        if self.verdict == Verdict::Inconclusive
            && self.vacuity().is_some()
            && !self.inputs_with(false).is_empty()
        {
            parts.push(self.engine.how_to_give_facts.to_owned());
        }
        parts.extend(self.remarks().into_iter().map(str::to_owned));
        Report { verdict: Some(self.verdict), summary, report: parts.join("\n\n") + "\n" }
    }

    pub fn json(&self) -> Value {
        let run = |(run, sampled): (&Run, &Sampled)| {
            let output = run.result.as_ref().ok();
            json!({
                "name": run.name,
                "seconds": run.times.wall.as_secs_f64(),
                "processor_seconds": run.times.processor.map(|time| time.as_secs_f64()),
                "rows": output.map(Output::rows),
                "derived": output.and_then(|output| output.derived),
                "shortcoming": run.shortcoming(),
                "sampled": sampled.checked(),
            })
        };
        json!({
            "verdict": self.verdict,
            "summary": self.summary(),
            "engine": self.engine.name,
            "speed_up": self.speed_up(),
            "runs": self.runs.iter().zip(&self.sampling.versions).map(run).collect::<Vec<_>>(),
            "inputs_without_facts": self.inputs_with(false),
            "broken_axioms": self.broken_axioms(),
            "differences": self.differences,
        })
    }

    fn summary(&self) -> String {
        let took = |run: &Run| format!("{} took {}", run.name, seconds(run.times.wall));
        let [first, second] = self.runs.each_ref().map(|run| run.shortcoming().unwrap_or_else(|| took(run)));
        let gain = match self.speed_up() {
            Some(factor) if factor < 1.0 => format!(" ({:.2} times slower)", factor.recip()),
            Some(factor) => format!(" (speed-up {factor:.*})", if factor < 10.0 { 2 } else { 0 }),
            None => String::new(),
        };
        format!("{}: {first}; {second}{gain}.{}{}", self.finding(), self.samples(), self.on_axioms())
    }

    fn finding(&self) -> String {
        let without = self.inputs_with(false);
        let lack = if without.is_empty() {
            String::new()
        } else {
            format!(", with no facts for {}", named(&without))
        };
        match (self.verdict, self.vacuity()) {
            (Verdict::Agree, _) => format!("The outputs agree{lack}"),
            (Verdict::Differ, _) => "The outputs differ".to_owned(),
            (_, Some(Vacuity::NoFacts)) => {
                format!("Inconclusive, since there are no facts for {}", named(&without))
            }
            (_, Some(Vacuity::NoOutput)) => "Inconclusive, since there is no output to compare".to_owned(),
            (_, Some(Vacuity::EmptyOutputs)) => {
                let mut with = self.inputs_with(true);
                with.extend(self.inputs.own.iter().map(String::as_str));
                let data = if with.is_empty() {
                    String::new()
                } else {
                    format!(" on the facts for {}", named(&with))
                };
                format!("Inconclusive, since both outputs are empty{data}{lack}")
            }
            (_, None) => "Inconclusive".to_owned(),
        }
    }

    /// A sentence on the axioms, after a space. It is empty if there are none.
    fn on_axioms(&self) -> String {
        match &self.axioms {
            None => String::new(),
            Some(Axioms::Hold) => " The data breaks no axiom.".to_owned(),
            Some(Axioms::Untested) => " The axioms could not be tested on the data.".to_owned(),
            Some(Axioms::Broken(axioms)) => {
                format!(
                    " The data breaks the axiom `{}`, so a filter that relies on it can be wrong.",
                    axioms.join("` and `")
                )
            }
        }
    }

    /// A sentence on the samples, after a space. It is empty if there are none.
    fn samples(&self) -> String {
        let [first, second] = self.sampling.versions.each_ref().map(Sampled::checked);
        if first + second == 0 {
            return String::new();
        }
        let missing = match self.sampling.versions.iter().map(|sampled| sampled.missing.len()).sum() {
            0 => "none".to_owned(),
            count => count.to_string(),
        };
        let ([one, other], first) = (&self.runs, counted(first, self.engine.row));
        format!(
            " Sampled {first} of {} and {second} of {}, with {missing} missing from the other version.",
            one.name, other.name
        )
    }

    fn table(&self) -> String {
        let row = |run: &Run| {
            let output = run.result.as_ref().ok();
            let cells = [
                output.map(|_| seconds(run.times.wall)),
                output.map(|output| grouped(output.rows()) + output.incomplete.as_ref().map_or("", |_| "+")),
                output.and_then(|output| output.derived).map(grouped),
            ];
            let [time, rows, derived] = cells.map(|cell| cell.unwrap_or_else(|| "-".to_owned()));
            [run.name.clone(), time, rows, derived]
        };
        let heading = [self.engine.name, "time", &format!("{}s", self.engine.row), self.engine.derived]
            .map(str::to_owned);
        let rows = [heading, row(&self.runs[0]), row(&self.runs[1])];
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let line = |row: &[String; 4]| {
            let figures: String =
                (1..4).map(|column| format!("   {:>1$}", row[column], width(column))).collect();
            format!("  {:<1$}{figures}", row[0], width(0))
        };
        rows.each_ref().map(line).join("\n")
    }

    fn describe(&self, difference: &Difference) -> String {
        let Difference { table, only_in, rows, examples } = difference;
        if *rows == 0 {
            return format!("{table}: only {only_in} has this output, which is empty.");
        }
        let mut lines = vec![format!("{table}: {} only in {only_in}", counted(*rows, self.engine.row))];
        lines.extend(examples.iter().map(|row| format!("  {}", self.excerpt(row, difference))));
        lines.extend((*rows > examples.len() as u64).then(|| "  …".to_owned()));
        lines.join("\n")
    }

    /// A long row is shown from shortly before it parts from the other side's first example.
    fn excerpt(&self, row: &str, difference: &Difference) -> String {
        let length = row.chars().count();
        if length <= MAX_ROW_WIDTH {
            return row.to_owned();
        }
        let is_opposite =
            |other: &&Difference| other.table == difference.table && other.only_in != difference.only_in;
        let other = self.differences.iter().find(is_opposite).and_then(|other| other.examples.first());
        let shared = other.map_or(0, |other| {
            row.chars().zip(other.chars()).take_while(|(left, right)| left == right).count()
        });
        let start = shared.saturating_sub(MAX_ROW_WIDTH / 4).min(length - MAX_ROW_WIDTH);
        let gap = |is_cut: bool| if is_cut { "…" } else { "" };
        let shown: String = row.chars().skip(start).take(MAX_ROW_WIDTH).collect();
        format!("{}{shown}{}", gap(start > 0), gap(start + MAX_ROW_WIDTH < length))
    }
}

/// The report of one run. After a stop, it has what the engine printed until then.
pub fn of_run(engine: &Engine, job: &Job, result: Result<String, Stop>) -> Report {
    let summary = match &result {
        Ok(_) => format!("{} finished in {}.", engine.name, seconds(job.times.wall)),
        Err(stop) => format!("The program {stop} on {}.", engine.name),
    };
    let parts = match result {
        Ok(text) => [job.messages(), text],
        Err(Stop::Failed(message)) => [message, String::new()],
        Err(_) => [job.messages(), job.printed().unwrap_or_default()],
    };
    let mut report = summary.clone() + "\n";
    for part in parts.iter().map(|part| part.trim_end()).filter(|part| !part.is_empty()) {
        let shown = &part[..part.floor_char_boundary(MAX_SHOWN_BYTES)];
        let rest = if shown.len() < part.len() { "\n… (the rest is not shown)" } else { "" };
        report += &format!("\n{}{rest}\n", job.with_real_names(shown));
    }
    Report { verdict: None, summary, report }
}

fn named(inputs: &[&str]) -> String {
    let shown = inputs[..inputs.len().min(MAX_NAMED_INPUTS)].join("`, `");
    match inputs.len().saturating_sub(MAX_NAMED_INPUTS) {
        0 => format!("`{shown}`"),
        more => format!("`{shown}` and {more} more"),
    }
}
