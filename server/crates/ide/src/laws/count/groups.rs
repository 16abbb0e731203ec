//! `q(I,_), #count { K : q(I,K) } > 1` is `row(I), #count { K : q(I,K) } > 1`.
//!
//! A count above one implies the half that stays, so that half only names the groups. The rest of the body may do
//! so already. Otherwise a settled domain can, if it holds all values of the argument. That takes one ground rule
//! for each group, where the half takes one for each atom.

use dialects::NewLiteral;
use dialects::form::Sign;
use filtering::{Atom, Term};

use crate::laws::toolkit::{Domain, Part, Site, Variables, bound_by, domain};

/// What binds the half's variables in its place. Nothing but the half may mention its `own` ones.
pub(super) fn binders(
    site: &Site,
    half: &[&Part],
    rest: &[&Part],
    own: &Variables,
) -> Option<Vec<NewLiteral>> {
    let mut binders = Vec::new();
    for variable in half.iter().flat_map(|part| &part.variables).filter(|it| !own.contains(it)) {
        if !bound_by([], rest.iter().flat_map(|part| &part.plain).chain(&binders)).contains(variable) {
            binders.push(half.iter().find_map(|part| binder(site, part.atom()?, Term::Var(*variable)))?);
        }
    }
    Some(binders)
}

fn binder(site: &Site, atom: &Atom, variable: Term) -> Option<NewLiteral> {
    let position = atom.arguments.iter().position(|argument| *argument == variable)?;
    Some(match domain(site.survey, atom.predicate, position).into_iter().next()? {
        Domain::Of(predicate) => NewLiteral::Atom(Sign::Positive, Atom::new(&predicate.name, [variable])),
        Domain::Between(low, high) => NewLiteral::Interval([variable, low, high]),
    })
}
