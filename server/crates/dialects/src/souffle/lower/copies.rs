//! Soufflé replaces a relation whose one rule copies another by that other. It takes `p([a, b]) :- q([a, b]).`
//! for a copy too, and so lets `nil` into `p`. An edit must neither make nor unmake such a rule.

use super::grounding::{Variables, mentions};
use crate::souffle::parse::syntax::{Clause, Literal, LiteralKind, Term, TermKind};

/// How near a rule is to such a copy.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum RecordCopy {
    Never,
    WithFewerLiterals,
    WithFewerArguments,
    Already,
}

impl RecordCopy {
    pub fn of(clause: &Clause) -> Self {
        let [body] = &clause.body[..] else { return Self::Never };
        if !passes_record_on(clause, body) {
            return Self::Never;
        }
        let others: Vec<&Literal> = body.iter().filter(|literal| matched(literal).is_none()).collect();
        let [Literal { kind: LiteralKind::Atom { atom, holds: true }, .. }] = others[..] else {
            return Self::WithFewerLiterals;
        };
        match clause.heads.iter().any(|head| head.arguments.len() == atom.arguments.len()) {
            true => Self::Already,
            false => Self::WithFewerArguments,
        }
    }
}

/// Whether a head holds a record that the body takes apart.
fn passes_record_on(clause: &Clause, body: &[Literal]) -> bool {
    let arguments = || clause.heads.iter().flat_map(|head| &head.arguments);
    let mut patterns = body.iter().flat_map(Literal::terms).filter(|term| is_open(term)).peekable();
    if patterns.peek().is_none() {
        return false;
    }
    let in_heads: Variables = arguments().flat_map(Term::variables).collect();
    let is_in_head =
        |pattern: &Term| arguments().any(|other| is_open(other) && other.variables() == pattern.variables());
    patterns.any(is_in_head) || body.iter().filter_map(matched).any(|name| mentions(name, &in_heads))
}

/// The `r` of `r = [a, _]`.
fn matched(literal: &Literal) -> Option<&Term> {
    let LiteralKind::Comparison { operator: "=", sides: [left, right] } = &literal.kind else { return None };
    let mut sides = [(left, right), (right, left)].into_iter();
    sides.find(|(name, pattern)| name.variable().is_some() && is_open(pattern)).map(|(name, _)| name)
}

/// A pattern that only `nil` can fail.
fn is_open(term: &Term) -> bool {
    let is_free =
        |field: &Term| matches!(field.kind, TermKind::Variable(_) | TermKind::Wildcard) || is_open(field);
    matches!(term.kind, TermKind::Record) && term.arguments.iter().all(is_free)
}
