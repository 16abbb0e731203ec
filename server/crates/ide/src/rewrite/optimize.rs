//! Applies the laws that pay, and pushes filters, until nothing changes.

use std::path::Path;
use std::sync::Arc;

use dialects::{Edit, put_in_order};
use filtering::{Algorithm, Options};

use super::rounds::Rounds;
use super::{Plan, Reanalyze, check_is_safe, push_filters};
use crate::change::Change;
use crate::error::Error;
use crate::laws::{FILTERS, LAWS, Law, Survey};
use crate::model::Model;

/// Each round makes the program smaller, so only a fault in a law's estimate could reach this many.
const MAX_ROUNDS: usize = 200;

#[doc(hidden)] // Internal: the server shows it.
#[non_exhaustive]
pub struct Optimized {
    pub change: Change,
    pub steps: Vec<Applied>,
    /// The laws that were given up, since what they wrote had an error.
    pub failed: Vec<&'static str>,
}

/// One thing that was done.
#[doc(hidden)] // Internal: the server shows it.
#[derive(Clone)]
#[non_exhaustive]
pub struct Applied {
    pub law: &'static str,
    pub title: String,
    /// The rule's file, and its line in the original text, counted from 0. Filters have none.
    pub place: Option<(Arc<Path>, usize)>,
}

impl Applied {
    /// Whether it is the same law at the same rule.
    pub fn is_like(&self, other: &Self) -> bool {
        self.law == other.law && self.place == other.place
    }
}

pub(crate) fn optimize(
    original: &Model,
    is_wanted: &dyn Fn(&Applied) -> bool,
    algorithm: Algorithm,
    reanalyze: &mut Reanalyze,
) -> Result<Optimized, Error> {
    check_is_safe(original)?;
    let mut rounds = Rounds::new(original, Options { algorithm, ..Options::default() }, reanalyze);
    let (mut steps, mut failed) = (Vec::new(), Vec::new());
    for _ in 0..MAX_ROUNDS {
        let survey = Survey::of_all(rounds.model());
        let mut laws = LAWS.iter().filter(|law| !failed.contains(&law.id));
        let Some((edits, done)) = laws.find_map(|law| round(original, &rounds, &survey, law, is_wanted))
        else {
            let step = Applied { law: FILTERS, title: String::new(), place: None };
            let rules = if is_wanted(&step) { push_filters(&mut rounds, &Plan::default())? } else { 0 };
            if rules == 0 {
                break;
            }
            let title = format!("Push filters into {rules} rule{}", if rules == 1 { "" } else { "s" });
            steps.push(Applied { title, ..step });
            continue;
        };
        match rounds.apply(edits) {
            Ok(()) => steps.extend(done),
            Err(Error::Unsound(_)) => failed.push(done[0].law),
            Err(error) => return Err(error),
        }
    }
    let change = rounds.into_change();
    steps.retain(|_| !change.files.is_empty());
    Ok(Optimized { change, steps, failed })
}

/// The edits of one law for each file, and what they do. `None` if it pays nowhere.
fn round(
    original: &Model,
    rounds: &Rounds,
    survey: &Survey,
    law: &Law,
    is_wanted: &dyn Fn(&Applied) -> bool,
) -> Option<(Vec<Vec<Edit>>, Vec<Applied>)> {
    let model = rounds.model();
    let (mut edits, mut steps) = (vec![Vec::new(); model.program.files.len()], Vec::new());
    for rule in model.rules() {
        let Some((_, proposal)) = survey.proposals(rule, std::slice::from_ref(law)).pop() else { continue };
        if !proposal.pays || (proposal.stands_alone && !steps.is_empty()) {
            continue;
        }
        let path = model.path(rule.file);
        let line = |file| original.lines(file).line(rounds.origin(rule.file, rule.span().end - 1));
        let place = original.file_index(path).map(|file| (path.clone(), line(file)));
        let step = Applied { law: law.id, title: proposal.title, place };
        if !is_wanted(&step) {
            continue;
        }
        steps.push(step);
        edits[rule.file].extend(proposal.edits);
        if proposal.stands_alone {
            break;
        }
    }
    edits.iter_mut().for_each(|edits| put_in_order(edits));
    (!steps.is_empty()).then_some((edits, steps))
}
