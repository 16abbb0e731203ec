//! The uses of an `inline` relation that Soufflé cannot inline.

use super::{CANNOT_INLINE, Checked, Claim, Fault, Subject, full_name, has_qualifier};
use crate::Span;
use crate::souffle::lower::grounding::Variables;
use crate::souffle::parse::syntax::{Atom, Literal, LiteralKind, Term, TermKind};

pub fn check(subject: Subject, checked: &mut Checked) {
    let Subject { clause, cases, site, .. } = subject;
    let is_inline = |atom: &&Atom| has_qualifier(site, &atom.name, "inline");
    if !clause.atoms().iter().any(is_inline) {
        return;
    }
    for head in clause.heads.iter().filter(is_inline) {
        cases.iter().for_each(|case| definition(subject, head, case, checked));
    }
    for outer in cases.iter().flatten() {
        outer.walk(&mut |literal| {
            let LiteralKind::Atom { atom, holds } = &literal.kind else { return };
            if is_inline(&atom) {
                reading(subject, atom, *holds, !std::ptr::eq(literal, *outer), checked);
            }
        });
    }
}

fn refuse(subject: Subject, atom: &Atom, span: &Span, consequence: &str, checked: &mut Checked) {
    let message = format!("`{}` is inline, so {consequence}", atom.name.text);
    checked
        .report(Fault::new(&CANNOT_INLINE, span.clone(), message).about(full_name(subject.site, &atom.name)));
}

fn definition(subject: Subject, head: &Atom, case: &[&Literal], checked: &mut Checked) {
    let name = full_name(subject.site, &head.name);
    let mut terms: Vec<&Term> = Vec::new();
    head.arguments.iter().for_each(|term| term.walk(&mut |part| terms.push(part)));
    let known: Variables = terms.iter().filter_map(|term| term.variable()).collect();
    case.iter().for_each(|literal| literal.walk_terms(&mut |part| terms.push(part)));
    for counter in terms.iter().filter(|term| is_counter(term)) {
        refuse(subject, head, &counter.bare, "its rules cannot use `autoinc()`", checked);
    }
    // Soufflé may put a record in the place of a variable that names it.
    let has_record = terms.iter().any(|term| matches!(term.kind, TermKind::Record));
    let new =
        terms.iter().find_map(|term| Some((term.variable().filter(|it| !known.contains(it))?, &term.bare)));
    if let Some((variable, span)) = new.filter(|_| !has_record) {
        checked.claims.push((Claim::InlineIntroduces { head: name, variable }, span.clone()));
    }
    for literal in case {
        if let LiteralKind::Atom { atom, .. } = &literal.kind
            && has_qualifier(subject.site, &atom.name, "inline")
        {
            let claim = Claim::InlineReads { head: name, read: full_name(subject.site, &atom.name) };
            checked.claims.push((claim, atom.name.span.clone()));
        }
    }
}

fn reading(subject: Subject, atom: &Atom, holds: bool, is_aggregated: bool, checked: &mut Checked) {
    if is_aggregated {
        return refuse(subject, atom, &atom.name.span, "it cannot stand in an aggregate", checked);
    }
    let mut pending: Vec<&Term> = atom.arguments.iter().collect();
    while let Some(term) = pending.pop() {
        if is_counter(term) {
            refuse(subject, atom, &term.bare, "its arguments cannot use `autoinc()`", checked);
        } else if !holds && matches!(term.kind, TermKind::Wildcard) {
            refuse(subject, atom, &term.bare, "it cannot be negated with a `_`", checked);
        }
        pending.extend(&term.arguments);
    }
    if !holds {
        checked
            .claims
            .push((Claim::NegatesInline(full_name(subject.site, &atom.name)), atom.name.span.clone()));
    }
}

fn is_counter(term: &Term) -> bool {
    matches!(term.kind, TermKind::Builtin("autoinc"))
}
