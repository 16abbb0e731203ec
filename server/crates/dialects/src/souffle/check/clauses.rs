//! The faults of one clause that have nothing to do with types.

use filtering::Symbol;

use super::{
    Checked, Claim, DEPRECATED_SYNTAX, Fault, INVALID_RULE, REPEATED_SINGLETON, Subject, full_name,
    has_qualifier,
};
use crate::Span;
use crate::souffle::lower::effects::is_generator;
use crate::souffle::lower::grounding::{self, any_part};
use crate::souffle::parse::syntax::{Aggregate, LiteralKind, Term, TermKind};

pub fn check(subject: Subject, checked: &mut Checked) {
    let Subject { clause, text, .. } = subject;
    let (mut counters, mut has_singleton) = (Vec::new(), false);
    clause.walk_terms(&mut |term| match &term.kind {
        TermKind::Builtin("autoinc" | "recursive_iteration_cnt") => counters.push(term),
        TermKind::Variable(name) => has_singleton |= name.starts_with('_'),
        TermKind::String(string) => escapes(string, &term.bare, checked),
        TermKind::Aggregate(aggregate) => aggregate_form(aggregate, &term.bare, text, checked),
        _ => {}
    });
    counters.into_iter().for_each(|term| counter(subject, term, checked));
    if has_singleton {
        singletons(subject, checked);
    }
    if clause.is_subsumption {
        subsumption(subject, checked);
    }
}

fn refuse(checked: &mut Checked, span: &Span, message: impl Into<String>) {
    checked.report(Fault::new(&INVALID_RULE, span.clone(), message));
}

fn escapes(string: &str, span: &Span, checked: &mut Checked) {
    let mut characters = string.chars();
    while characters.any(|character| character == '\\') {
        if let Some(escaped) = characters.next().filter(|escaped| !"\"'\\abfnrtv\r\n".contains(*escaped)) {
            let message = format!("Soufflé has no escape `\\{escaped}`; a backslash is written `\\\\`");
            return refuse(checked, span, message);
        }
    }
}

fn aggregate_form(aggregate: &Aggregate, span: &Span, text: &str, checked: &mut Checked) {
    let cases = grounding::without_subsumed(grounding::cases(&aggregate.body).unwrap_or_default(), text);
    match (aggregate.function, &aggregate.target) {
        _ if cases.len() > 1 => refuse(
            checked,
            span,
            "Soufflé allows no disjunction in an aggregate; put the cases into a relation of their own",
        ),
        ("count", Some(target)) => {
            refuse(checked, &target.span, "`count` takes no term: write `count : { … }`")
        }
        (function @ ("max" | "mean" | "min" | "sum"), None) => {
            refuse(checked, span, format!("`{function}` needs a term: write `{function} x : {{ … }}`"))
        }
        _ => {}
    }
}

fn counter(Subject { clause, cases, site, text }: Subject, term: &Term, checked: &mut Checked) {
    let written = &text[term.bare.clone()];
    if written == "$" {
        let fault = Fault::new(&DEPRECATED_SYNTAX, term.bare.clone(), "`$` is deprecated; write `autoinc()`");
        checked.report(Fault { replacement: Some("autoinc()"), ..fault });
    }
    if clause.body.is_empty() && !clause.heads[0].arguments.iter().any(|term| any_part(term, is_generator)) {
        refuse(checked, &term.bare, format!("a fact holds only constants, and `{written}` is none"));
    }
    if !matches!(term.kind, TermKind::Builtin("autoinc")) {
        return;
    }
    for head in &clause.heads {
        let is_in_head = head.span.contains(&term.span.start);
        let with_counter = cases
            .iter()
            .filter(|case| is_in_head || case.iter().any(|literal| literal.span.contains(&term.span.start)));
        let reads = with_counter.flatten().filter_map(|literal| match &literal.kind {
            LiteralKind::Atom { atom, holds: true } => Some(full_name(site, &atom.name)),
            _ => None,
        });
        let claim = Claim::Counts { head: full_name(site, &head.name), reads: reads.collect() };
        checked.claims.push((claim, term.bare.clone()));
    }
}

/// A name that starts with `_` says that the variable is used once.
fn singletons(Subject { clause, cases, .. }: Subject, checked: &mut Checked) {
    for case in cases {
        let mut seen: Vec<Symbol> = Vec::new();
        let mut visit = |term: &Term| match term.variable().filter(|name| name.starts_with('_')) {
            Some(name) if seen.contains(&name) => {
                let message = format!("`{name}` is named as if it were used once, but its uses are joined");
                checked.report(Fault::new(&REPEATED_SINGLETON, term.bare.clone(), message));
            }
            name => seen.extend(name),
        };
        clause.heads[0].arguments.iter().for_each(|term| term.walk(&mut visit));
        case.iter().for_each(|literal| literal.walk_terms(&mut visit));
    }
}

fn subsumption(Subject { clause, site, .. }: Subject, checked: &mut Checked) {
    let [dominated, dominating] = &clause.heads[..] else { return };
    let (name, full) = (&dominated.name, full_name(site, &dominated.name));
    let has = |qualifier: &&str| has_qualifier(site, name, qualifier);
    let representation = ["brie", "btree", "eqrel"].into_iter().find(has).filter(|_| !has(&"btree_delete"));
    let message = match representation {
        _ if full != full_name(site, &dominating.name) => format!(
            "a subsumption compares facts of one relation, and these are `{}` and `{}`",
            name.text, dominating.name.text
        ),
        _ if dominated.arguments.is_empty() => {
            format!("`{}` has no arguments, so it cannot have a subsumption", name.text)
        }
        Some(other) => {
            format!("a subsumption needs `btree_delete`, and `{}` is declared `{other}`", name.text)
        }
        None => return,
    };
    checked.report(Fault::new(&INVALID_RULE, name.span.clone(), message).about(full));
}
