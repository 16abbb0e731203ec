//! Rewrites beyond the paper's. A law reads the rule form and gives structural edits, so it names no syntax.

mod anonymous;

use dialects::{Editor, RuleEdit};

use crate::model::RuleAt;

/// Every law. To add one, write its file and list it here.
pub(crate) const LAWS: &[Law] = &[anonymous::law];

/// Says what it would do to one rule, if it holds there and pays.
type Law = for<'a> fn(&RuleAt, &'a Editor) -> Option<Proposal<'a>>;

pub(crate) struct Proposal<'a> {
    /// The title of its code action.
    pub title: String,
    pub edits: Vec<RuleEdit<'a>>,
}
