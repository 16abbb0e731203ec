//! Decides the claims of all chunks, which takes the dependency graph of the whole program.

use rustc_hash::FxHashMap;

use super::survey::{GraphFacts, Recursions, Survey};
use crate::Span;
use crate::checks::{Dependency, recursions};
use crate::souffle::check::plans::Planned;
use crate::souffle::check::{
    CANNOT_INLINE, Claim, Fault, INVALID_PLAN, INVALID_RULE, REDEFINITION, SUSPECT_PLAN,
};

/// The index of a file, that of a chunk in it, and a span in that.
pub type Place = (usize, usize, Span);

/// `drops_rules` says that Soufflé may drop a rule of an output before it checks plans.
pub fn faults(survey: &Survey, graph: &GraphFacts, drops_rules: bool) -> Vec<Fault<Place>> {
    let claims = || {
        let checked = survey.checked.iter();
        checked.flat_map(|&(file, chunk, it)| {
            it.claims.iter().map(move |(claim, span)| (claim, (file, chunk, span.clone())))
        })
    };
    let (mut introduced, mut inline_reads) = (FxHashMap::default(), Vec::new());
    for (claim, place) in claims() {
        match *claim {
            Claim::InlineIntroduces { head, variable } => {
                introduced.entry(head).or_insert((variable, place));
            }
            Claim::InlineReads { head, read } => {
                inline_reads.push(Dependency { head, read, strictness: None, place: (0, 0..0) })
            }
            _ => {}
        }
    }
    let inline_cycles = Recursions::new(&recursions(&inline_reads));
    let (mut faults, mut directives) = (Vec::new(), FxHashMap::default());
    for (claim, place) in claims() {
        match claim {
            Claim::Counts { head, reads } => {
                if reads.iter().any(|read| survey.certain_recursions(graph).joins(*head, *read)) {
                    let message = format!("this rule for `{head}` is recursive, so it cannot use `autoinc()`");
                    faults.push(Fault::new(&INVALID_RULE, place, message));
                }
            }
            Claim::InlineReads { head, read } if inline_cycles.joins(*head, *read) => {
                let message = format!("`{head}` depends on itself through inline relations alone, so inlining never ends");
                faults.push(Fault::new(&CANNOT_INLINE, place, message).about(*head));
            }
            Claim::NegatesInline(name) => faults.extend(introduced.get(name).map(|(variable, origin)| {
                let message = format!(
                    "`{name}` is inline and a rule of it has `{variable}` in its body alone, so it cannot be negated"
                );
                let fault = Fault::new(&CANNOT_INLINE, place, message).about(*name);
                fault.with_related(origin.clone(), format!("`{variable}` is not in the head"))
            })),
            Claim::Directive(kind, name) => {
                faults.extend(directives.insert((*kind, *name), place.clone()).map(|first| {
                    let fault = Fault::new(&REDEFINITION, place, format!("`{name}` has `{kind}` twice"));
                    fault.with_related(first, "the other directive")
                }))
            }
            Claim::Plan(planned) => faults.extend(plan(survey, graph, planned, &place, drops_rules)),
            Claim::InlineIntroduces { .. } | Claim::InlineReads { .. } => {}
        }
    }
    faults
}

fn plan(
    survey: &Survey,
    graph: &GraphFacts,
    planned: &Planned,
    place: &Place,
    drops_rules: bool,
) -> Vec<Fault<Place>> {
    let recursions = survey.possible_recursions(graph);
    let recursive = planned.reads.iter().filter(|read| recursions.joins(planned.head, **read)).count();
    let mut is_certain = None;
    let fault = |(span, message): (Span, String)| {
        let place = (place.0, place.1, span);
        match *is_certain.get_or_insert_with(|| !drops_rules && survey.outputs(true).contains(&planned.head))
        {
            true => Fault::new(&INVALID_PLAN, place, message),
            false => Fault::new(
                &SUSPECT_PLAN,
                place,
                format!("{message}; Soufflé refuses that unless it drops the rule"),
            ),
        }
    };
    planned.faults(recursive).map(fault).collect()
}
