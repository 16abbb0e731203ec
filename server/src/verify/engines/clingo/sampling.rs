//! Compares two programs whose answer sets are too many to list, by looking for some of each in the other.
//!
//! Each version is grounded once. clingo then solves the ground program (`ground`) with random decisions,
//! once for each sample, since the answer sets that it lists in a row hardly differ.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::ground::{Ground, Sample};
use super::{Call, calls, is_exhausted, solve, start};
use crate::verify::engines::arguments::Arguments;
use crate::verify::job::Job;
use crate::verify::output::{Sampled, Sampling};
use crate::verify::process::Stop;

const SAMPLES: usize = 24;
/// Finding or checking a version's samples ends after this time, or after a run's limit if that is longer.
const PATIENCE: Duration = Duration::from_secs(60);

pub fn sample(mut jobs: [&mut Job; 2]) -> anyhow::Result<Option<Sampling>> {
    let [Some(first), Some(second)] = jobs.each_mut().map(|job| job.search.take()) else { return Ok(None) };
    if !first.has_answers && !second.has_answers {
        return Ok(None);
    }
    let Some(first_ground) = ground(jobs[0])? else { return Ok(None) };
    let Some(second_ground) = ground(jobs[1])? else { return Ok(None) };
    let (grounds, searches) = ([first_ground, second_ground], [first, second]);

    let (name, bound) =
        searches[0].mode.split_at(searches[0].mode.find(',').unwrap_or(searches[0].mode.len()));
    let is_optimal = name == "optn" && searches.iter().all(|search| search.optimum.is_some());
    let (mut sampling, mut has_costs) = (Sampling::default(), false);
    for own in (0..2).filter(|own| searches[*own].has_answers) {
        let mode = match &searches[own].optimum {
            Some(optimum) if is_optimal => format!("enum,{}", optimum.replace(' ', ",")),
            _ if name == "ignore" => name.to_owned(),
            _ => format!("enum{bound}"),
        };
        let samples = scatter(jobs[own], &grounds[own], &mode)?;
        has_costs |= samples.iter().any(|sample| !sample.costs.is_empty());
        sampling.versions[own] = look_for(jobs[own], &samples, &grounds[1 - own], name != "ignore")?;
    }
    if sampling.versions.iter().all(|sampled| sampled.checked() == 0) {
        sampling.remark = Some("No answer set could be sampled and checked within the limits.");
    } else if name == "optn" && has_costs && !is_optimal {
        sampling.remark =
            Some("The optimum is not known for both versions, so answer sets of any cost were sampled.");
    }
    Ok(Some(sampling))
}

fn ground(job: &mut Job) -> anyhow::Result<Option<Ground>> {
    let mut arguments = Arguments(job.arguments.clone());
    arguments.take(&["--mode", "--output", "-o", "--outf"]);
    arguments.remove(&["--verbose", "-V", "--stats", "-s"]);
    arguments.add(["--mode=gringo", "--output=intermediate"]);
    Ok(match Stop::sort(solve(job, arguments))? {
        Ok(()) => Ground::read(&job.printed_bytes()?),
        Err(_) => None,
    })
}

/// Answer sets that differ in what they show. The first two lean to the smallest and to the largest.
fn scatter(job: &mut Job, ground: &Ground, mode: &str) -> anyhow::Result<Vec<Sample>> {
    let (mut samples, mut is_hard) = (Vec::new(), false);
    for seed in patiently(job, 0..) {
        let mut arguments = vec![format!("--opt-mode={mode}"), format!("--seed={seed}"), "--models=1".into()];
        arguments.push(format!("--sign-def={}", ["neg", "pos"].get(seed).unwrap_or(&"rnd")));
        // With this option, the solver's first few searches also choose their atoms at random. That is slow.
        arguments.extend((!is_hard).then(|| "--rand-prob=3".to_owned()));
        let read = |printed: String| {
            let answer = calls(&printed).pop()?.answers.pop()?;
            let costs = answer.cost.iter().flat_map(|costs| costs.split(' ')).map(|cost| cost.parse().ok());
            ground.sample(&numbers(answer.atoms()).collect(), &costs.collect::<Option<Vec<_>>>()?)
        };
        match Stop::sort(solve_ground(job, &ground.without(&samples), arguments))?.map(read) {
            Ok(Some(sample)) => samples.push(sample),
            Err(Stop::OutOfTime(_)) => is_hard = true,
            Ok(None) | Err(_) => break,
        }
        if samples.len() == SAMPLES {
            break;
        }
    }
    Ok(samples)
}

/// Looks for all samples in one run. If that runs out of time, each one that is left gets a run of its own.
/// A sample is missing only if the search for it ended; otherwise it does not count.
fn look_for(
    job: &mut Job,
    samples: &[Sample],
    other: &Ground,
    compares_costs: bool,
) -> anyhow::Result<Sampled> {
    if samples.is_empty() {
        return Ok(Sampled::default());
    }
    let arguments = ["--opt-mode=ignore", "--models=0", "--project"].map(str::to_owned).to_vec();
    let ending = Stop::sort(solve_ground(job, &other.matching(samples, compares_costs), arguments))?;
    let Call { answers, .. } = calls(&job.printed()?).pop().unwrap_or_default();
    let found: BTreeSet<i64> = answers.iter().flat_map(|answer| numbers(answer.atoms())).collect();
    let left = (0..).zip(samples).filter(|(index, _)| !found.contains(index)).map(|(_, sample)| sample);
    let mut sampled = Sampled { found: found.len() as u64, missing: Vec::new() };
    match ending {
        Ok(printed) if is_exhausted(&printed) == Some(true) => sampled.missing.extend(left.map(row)),
        Err(Stop::OutOfTime(_)) if samples.len() > 1 => {
            for sample in patiently(job, left) {
                let alone = look_for(job, std::slice::from_ref(sample), other, compares_costs)?;
                sampled.found += alone.found;
                sampled.missing.extend(alone.missing);
            }
        }
        _ => {}
    }
    Ok(sampled)
}

/// The items, for as long as [`PATIENCE`] lasts.
fn patiently<I: Iterator>(job: &Job, items: I) -> impl Iterator<Item = I::Item> + use<I> {
    let (began, patience) = (Instant::now(), PATIENCE.max(job.time_limit()));
    items.take_while(move |_| began.elapsed() < patience)
}

fn solve_ground(job: &mut Job, aspif: &str, mut arguments: Vec<String>) -> anyhow::Result<String> {
    arguments.extend(["--mode=clasp".to_owned(), job.write("ground.aspif", aspif)?]);
    start(job, &arguments)?;
    job.printed()
}

fn numbers(atoms: &str) -> impl Iterator<Item = i64> {
    atoms.split(", ").filter_map(|number| number.parse().ok())
}

fn row(sample: &Sample) -> String {
    let atoms: Vec<&str> = sample.shown.iter().map(String::as_str).collect();
    let costs: Vec<String> =
        sample.costs.iter().rev().map(|(level, cost)| format!("{cost}@{level}")).collect();
    let costs = if costs.is_empty() { String::new() } else { format!(" with cost {}", costs.join(" ")) };
    format!("{{{}}}{costs}", atoms.join(", "))
}
