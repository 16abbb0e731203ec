//! What measuring found, in the words that the command line and the editors share.

use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use ide::Applied;

use super::measure::Measured;
use super::words::seconds;

pub const DEFAULT_BUDGET_SECONDS: f64 = 300.0;
pub const NOTHING_PAYS: &str = "nothing was changed, because no law pays and no filter is worth pushing";

/// The time after which no further step is tried.
pub fn budget(seconds: f64) -> anyhow::Result<Duration> {
    Duration::try_from_secs_f64(seconds).ok().context("the budget must be a number of seconds")
}

/// The step's place, law and title. `shown` spells a path.
pub fn describe(step: &Applied, shown: impl Fn(&Path) -> String) -> String {
    let place = step.place.as_ref().map(|(path, line)| format!("{}:{}: ", shown(path), line + 1));
    format!("{}{}: {}", place.unwrap_or_default(), step.law, step.title)
}

/// What a kept step gains, given how many times longer the run takes without it.
pub fn gain(factor: Option<f64>) -> String {
    match factor {
        Some(factor) if factor.is_finite() => format!("{factor:.1} times faster"),
        Some(_) => "the run does not finish without it".to_owned(),
        None => "not tried by itself, since the budget ran out".to_owned(),
    }
}

impl Measured {
    /// A line for each step that was kept, and then for each that was left out.
    pub fn step_lines(&self, shown: impl Fn(&Path) -> String) -> Vec<String> {
        let kept =
            self.kept.iter().map(|(step, factor)| format!("{} ({})", describe(step, &shown), gain(*factor)));
        let left_out = |step| format!("left out, since it gains no time: {}", describe(step, &shown));
        kept.chain(self.dropped.iter().map(left_out)).collect()
    }

    /// How the time of the whole run changes, or why nothing was changed.
    pub fn conclusion(&self) -> String {
        let [before, after] = self.times.map(|time| time.map_or("more than the limit".to_owned(), seconds));
        match self.comparison {
            Some(_) => format!("the run took {before}, and now takes {after}"),
            None if self.dropped.is_empty() => NOTHING_PAYS.to_owned(),
            None if self.times[0].is_none() => {
                "nothing was changed, because the run meets a limit, and no step brings it well below that"
                    .to_owned()
            }
            None => format!("nothing was changed, because no step shortens the run of {before}"),
        }
    }
}
