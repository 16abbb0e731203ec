//! A total is written where it is used, since assigning it grounds one rule for each value that it may have.
//!
//! `t(S) :- S = #sum { … }` goes into its readers, if each only [bounds](bounded) it or one [minimises](minimized)
//! it. That rule must be all that gives `t` atoms, and nothing else may see `t`. The same goes for a total that
//! one rule assigns and then only compares. What is added up must not depend on the rule that it stands in.

mod bounded;
mod minimized;

use dialects::form::{Element, Function, Head, Kind};
use dialects::{NewElement, NewFunction, NewLiteral, RuleEdit, put_in_order};
use filtering::{Atom, Term};

use super::Proposal;
use super::toolkit::{Import, Part, Site, Stake, bound_by, has_own_variables, plain_atom, plain_body};

/// A sum is taken to have this many possible values for each of its elements. A count has one.
const TOTALS_PER_ELEMENT: f64 = 8.0;

/// With fewer elements than this, there are few totals too.
const MIN_ELEMENTS: f64 = 4.0;

/// `value = #sum { elements }`.
struct Total<'a> {
    part: &'a Part<'a>,
    value: u32,
    function: NewFunction,
    elements: Vec<NewElement>,
}

/// The one rule for a predicate that holds a total.
struct Definition<'a> {
    site: &'a Site<'a>,
    total: Total<'a>,
    head: Atom,
    /// The argument that holds the total.
    position: usize,
    /// The literals beside the total.
    rest: Vec<NewLiteral>,
}

pub(super) fn law(site: &Site) -> Option<Proposal> {
    let total = site.parts.iter().filter(|_| site.is_grounded()).find_map(|part| total(site, part))?;
    if site.has_comments() || !pays(site, &total) {
        return None;
    }
    let waste = format!(
        "this rule is grounded once for each value that `{}` may have; a total that is used in place is grounded once",
        site.name(total.value)
    );
    let proposal = match bounded::in_place(site, &total) {
        Some(edits) => site.propose(&site.editor(), &edits, waste, "Compare the total in place"),
        None => into_readers(&definition(site, total)?, waste)?,
    };
    (!site.survey.is_grounding_observed()).then_some(proposal)
}

fn total<'a>(site: &Site, part: &'a Part<'a>) -> Option<Total<'a>> {
    let Kind::Aggregate(aggregate) = &part.literal.kind else { return None };
    let function = match aggregate.function {
        Function::Count => NewFunction::Count,
        Function::Sum => NewFunction::Sum,
        _ => return None,
    };
    let Term::Var(value) = aggregate.bounds.first().filter(|_| aggregate.is_equation)?.term else {
        return None;
    };
    let element = |element: &Element| {
        let tuple: Vec<Term> = element.tuple.iter().map(|argument| argument.term.clone()).collect();
        let is_written =
            !tuple.is_empty() && tuple.iter().flat_map(Term::variables).all(|it| site.name(it) != "_");
        Some(NewElement::new(tuple, plain_body(site.rule.text, &element.condition).filter(|_| is_written)?))
    };
    let is_assigned =
        site.name(value) != "_" && part.variables.iter().filter(|it| **it == value).count() == 1;
    let elements = aggregate.elements.iter().map(element).collect::<Option<_>>()?;
    (is_assigned && site.is_guessed(part) && !site.is_recursive(part)).then_some(Total {
        part,
        value,
        function,
        elements,
    })
}

fn pays(site: &Site, total: &Total) -> bool {
    let around = site.body(site.others(&[total.part]).filter(|part| !part.mentions(total.value)), &[]);
    let with = |element: &NewElement| site.cost(&[&around[..], &site.body([], &element.condition)].concat());
    let all: f64 = total.elements.iter().map(with).sum();
    let each = all / site.cost(&around).max(1.0);
    let totals = each * if total.function == NewFunction::Sum { TOTALS_PER_ELEMENT } else { 1.0 };
    each >= MIN_ELEMENTS && site.is_worth(all * totals / 2.0, Stake::InPlace)
}

fn definition<'a>(site: &'a Site<'a>, total: Total<'a>) -> Option<Definition<'a>> {
    let Head::Derived(heads) = &site.statement.head else { return None };
    let head = plain_atom(site.rule.text, heads.first()?)?;
    let position = head.arguments.iter().position(|term| *term == Term::Var(total.value))?;
    let rest: Vec<NewLiteral> =
        site.others(&[total.part]).map(|part| part.plain.clone()).collect::<Option<_>>()?;
    let (bound, mut outside) = (bound_by([], &rest), site.variables_outside(&[total.part]));
    outside.retain(|variable| site.name(*variable) != "_" && !bound.contains(variable));
    let is_private = outside == [total.value]
        && has_own_variables(&head)
        && site.survey.is_closed(head.predicate)
        && !site.model.status(head.predicate).unwrap_or_default().role().observed
        && !site.model.analysis.are_recursive(head.predicate, head.predicate)
        && site.model.analysis.clauses_for(head.predicate).len() == 1;
    is_private.then_some(Definition { site, total, head, position, rest })
}

/// Writes the total into each rule that reads it, and deletes its own.
fn into_readers(definition: &Definition, waste: String) -> Option<Proposal> {
    let site = definition.site;
    let clauses: Vec<usize> =
        site.model.analysis.demands_on(definition.head.predicate).map(|it| it.clause).collect();
    let mut proposal =
        site.propose(&site.editor(), &[RuleEdit::Delete], waste, "Write the total where it is used");
    for (index, clause) in clauses.iter().enumerate() {
        let rule = site.model.rule(*clause);
        let is_alone = rule.file == site.rule.file && !clauses[..index].contains(clause);
        let edits = match Site::new(site.survey, rule) {
            Some(reader) => bounded::in_reader(definition, &reader).filter(|_| !reader.has_comments()),
            None => minimized::in_reader(definition, rule).filter(|_| clauses.len() == 1),
        };
        proposal.edits.extend(edits.filter(|_| is_alone)?);
    }
    put_in_order(&mut proposal.edits);
    (!clauses.is_empty()).then_some(proposal)
}

impl Definition<'_> {
    /// Gives the definition's variables the terms of an atom that reads it, and returns the term for the total.
    fn call<'t>(&self, atom: &'t Atom, import: &Import) -> Option<&'t Term> {
        for (own, term) in self.head.arguments.iter().flat_map(Term::variables).zip(&*atom.arguments) {
            if own != self.total.value && *term != Term::Any {
                let is_simple =
                    matches!(term, Term::Var(_) | Term::Integer(_) | Term::Constant(_) | Term::Parameter(_));
                import.give(
                    own,
                    Some(term).filter(|term| is_simple && **term != atom.arguments[self.position])?,
                );
            }
        }
        Some(&atom.arguments[self.position])
    }

    fn elements(&self, import: &Import) -> Vec<NewElement> {
        let element = |NewElement { tuple, condition, .. }: &NewElement| {
            NewElement::new(tuple.iter().map(|term| import.term(term)).collect(), import.literals(condition))
        };
        self.total.elements.iter().map(element).collect()
    }
}
