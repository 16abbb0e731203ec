//! `{ p(X) : d(X) }` with the ban `:- p(X), bad(X)` is `{ p(X) : d(X), not bad(X) }`.
//!
//! A false atom adds nothing to a choice's bounds. A condition that one literal cannot deny gets a helper, which
//! takes the values of its variables from the choice's own settled literals. Choices that would get the same
//! helper share it.

use dialects::form::{Aggregate, Element, Function, Head, Layout, Sign};
use dialects::{NewLiteral, NewRule, RuleEdit};
use filtering::{Atom, Predicate, Term};

use super::ban::{Ban, bans};
use super::{MIN_SHARE, TITLE, complement, cost_of_readers, is_among, resembles, share, waste};
use crate::laws::Proposal;
use crate::laws::toolkit::{
    Part, Renaming, Site, Stake, bound_by, exact_statement, parts, plain_atom, plain_body,
};

/// Of a predicate's rules, only this many are searched for a helper.
const MAX_CHOICES: usize = 16;

pub(super) fn propose(site: &Site, guess: &Aggregate) -> Option<Proposal> {
    let is_choice = matches!(guess.function, Function::Literals | Function::Count | Function::Sum);
    let mut elements =
        guess.elements.iter().filter(|element| is_choice && element.condition.layout != Layout::Fixed);
    elements.find_map(|element| {
        let atom = plain_atom(site.rule.text, element.literal.as_ref()?)?;
        let bans = bans(site.model, atom.predicate);
        bans.iter().filter(|ban| site.runs_with(&ban.rule)).find_map(|ban| narrow(site, element, &atom, ban))
    })
}

fn narrow(site: &Site, element: &Element, atom: &Atom, ban: &Ban) -> Option<Proposal> {
    let own = parts(site.rule.text, &element.condition);
    let context: Vec<&Part> = own.iter().chain(&site.parts).collect();
    let known: Vec<NewLiteral> = context.iter().filter_map(|part| part.plain.clone()).collect();
    let editor = site.editor();
    let condition = ban.condition_for(atom, &known, &editor)?;
    let denial = complement(site, &condition, &|operation| is_among(operation, &*atom.arguments));
    let is_done = match &denial {
        Some(denial) => resembles(&known, std::slice::from_ref(denial)),
        None => known.iter().any(|literal| is_helper_for(site, literal, &condition)),
    };

    let body = site.body(context.iter().copied(), &[]);
    let banned = share(site, &body, &condition);
    let saving = banned * (site.cost(&body) + cost_of_readers(site, atom.predicate));
    let stake = if denial.is_some() { Stake::InPlace } else { Stake::Helper };
    if is_done || banned < MIN_SHARE || !site.is_worth(saving, stake) || !site.can_ground_otherwise() {
        return None;
    }
    if let Some(denial) = denial {
        return Some(site.propose(
            &editor,
            &[RuleEdit::Add(&element.condition, denial)],
            waste(site, ban),
            TITLE,
        ));
    }

    let mentioned: Vec<u32> = condition.iter().flat_map(NewLiteral::variables).collect();
    let mut arguments: Vec<u32> = Vec::new();
    for variable in atom.arguments.iter().flat_map(Term::variables).filter(|it| mentioned.contains(it)) {
        arguments.extend((!arguments.contains(&variable)).then_some(variable));
    }
    let definition = [binders(site, &context, &condition)?, condition].concat();
    if let Some(helper) = known_helper(site, atom.predicate, &arguments, &definition) {
        let edits = [RuleEdit::Add(&element.condition, NewLiteral::Atom(Sign::Negated, helper))];
        return Some(site.propose(&editor, &edits, waste(site, ban), TITLE));
    }
    let word = site.word(atom.predicate);
    let purpose = format!("The choices of `{word}` that a constraint rules out.");
    let helper = site.helper(&editor, &format!("forbidden_{word}"), &arguments, &purpose)?;
    let edits = [
        RuleEdit::Declare(&helper),
        RuleEdit::AddRule(NewRule::new(Some(helper.atom.clone()), definition)),
        RuleEdit::Add(&element.condition, NewLiteral::Atom(Sign::Negated, helper.atom.clone())),
    ];
    Some(site.propose(&editor, &edits, waste(site, ban), TITLE))
}

/// An atom over the `arguments` whose predicate another choice of the same predicate denies, and which holds just
/// where the `definition` does.
fn known_helper(
    site: &Site,
    chosen: Predicate,
    arguments: &[u32],
    definition: &[NewLiteral],
) -> Option<Atom> {
    let (model, definition) = (site.model, definition.iter().collect::<Vec<_>>());
    let arguments: Vec<Term> = arguments.iter().copied().map(Term::Var).collect();
    let is_defined_so = |predicate: Predicate| {
        let [clause] = model.analysis.clauses_for(predicate)[..] else { return None };
        let rule = Some(model.rule(clause)).filter(|rule| site.runs_with(rule))?;
        let statement = exact_statement(&rule)?;
        let Head::Derived(heads) = &statement.head else { return None };
        let [head] = &heads[..] else { return None };
        let (head, body) = (plain_atom(rule.text, head)?, plain_body(rule.text, &statement.body)?);
        // The two rules number their variables apart, so none may keep its number.
        let is_total = |it: &Renaming| body.iter().flat_map(NewLiteral::variables).all(|own| it.lists(own));
        let start = Renaming::default().matching(&head.arguments, &arguments)?;
        start.between(&body.iter().collect::<Vec<_>>(), &definition, &is_total)
    };
    let choices = model.analysis.clauses_for(chosen).into_iter().take(MAX_CHOICES).map(|it| model.rule(it));
    let conditions = choices.filter_map(|rule| {
        let elements = exact_statement(&rule)?.head.elements().iter();
        Some(elements.flat_map(move |element| parts(rule.text, &element.condition)))
    });
    conditions.flatten().find_map(|part| match part.plain? {
        NewLiteral::Atom(Sign::Negated, Atom { predicate, .. })
            if is_defined_so(predicate).is_some() && site.survey.is_closed(predicate) =>
        {
            Some(Atom::new(&predicate.name, arguments.clone()))
        }
        _ => None,
    })
}

/// The fewest of the choice's settled literals with which the condition binds all its variables.
fn binders(site: &Site, context: &[&Part], condition: &[NewLiteral]) -> Option<Vec<NewLiteral>> {
    let mut kept: Vec<&NewLiteral> =
        context.iter().filter(|part| !site.is_guessed(part)).flat_map(|part| &part.plain).collect();
    let is_safe = |kept: &[&NewLiteral]| {
        let all = || kept.iter().copied().chain(condition);
        let bound = bound_by([], all());
        all().flat_map(NewLiteral::variables).all(|variable| bound.contains(&variable))
    };
    let bound = bound_by([], kept.iter().copied().chain(condition));
    kept.retain(|literal| literal.variables().iter().all(|variable| bound.contains(variable)));
    for index in (0..kept.len()).rev().chain((0..kept.len()).rev()) {
        let without: Vec<&NewLiteral> =
            kept.iter().enumerate().filter(|(at, _)| *at != index).map(|(_, it)| *it).collect();
        kept = if is_safe(&without) { without } else { kept };
    }
    is_safe(&kept).then(|| kept.into_iter().cloned().collect())
}

/// Whether the literal denies a predicate whose rule has the condition.
fn is_helper_for(site: &Site, literal: &NewLiteral, condition: &[NewLiteral]) -> bool {
    let NewLiteral::Atom(Sign::Negated, atom) = literal else { return false };
    let rules =
        site.model.analysis.clauses_for(atom.predicate).into_iter().map(|clause| site.model.rule(clause));
    let mut bodies = rules.filter_map(|rule| plain_body(rule.text, &exact_statement(&rule)?.body));
    bodies.any(|body| resembles(&body, condition))
}
