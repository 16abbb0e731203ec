//! The files that hold a filter back without being an editable part of the program.

use dialects::FileRole;
use filtering::{Conjunction, Demand, Predicate};
use rustc_hash::FxHashSet;

use crate::freezing::Freeze;
use crate::ledger::{Cause, Status};
use crate::{Location, Model};

/// Internal to rulesift. One file's effect on one predicate.
#[non_exhaustive]
pub struct Holder {
    pub predicate: Predicate,
    /// Its `file` is the one that holds the filter back.
    pub location: Location,
    /// Finishes a sentence that starts with the predicate: "is pinned, because …".
    pub reason: String,
}

impl Holder {
    /// The file, by its name if it lies beside the program, and else by its path from the root.
    pub fn file(&self, model: &Model) -> String {
        model.show_file(self.location.file)
    }

    pub fn sentence(&self, model: &Model) -> String {
        format!(
            "{} {} ({})",
            model.label(self.predicate),
            self.reason,
            model.show_location(&self.location, None)
        )
    }
}

/// Internal to rulesift. At most one for each of the program's predicates, in their order.
pub fn holders(model: &Model) -> Vec<Holder> {
    if model.frozen.is_empty() && model.program.files.iter().all(|file| file.role == FileRole::Member) {
        return Vec::new();
    }
    let (mut derived, mut joined) = (FxHashSet::default(), FxHashSet::default());
    for rule in model.rules().filter(|rule| is_member(model, rule.file)) {
        derived.extend(rule.heads().map(|head| head.predicate));
        for rule in rule.text.clause.rules() {
            let mut read = Vec::new();
            rule.walk_atoms(&mut |atom| read.push(atom.predicate));
            if read.iter().any(|other| can_take_filter(model, *other)) {
                joined.extend(read);
            }
        }
    }
    let holder = |predicate: &Predicate| match derived.contains(predicate) {
        true => traced(model, *predicate).or_else(|| in_frozen_file(model, *predicate)),
        false => no_filter(model, *predicate).filter(|_| joined.contains(predicate)),
    };
    model.predicates().iter().filter_map(holder).collect()
}

/// The holder that neither the predicate's status nor the trace of its readers names.
pub(super) fn untraced(model: &Model, predicate: Predicate) -> Option<Holder> {
    in_frozen_file(model, predicate).or_else(|| no_filter(model, predicate))
}

fn is_member(model: &Model, file: usize) -> bool {
    model.file(file).role == FileRole::Member
}

fn can_take_filter(model: &Model, predicate: Predicate) -> bool {
    model.analysis.filter(predicate).is_some()
        && !model.status(predicate).is_some_and(|status| status.role().observed)
}

/// The cause, if it lies outside the program.
fn caused(model: &Model, predicate: Predicate, effect: &str, cause: &Cause) -> Option<Holder> {
    let location = cause.location.clone().filter(|location| !is_member(model, location.file))?;
    Some(Holder { predicate, location, reason: format!("{effect}{}", cause.reason) })
}

fn traced(model: &Model, predicate: Predicate) -> Option<Holder> {
    let status = model.status(predicate).unwrap_or_default();
    if status.role().observed { observed(model, predicate, &status) } else { widened(model, predicate) }
}

/// Only other files show or pin a predicate that the program reads.
fn observed(model: &Model, predicate: Predicate, status: &Status) -> Option<Holder> {
    let mut demands = model.analysis.demands_on(predicate);
    demands.find(|demand| !demand.recursive && is_member(model, model.rule(demand.clause).file))?;
    let causes = [("is an output of another file", &status.output), ("is pinned, because ", &status.pinned)];
    let holders =
        causes.iter().filter_map(|(effect, cause)| Some(caused(model, predicate, effect, cause.as_ref()?)));
    holders.collect::<Option<Vec<Holder>>>()?.into_iter().next()
}

/// Another file reads or adds to a predicate of which the program's own readers need only a part.
fn widened(model: &Model, predicate: Predicate) -> Option<Holder> {
    let is_entering = |demand: &Demand| !demand.recursive && !demand.formula.is_bottom();
    let demands = model.analysis.demands_on(predicate).filter(is_entering);
    let (own, others): (Vec<Demand>, _) =
        demands.partition(|demand| is_member(model, model.rule(demand.clause).file));
    if own.is_empty() || own.iter().any(|demand| demand.formula.is_top()) {
        return None;
    }
    let is_covered = |case: &Conjunction| own.iter().any(|demand| demand.formula.cases().contains(case));
    let filter = model.analysis.filter(predicate)?.formula;
    let widens = |demand: &&Demand| {
        demand.formula.is_top()
            || (!filter.cases().iter().all(is_covered) && !demand.formula.cases().iter().all(is_covered))
    };
    if let Some(demand) = others.iter().filter(widens).min_by_key(|demand| !demand.formula.is_top()) {
        let reason = "keeps more facts, because another file reads them".to_owned();
        return Some(Holder {
            predicate,
            location: model.location_of(&model.rule(demand.clause), demand.atom),
            reason,
        });
    }
    caused(model, predicate, "leaves its readers their filters, because ", &model.why_open(predicate)?)
}

fn in_frozen_file(model: &Model, predicate: Predicate) -> Option<Holder> {
    model
        .analysis
        .filter(predicate)
        .filter(|filter| !filter.formula.is_top() && !filter.formula.is_bottom())?;
    model.frozen.iter().find_map(|(file, freeze)| {
        let mut rules = model.rules_in(*file, 0..usize::MAX);
        let rule = rules.find(|rule| rule.heads().any(|head| head.predicate == predicate))?;
        let cause = match freeze {
            Freeze::Unsearched => "lies outside the searched root".to_owned(),
            Freeze::Shared(includer) => format!("{} includes too", model.show_path(includer)),
        };
        let reason = format!("gains no filter in a file that {cause}");
        Some(Holder { predicate, location: Location { file: *file, span: rule.head() }, reason })
    })
}

fn no_filter(model: &Model, input: Predicate) -> Option<Holder> {
    let status = model.status(input).filter(|_| model.analysis.filter(input).is_none())?;
    let cause = status.why_immovable.as_ref()?;
    // A statement that also pins the input gives the more exact reason.
    let pin = status.pinned.as_ref().filter(|pin| pin.location == cause.location);
    caused(model, input, "is no filter, because ", pin.unwrap_or(cause))
}
