//! Predicates that are read and never defined, in a program whose data seems to be in sight.

use dialects::Usage;
use filtering::Predicate;
use rustc_hash::FxHashSet;

use super::site::{Reviewer, Site};
use crate::Model;
use crate::features::diagnostics::undefined::is_defined;
use crate::lints::checks::UNDEFINED_PREDICATE;
use crate::lints::{Lint, Uses, predicate_of};

/// A program that lacks more predicates than this lacks its data.
const MAX_MISSING: usize = 200;

/// Where an instance may be out of sight, this many inputs must have facts for each one that has none.
const MIN_SUPPLIED: usize = 2;

pub(super) fn missing(model: &Model, uses: &Uses) -> FxHashSet<Predicate> {
    let undefined = uses.without_definition().filter(|(predicate, counts)| {
        counts.reads > 0 && counts.declarations == 0 && !is_defined(model, **predicate, counts)
    });
    let missing: FxHashSet<Predicate> =
        undefined.map(|(predicate, _)| *predicate).take(MAX_MISSING + 1).collect();
    let is_read = |predicate: &&Predicate| uses.counts.get(predicate).is_some_and(|counts| counts.reads > 0);
    let needed = if model.dialect().has_implicit_inputs { MIN_SUPPLIED * missing.len() } else { 0 };
    let has_data = model.ledger.marks.with_facts().iter().filter(is_read).take(needed).count() == needed;
    // Whatever grounds a program in steps also gives it atoms, such as `query/1`.
    if !has_data || missing.len() > MAX_MISSING || model.ledger.marks.concern_all() {
        return FxHashSet::default();
    }
    missing.into_iter().filter(|predicate| !model.program.notation.is_used_elsewhere(*predicate)).collect()
}

/// Reports each of the `missing` predicates where it is first read, unless it is among the `misspelt` ones.
pub(super) fn report(
    reviewer: &mut Reviewer,
    sites: &[Site],
    mut missing: FxHashSet<Predicate>,
    misspelt: &[(usize, usize, Lint)],
) {
    let model = reviewer.model;
    for site in sites {
        if missing.is_empty() {
            return;
        }
        for symbol in site.piece.symbols.iter().filter(|symbol| symbol.usage == Usage::Reads) {
            let Some(predicate) = predicate_of(symbol).filter(|it| missing.remove(it)) else { continue };
            let place = (site.file, site.start, &symbol.span);
            let is_refused =
                |problem: &dialects::Problem| problem.span.start == site.start + symbol.span.start;
            if misspelt.iter().any(|(file, start, lint)| (*file, *start, &lint.problem.span) == place)
                || model.file(site.file).problems.iter().any(is_refused)
            {
                continue;
            }
            let message = match model.dialect().has_implicit_inputs {
                true => format!(
                    "no rule or fact in sight defines `{predicate}`; if it is an input, say so with `#defined {predicate}.`"
                ),
                false => {
                    format!("no rule, fact or import defines `{}`, so it is empty", model.label(predicate))
                }
            };
            reviewer.report(site, Lint::of(&UNDEFINED_PREDICATE, symbol.span.clone(), message));
        }
    }
}
