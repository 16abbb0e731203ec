//! Finds two aggregates that Soufflé takes to depend on each other.
//!
//! It looks at each of their literals alone: they depend on each other if each grounds a variable that the other
//! only uses. That holds even where the rest of the rule grounds both.

use super::{Checked, Fault, INVALID_RULE, Subject};
use crate::souffle::lower::grounding::{self, Engine, Variables};
use crate::souffle::parse::syntax::{Literal, Term, TermKind};

/// A case with more aggregates than this is not checked.
const AGGREGATES: usize = 50;

/// A literal with one aggregate. Both sets leave out the aggregate's own variables.
struct Alone<'a> {
    aggregate: &'a Term,
    grounds: Variables,
    needs: Variables,
}

pub fn check(Subject { cases, .. }: Subject, checked: &mut Checked) {
    for case in cases {
        let found: Vec<_> =
            case.iter().filter_map(|literal| Some((*literal, only_aggregate(literal)?))).collect();
        if !(2..=AGGREGATES).contains(&found.len()) {
            continue;
        }
        let all: Vec<Alone> = found.iter().filter_map(|(literal, term)| alone(literal, term, case)).collect();
        for (index, later) in all.iter().enumerate() {
            for earlier in &all[..index] {
                let first = |user: &Alone, source: &Alone| {
                    user.needs.intersection(&source.grounds).map(|name| name.as_str()).min()
                };
                let (Some(used), Some(given)) = (first(later, earlier), first(earlier, later)) else {
                    continue;
                };
                let message = format!(
                    "Soufflé takes two aggregates to depend on each other: this one uses `{used}`, which the other \
                     grounds, and grounds `{given}`, which the other uses"
                );
                let fault = Fault::new(&INVALID_RULE, later.aggregate.bare.clone(), message);
                checked.report(fault.with_related(earlier.aggregate.bare.clone(), "the other aggregate"));
            }
        }
    }
}

fn only_aggregate(literal: &Literal) -> Option<&Term> {
    let mut found = Vec::new();
    literal.walk_terms(&mut |term| found.extend(matches!(term.kind, TermKind::Aggregate(_)).then_some(term)));
    (found.len() == 1).then(|| found[0])
}

fn alone<'a>(literal: &'a Literal, term: &'a Term, case: &[&Literal]) -> Option<Alone<'a>> {
    let TermKind::Aggregate(aggregate) = &term.kind else { return None };
    let inner = grounding::cases(&aggregate.body)?.into_iter().next()?;
    let (mut shared, mut grounded, mut all) =
        (Variables::default(), Variables::default(), Variables::default());
    grounding::ground(case, &Engine, &mut shared);
    aggregate.target.iter().for_each(|target| grounding::forget(target, &mut shared));
    grounding::ground(&[&[literal], &inner[..]].concat(), &Engine, &mut grounded);
    literal.walk_terms(&mut |term| all.extend(term.variable().filter(|name| shared.contains(name))));
    Some(Alone { aggregate: term, grounds: &all & &grounded, needs: &all - &grounded })
}
