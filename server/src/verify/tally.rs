//! What an engine's module has counted for a profile.

use std::collections::BTreeSet;

use ide::Excerpt;

use super::process::Stop;

/// The lists follow [`ide::Outline::rules`].
#[derive(Default)]
pub struct Tally {
    pub counts: Vec<u64>,
    /// The engine tells only of predicates, so each count stands at the predicate's last rule.
    pub is_by_predicate: bool,
    /// Empty if the engine does not tell.
    pub seconds: Vec<f64>,
    /// What is due to no rule of the program, such as its data's facts, each with its place if that is known.
    pub others: Vec<(Option<Excerpt>, u64)>,
    /// The predicates that may have atoms. Only a grounder's module knows them.
    pub derivable: BTreeSet<String>,
    /// Why the engine did not finish, and the rule that it was working on.
    pub stop: Option<Stop>,
    pub growing: Option<usize>,
}
