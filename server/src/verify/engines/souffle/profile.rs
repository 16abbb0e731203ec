//! Reads the log of Soufflé's own profiler, which gives each rule's new facts and time with its place.

use std::fs;
use std::time::Duration;

use anyhow::Context;
use ide::{LineIndex, Outline, Unit};
use regex_lite::Regex;
use serde_json::Value;

use crate::verify::job::Job;
use crate::verify::output::decode;
use crate::verify::process::Stop;
use crate::verify::tally::Tally;

/// When it is interrupted, Soufflé names the rule that it is at and writes its log. It gets this long for that.
const GRACE: Duration = Duration::from_secs(3);

pub fn profile(job: &mut Job, outline: &Outline) -> anyhow::Result<Tally> {
    let (log, rules) = (job.write("profile.json", "")?, outline.rules.len());
    job.allow_last_words(GRACE);
    let stop = Stop::sort(super::run(job, &[format!("--profile={log}")]))?.err();
    let (locator, starts) = (Regex::new(r"^(.*) \[(\d+):(\d+)-")?, starts(outline));
    let locate = |place: &str| {
        let parts = locator.captures(place)?;
        let position = (parts[2].parse().ok()?, parts[3].parse().ok()?);
        rule_at(outline, &starts, &job.with_real_names(&parts[1]), position)
    };
    let messages = job.messages();
    let last_words =
        messages.rsplit_once("signal in rule:").and_then(|(_, rule)| rule.rsplit_once("\nin file "));
    let growing = last_words.and_then(|(_, place)| locate(place));
    let mut tally =
        Tally { counts: vec![0; rules], seconds: vec![0.0; rules], stop, growing, ..Tally::default() };
    // The text of a rule in the log may hold characters that JSON does not allow there.
    let text = decode(fs::read(&log)?).replace(char::is_control, " ");
    let log: Value = match serde_json::from_str(&text) {
        Err(_) if tally.stop.is_some() => return Ok(tally),
        log => log.context("cannot read the log of Soufflé's profiler")?,
    };
    let mut found = Vec::new();
    for relation in log["root"]["program"]["relation"].as_object().into_iter().flat_map(|it| it.values()) {
        measurements(&relation["non-recursive-rule"], &mut found);
        let iterations = relation["iteration"].as_object().into_iter().flat_map(|it| it.values());
        iterations.for_each(|iteration| measurements(&iteration["recursive-rule"], &mut found));
    }
    let mut known = std::collections::HashMap::new();
    for measured in found {
        let place = measured["source-locator"].as_str().unwrap_or_default();
        let rule = *known.entry(place).or_insert_with(|| locate(place));
        let count = measured["num-tuples"].as_u64().unwrap_or(0);
        let [start, end] = ["start", "end"].map(|key| measured["runtime"][key].as_f64().unwrap_or(0.0));
        match rule {
            Some(rule) => {
                tally.counts[rule] += count;
                tally.seconds[rule] += (end - start).max(0.0) / 1e6;
            }
            None => tally.others.push((None, count)),
        }
    }
    Ok(tally)
}

fn measurements<'a>(value: &'a Value, found: &mut Vec<&'a Value>) {
    match value.as_object() {
        Some(object) if object.contains_key("source-locator") => found.push(value),
        Some(object) => object.values().for_each(|inner| measurements(inner, found)),
        None => {}
    }
}

/// The line and column of each rule, and its last line, counted from 1.
fn starts(outline: &Outline) -> Vec<((usize, usize), usize)> {
    let by_file = outline.rules.chunk_by(|one, other| one.place.path == other.place.path);
    let of_file = |rules: &[ide::RuleOutline]| {
        let lines = LineIndex::new(rules[0].place.text.clone());
        let start = |rule: &ide::RuleOutline| {
            let (line, column) = lines.position(rule.place.span.start, Unit::Character);
            ((line + 1, column + 1), lines.line(rule.place.span.end) + 1)
        };
        rules.iter().map(start).collect::<Vec<_>>()
    };
    by_file.flat_map(of_file).collect()
}

/// A macro moves columns but not lines, so the rule on that line whose start is nearest is taken.
fn rule_at(
    outline: &Outline,
    starts: &[((usize, usize), usize)],
    file: &str,
    (line, column): (usize, usize),
) -> Option<usize> {
    let covers = |rule: &usize| {
        outline.rules[*rule].place.path.as_os_str() == file
            && (starts[*rule].0.0..=starts[*rule].1).contains(&line)
    };
    (0..starts.len())
        .filter(covers)
        .min_by_key(|rule| (starts[*rule].0.0 != line, starts[*rule].0.1.abs_diff(column)))
}
