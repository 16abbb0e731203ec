//! Finds a settled set that holds all values of one argument of a predicate.

use dialects::NewLiteral;
use dialects::form::{Head, Sign};
use filtering::{Predicate, Term};

use super::{Survey, exact_statement, parts, plain_atom};

/// An argument is followed down through this many predicates.
const MAX_DEPTH: usize = 3;

/// A predicate with more rules than this is not examined.
const MAX_RULES: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::laws) enum Domain {
    /// The values of a settled predicate with one argument.
    Of(Predicate),
    /// The integers between two terms without variables.
    Between(Term, Term),
}

pub(in crate::laws) fn domain(survey: &Survey, predicate: Predicate, position: usize) -> Vec<Domain> {
    domains(survey, predicate, position, MAX_DEPTH).unwrap_or_default()
}

/// Those that every rule for the predicate keeps to.
fn domains(survey: &Survey, predicate: Predicate, position: usize, depth: usize) -> Option<Vec<Domain>> {
    if predicate.arity == 1 && survey.is_settled(predicate) {
        return Some(vec![Domain::Of(predicate)]);
    }
    let clauses = survey.model.analysis.clauses_for(predicate);
    if depth == 0 || clauses.len() > MAX_RULES || !survey.is_closed(predicate) {
        return None;
    }
    let mut shared: Option<Vec<Domain>> = None;
    for rule in clauses.into_iter().map(|clause| survey.model.rule(clause)) {
        let statement = exact_statement(&rule)?;
        let derived = if let Head::Derived(atoms) = &statement.head { &atoms[..] } else { &[] };
        let guessed = statement.head.elements().iter();
        let guessed =
            guessed.filter_map(|element| Some((element.literal.as_ref()?, Some(&element.condition))));
        for (head, condition) in derived.iter().map(|head| (head, None)).chain(guessed) {
            if head.atoms().all(|atom| atom.meaning.predicate != predicate) {
                continue;
            }
            let value = plain_atom(rule.text, head)?.arguments[position].clone();
            let known =
                [&statement.body].into_iter().chain(condition).flat_map(|body| parts(rule.text, body));
            let own = known.filter_map(|part| part.plain).flat_map(|literal| match literal {
                NewLiteral::Atom(Sign::Positive, atom) => (0..atom.arguments.len())
                    .filter(|at| atom.arguments[*at] == value && value != Term::Any)
                    .flat_map(|at| domains(survey, atom.predicate, at, depth - 1).unwrap_or_default())
                    .collect(),
                NewLiteral::Interval([own, low, high])
                    if own == value && !low.has_variables() && !high.has_variables() =>
                {
                    vec![Domain::Between(low, high)]
                }
                _ => Vec::new(),
            });
            let own: Vec<Domain> = own.collect();
            shared.get_or_insert_with(|| own.clone()).retain(|domain| own.contains(domain));
        }
    }
    shared
}
