//! What a constraint forbids is not derived. It is static filtering's mirror: what cannot be true, beside what
//! is not needed.
//!
//! A [ban](ban) is a constraint with one guessed atom, such as `:- p(X), bad(X)`. It stays as it is, so in every
//! answer set the banned atoms are false. They can then be left out of [a choice](choice), and out of what
//! [a rule](rule) derives or reads. No cost may depend on them, since its priority could vanish with them.

mod ban;
mod choice;
mod rule;

use dialects::NewLiteral;
use dialects::form::{Head, Sign};
use filtering::{Atom, Literal, Predicate, Term};

pub(crate) use self::ban::bans;
use super::Proposal;
use super::toolkit::{Site, skeleton, substitution};

/// At least this share of the atoms must be banned.
const MIN_SHARE: f64 = 0.15;

const TITLE: &str = "Leave out what the constraint forbids";

pub(super) fn law(site: &Site) -> Option<Proposal> {
    let proposal = match &site.statement.head {
        _ if !site.is_grounded() => None,
        Head::Guessed(guess) => choice::propose(site, guess),
        Head::Derived(heads) if heads.len() == 1 => rule::propose(site, &heads[0]),
        _ => None,
    };
    proposal.filter(|_| !site.feeds_costs())
}

/// The literal that holds just where the condition does not, if there is one.
///
/// An operation without a value makes both fail, so each must be one that `is_defined`.
fn complement(
    site: &Site,
    condition: &[NewLiteral],
    is_defined: &dyn Fn(&Term) -> bool,
) -> Option<NewLiteral> {
    let [literal] = condition else { return None };
    let variables = literal.variables();
    let is_own = |variable: &u32| *variable as usize >= site.rule.text.variables.len();
    let is_sure = |terms: &[Term]| terms.iter().all(|term| operations(term).into_iter().all(is_defined));
    let is_single = |variable: &u32| variables.iter().filter(|other| *other == variable).count() == 1;
    // A grounder does not project a classically negated atom, so `_` in it is unsafe under a negation.
    let is_unsafe = |atom: &Atom| {
        atom.predicate.name != site.word(atom.predicate)
            && atom.arguments.iter().any(|term| term.any(&mut |part| *part == Term::Any))
    };
    match literal.map(&substitution(|variable| is_own(&variable).then_some(Term::Any))) {
        NewLiteral::Atom(Sign::Positive, atom) if is_unsafe(&atom) => None,
        NewLiteral::Atom(sign, atom)
            if is_sure(&atom.arguments) && variables.iter().filter(|it| is_own(it)).all(is_single) =>
        {
            Some(NewLiteral::Atom(if sign == Sign::Positive { Sign::Negated } else { Sign::Positive }, atom))
        }
        NewLiteral::Test(test) if is_sure(test.terms()) && !variables.iter().any(is_own) => {
            test.complement().map(NewLiteral::Test)
        }
        _ => None,
    }
}

/// The outermost operations in a term.
fn operations(term: &Term) -> Vec<&Term> {
    match term {
        Term::Apply(..) => vec![term],
        _ => term.children().iter().flat_map(operations).collect(),
    }
}

/// Whether the operation is part of one of these terms.
fn is_among<'a>(operation: &Term, terms: impl IntoIterator<Item = &'a Term>) -> bool {
    terms.into_iter().any(|term| term.any(&mut |part| part == operation))
}

/// Whether the literals look as if they had all of the condition.
fn resembles(literals: &[NewLiteral], condition: &[NewLiteral]) -> bool {
    let skeletons: Vec<NewLiteral> = literals.iter().map(skeleton).collect();
    condition.iter().all(|literal| skeletons.contains(&skeleton(literal)))
}

/// The share of the body's instances that meet the condition.
fn share(site: &Site, body: &[Literal], condition: &[NewLiteral]) -> f64 {
    let banned = [body, &site.body([], condition)].concat();
    (site.cost(&banned) / site.cost(body).max(1.0)).min(1.0)
}

/// The cost of all rules that read the predicate.
fn cost_of_readers(site: &Site, predicate: Predicate) -> f64 {
    let mut clauses: Vec<usize> =
        site.model.analysis.demands_on(predicate).map(|demand| demand.clause).collect();
    clauses.dedup();
    clauses.into_iter().map(|clause| site.survey.cost_of_clause(clause)).sum()
}

fn waste(site: &Site, ban: &ban::Ban) -> String {
    let line = site.model.lines(ban.rule.file).line(ban.rule.span().start) + 1;
    let file = site.model.path(ban.rule.file).file_name().filter(|_| ban.rule.file != site.rule.file);
    let place = file.map(|name| format!(" of {}", name.display())).unwrap_or_default();
    let predicate = site.model.label(ban.pattern.predicate);
    format!(
        "this rule grounds atoms of {predicate} that the constraint on line {line}{place} forbids, and all that follows from them"
    )
}
