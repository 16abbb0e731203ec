//! What each rule of a program costs on its engine.

use std::collections::BTreeMap;

use anyhow::bail;
use ide::{Excerpt, Outline};

use super::process::Stop;
use super::tally::Tally;
use super::words::{counted, seconds};
use super::{Runner, Version};

/// The table lists this many rules, and draws the whole cost as a bar of this many characters.
const MAX_ROWS: usize = 20;
const BAR: f64 = 20.0;

pub struct Cost {
    pub place: Excerpt,
    pub count: u64,
    pub seconds: Option<f64>,
}

pub struct Profile {
    /// Those that cost anything, the costliest first.
    pub rules: Vec<Cost>,
    pub total: u64,
    /// What is counted, in the singular.
    pub unit: &'static str,
    /// The cost of each predicate's rules.
    pub predicates: BTreeMap<String, u64>,
    pub growing: Option<Excerpt>,
    pub is_complete: bool,
    pub summary: String,
}

impl Runner<'_> {
    pub fn profile(&self, version: &Version, outline: &Outline) -> anyhow::Result<Profile> {
        let tally = self.tally(version, outline)?;
        let cost = |(index, count): (usize, &u64)| Cost {
            place: outline.rules[index].place.clone(),
            count: *count,
            seconds: tally.seconds.get(index).copied(),
        };
        let others = tally
            .others
            .iter()
            .filter_map(|(place, count)| Some(Cost { place: place.clone()?, count: *count, seconds: None }));
        let mut rules: Vec<Cost> = tally.counts.iter().enumerate().map(cost).chain(others).collect();
        rules.retain(|rule| rule.count > 0 || rule.seconds.is_some_and(|seconds| seconds >= 0.001));
        rules.sort_by_key(|rule| std::cmp::Reverse(rule.count));
        let mut predicates = BTreeMap::new();
        for (head, count) in outline
            .rules
            .iter()
            .zip(&tally.counts)
            .filter_map(|(rule, count)| Some((rule.heads.first()?, count)))
        {
            *predicates.entry(head.label.clone()).or_default() += count;
        }

        let total = tally.counts.iter().chain(tally.others.iter().map(|(_, count)| count)).sum();
        let (name, unit) = (self.engine.name, self.engine.cost);
        let endless = || outline.rules.iter().position(|rule| rule.is_endless);
        let growing = tally.stop.as_ref().and_then(|_| tally.growing.or_else(endless));
        let mut summary = match &tally.stop {
            None => format!("{name} made {}.", counted(total, unit)),
            Some(stop) if total == 0 => {
                format!("The program {stop} on {name}, which gives no counts for an unfinished run.")
            }
            Some(stop) => format!("The program {stop} on {name}, after {}.", counted(total, unit)),
        };
        if let Some(rule) = growing {
            let how =
                if tally.growing.is_some() { "This rule was growing" } else { "Nothing bounds this rule" };
            summary += &format!(" {how}: {}", ide::shorten(&outline.rules[rule].place.words(), 80));
        } else if tally.is_by_predicate {
            summary += " It tells only of predicates, so each figure stands at the predicate's last rule.";
        }
        let growing = growing.map(|rule| outline.rules[rule].place.clone());
        Ok(Profile { rules, total, unit, predicates, growing, is_complete: tally.stop.is_none(), summary })
    }

    pub(super) fn tally(&self, version: &Version, outline: &Outline) -> anyhow::Result<Tally> {
        let program = version.program.changed(&outline.tagged());
        let Some(profile) = self.engine.profile else {
            bail!("rulesift cannot profile a program on {}", self.engine.name)
        };
        let mut tally = profile(&mut self.job(&program, &program, "the program")?, outline)?;
        if tally.counts.len() < outline.rules.len() && tally.stop.is_none() {
            tally = self.tally_predicates(version, outline)?;
        }
        if let Some(Stop::Failed(message)) = &tally.stop {
            bail!("{} failed on the program:\n{message}", self.engine.name);
        }
        Ok(tally)
    }

    fn tally_predicates(&self, version: &Version, outline: &Outline) -> anyhow::Result<Tally> {
        let mut tally =
            Tally { counts: vec![0; outline.rules.len()], is_by_predicate: true, ..Tally::default() };
        match self.sizes(version, outline)? {
            Err(stop) => tally.stop = Some(stop),
            Ok(sizes) => {
                for (label, size) in sizes {
                    let defines = |rule: &ide::RuleOutline| {
                        !rule.reads.is_empty() && rule.heads.iter().any(|it| it.label == label)
                    };
                    if let Some(rule) = outline.rules.iter().rposition(defines) {
                        tally.counts[rule] += size;
                    }
                }
            }
        }
        Ok(tally)
    }

    /// The number of facts of each predicate, from a run in which all are outputs.
    pub(super) fn sizes(
        &self,
        version: &Version,
        outline: &Outline,
    ) -> anyhow::Result<Result<BTreeMap<String, u64>, Stop>> {
        let Some(table_of) = self.engine.table_of else {
            bail!("rulesift cannot profile a program on {}", self.engine.name)
        };
        let mut program = version.program.clone();
        (program.outputs, program.chosen_outputs) = (outline.predicates.clone(), outline.predicates.clone());
        let output = Stop::sort((self.engine.evaluate)(&mut self.job(&program, &program, "the program")?))?;
        Ok(output.map(|output| {
            let size = |label: &String| Some((label.clone(), output.tables.get(&table_of(label))?.len()));
            outline.predicates.iter().filter_map(size).collect()
        }))
    }
}

impl Profile {
    /// The summary, and a table with bars. `place` spells where a rule stands.
    pub fn table(&self, place: impl Fn(&Excerpt) -> String) -> String {
        let shown = &self.rules[..self.rules.len().min(MAX_ROWS)];
        let places: Vec<String> = shown.iter().map(|rule| place(&rule.place)).collect();
        let width = places.iter().map(|place| place.chars().count()).max().unwrap_or(0);
        let mut table = format!("{}\n\n", self.summary);
        for (rule, place) in shown.iter().zip(places) {
            let share = rule.count as f64 / self.total.max(1) as f64;
            let time =
                rule.seconds.map(|time| format!("{:>9}", seconds(std::time::Duration::from_secs_f64(time))));
            table += &format!(
                "{:>11} {:>4.0}% {:<bar$}{}  {place:<width$}  {}\n",
                super::words::grouped(rule.count),
                100.0 * share,
                "█".repeat((share * BAR).round() as usize),
                time.unwrap_or_default(),
                ide::shorten(&rule.place.words(), 60),
                bar = BAR as usize,
            );
        }
        if self.rules.len() > MAX_ROWS {
            table += &format!(
                "{:>11} and {}\n",
                "",
                counted((self.rules.len() - MAX_ROWS) as u64, "cheaper rule")
            );
        }
        table
    }
}
