//! A ground program in clingo's aspif format, and the questions that sampling puts to it.
//!
//! At this level a shown atom and a shown term are the same thing: a text with conditions. Each text gets
//! an atom of its own, so an answer set can be forced or forbidden by what it shows.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::verify::output::decode;

/// What an answer set shows, and its cost at each priority where that is not 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Sample {
    pub shown: BTreeSet<String>,
    pub costs: BTreeMap<i64, i64>,
}

#[derive(Default)]
pub struct Ground {
    /// The statements that decide the answer sets and their costs, each with its line end.
    statements: String,
    /// The texts that every answer set shows.
    always_shown: BTreeSet<String>,
    /// The other texts, and the atom that holds when each is shown.
    shown: BTreeMap<String, i64>,
    /// The literals and their weights, for each priority.
    weights: BTreeMap<i64, Vec<(i64, i64)>>,
    last_atom: i64,
}

impl Ground {
    /// `None` unless it is one step of plain ASP. A theory's atoms mean nothing without their propagator.
    pub fn read(aspif: &[u8]) -> Option<Self> {
        let mut lines = aspif.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii_end);
        lines.next().filter(|header| header.starts_with(b"asp 1 "))?;
        let (mut ground, mut conditions) = (Self::default(), Vec::new());
        for line in lines.by_ref().take_while(|line| *line != b"0") {
            if let Some(output) = line.strip_prefix(b"4 ") {
                let (length, rest) = output.split_at(output.iter().position(|byte| *byte == b' ')?);
                let (text, rest) = rest[1..].split_at_checked(str::from_utf8(length).ok()?.parse().ok()?)?;
                let condition = numbers(rest)?.get(1..)?.to_vec();
                ground.note_atoms(&condition);
                conditions.push((decode(text.to_vec()), condition));
            } else {
                ground.add(line)?;
            }
        }
        let (always, sometimes): (Vec<_>, Vec<_>) =
            conditions.into_iter().partition(|(_, condition)| condition.is_empty());
        ground.always_shown = always.into_iter().map(|(text, _)| text).collect();
        for (text, condition) in sometimes.into_iter().filter(|(text, _)| !ground.always_shown.contains(text))
        {
            let atom = *ground.shown.entry(text).or_insert(ground.last_atom + 1);
            ground.last_atom = ground.last_atom.max(atom);
            ground.statements += &format!("1 0 1 {atom} 0 {}\n", counted(&condition));
        }
        lines.all(<[u8]>::is_empty).then_some(ground)
    }

    fn add(&mut self, line: &[u8]) -> Option<()> {
        let literals_of = |pairs: &[i64]| pairs.iter().copied().step_by(2).collect::<Vec<_>>();
        let literals = match &numbers(line)?[..] {
            [1, _, heads, rest @ ..] => match rest.split_at_checked(usize::try_from(*heads).ok()?)? {
                (head, [0, _, body @ ..]) => [head, body].concat(),
                (head, [1, _, _, pairs @ ..]) => [head, &literals_of(pairs)].concat(),
                _ => return None,
            },
            [2, priority, _, pairs @ ..] => {
                let weights = pairs.chunks_exact(2).map(|pair| (pair[0], pair[1]));
                self.weights.entry(*priority).or_default().extend(weights);
                literals_of(pairs)
            }
            // `#project` and `#heuristic` only steer the enumeration.
            [3 | 7, ..] => return Some(()),
            [5, external, _] => vec![*external],
            [6, _, literals @ ..] | [8, _, _, _, literals @ ..] => literals.to_vec(),
            _ => return None,
        };
        self.note_atoms(&literals);
        self.statements.extend([str::from_utf8(line).ok()?, "\n"]);
        Some(())
    }

    fn note_atoms(&mut self, literals: &[i64]) {
        self.last_atom = literals.iter().map(|literal| literal.abs()).fold(self.last_atom, i64::max);
    }

    /// The program without the answer sets that show the same as a `known` one. It prints atoms' numbers.
    pub fn without(&self, known: &[Sample]) -> String {
        let mut added: String = self.shown.values().map(|atom| show(*atom, *atom)).collect();
        added.extend(known.iter().map(|sample| forbid(&self.literals(sample))));
        self.with(&added)
    }

    /// The answer set that [`Ground::without`] printed, with its costs from the highest priority down.
    pub fn sample(&self, atoms: &BTreeSet<i64>, costs: &[i64]) -> Option<Sample> {
        let shown = self.shown.iter().filter(|(_, atom)| atoms.contains(atom)).map(|(text, _)| text);
        let by_priority = self.weights.keys().rev().copied().zip(costs.iter().copied());
        (costs.is_empty() || costs.len() == self.weights.len()).then(|| Sample {
            shown: shown.chain(&self.always_shown).cloned().collect(),
            costs: by_priority.filter(|(_, cost)| *cost != 0).collect(),
        })
    }

    /// The program of which each answer set equals one of the `samples`, and prints that one's index.
    pub fn matching(&self, samples: &[Sample], compares_costs: bool) -> String {
        let selectors: Vec<i64> = (self.last_atom + 1..).take(samples.len()).collect();
        let mut last_atom = self.last_atom + samples.len() as i64;
        let mut added = format!("1 1 {} 0 0\n", counted(&selectors));
        added += &forbid(&selectors.iter().map(|selector| -selector).collect::<Vec<_>>());
        for ((index, sample), selector) in samples.iter().enumerate().zip(selectors.iter().copied()) {
            added += &show(index as i64, selector);
            added.extend(selectors[..index].iter().map(|other| forbid(&[selector, *other])));
            let mut required = self.literals(sample);
            for (priority, weights) in self.weights.iter().filter(|_| compares_costs) {
                let cost = sample.costs.get(priority).copied().unwrap_or(0);
                added += &at_least(last_atom + 1, cost, weights);
                added += &at_least(last_atom + 2, cost + 1, weights);
                required.extend([last_atom + 1, -(last_atom + 2)]);
                last_atom += 2;
            }
            added.extend(required.iter().map(|literal| forbid(&[selector, -literal])));
            if !self.may_have(sample) {
                added += &forbid(&[selector]);
            }
        }
        self.with(&added)
    }

    /// Whether the sample's texts and priorities fit this program at all.
    fn may_have(&self, sample: &Sample) -> bool {
        self.always_shown.is_subset(&sample.shown)
            && sample.shown.difference(&self.always_shown).all(|text| self.shown.contains_key(text))
            && sample.costs.keys().all(|priority| self.weights.contains_key(priority))
    }

    /// The literals that hold when exactly the sample's texts are shown.
    fn literals(&self, sample: &Sample) -> Vec<i64> {
        self.shown
            .iter()
            .map(|(text, atom)| if sample.shown.contains(text) { *atom } else { -atom })
            .collect()
    }

    fn with(&self, added: &str) -> String {
        format!("asp 1 0 0\n{}{added}0\n", self.statements)
    }
}

fn numbers(text: &[u8]) -> Option<Vec<i64>> {
    str::from_utf8(text).ok()?.split_ascii_whitespace().map(|word| word.parse().ok()).collect()
}

/// A list as aspif writes it: its length, and then its items.
fn counted(items: &[i64]) -> String {
    let mut text = items.len().to_string();
    items.iter().for_each(|item| _ = write!(text, " {item}"));
    text
}

fn forbid(body: &[i64]) -> String {
    format!("1 0 0 0 {}\n", counted(body))
}

fn show(number: i64, atom: i64) -> String {
    format!("4 {} {number} 1 {atom}\n", number.to_string().len())
}

/// A rule that derives `head` if the weights add up to `bound` or more. A body takes no negative weight,
/// so `l = -w` becomes `not l = w`, and the bound rises by `w`.
fn at_least(head: i64, bound: i64, weights: &[(i64, i64)]) -> String {
    let bound = bound - weights.iter().map(|(_, weight)| *weight.min(&0)).sum::<i64>();
    let positive = |(literal, weight): &(i64, i64)| {
        format!(" {} {}", if *weight < 0 { -literal } else { *literal }, weight.abs())
    };
    format!("1 0 1 {head} 1 {bound} {}{}\n", weights.len(), weights.iter().map(positive).collect::<String>())
}
