//! `flt(p)` of each predicate, as `rulesift filters` and hover show it.

use dialects::FileRole;
use filtering::Predicate;
use serde::Serialize;

use crate::Model;
use crate::display::one_line;
use crate::ledger::Cause;

#[derive(Clone, Debug, Serialize)]
pub struct FilterReport {
    /// As messages name it: `r/3`.
    pub predicate: String,
    pub name: String,
    pub arity: u32,
    /// The predicate with the variables that the filter speaks of: `r(X,Y,N)`.
    pub atom: String,
    pub status: FilterKind,
    /// `⊤`, `⊥`, or the cases joined by `or`.
    pub filter: String,
    /// A fact is needed if it meets one of these. There are none for ⊤ and ⊥.
    pub cases: Vec<String>,
    /// Why it is pinned.
    pub reason: Option<String>,
    /// Why its readers keep their filters.
    pub open: Option<String>,
    /// Algorithm 1 ran out of budget, so the filter may be weaker than it could be.
    pub approximate: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FilterKind {
    Filtered,
    /// Its readers need every fact.
    Unfiltered,
    Unneeded,
    Output,
    Pinned,
    Input,
}

/// The derived predicates, in the order of their first rules.
pub fn filters(model: &Model) -> Vec<FilterReport> {
    let rules = model.rules().filter(|rule| model.file(rule.file).role == FileRole::Member);
    let mut variables = model.variables_for(rules.flat_map(|rule| rule.heads()).map(|head| head.predicate));
    let derived = model.analysis.filters().map(|filter| filter.predicate);
    derived
        .filter_map(|predicate| Some(report(model, predicate, &variables.remove(&predicate)?, None)))
        .collect()
}

/// Locations are named as seen `from` a file.
pub(crate) fn report(
    model: &Model,
    predicate: Predicate,
    variables: &[String],
    from: Option<usize>,
) -> FilterReport {
    let (filter, status) = (model.analysis.filter(predicate), model.status(predicate).unwrap_or_default());
    let kind = match filter {
        None => FilterKind::Input,
        Some(_) if status.output.is_some() => FilterKind::Output,
        Some(_) if status.pinned.is_some() => FilterKind::Pinned,
        Some(filter) if filter.formula.is_top() => FilterKind::Unfiltered,
        Some(filter) if filter.formula.is_bottom() => FilterKind::Unneeded,
        Some(_) => FilterKind::Filtered,
    };
    let filtered = filter.filter(|_| kind == FilterKind::Filtered);
    let cases = filtered.map(|filter| model.show_filter(filter.formula, variables)).unwrap_or_default();
    let explain = |cause: Cause| match cause.location {
        Some(location) => format!("{} ({})", cause.reason, model.show_location(&location, from)),
        None => cause.reason.to_owned(),
    };
    FilterReport {
        predicate: model.label(predicate),
        name: predicate.name.to_string(),
        arity: predicate.arity,
        atom: model.show_atom(predicate, variables),
        status: kind,
        filter: match kind {
            FilterKind::Filtered => one_line(&cases),
            FilterKind::Unneeded => "⊥".to_owned(),
            _ => "⊤".to_owned(),
        },
        cases,
        reason: status.pinned.filter(|_| kind == FilterKind::Pinned).map(explain),
        open: model.why_open(predicate).map(explain),
        approximate: filter.is_some_and(|filter| filter.approximate),
    }
}

impl Model {
    /// Why a derived predicate may get facts that no rule filtered.
    pub(super) fn why_open(&self, predicate: Predicate) -> Option<Cause> {
        self.analysis.filter(predicate).filter(|filter| filter.open)?;
        let marked = self.status(predicate).and_then(|status| status.open.clone().or(status.facts.clone()));
        let reason = "all its rules are recursive, so its first facts come from elsewhere";
        marked.or(Some(Cause { reason, location: None }))
    }
}
