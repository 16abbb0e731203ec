//! `M = #min { … }` over a set that may be empty. The rule then still applies, with `#sup` for `M`.

use dialects::form::{Atom, Element, Head, Kind, Sign, Statement};
use dialects::{Edit, RuleText};
use filtering::{Predicate, Term};

use super::mismatch::show;
use super::scopes;
use super::site::{Reviewer, Site};
use crate::Model;
use crate::features::diagnostics::undefined::depends_on;
use crate::features::diagnostics::values::{Column, Origin};
use crate::lints::checks::EMPTY_EXTREME;
use crate::lints::{Lint, Total, Tuples, name_of};

pub(super) fn check(
    reviewer: &mut Reviewer,
    site: &Site,
    text: &RuleText,
    statement: &Statement,
    tuples: &Tuples,
) {
    let (noun, limit) = match tuples.total {
        Total::Min => ("minimum", "#sup"),
        Total::Max => ("maximum", "#inf"),
        _ => return,
    };
    let Some(aggregate) = tuples.aggregate.filter(|aggregate| aggregate.is_equation) else { return };
    let (Term::Var(result), [element]) = (&aggregate.bounds[0].term, tuples.elements) else { return };
    let Some(name) = name_of(text, *result).filter(|_| is_passed_on(statement, *result)) else { return };
    let atoms: Vec<&Atom> = tuples.atoms(element).collect();
    let model = reviewer.model;
    if atoms.iter().any(|atom| has_witness(model, statement, atom.meaning.predicate))
        || is_handled(model, statement, limit)
    {
        return;
    }
    let globals = tuples.globals(statement);
    let outcome =
        format!("the {noun} of nothing is `{limit}`, and the rule still applies with that for `{name}`");
    let lint = match empty_group(reviewer, text, statement, &atoms, &globals) {
        Some(group) => {
            Lint::of(&EMPTY_EXTREME, tuples.span.clone(), format!("no tuple has {group}: {outcome}"))
        }
        None if may_be_empty(model, element, &atoms, &globals) => {
            Lint::of(&EMPTY_EXTREME, tuples.span.clone(), format!("this set may be empty: {outcome}"))
                .into_information()
        }
        None => return,
    };
    let test = format!("{name} != {limit}");
    reviewer.report(
        site,
        lint.with_fix(format!("Add `{test}`"), [Edit::insert(tuples.span.end, format!(", {test}"))]),
    );
}

/// Whether the result reaches the head, and no other literal of the body looks at it.
fn is_passed_on(statement: &Statement, result: u32) -> bool {
    let uses = statement.body.literals.iter().filter(|literal| literal.variables().contains(&result));
    uses.count() == 1 && statement.head.variables().contains(&result)
}

/// Whether the body holds an atom of the predicate, or of one that is made from it. The set then has a tuple.
fn has_witness(model: &Model, statement: &Statement, source: Predicate) -> bool {
    let mut reads = statement.body.positive_atoms().map(|atom| atom.meaning.predicate);
    reads.any(|read| read == source || depends_on(model, read, source))
}

/// Whether a rule that reads the head mentions the limit.
fn is_handled(model: &Model, statement: &Statement, limit: &str) -> bool {
    let Head::Derived(heads) = &statement.head else { return false };
    let heads = heads.iter().flat_map(|head| head.atoms());
    let mut readers = heads.flat_map(|head| model.analysis.demands_on(head.meaning.predicate));
    readers.any(|demand| model.rule(demand.clause).source.contains(limit))
}

/// A value of a global variable for which the facts in sight leave the set empty, as `` `S` = `bo` ``.
fn empty_group(
    reviewer: &mut Reviewer,
    text: &RuleText,
    statement: &Statement,
    atoms: &[&Atom],
    globals: &[u32],
) -> Option<String> {
    // With one atom of plain facts around it, each of that atom's values really occurs.
    let mut around =
        statement.body.literals.iter().filter(|literal| !matches!(literal.kind, Kind::Aggregate(_)));
    let (Some(Kind::Atom(Sign::Positive, domain)), None) = (around.next().map(|it| &it.kind), around.next())
    else {
        return None;
    };
    let is_plain = domain.meaning.arguments.iter().all(|term| matches!(term, Term::Var(_) | Term::Any));
    if !is_plain || reviewer.model.analysis.filter(domain.meaning.predicate).is_some() {
        return None;
    }
    let places = atoms
        .iter()
        .flat_map(|atom| atom.meaning.arguments.iter().enumerate().map(move |place| (atom, place)));
    for (atom, (position, term)) in places {
        let Some(variable) =
            term.matched().pop().filter(|it| *term == Term::Var(*it) && globals.contains(it))
        else {
            continue;
        };
        let groups = reviewer.domains.of_term(term, &scopes::atoms(&[&statement.body]));
        let filled = reviewer.domains.of_column(&Column {
            predicate: atom.meaning.predicate,
            position,
            path: Default::default(),
        });
        if filled.is_telling() && filled.origin.max(groups.origin) <= Origin::OwnFacts {
            let empty = groups.first_values().find(|group| !filled.contains(*group));
            if let Some(group) = empty {
                return Some(format!("{} for `{}`", show(reviewer.model, group), name_of(text, variable)?));
            }
        }
    }
    None
}

/// Whether the set is one group of an input, is cut down by a test, or is guessed without a lower bound.
fn may_be_empty(model: &Model, element: &Element, atoms: &[&Atom], globals: &[u32]) -> bool {
    let is_grouped = element.condition.variables().iter().any(|variable| globals.contains(variable));
    let is_input = |atom: &&Atom| model.analysis.filter(atom.meaning.predicate).is_none();
    let has_test = element.condition.literals.iter().any(|literal| match &literal.kind {
        Kind::Comparison(comparison) => !matches!(
            comparison.meaning,
            filtering::Literal::Test(filtering::Test::Compare(filtering::Comparison::Equal, _))
        ),
        Kind::Atom(sign, _) => *sign == Sign::Negated,
        _ => false,
    });
    has_test
        || (is_grouped && atoms.iter().any(is_input))
        || atoms.iter().any(|atom| is_free(model, atom.meaning.predicate))
}

/// Whether all rules for the predicate are choices without bounds, and no constraint reads it.
fn is_free(model: &Model, predicate: Predicate) -> bool {
    let is_choice = |clause: &usize| {
        let statement = model.rule(*clause).text.statements().first();
        statement.is_some_and(|it| matches!(&it.head, Head::Guessed(guess) if guess.bounds.is_empty()))
    };
    let clauses = model.analysis.clauses_for(predicate);
    let mut readers = model.analysis.demands_on(predicate);
    !clauses.is_empty()
        && clauses.iter().all(is_choice)
        && readers.all(|it| model.rule(it.clause).text.noun != "constraint")
}
