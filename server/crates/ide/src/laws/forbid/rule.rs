//! `p(X) :- B` with the ban `:- p(X), bad(X)` is `p(X) :- B, not bad(X)` and `:- B, bad(X)`.
//!
//! An instance whose head is banned acts as a constraint, so it is written as one. That needs the head to have a
//! value wherever the new constraint fires. Where this is not sure, or where the new constraint would be a ban on
//! `p` in its turn, a recursive rule instead stops reading banned atoms, which are false anyway.

use dialects::form::{Kind, Literal, Sign};
use dialects::{Editor, NewElement, NewFunction, NewLiteral, NewRule, RuleEdit};
use filtering::{Atom, Comparison, Term, Test};

use super::ban::{Ban, bans};
use super::{MIN_SHARE, TITLE, complement, cost_of_readers, is_among, operations, resembles, share, waste};
use crate::laws::Proposal;
use crate::laws::toolkit::{Part, Site, Stake, is_arithmetic, plain_atom, plain_body, substitution};

/// A recursion that computes a banned argument is taken to lose this share, since it runs on past the ban.
const RUNAWAY_SHARE: f64 = 0.5;

pub(super) fn propose(site: &Site, head: &Literal) -> Option<Proposal> {
    let head = plain_atom(site.rule.text, head).filter(|head| !site.survey.is_settled(head.predicate))?;
    let bans = bans(site.model, head.predicate);
    bans.iter().filter(|ban| site.runs_with(&ban.rule)).find_map(|ban| narrow(site, &head, ban))
}

fn narrow(site: &Site, head: &Atom, ban: &Ban) -> Option<Proposal> {
    let known: Vec<NewLiteral> = site.parts.iter().filter_map(|part| part.plain.clone()).collect();
    let reads: Vec<&Atom> =
        site.parts.iter().filter_map(Part::atom).filter(|it| it.predicate == head.predicate).collect();
    let is_inherited = |read: &&Atom| ban.positions().all(|at| read.arguments[at] == head.arguments[at]);
    let editor = site.editor();
    let condition = ban.condition_for(head, &known, &editor).filter(|_| !reads.iter().any(is_inherited))?;

    let is_computed = |term: &Term| {
        !operations(term).is_empty() || term.variables().iter().any(|it| is_assigned(&known, *it))
    };
    let runs_on = site.parts.iter().any(|part| site.is_recursive(part))
        && ban.positions().any(|at| is_computed(&head.arguments[at]));
    let banned = if runs_on { RUNAWAY_SHARE } else { share(site, &site.body(&site.parts, &[]), &condition) };
    let all = site.cost(&[Atom::new(&head.predicate.name, (0..head.predicate.arity).map(Term::Var)).into()]);
    let own = site
        .rules(site.distinct(&site.body(&site.parts, &[]), head.arguments.iter().flat_map(Term::variables)));
    let readers = cost_of_readers(site, head.predicate) - site.survey.cost_of_clause(ban.rule.clause);
    let saving = banned * readers * if runs_on { 1.0 } else { (own / all.max(1.0)).min(1.0) };
    let stake = if runs_on { Stake::InPlace } else { Stake::Helper };
    if banned < MIN_SHARE || !site.is_worth(saving, stake) {
        return None;
    }

    let guessed: Vec<&Part> = site.parts.iter().filter(|part| site.is_guessed(part)).collect();
    let would_regress = matches!(guessed[..], [only] if site.is_recursive(only));
    let constraint = constraint(site, head, &condition).filter(|_| !would_regress);
    let (editor, edits) = match constraint {
        Some(constraint) => {
            let denial = denial(site, head, &condition, &known)?;
            (editor, vec![RuleEdit::Add(&site.statement.body, denial), RuleEdit::AppendRule(constraint)])
        }
        None => unread(site, reads.first().filter(|_| runs_on)?, ban, &known)?,
    };
    site.can_ground_otherwise().then(|| site.propose(&editor, &edits, waste(site, ban), TITLE))
}

fn is_assigned(literals: &[NewLiteral], variable: u32) -> bool {
    literals.iter().any(|literal| {
        matches!(literal, NewLiteral::Test(Test::Compare(Comparison::Equal, sides))
            if sides.contains(&Term::Var(variable)) && sides.iter().any(|side| !operations(side).is_empty()))
    })
}

/// Keeps a recursion from reading banned atoms.
fn unread<'a>(
    site: &Site<'a>,
    read: &Atom,
    ban: &Ban,
    known: &[NewLiteral],
) -> Option<(Editor<'a>, Vec<RuleEdit<'a>>)> {
    let editor = site.editor();
    let denial = denial(site, read, &ban.condition_for(read, known, &editor)?, known)?;
    Some((editor, vec![RuleEdit::Add(&site.statement.body, denial)]))
}

/// The literal that says that the atom is not banned. `None` if the rule seems to have it, or cannot take it.
fn denial(site: &Site, atom: &Atom, condition: &[NewLiteral], known: &[NewLiteral]) -> Option<NewLiteral> {
    if let Some(denial) = complement(site, condition, &|operation| is_among(operation, &*atom.arguments)) {
        let fits = !matches!(&denial, NewLiteral::Test(test) if !site.rule.text.clause.gate().can_add(test));
        return (fits && !resembles(known, std::slice::from_ref(&denial))).then_some(denial);
    }
    let aggregates = site.parts.iter().filter(|part| matches!(part.literal.kind, Kind::Aggregate(_)));
    let mut conditions = aggregates
        .flat_map(|part| part.literal.elements())
        .filter_map(|it| plain_body(site.rule.text, &it.condition));
    let element = NewElement::new(vec![Term::Integer(1)], condition.to_vec());
    let none = NewLiteral::Aggregate(
        NewFunction::Count,
        vec![element],
        Test::Compare(Comparison::Equal, [Term::Any, Term::Integer(0)]),
    );
    (!conditions.any(|own| resembles(&own, condition))).then_some(none)
}

/// The constraint for the instances whose head is banned.
fn constraint(site: &Site, head: &Atom, condition: &[NewLiteral]) -> Option<NewRule> {
    let literals = [plain_body(site.rule.text, &site.statement.body)?, condition.to_vec()].concat();
    let terms: Vec<&Term> = literals.iter().flat_map(terms_of).collect();
    let integers: Vec<Term> = literals.iter().flat_map(integers_in).collect();
    let is_defined =
        |operation: &Term| is_among(operation, terms.iter().copied()) || is_total(operation, &integers);
    if !head.arguments.iter().flat_map(operations).all(is_defined) {
        return None;
    }
    let variables: Vec<u32> = literals.iter().flat_map(NewLiteral::variables).collect();
    let is_single = |variable: u32| variables.iter().filter(|other| **other == variable).count() == 1;
    let tidied = |(index, literal): (usize, &NewLiteral)| match literal {
        NewLiteral::Atom(Sign::Positive, atom) if literal.variables().into_iter().any(is_single) => {
            let matched: Vec<u32> = atom.arguments.iter().flat_map(Term::matched).collect();
            literal.map(&substitution(|it| (is_single(it) && matched.contains(&it)).then_some(Term::Any)))
        }
        _ => {
            site.parts.get(index).filter(|_| !site.has_comments()).map_or_else(|| literal.clone(), Part::copy)
        }
    };
    Some(NewRule::new(None, literals.iter().enumerate().map(tidied).collect()))
}

fn terms_of(literal: &NewLiteral) -> &[Term] {
    match literal {
        NewLiteral::Atom(_, atom) => &atom.arguments,
        NewLiteral::Test(test) => test.terms(),
        NewLiteral::Interval(terms) => terms,
        _ => &[],
    }
}

/// The variables that are integers wherever the literal has an instance.
fn integers_in(literal: &NewLiteral) -> Vec<Term> {
    let mut integers =
        if let NewLiteral::Interval([value, ..]) = literal { vec![value.clone()] } else { Vec::new() };
    for term in terms_of(literal) {
        // With a parameter that is 0, a grounder reads `X+n` as `X`.
        let has_parameter = term.any(&mut |part| matches!(part, Term::Parameter(_)));
        term.walk(&mut |part| {
            integers.extend(part.children().iter().filter(|_| is_arithmetic(part) && !has_parameter).cloned())
        });
    }
    integers
}

/// Whether the term has a value, given that these are integers.
fn is_total(term: &Term, integers: &[Term]) -> bool {
    match term {
        Term::Integer(_) => true,
        Term::Apply(operator, operands) if matches!(operator.name.as_str(), "+" | "-" | "*" | "abs") => {
            operands.iter().all(|operand| is_total(operand, integers))
        }
        _ => integers.contains(term),
    }
}
