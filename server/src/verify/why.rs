//! Says why a program has no answer set, or why an output is empty.

use anyhow::{Context, bail};
use ide::{AtomOutline, Excerpt, Outline};

use super::process::Stop;
use super::words::counted;
use super::{Runner, Version};

#[derive(Default)]
pub struct Explanation {
    /// Constraints and choices whose bounds conflict, and would not with any one of them left out.
    pub conflict: Vec<Excerpt>,
    pub gaps: Vec<Gap>,
    pub summary: String,
}

/// Where the facts on the way to an empty output run out.
pub struct Gap {
    pub output: String,
    pub place: Excerpt,
    pub message: String,
}

impl Runner<'_> {
    pub fn why(&self, version: &Version, outline: &Outline) -> anyhow::Result<Explanation> {
        let restrictions =
            (0..outline.rules.len()).filter(|rule| !outline.rules[*rule].restriction.is_empty());
        let all: Vec<usize> = restrictions.collect();
        let conflicts = |kept: &[usize]| Ok(!self.has_answer(version, &outline.restricted_by(kept))?);
        if !conflicts(&all)? {
            return self.gaps(version, outline);
        }
        let conflict = if conflicts(&[])? { Vec::new() } else { minimal(&[], &all, &conflicts)? };
        let summary = match conflict.len() {
            0 => "There is no answer set, even without the program's constraints and bounds. Look for an atom that \
                  depends on its own negation, for `p` beside `-p`, or for a constraint in the data."
                .to_owned(),
            1 => "There is no answer set, because one constraint or bound cannot be met.".to_owned(),
            count => format!("There is no answer set, because {count} constraints or bounds cannot be met together."),
        };
        let conflict = conflict.into_iter().map(|rule| outline.rules[rule].place.clone()).collect();
        Ok(Explanation { conflict, summary, ..Explanation::default() })
    }

    /// A Datalog program always has its one answer.
    fn has_answer(&self, version: &Version, change: &ide::Change) -> anyhow::Result<bool> {
        let Some(has_answer) = self.engine.has_answer else { return Ok(true) };
        let program = version.program.changed(change);
        Stop::sort(has_answer(&mut self.job(&program, &program, "a part of the program")?))?
            .or_else(|stop| self.fail(stop))
    }

    fn fail<T>(&self, stop: Stop) -> anyhow::Result<T> {
        match stop {
            Stop::Failed(message) => bail!("{} failed on the program:\n{message}", self.engine.name),
            stop => bail!(
                "the program {stop} on {}; `rulesift profile` says which rule costs most",
                self.engine.name
            ),
        }
    }

    fn gaps(&self, version: &Version, outline: &Outline) -> anyhow::Result<Explanation> {
        let is_empty: Box<dyn Fn(&str) -> bool> = if self.engine.has_answer.is_some() {
            let mut tally = self.tally(version, outline)?;
            tally.stop.take().map_or(Ok(()), |stop| self.fail(stop))?;
            Box::new(move |label| !tally.derivable.contains(label))
        } else {
            let sizes =
                self.sizes(version, outline).context("cannot find out which predicates have facts")?;
            let sizes = sizes.or_else(|stop| self.fail(stop))?;
            Box::new(move |label| sizes.get(label) == Some(&0))
        };
        let empty: Vec<&String> = outline.outputs.iter().filter(|output| is_empty(output)).collect();
        let summary = match empty.len() {
            0 => "The program has an answer, and each output can have facts.".to_owned(),
            count => format!("The program has {} without any fact.", counted(count as u64, "output")),
        };
        let gaps = empty.into_iter().filter_map(|output| gap(outline, output, &*is_empty)).collect();
        Ok(Explanation { gaps, summary, ..Explanation::default() })
    }
}

/// A minimal part of the `candidates` that conflicts together with the `base`, which by itself does not.
///
/// It halves the candidates, so a small conflict among many restrictions takes few runs.
fn minimal(
    base: &[usize],
    candidates: &[usize],
    conflicts: &dyn Fn(&[usize]) -> anyhow::Result<bool>,
) -> anyhow::Result<Vec<usize>> {
    if candidates.len() <= 1 {
        return Ok(candidates.to_vec());
    }
    let part = |with: &[usize], of: &[usize]| {
        let base = [base, with].concat();
        if !with.is_empty() && conflicts(&base)? { Ok(Vec::new()) } else { minimal(&base, of, conflicts) }
    };
    let (first, second) = candidates.split_at(candidates.len() / 2);
    let of_second = part(first, second)?;
    Ok([part(&of_second, first)?, of_second].concat())
}

/// Follows empty predicates down from the output, to one that has no rule or whose rule reads none.
fn gap(outline: &Outline, output: &str, is_empty: &dyn Fn(&str) -> bool) -> Option<Gap> {
    let (mut seen, mut found) = (vec![output], None);
    loop {
        let label = seen[seen.len() - 1];
        let is_seen = |atom: &AtomOutline| atom.is_required && seen.contains(&atom.label.as_str());
        let mut rules = outline.rules.iter().filter(|rule| rule.heads.iter().any(|head| head.label == label));
        let Some(rule) = rules.find(|rule| !rule.reads.iter().any(is_seen)) else { return found };
        let at = |place, message| Some(Gap { output: output.to_owned(), place, message });
        let Some(atom) = rule.reads.iter().find(|atom| atom.is_required && is_empty(&atom.label)) else {
            return at(
                rule.place.clone(),
                format!("{output} is empty: each atom of this rule has facts, but they never fit together"),
            );
        };
        let place = Excerpt::new(rule.place.path.clone(), rule.place.text.clone(), atom.span.clone());
        found = at(place, format!("{output} is empty, because {} has no facts", atom.label));
        seen.push(&atom.label);
    }
}

impl Explanation {
    /// The summary, and a line for each place. `place` spells where that is.
    pub fn text(&self, place: impl Fn(&Excerpt) -> String) -> String {
        let conflict =
            self.conflict.iter().map(|it| format!("  {}  {}\n", place(it), ide::shorten(&it.words(), 100)));
        let gaps = self.gaps.iter().map(|gap| format!("  {}  {}\n", place(&gap.place), gap.message));
        let lines: String = conflict.chain(gaps).collect();
        format!("{}\n{}{lines}", self.summary, if lines.is_empty() { "" } else { "\n" })
    }
}
