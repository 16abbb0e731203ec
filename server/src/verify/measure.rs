//! Keeps only those steps of `optimize` that make the whole run faster on the user's data.
//!
//! A step may pay only with others, as a closure does with the filter that it lets in. So all are taken first, and
//! then each is left out in turn.

use std::time::{Duration, Instant};

use anyhow::{bail, ensure};
use ide::{Applied, Change, Optimized};

use super::process::Stop;
use super::{Runner, Verdict, Version};

/// Two runs differ by more than noise if one takes this many times as long, and this much more.
const NOISE_FACTOR: f64 = 1.1;
const NOISE: Duration = Duration::from_millis(15);

/// A version is run up to this many times, until its runs have taken this long. The fastest counts.
const RUNS: usize = 3;
const ENOUGH: Duration = Duration::from_secs(2);

/// The comparison of the outputs gives each run at least this long.
const MIN_PATIENCE: Duration = Duration::from_secs(3);

/// Optimises the program without these steps.
pub type Optimizer<'a> = dyn FnMut(&[Applied]) -> anyhow::Result<Optimized> + 'a;

pub struct Measured {
    pub change: Change,
    /// Each step, and how many times longer the run takes without it. `None` if the budget ran out first.
    pub kept: Vec<(Applied, Option<f64>)>,
    pub dropped: Vec<Applied>,
    /// Of the original and of the result. A run that met a limit has none.
    pub times: [Option<Duration>; 2],
    /// How the outputs compare, if anything changes.
    pub comparison: Option<String>,
}

/// How long a run took, or at least would have taken.
#[derive(Clone, Copy)]
struct Time {
    taken: Duration,
    is_finished: bool,
}

impl Time {
    fn finished(self) -> Option<Duration> {
        self.is_finished.then_some(self.taken)
    }

    /// By more than noise. So a run that meets the limit is no slower than one that ends just within it.
    fn is_slower(self, other: Option<Duration>) -> bool {
        other.is_some_and(|other| self.taken > other.mul_f64(NOISE_FACTOR) + NOISE)
    }
}

impl Runner<'_> {
    pub fn measure(
        &mut self,
        original: &Version,
        optimize: &mut Optimizer,
        budget: Duration,
    ) -> anyhow::Result<Measured> {
        let (start, mut best) = (Instant::now(), optimize(&[])?);
        let (mut kept, mut dropped) = (Vec::<(Applied, Option<f64>)>::new(), Vec::new());
        if best.steps.is_empty() {
            return Ok(Measured { change: best.change, kept, dropped, times: [None; 2], comparison: None });
        }
        let before = self.time(original)?;
        let mut after = self.time(&original.rewritten(&best.change))?.finished();
        let mut fastest = after;
        while let Some(step) =
            best.steps.iter().rev().find(|step| kept.iter().all(|(it, _)| !it.is_like(step))).cloned()
        {
            if start.elapsed() > budget {
                kept.push((step, None));
                continue;
            }
            let without = optimize(&[&dropped[..], std::slice::from_ref(&step)].concat())?;
            let time = if without.steps.is_empty() {
                before
            } else {
                self.time(&original.rewritten(&without.change))?
            };
            if time.is_slower(fastest) {
                let gain = time
                    .finished()
                    .zip(after)
                    .map_or(f64::INFINITY, |(without, with)| without.div_duration_f64(with));
                kept.push((step, Some(gain)));
            } else {
                dropped.push(step);
                (best, after, fastest) =
                    (without, time.finished(), time.finished().into_iter().chain(fastest).min());
            }
        }
        kept.retain(|(step, _)| best.steps.iter().any(|it| it.is_like(step)));
        kept.reverse();
        let (gains, before) = (before.is_slower(after), before.finished());
        if !gains {
            dropped.extend(kept.drain(..).map(|(step, _)| step));
            return Ok(Measured {
                change: Change::default(),
                kept,
                dropped,
                times: [before; 2],
                comparison: None,
            });
        }
        // Listing all answer sets may take far longer than finding one. Samples are compared then.
        let patience = before.map_or(self.options.limits.time, |time| (5 * time).max(MIN_PATIENCE));
        self.options.limits.time = self.options.limits.time.min(patience);
        let comparison = self.verify(original, &original.rewritten(&best.change))?;
        let report = comparison.report();
        ensure!(
            comparison.verdict != Verdict::Differ,
            "nothing was changed, since the outputs differ:\n{}",
            report.report
        );
        Ok(Measured {
            change: best.change,
            kept,
            dropped,
            times: [before, after],
            comparison: Some(report.summary),
        })
    }

    /// The time of a run as the user would start it.
    fn time(&self, version: &Version) -> anyhow::Result<Time> {
        let mut times = Vec::new();
        while times.len() < RUNS && times.iter().sum::<Duration>() < ENOUGH {
            let mut job = self.job(&version.program, &version.program, &version.name)?;
            let ending = Stop::sort((self.engine.show)(&mut job))?;
            let taken = job.times.processor.map_or(job.times.wall, |it| it.min(job.times.wall));
            match ending {
                Ok(_) => times.push(taken),
                Err(Stop::Failed(message)) => {
                    bail!("{} failed on {}:\n{message}", self.engine.name, version.name)
                }
                Err(_) if !times.is_empty() => break,
                // The processor time of a killed wrapper lacks that of the engine inside it.
                Err(Stop::OutOfTime(limit)) => {
                    return Ok(Time { taken: taken.max(limit / 2), is_finished: false });
                }
                Err(_) => return Ok(Time { taken: Duration::MAX, is_finished: false }),
            }
        }
        Ok(Time { taken: times.into_iter().min().unwrap_or_default(), is_finished: true })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stopped_run_is_slower_only_than_one_that_ends_well_before_the_limit() {
        let stopped = Time { taken: Duration::from_secs(6), is_finished: false };
        let others = [Some(Duration::from_millis(5900)), Some(Duration::from_secs(3)), None];
        assert_eq!(others.map(|other| stopped.is_slower(other)), [false, true, false]);
    }
}
