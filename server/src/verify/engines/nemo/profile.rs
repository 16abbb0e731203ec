//! Reads Nemo's log, which names each rule as it is applied, and then its new facts and its time.

use std::collections::BTreeMap;

use ide::{AtomOutline, Outline, RuleOutline};

use crate::verify::engines::arguments::Arguments;
use crate::verify::job::Job;
use crate::verify::process::Stop;
use crate::verify::tally::Tally;

/// One of the rules that Nemo keeps. It numbers them in the order written.
#[derive(Default)]
struct Logged<'a> {
    head: &'a str,
    body: &'a str,
    facts: u64,
    milliseconds: u64,
}

/// The counts are empty if the engine writes no such log.
pub fn profile(job: &mut Job, outline: &Outline) -> anyhow::Result<Tally> {
    let mut arguments = Arguments(std::mem::take(&mut job.arguments));
    arguments.take(&["--log"]);
    arguments.remove(&["--verbose", "-v", "--quiet", "-q"]);
    arguments.add(["--log=info"]);
    job.arguments = arguments.0;
    let stop = Stop::sort(super::run(job, super::joined(job)))?.err();

    let log = job.messages();
    let (rules, busiest) = read(&log);
    let count = if rules.is_empty() { 0 } else { outline.rules.len() };
    let mut tally = Tally { counts: vec![0; count], seconds: vec![0.0; count], stop, ..Tally::default() };
    let mut next = 0;
    for (number, logged) in rules {
        let Some(rule) = origin(outline, &logged, next) else {
            tally.others.push((None, logged.facts));
            continue;
        };
        next = rule + 1;
        tally.counts[rule] += logged.facts;
        tally.seconds[rule] += logged.milliseconds as f64 / 1e3;
        tally.growing = tally.growing.or((busiest == Some(number)).then_some(rule));
    }
    Ok(tally)
}

/// The rules by number, and the one that is at work, or else the last that derived something.
fn read(log: &str) -> (BTreeMap<usize, Logged<'_>>, Option<usize>) {
    let (mut rules, mut current, mut fruitful) = (BTreeMap::<usize, Logged>::new(), None, None);
    for message in log.lines().filter_map(|line| Some(line.split_once("] ")?.1)) {
        if let Some((number, head, body)) = applied(message) {
            rules.entry(number).or_insert_with(|| Logged { head, body, ..Logged::default() });
            current = Some(number);
        }
        let Some(rule) = current.and_then(|number| rules.get_mut(&number)) else { continue };
        if let Some(facts) = saved(message) {
            rule.facts += facts;
            fruitful = current;
        } else if let Some(time) = message.strip_prefix("Rule duration: ").and_then(number_before_space) {
            rule.milliseconds += time;
            current = None;
        }
    }
    (rules, current.or(fruitful))
}

/// Reads `<<< STEP 7: APPLYING RULE 1 HEAD :- BODY >>>`.
fn applied(message: &str) -> Option<(usize, &str, &str)> {
    let (number, rule) =
        message.strip_prefix("<<< STEP ")?.split_once(": APPLYING RULE ")?.1.split_once(' ')?;
    let (head, body) = rule.split_once(" :- ")?;
    Some((number.parse().ok()?, head, body))
}

/// Reads `Saved permanent table NAME (STEP) … with 3 entries`. Nemo's own helper tables have no step.
fn saved(message: &str) -> Option<u64> {
    let (table, count) = message.strip_prefix("Saved permanent table ")?.rsplit_once(" with ")?;
    number_before_space(count).filter(|_| table.contains(" ("))
}

fn number_before_space(text: &str) -> Option<u64> {
    text.split(' ').next()?.parse().ok()
}

/// The first rule from `next` on that has the predicates. Nemo may have merged some of a body into an import.
fn origin(outline: &Outline, logged: &Logged, next: usize) -> Option<usize> {
    let has_all =
        |text: &str, atoms: &[AtomOutline]| atoms.iter().all(|it| mentions(text, &it.predicate.name));
    let has_head = |rule: &RuleOutline| !rule.reads.is_empty() && has_all(logged.head, &rule.heads);
    let mut candidates = (next..outline.rules.len()).filter(|rule| has_head(&outline.rules[*rule]));
    candidates
        .clone()
        .find(|rule| has_all(logged.body, &outline.rules[*rule].reads))
        .or_else(|| candidates.next())
}

/// Nemo writes a name as its whole IRI, which ends with what follows the prefix or the base.
fn mentions(text: &str, name: &str) -> bool {
    let local = name.trim_end_matches('>').rsplit([':', '<']).next().unwrap_or(name);
    let is_whole =
        |before: &str| local != name || !before.ends_with(|last: char| last.is_alphanumeric() || last == '_');
    text.match_indices(&format!("{local}(")).any(|(at, _)| is_whole(&text[..at]))
}
