//! Decides whether two runs agree.

use std::collections::BTreeSet;
use std::time::Duration;

use ide::Inputs;

use super::engines::Engine;
use super::output::{Output, Sampling, Table};
use super::process::{Stop, Times};

/// A difference shows this many rows of each side.
const MAX_EXAMPLES: usize = 5;
/// Two single runs of one program differ by up to this much, and by up to this factor.
const NOISE: Duration = Duration::from_millis(250);
const NOISE_FACTOR: f64 = 1.25;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Both runs are complete and had data, and their outputs are the same and not empty.
    Agree,
    Differ,
    /// No difference was found, but a run is incomplete or had nothing to work on.
    Inconclusive,
}

pub struct Run {
    pub name: String,
    /// Of the whole process, until it ended or was stopped.
    pub times: Times,
    pub result: Result<Output, Stop>,
}

pub struct Comparison {
    pub verdict: Verdict,
    pub(super) engine: &'static Engine,
    pub(super) runs: [Run; 2],
    pub(super) differences: Vec<Difference>,
    pub(super) sampling: Sampling,
    /// Those of the first version.
    pub(super) inputs: Inputs,
    /// `None` if the program has none.
    pub(super) axioms: Option<Axioms>,
    is_unchanged: bool,
}

/// What the data says of the axioms in the configuration.
pub enum Axioms {
    Hold,
    Broken(Vec<String>),
    /// The engine did not finish the program that tests them.
    Untested,
}

/// Why two runs with the same output show nothing.
#[derive(Clone, Copy)]
pub enum Vacuity {
    NoFacts,
    NoOutput,
    EmptyOutputs,
}

/// What one run has in a table, and the other lacks.
#[derive(serde::Serialize)]
pub struct Difference {
    pub table: String,
    pub only_in: String,
    /// It is 0 for an empty table that the other run does not write at all.
    pub rows: u64,
    pub examples: Vec<String>,
}

impl Comparison {
    pub(super) fn new(engine: &'static Engine, runs: [Run; 2], inputs: Inputs, is_unchanged: bool) -> Self {
        let [first, second] = &runs;
        let mut differences: Vec<_> =
            surplus(first, second).into_iter().chain(surplus(second, first)).collect();
        differences.sort_by(|left, right| left.table.cmp(&right.table));
        let breaks = first.result.is_ok() && matches!(second.result, Err(Stop::Failed(_)));
        let verdict = if breaks || !differences.is_empty() { Verdict::Differ } else { Verdict::Inconclusive };
        let sampling = Sampling::default();
        let mut comparison =
            Self { verdict, engine, runs, differences, sampling, inputs, axioms: None, is_unchanged };
        if verdict != Verdict::Differ && comparison.is_complete() && comparison.vacuity().is_none() {
            comparison.verdict = Verdict::Agree;
        }
        comparison
    }

    fn is_complete(&self) -> bool {
        self.runs.iter().all(|run| run.complete().is_some())
    }

    pub(super) fn vacuity(&self) -> Option<Vacuity> {
        let output = self.runs[0].result.as_ref().ok()?;
        let lacks_data = !output.inputs.is_empty() && self.inputs_with(true).is_empty();
        if lacks_data && !self.inputs.has_own_data {
            Some(Vacuity::NoFacts)
        } else if !self.is_complete() {
            None
        } else if output.tables.is_empty() {
            Some(Vacuity::NoOutput)
        } else {
            output.is_empty().then_some(Vacuity::EmptyOutputs)
        }
    }

    /// The inputs that got facts from outside the program, or those that got none.
    pub(super) fn inputs_with(&self, facts: bool) -> Vec<&str> {
        let inputs = self.runs[0].result.iter().flat_map(|output| &output.inputs);
        inputs.filter(|(_, has_facts)| **has_facts == facts).map(|(label, _)| label.as_str()).collect()
    }

    pub(super) fn needs_samples(&self) -> bool {
        self.verdict == Verdict::Inconclusive && !self.is_complete()
    }

    /// Samples can show a difference, and never show agreement.
    pub(super) fn add_samples(&mut self, sampling: Sampling) {
        for (run, sampled) in
            self.runs.iter().zip(&sampling.versions).filter(|(_, it)| !it.missing.is_empty())
        {
            self.verdict = Verdict::Differ;
            self.differences.push(Difference {
                table: format!("Sampled {}s", self.engine.row),
                only_in: run.name.clone(),
                rows: sampled.missing.len() as u64,
                examples: sampled.missing.iter().take(MAX_EXAMPLES).cloned().collect(),
            });
        }
        self.sampling = sampling;
    }

    /// A filter that relies on a false axiom may be in both versions, so their agreement then shows nothing.
    pub(super) fn add_axioms(&mut self, axioms: Axioms) {
        if self.verdict == Verdict::Agree && matches!(axioms, Axioms::Broken(_)) {
            self.verdict = Verdict::Inconclusive;
        }
        self.axioms = Some(axioms);
    }

    pub(super) fn broken_axioms(&self) -> &[String] {
        if let Some(Axioms::Broken(axioms)) = &self.axioms { axioms } else { &[] }
    }

    /// How many times faster the second run was, if both did the same work and the difference is no noise.
    /// A busy machine stretches the wall time alone, so the processor time must differ the same way.
    pub(super) fn speed_up(&self) -> Option<f64> {
        let [first, second] = self.runs.each_ref().map(|run| run.times);
        let exceeds =
            |long: Duration, short: Duration| long > (short + NOISE).max(short.mul_f64(NOISE_FACTOR));
        let is_slower = |slow: Times, fast: Times| {
            exceeds(slow.wall, fast.wall)
                && slow.processor.zip(fast.processor).is_none_or(|(slow, fast)| exceeds(slow, fast))
        };
        let is_real = !self.is_unchanged && (is_slower(first, second) || is_slower(second, first));
        (self.verdict == Verdict::Agree && is_real).then(|| first.wall.div_duration_f64(second.wall))
    }

    pub(super) fn remarks(&self) -> BTreeSet<&'static str> {
        self.runs
            .iter()
            .filter_map(|run| run.result.as_ref().ok()?.remark)
            .chain(self.sampling.remark)
            .collect()
    }
}

impl Run {
    fn complete(&self) -> Option<&Output> {
        self.result.as_ref().ok().filter(|output| output.incomplete.is_none())
    }

    /// Why this run cannot show agreement: "the original did not finish in 60 s".
    pub fn shortcoming(&self) -> Option<String> {
        let reason = self
            .result
            .as_ref()
            .map_or_else(|stop| Some(stop.to_string()), |output| output.incomplete.clone());
        Some(format!("{} {}", self.name, reason?))
    }
}

/// A row of an incomplete run counts too, if the other run is complete and lacks it.
fn surplus(run: &Run, other: &Run) -> Vec<Difference> {
    let (Ok(output), Some(other)) = (&run.result, other.complete()) else { return Vec::new() };
    let difference = |(name, table): (&String, &Table)| {
        let counterpart = other.tables.get(name);
        let rows = table.beyond(counterpart).map(|(_, count)| count).sum();
        let examples = table.beyond(counterpart).take(MAX_EXAMPLES).map(|(row, _)| row.to_owned()).collect();
        let difference = Difference { table: name.clone(), only_in: run.name.clone(), rows, examples };
        (rows > 0 || counterpart.is_none()).then_some(difference)
    };
    output.tables.iter().filter_map(difference).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn complete(rows: &[&str]) -> Result<Output, Stop> {
        let mut output = Output::default();
        output.table("out").extend(rows.iter().copied());
        Ok(output)
    }

    fn cut_short(rows: &[&str]) -> Result<Output, Stop> {
        Ok(Output { incomplete: Some("was cut short".to_owned()), ..complete(rows)? })
    }

    fn verdict(first: Result<Output, Stop>, second: Result<Output, Stop>) -> Verdict {
        let run = |result| Run { name: String::new(), times: Times::default(), result };
        compare([run(first), run(second)], false).verdict
    }

    fn compare(runs: [Run; 2], is_unchanged: bool) -> Comparison {
        Comparison::new(Engine::of(ide::DIALECTS[0]).unwrap(), runs, Inputs::default(), is_unchanged)
    }

    /// Each run is given as its wall time and its processor time, in milliseconds.
    fn speed_up(times: [(u64, u64); 2], is_unchanged: bool) -> Option<f64> {
        let run = |(wall, processor)| {
            let processor = Some(Duration::from_millis(processor));
            let times = Times { wall: Duration::from_millis(wall), processor };
            Run { name: String::new(), times, result: complete(&["a"]) }
        };
        compare(times.map(run), is_unchanged).speed_up()
    }

    #[test]
    fn noise_is_no_speed_up() {
        assert_eq!(speed_up([(2000, 1900), (500, 450)], false), Some(4.0));
        assert_eq!(speed_up([(500, 450), (2000, 1900)], false), Some(0.25));
        assert_eq!(speed_up([(122, 120), (50, 48)], false), None);
        assert_eq!(speed_up([(11_000, 11_000), (10_000, 10_000)], false), None);
        assert_eq!(speed_up([(2000, 460), (500, 450)], false), None);
        assert_eq!(speed_up([(2000, 1900), (500, 450)], true), None);
    }

    #[test]
    fn order_is_ignored_and_repeats_are_not() {
        assert_eq!(verdict(complete(&["a", "b"]), complete(&["b", "a"])), Verdict::Agree);
        assert_eq!(verdict(complete(&["a", "a"]), complete(&["a"])), Verdict::Differ);
        assert_eq!(verdict(complete(&[]), complete(&["a"])), Verdict::Differ);
    }

    #[test]
    fn an_incomplete_run_can_differ_and_never_agrees() {
        assert_eq!(verdict(cut_short(&["a"]), cut_short(&["a"])), Verdict::Inconclusive);
        assert_eq!(verdict(cut_short(&["a"]), cut_short(&["b"])), Verdict::Inconclusive);
        assert_eq!(verdict(cut_short(&["a"]), complete(&["a", "b"])), Verdict::Inconclusive);
        assert_eq!(verdict(cut_short(&["c"]), complete(&["a", "b"])), Verdict::Differ);
    }

    #[test]
    fn a_limit_is_inconclusive_and_a_new_failure_differs() {
        assert_eq!(verdict(Err(Stop::OutOfMemory(1)), complete(&[])), Verdict::Inconclusive);
        assert_eq!(verdict(complete(&[]), Err(Stop::TooMuchOutput)), Verdict::Inconclusive);
        assert_eq!(verdict(complete(&[]), Err(Stop::Failed(String::new()))), Verdict::Differ);
    }

    #[test]
    fn no_output_is_no_agreement() {
        assert_eq!(verdict(complete(&[]), complete(&[])), Verdict::Inconclusive);
        assert_eq!(verdict(Ok(Output::default()), Ok(Output::default())), Verdict::Inconclusive);
        assert_eq!(verdict(complete(&[]), Ok(Output::default())), Verdict::Differ);
    }
}
