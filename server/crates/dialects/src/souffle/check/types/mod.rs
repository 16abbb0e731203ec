//! Checks the types of clauses as Soufflé does.
//!
//! Each head with each case of the body is one `rule`, a row of parts. The `solver` starts each term with all types
//! and narrows them. `verdict` then says what Soufflé would refuse, and `wording` says why.

mod builder;
mod builtins;
mod data;
mod rule;
mod scoping;
mod sets;
mod solver;
mod verdict;
mod wording;

pub use data::check_data;
use filtering::Symbol;

use self::builder::{Aliases, Stop, build};
use self::rule::Rule;
use self::sets::Set;
use self::solver::{Solution, solve};
use super::{Checked, Subject};
use crate::souffle::declare::environment::Site;
use crate::souffle::lower::effects::lattice_atom;
use crate::souffle::parse::syntax::{Atom, Clause, Literal};

/// The steps that one reading of a clause may take. A clause that needs more is not checked in full.
const STEPS: usize = 200_000;

/// How often the variables that only name a record are replaced by it.
const SUBSTITUTIONS: usize = 8;

pub fn check(subject: Subject, checked: &mut Checked) {
    for_each_rule(subject, |solved| match solved {
        Ok((rule, solution)) => {
            verdict::faults(subject, &rule, &solution).into_iter().for_each(|fault| checked.report(fault))
        }
        Err(Stop::Fault(fault)) => checked.report(*fault),
        Err(Stop::Unknown) => {}
    });
}

/// The types of the variable that starts at this offset, in all cases of its clause.
pub fn of_variable(clause: &Clause, site: &Site, text: &str, start: usize) -> Vec<(Symbol, String)> {
    let (subject, mut found) =
        (Subject { clause, cases: &super::cases(clause, text), site, text }, Vec::new());
    for_each_rule(subject, |solved| {
        let Ok((rule, solution)) = solved else { return };
        let here = rule.parts.iter().filter(|part| part.span.start == start && part.is_variable());
        for slot in here.map(|part| part.slot) {
            let (Set::Of(types), Some(reason)) = (&solution.sets[slot], solution.reasons[slot]) else {
                continue;
            };
            let words = wording::Words { subject, rule: &rule };
            found.extend(types.iter().map(|id| (site.environment.hierarchy.name(*id), words.reason(reason))));
        }
    });
    found
}

fn for_each_rule<'a>(subject: Subject<'a>, mut visit: impl FnMut(Result<(Rule<'a>, Solution), Stop>)) {
    let Subject { clause, cases, site, .. } = subject;
    // Soufflé rewrites the rules of a lattice before it checks them.
    if lattice_atom(clause, site).is_some() {
        return;
    }
    let heads = if clause.is_subsumption { &clause.heads[..1] } else { &clause.heads[..] };
    let mut steps = STEPS;
    for (head, case) in heads.iter().flat_map(|head| cases.iter().map(move |case| (head, case))) {
        visit(infer(subject, head, case, &mut steps));
        if steps == 0 {
            return;
        }
    }
}

fn infer<'a>(
    subject: Subject<'a>,
    head: &'a Atom,
    case: &[&'a Literal],
    steps: &mut usize,
) -> Result<(Rule<'a>, Solution), Stop> {
    let mut aliases = Aliases::default();
    for _ in 0..SUBSTITUTIONS {
        let rule = build(subject, head, case, &aliases)?;
        let solution = solve(&rule, &subject.site.environment.hierarchy, steps).ok_or(Stop::Unknown)?;
        let known = aliases.len();
        for named in rule.named_records.iter().filter(|named| solution.sets[named.slot] == Set::All) {
            aliases.entry(named.variable).or_insert(named.record);
        }
        if aliases.len() == known {
            return Ok((rule, solution));
        }
    }
    Err(Stop::Unknown)
}
