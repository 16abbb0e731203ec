//! Counts the ground rules that each rule gives. clingo has no profiler, so its ground program is read as text.
//!
//! Constraints and guesses carry a tag. A tag in any other rule would keep its head from being a fact and so change
//! the grounding, so those are told by their predicates and constants. Rules that fit alike share the count.

use std::collections::{BTreeMap, HashMap};
use std::io::BufRead;

use ide::{AtomOutline, Excerpt, Outline, RuleOutline};

use super::auxiliary::Auxiliary;
use super::lines::{GroundAtom, Line, atoms, split};
use crate::verify::engines::arguments::Arguments;
use crate::verify::job::Job;
use crate::verify::process::Stop;
use crate::verify::tally::Tally;

/// The rule that was growing is the one with most of this many last lines.
const LAST_LINES: usize = 1000;

/// The prefix of the atom that stands for one with `_`.
const PROJECTION: &str = "#p_";

/// The atom that stands for the body of a head with bounds or conditions.
const DELAYED: &str = "#delayed";

struct Reader<'a> {
    outline: &'a Outline,
    /// The rules that derive each name.
    by_head: HashMap<&'a str, Vec<usize>>,
    delayed: HashMap<String, usize>,
    /// The rules of the last lines, as a ring.
    last: Vec<usize>,
    lines: usize,
    /// By predicate: what no rule of the program gives.
    others: BTreeMap<String, u64>,
    auxiliary: Auxiliary,
    /// The predicate of the last head. Most heads have that of the one before.
    last_head: (String, usize),
    tally: Tally,
}

pub fn profile(job: &mut Job, outline: &Outline) -> anyhow::Result<Tally> {
    let mut arguments = Arguments(job.arguments.clone());
    arguments.take(&["--mode", "--output", "-o", "--outf"]);
    let tags = format!("#external {}(0..{}).\n", Outline::TAG, outline.rules.len());
    arguments.add([job.write("tags.lp", &tags)?, "--text".to_owned()]);
    let stop = Stop::sort(super::solve(job, arguments))?.err();

    let mut reader = Reader::new(outline);
    let (mut printed, mut line) = (job.printed_reader()?, Vec::new());
    while printed.read_until(b'\n', &mut line)? > 0 {
        reader.read(
            str::from_utf8(&line).map_or_else(|_| String::from_utf8_lossy(&line), Into::into).trim_end(),
        );
        line.clear();
    }
    let growing =
        reader.last.iter().copied().max_by_key(|rule| reader.last.iter().filter(|it| *it == rule).count());
    let others = reader.others.iter().map(|(label, count)| (first_fact(job, label), *count)).collect();
    Ok(Tally { stop, growing, others, ..reader.tally })
}

/// The first line among the data that starts with the predicate's name.
fn first_fact(job: &Job, label: &str) -> Option<Excerpt> {
    let name = label.rsplit_once('/')?.0;
    job.given_files().find_map(|(path, text)| {
        let is_name = |at: &usize| {
            !text[..*at].ends_with(|last: char| !last.is_whitespace() && last != '.')
                && text[at + name.len()..].trim_start().starts_with(['(', '.'])
        };
        let start = text.match_indices(name).map(|(at, _)| at).find(is_name)?;
        Some(Excerpt::of_fact(path, text.into(), start))
    })
}

impl<'a> Reader<'a> {
    fn new(outline: &'a Outline) -> Self {
        let mut by_head = HashMap::<&str, Vec<usize>>::new();
        for (index, rule) in outline.rules.iter().enumerate() {
            rule.heads
                .iter()
                .for_each(|head| by_head.entry(head.predicate.name.as_str()).or_default().push(index));
        }
        let tally = Tally { counts: vec![0; outline.rules.len()], ..Tally::default() };
        let (delayed, last, lines, others, auxiliary, last_head) = Default::default();
        Self { outline, by_head, delayed, last, lines, others, auxiliary, last_head, tally }
    }

    fn read(&mut self, text: &str) {
        if let Some((name, head)) = text.split_once(" <=> ").filter(|_| text.starts_with(DELAYED)) {
            atoms(head).iter().for_each(|atom| self.note_derivable(atom));
            let rules = self.auxiliary.rules_of_head(head);
            return self.count(self.delayed.get(name).copied(), rules, "");
        }
        let (is_cost, is_shown) = (text.starts_with(":~"), text.starts_with("#show "));
        if text.starts_with('#') && !is_shown && !text.starts_with(PROJECTION) && !text.starts_with(DELAYED) {
            return text
                .strip_prefix("#external ")
                .into_iter()
                .flat_map(atoms)
                .for_each(|it| self.note_derivable(&it));
        }
        let line = Line::new(text);
        let (heads, mut reads) = (atoms(line.head), atoms(line.body));
        let tag = reads.iter().position(|atom| atom.name == Outline::TAG).map(|at| reads.remove(at));
        let tagged =
            tag.and_then(|tag| tag.arguments.parse().ok()).filter(|rule| *rule < self.outline.rules.len());
        // A cost or a `#show` takes a rule only for a condition of several literals.
        let own = u64::from(!(is_cost || is_shown) || reads.len() > 1);
        if is_shown && own == 0 {
            return;
        }
        let rule = tagged.or_else(|| self.origin(heads.first(), &reads, is_cost));
        if let Some(rule) = rule.filter(|_| text.starts_with(DELAYED)) {
            self.delayed.insert(line.head.to_owned(), rule);
        }
        heads.iter().for_each(|atom| self.note_derivable(atom));
        let predicate = heads.first().filter(|_| rule.is_none()).map(label).unwrap_or_default();
        let rules = own + self.auxiliary.rules(line.body);
        self.count(rule, rules, &predicate);
    }

    fn note_derivable(&mut self, atom: &GroundAtom) {
        let arity = split(atom.arguments, b',').count();
        if (self.last_head.0.as_str(), self.last_head.1) != (atom.name, arity) {
            self.last_head = (atom.name.to_owned(), arity);
            self.tally.derivable.insert(label(atom));
        }
    }

    fn count(&mut self, rule: Option<usize>, rules: u64, predicate: &str) {
        let Some(rule) = rule else { return *self.others.entry(predicate.to_owned()).or_default() += rules };
        self.tally.counts[rule] += rules;
        self.last.resize(self.last.len().max(self.lines % LAST_LINES + 1), rule);
        self.last[self.lines % LAST_LINES] = rule;
        self.lines += 1;
    }

    /// The untagged rule that a ground rule fits best.
    fn origin(&self, head: Option<&GroundAtom>, reads: &[GroundAtom], is_cost: bool) -> Option<usize> {
        let rules = &self.outline.rules;
        let mut candidates: Vec<usize> = match head {
            None => {
                let observes = |rule: &RuleOutline| rule.heads.is_empty() && rule.restriction.is_empty();
                (0..rules.len()).filter(|at| rules[*at].is_cost == is_cost && observes(&rules[*at])).collect()
            }
            Some(head) if head.name.starts_with(PROJECTION) => {
                let projects =
                    |atom: &AtomOutline| atom.has_anonymous && reads.iter().any(|read| fits(atom, read));
                return rules.iter().position(|rule| rule.reads.iter().any(projects));
            }
            Some(head) => {
                let named = self.by_head.get(head.name)?.iter().copied();
                named.filter(|rule| rules[*rule].heads.iter().any(|own| fits(own, head))).collect()
            }
        };
        if candidates.len() <= 1 {
            return candidates.first().copied();
        }
        // Facts come first, and a rule whose body has turned out true looks like one.
        let is_owed = |rule: &usize| {
            rules[*rule].facts.map(|facts| self.tally.counts[*rule] < facts && reads.is_empty())
        };
        if let Some(facts) = candidates.iter().find(|rule| is_owed(rule) == Some(true)) {
            return Some(*facts);
        }
        candidates.retain(|rule| is_owed(rule).is_none());
        let least = candidates.iter().map(|rule| mismatch(&rules[*rule], reads)).min()?;
        let best = candidates.into_iter().filter(|rule| mismatch(&rules[*rule], reads) == least);
        best.min_by_key(|rule| self.tally.counts[*rule])
    }
}

fn label(atom: &GroundAtom) -> String {
    format!("{}/{}", atom.name, split(atom.arguments, b',').count())
}

fn fits(own: &AtomOutline, ground: &GroundAtom) -> bool {
    if let Some(name) = ground.name.strip_prefix(PROJECTION) {
        return own.predicate.name == name;
    }
    if own.predicate.name != ground.name {
        return false;
    }
    let mut arguments = split(ground.arguments, b',');
    let is_alike = |constant: &Option<String>| {
        arguments.next().is_some_and(|it| constant.as_ref().is_none_or(|own| own == it))
    };
    own.constants.iter().all(is_alike) && arguments.next().is_none()
}

/// How many of the ground atoms the rule lacks, and then how many of its own guessed atoms are missing.
fn mismatch(rule: &RuleOutline, reads: &[GroundAtom]) -> (usize, usize) {
    let foreign = reads.iter().filter(|read| !rule.reads.iter().any(|own| fits(own, read)));
    let missing =
        rule.reads.iter().filter(|own| !own.is_settled && !reads.iter().any(|read| fits(own, read)));
    (foreign.count(), missing.count())
}
