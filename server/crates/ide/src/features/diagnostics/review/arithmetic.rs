//! Arithmetic on what is no number, and tuples that an aggregate leaves out. The engine drops both and goes on.

use dialects::form::{Argument, Body, Element, Head, Kind, Literal, Statement};
use dialects::{Edit, RuleText, Span};
use filtering::Term;

use super::constants::{could_be_set, report_unset};
use super::mismatch::{describe, show};
use super::scopes::{self, Scope};
use super::site::{Reviewer, Site};
use crate::features::diagnostics::values::Value;
use crate::lints::checks::{IGNORED_TUPLE, UNDEFINED_OPERATION};
use crate::lints::{Lint, Total, Tuples, name_of};

const MODIFIERS: [&str; 6] = ["level", "sign", "factor", "init", "true", "false"];

pub(super) fn check(reviewer: &mut Reviewer, site: &Site, text: &RuleText, statement: &Statement) {
    let mut found = None;
    let mut visit = |literal: &Literal, scope: &Scope| {
        if found.is_none() {
            found =
                in_literal(reviewer, Some(text), literal, scope).map(|cause| (literal.range.span(), cause));
        }
    };
    scopes::walk(statement, &mut visit);
    match &statement.head {
        Head::Derived(heads) => heads.iter().for_each(|head| visit(head, &[&statement.body])),
        Head::Guessed(guess) => {
            for element in &guess.elements {
                element.literal.iter().for_each(|head| visit(head, &[&statement.body, &element.condition]));
            }
        }
        _ => {}
    }
    if let Some((span, cause)) = found {
        report_undefined(reviewer, site, span, &cause);
    }
    if let ("#heuristic", [element]) = (text.noun, statement.head.elements()) {
        check_heuristic(reviewer, site, element);
    }
}

pub(super) fn check_facts(reviewer: &mut Reviewer, site: &Site) {
    for (fact, span) in &site.piece.facts {
        let cause = fact.arguments.iter().find_map(|term| in_term(reviewer, None, term, &[]));
        let cause = cause.or_else(|| in_interval(reviewer, site, span));
        cause.iter().for_each(|cause| report_undefined(reviewer, site, span.clone(), cause));
    }
}

fn report_undefined(reviewer: &mut Reviewer, site: &Site, span: Span, cause: &str) {
    let message = format!("{} has no value, so the engine drops it: {cause}", site.quote(&span));
    reviewer.report(site, Lint::of(&UNDEFINED_OPERATION, span, message));
}

/// A fact keeps nothing of its intervals, so their bounds are read from its text.
fn in_interval(reviewer: &Reviewer, site: &Site, fact: &Span) -> Option<String> {
    let text = Some(&site.source[fact.clone()]).filter(|text| text.contains("..") && text.contains('"'))?;
    let tokens: Vec<_> = reviewer.model.dialect().lexicon.scan(text, 0).collect();
    let pair = tokens.windows(2).filter(|pair| pair.iter().any(|token| token.text == ".."));
    let bound = pair.flatten().find(|token| token.kind == dialects::TokenKind::String)?;
    Some(format!("`{}` is no number", bound.text))
}

fn in_literal(
    reviewer: &mut Reviewer,
    text: Option<&RuleText>,
    literal: &Literal,
    scope: &Scope,
) -> Option<String> {
    match &literal.kind {
        Kind::Atom(_, atom) => {
            atom.meaning.arguments.iter().find_map(|term| in_term(reviewer, text, term, scope))
        }
        Kind::Comparison(comparison) => {
            let mut cause = None;
            comparison.meaning.walk_terms(&mut |term| {
                cause = cause.take().or_else(|| in_term(reviewer, text, term, scope))
            });
            cause
        }
        _ => None,
    }
}

/// Why the term has no value, if it surely has none.
fn in_term(reviewer: &mut Reviewer, text: Option<&RuleText>, term: &Term, scope: &Scope) -> Option<String> {
    if let Term::Apply(operator, operands) = term {
        let is_clingo = reviewer.model.program.notation.names_may_be_integers();
        let own = match (operator.name.as_str(), &operands[..]) {
            ("/" | "\\", [_, Term::Integer(0)]) => Some("it divides by zero".to_owned()),
            // A minus before a name or a function term is classical negation.
            ("-", [Term::Constant(name)]) if name.starts_with('"') => Some(format!("`{name}` is no number")),
            ("+" | "-" | "*" | "/" | "\\" | "**", [_, _]) => {
                operands.iter().find_map(|it| no_number(reviewer, text, it, scope))
            }
            ("abs" | "~" | "&" | "?" | "^", _) if is_clingo => {
                operands.iter().find_map(|it| no_number(reviewer, text, it, scope))
            }
            _ => None,
        };
        if own.is_some() {
            return own;
        }
    }
    term.children().iter().find_map(|child| in_term(reviewer, text, child, scope))
}

/// Says that the term is never a number, if that is known.
fn no_number(reviewer: &mut Reviewer, text: Option<&RuleText>, term: &Term, scope: &Scope) -> Option<String> {
    let model = reviewer.model;
    if let Term::Var(variable) = term {
        let name = name_of(text?, *variable)?;
        let values = reviewer.domains.of_term(term, &scopes::atoms(scope));
        return values.has_no_integer().then(|| format!("`{name}` is always {}", describe(model, &values)));
    }
    let is_settable = |value: &Value| matches!(value, Value::Constant(name) if could_be_set(reviewer, *name));
    let value = Value::of(term).filter(|value| !value.is_integer() && !is_settable(value))?;
    Some(format!("{} is no number", show(model, value)))
}

pub(super) fn check_tuples(
    reviewer: &mut Reviewer,
    site: &Site,
    text: &RuleText,
    statement: &Statement,
    tuples: &Tuples,
) {
    for element in tuples.elements {
        let scope = [&statement.body, &element.condition];
        let undefined =
            element.tuple.iter().find_map(|it| Some((it, in_term(reviewer, Some(text), &it.term, &scope)?)));
        if let Some((term, cause)) = undefined {
            report_undefined(reviewer, site, term.range.span(), &cause);
        } else if let Some(lint) = ignored(reviewer, site, text, (tuples, element), &scope) {
            reviewer.report(site, lint);
        }
    }
}

fn ignored(
    reviewer: &mut Reviewer,
    site: &Site,
    text: &RuleText,
    (tuples, element): (&Tuples, &Element),
    scope: &[&Body],
) -> Option<Lint> {
    let lint =
        |span: Span, cause: &str| Lint::of(&IGNORED_TUPLE, span, format!("this tuple is ignored: {cause}"));
    let Some(weight) = element.tuple.first() else {
        return (tuples.total != Total::Count)
            .then(|| lint(element.range.span(), "it has no term to give its weight"));
    };
    if !tuples.adds() {
        return None;
    }
    if let (Total::PositiveSum, Term::Integer(..0)) = (tuples.total, &weight.term) {
        return Some(lint(weight.range.span(), "`#sum+` takes no negative weight"));
    }
    let numbers = if tuples.total == Total::Cost { &["weight", "priority"][..] } else { &["weight"] };
    for (term, role) in element.tuple.iter().zip(numbers) {
        if let Term::Constant(name) | Term::Parameter(name) = term.term
            && could_be_set(reviewer, name)
        {
            return report_unset(reviewer, name, term.range.span());
        }
        let Some(cause) = no_number(reviewer, Some(text), &term.term, scope) else { continue };
        let found = lint(term.range.span(), &format!("its {role} must be a number, and {cause}"));
        let atoms = scopes::atoms(scope);
        let is_number = |other: &&Argument| reviewer.domains.of_term(&other.term, &atoms).has_only_integers();
        let Some(other) = element.tuple[numbers.len()..].iter().find(is_number) else { return Some(found) };
        let put =
            |at: &Argument, from: &Argument| Edit::replace(at.range.span(), &site.source[from.range.span()]);
        let title = format!("Make {} the {role}", site.quote(&other.range.span()));
        return Some(found.with_fix(title, [put(term, other), put(other, term)]));
    }
    None
}

/// `#heuristic p. [1, modifier]`.
fn check_heuristic(reviewer: &mut Reviewer, site: &Site, element: &Element) {
    let Some(Argument { term: Term::Constant(name), range, .. }) = element.tuple.last() else { return };
    if !MODIFIERS.contains(&name.as_str()) {
        let message =
            format!("this heuristic is ignored: its modifier must be one of `{}`", MODIFIERS.join("`, `"));
        let lint = Lint::of(&IGNORED_TUPLE, range.span(), message);
        reviewer.report(
            site,
            Lint { problem: crate::lints::with_respelling(lint.problem, name, MODIFIERS), ..lint },
        );
    }
}
