//! Atoms and equations that can never hold, because no rule or fact gives an argument that value.

use dialects::form::{Atom, Kind, Literal, Sign, Statement};
use dialects::{Edit, RuleText, Span};
use filtering::{Comparison, Term, Test};

use super::mismatch::{Mismatch, arity, describe, show, word};
use super::scopes::{self, Scope};
use super::site::{Reviewer, Site};
use super::{constants, lower_case};
use crate::features::diagnostics::values::{Column, Origin, Value};
use crate::lints::checks::IMPOSSIBLE_ATOM;
use crate::lints::{Lint, name_of};

/// A literal with a value that cannot occur.
struct Fault<'a> {
    literal: &'a Literal,
    /// What has other values: "argument 2 of `kind/2`", or a variable.
    subject: String,
    mismatch: Mismatch,
    /// The atom, and the index of its argument if the value is all of that.
    argument: Option<(&'a Atom, usize)>,
    /// The literal is negated, so it always holds.
    is_negated: bool,
    /// The rule applies only if the literal holds.
    is_required: bool,
}

/// Checks the rule with this index in the piece.
pub(super) fn check(reviewer: &mut Reviewer, site: &Site, index: usize) {
    let text = &site.piece.rules[index];
    let Some((first, others)) = text.statements().split_first() else { return };
    let mut faults = faults_in(reviewer, site, text, first);
    // A text that stands for several rules is at fault only if all of them are.
    for other in others {
        let theirs = if faults.is_empty() { break } else { faults_in(reviewer, site, text, other) };
        faults.retain(|fault| theirs.iter().any(|it| it.literal.range == fault.literal.range));
    }
    let mut lints = Vec::new();
    let mismatches: Vec<&Mismatch> = faults.iter().map(|fault| &fault.mismatch).collect();
    let variables = lower_case::variables(reviewer, site, text, &mismatches);
    let is_variable =
        |fault: &&Fault| matches!(fault.mismatch.written, Value::Constant(name) if variables.contains(&name));
    if let Some(fault) = faults.iter().filter(is_variable).min_by_key(|fault| !fault.is_required) {
        let lint =
            lower_case::lint(reviewer, site, text, fault.literal.range.span(), &variables, fault.is_negated);
        lints.push((lint, fault.is_required));
    }
    faults.dedup_by_key(|fault| (fault.literal.range, is_variable(&&*fault)));
    for fault in faults.iter().filter(|fault| !is_variable(fault)) {
        lints.extend(judge(reviewer, site, fault).map(|lint| (lint, fault.is_required)));
    }
    if let ([], []) = (&lints[..], others) {
        let lint = lower_case::in_inputs(reviewer, site, text).map(|lint| (lint, false));
        lints.extend(lint.or_else(|| check_joins(reviewer, site, text, first).map(|lint| (lint, true))));
    }
    for (lint, is_required) in lints {
        let clause = site.clause(reviewer.model, index);
        reviewer.review.slips.push(clause);
        if is_required && lint.check == Some(&IMPOSSIBLE_ATOM) {
            reviewer.dead.push((clause, reviewer.review.found.len()));
        }
        reviewer.report(site, lint);
    }
}

fn faults_in<'a>(
    reviewer: &mut Reviewer,
    site: &Site,
    text: &RuleText,
    statement: &'a Statement,
) -> Vec<Fault<'a>> {
    let mut faults = Vec::new();
    scopes::walk(statement, &mut |literal, scope| match &literal.kind {
        Kind::Atom(sign, atom) => faults.extend(in_atom(reviewer, site, (literal, *sign, atom), scope)),
        Kind::Comparison(_) => faults.extend(in_comparison(reviewer, site, text, literal, scope)),
        _ => {}
    });
    faults
}

fn in_atom<'a>(
    reviewer: &mut Reviewer,
    site: &Site,
    (literal, sign, atom): (&'a Literal, Sign, &'a Atom),
    scope: &Scope,
) -> Vec<Fault<'a>> {
    let (model, mut faults) = (reviewer.model, Vec::new());
    let Some(call) = atom.text.as_ref().filter(|_| sign != Sign::Unclear) else { return faults };
    Column::walk(&atom.meaning, &mut |column, term| {
        let Some(written) = constants::value_as_it_stands(reviewer, site, term) else { return false };
        let (values, within) = (reviewer.domains.of_column(column), call.arguments[column.position].span());
        let Some(mismatch) = Mismatch::new(model, site, written, within, values) else {
            return !values.is_any;
        };
        let whole = format!("argument {} of `{}`", column.position + 1, model.label(column.predicate));
        let subject = column.path.iter().fold(whole, |outer, (constructor, index)| {
            format!("argument {} of {} in {outer}", index + 1, show(model, *constructor))
        });
        let (argument, is_negated) =
            (column.path.is_empty().then_some((atom, column.position)), sign == Sign::Negated);
        faults.push(Fault {
            literal,
            subject,
            mismatch,
            argument,
            is_negated,
            is_required: !is_negated && scope.len() == 1,
        });
        false
    });
    faults
}

fn in_comparison<'a>(
    reviewer: &mut Reviewer,
    site: &Site,
    text: &RuleText,
    literal: &'a Literal,
    scope: &Scope,
) -> Option<Fault<'a>> {
    let Kind::Comparison(comparison) = &literal.kind else { return None };
    // The sides of these two tests are in order, and a variable comes first.
    let filtering::Literal::Test(Test::Compare(
        sign @ (Comparison::Equal | Comparison::NotEqual),
        [variable @ Term::Var(number), other],
    )) = &comparison.meaning
    else {
        return None;
    };
    let (written, name) = (Value::of(other)?, name_of(text, *number)?);
    let values = reviewer.domains.of_term(variable, &scopes::atoms(scope));
    let mismatch = Mismatch::new(reviewer.model, site, written, literal.range.span(), &values)?;
    let is_negated = *sign == Comparison::NotEqual;
    let is_required = !is_negated && scope.len() == 1;
    Some(Fault { literal, subject: format!("`{name}`"), mismatch, argument: None, is_negated, is_required })
}

/// `None` where the value is more likely meant for other data, or as a guard.
fn judge(reviewer: &mut Reviewer, site: &Site, fault: &Fault) -> Option<Lint> {
    let (model, Fault { mismatch, subject, .. }) = (reviewer.model, fault);
    let span = fault.literal.range.span();
    let verdict = if fault.is_negated { "always holds" } else { "can never hold" };
    let opening = format!("{} {verdict}: {subject}", site.quote(&span));
    let (written, meant) = (show(model, mismatch.written), mismatch.meant(model));
    if let Value::Constant(name) = mismatch.written
        && constants::could_be_set(reviewer, name)
        && meant.is_none()
    {
        let is_swapped = swap(reviewer, site, fault).is_some();
        if !is_swapped
            && (mismatch.values.has_only_integers() || crate::lints::is_parameter(&model.program, name))
        {
            return constants::report_unset(reviewer, name, mismatch.span.clone()?);
        }
    }
    if let Some(meant) = meant {
        let lint = Lint::of(
            &IMPOSSIBLE_ATOM,
            span,
            format!("{opening} is never {written}; did you mean {}?", show(model, meant)),
        );
        let spelled = word(model, meant);
        return Some(match mismatch.span.clone().filter(|_| arity(meant) == arity(mismatch.written)) {
            Some(name) => lint.with_fix(format!("Change to `{spelled}`"), [Edit::replace(name, spelled)]),
            None => lint,
        });
    }
    let swapped = swap(reviewer, site, fault);
    let is_likely = match mismatch.values.origin {
        _ if mismatch.is_of_another_kind() && swapped.is_some() => true,
        _ if fault.is_negated => false,
        Origin::Rules | Origin::OwnFacts => true,
        Origin::Instance => false,
    };
    let message = format!("{opening} is always {}", describe(model, &mismatch.values));
    is_likely.then(|| match swapped {
        Some((position, edits)) => {
            let message = format!("{message}; {written} fits argument {}", position + 1);
            Lint::of(&IMPOSSIBLE_ATOM, span, message).with_fix("Swap the arguments", edits)
        }
        None => Lint::of(&IMPOSSIBLE_ATOM, span, message),
    })
}

/// Another argument of the atom that can have the value, and the edits that swap the two.
fn swap(reviewer: &mut Reviewer, site: &Site, fault: &Fault) -> Option<(usize, [Edit; 2])> {
    let (atom, position) = fault.argument?;
    let spans: Vec<Span> = atom.text.as_ref()?.arguments.iter().map(|range| range.span()).collect();
    let fits = |other: &usize| {
        let column = Column { predicate: atom.meaning.predicate, position: *other, path: Default::default() };
        let values = reviewer.domains.of_column(&column);
        // Most numbers would fit somewhere.
        let is_telling = !fault.mismatch.written.is_integer() || fault.mismatch.is_of_another_kind();
        is_telling
            && !values.is_any
            && values.contains(fault.mismatch.written)
            && Value::of(&atom.meaning.arguments[*other])
                .is_none_or(|theirs| fault.mismatch.values.contains(theirs))
    };
    let other = (0..spans.len()).find(fits)?;
    let put = |at: usize, from: usize| Edit::replace(spans[at].clone(), &site.source[spans[from].clone()]);
    let (first, second) = (position.min(other), position.max(other));
    Some((other, [put(first, second), put(second, first)]))
}

/// A variable that one atom makes a number and another a name, as after swapping two arguments.
fn check_joins(reviewer: &mut Reviewer, site: &Site, text: &RuleText, statement: &Statement) -> Option<Lint> {
    let model = reviewer.model;
    let mut places: Vec<(u32, Column, &Literal)> = Vec::new();
    for literal in &statement.body.literals {
        let Kind::Atom(Sign::Positive, atom) = &literal.kind else { continue };
        // A declaration gives the arguments types, and so the engine tells.
        if reviewer.uses.counts.get(&atom.meaning.predicate).is_none_or(|counts| counts.declarations > 0) {
            return None;
        }
        for (position, term) in atom.meaning.arguments.iter().enumerate() {
            let Term::Var(variable) = term else { continue };
            let column = Column { predicate: atom.meaning.predicate, position, path: Default::default() };
            let Some((_, earlier, binder)) = places.iter().find(|(known, ..)| known == variable) else {
                places.push((*variable, column, literal));
                continue;
            };
            let mut kind = |column: &Column| {
                let values = reviewer.domains.of_column(column);
                (values.has_only_integers() || values.has_no_integer()).then(|| values.has_only_integers())
            };
            let Some(is_number) = kind(earlier).filter(|first| kind(&column) == Some(!first)) else {
                continue;
            };
            let [there, here] = if is_number { ["always", "never"] } else { ["never", "always"] };
            let message = format!(
                "{} can never hold: argument {} of `{}` is {here} a number, and `{}` from {} {there} is",
                site.quote(&literal.range.span()),
                position + 1,
                model.label(column.predicate),
                name_of(text, *variable)?,
                site.quote(&binder.range.span()),
            );
            return Some(Lint::of(&IMPOSSIBLE_ATOM, literal.range.span(), message));
        }
    }
    None
}
