//! Rewrites beyond the paper's. A law reads the rule form and gives structural edits, so it names no syntax.

mod anonymous;
mod closure;
mod count;
mod forbid;
mod join_order;
mod order;
mod split;
mod sum;
mod symmetry;
mod toolkit;

use dialects::Edit;

pub(crate) use self::forbid::bans;
use self::toolkit::Site;
pub(crate) use self::toolkit::Survey;
use crate::model::RuleAt;

/// Every law, in the order in which `optimize` tries them. To add one, write its file and list it here.
pub(crate) const LAWS: &[Law] = &[
    Law { id: "closure", propose: closure::law },
    Law { id: "forbid", propose: forbid::law },
    Law { id: "sum", propose: sum::law },
    Law { id: "count", propose: count::law },
    Law { id: "anonymous", propose: anonymous::law },
    Law { id: "order", propose: order::law },
    Law { id: "split", propose: split::law },
    Law { id: "symmetry", propose: symmetry::law },
    Law { id: "join-order", propose: join_order::law },
];

/// The name under which `optimize` pushes filters, after the laws.
pub(crate) const FILTERS: &str = "filters";

pub(crate) struct Law {
    /// Its name on the command line, and the code of its hint.
    pub id: &'static str,
    /// Says what it would do to one rule, if it holds there.
    propose: fn(&Site) -> Option<Proposal>,
}

pub(crate) struct Proposal {
    /// What the rule wastes, for its hint.
    pub waste: String,
    /// The title of its code action.
    pub title: String,
    /// To the rule's file.
    pub edits: Vec<Edit>,
    /// Without this it is a matter of taste: it gets no hint, and `optimize` leaves it.
    pub pays: bool,
    /// It names a helper or edits other rules, so the program must be read again before another is applied.
    pub stands_alone: bool,
}

/// The names of the laws, and that of pushing filters.
#[doc(hidden)] // Internal: the command line lists them.
pub fn law_ids() -> impl Iterator<Item = &'static str> {
    LAWS.iter().map(|law| law.id).chain([FILTERS])
}

impl Survey<'_> {
    /// What each of these laws would do to the rule.
    pub fn proposals<'l>(&self, rule: RuleAt, laws: &'l [Law]) -> Vec<(&'l Law, Proposal)> {
        let Some(site) = Site::new(self, rule) else { return Vec::new() };
        laws.iter().filter_map(|law| Some((law, (law.propose)(&site)?))).collect()
    }
}
