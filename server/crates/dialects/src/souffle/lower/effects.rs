//! What evaluating a clause does besides deriving facts.
//!
//! Soufflé evaluates a test as soon as its variables have values, in an order of its own. A division
//! in a body is therefore safe only by luck of that order, and any edit to the rule may end the luck.
//! So is one in the head of a recursive rule, which Soufflé evaluates to test that the fact is new.

use filtering::{Predicate, Symbol};

use super::grounding::{Sources, Variables, any_part, mentions};
use super::values;
use crate::souffle::declare::environment::Site;
use crate::souffle::parse::syntax::{Atom, Clause, Literal, LiteralKind, Term, TermKind};

pub fn is_inline(atom: &Atom, site: &Site) -> bool {
    site.relation(&atom.name, atom.arguments.len()).is_some_and(|relation| relation.is_inline)
}

pub fn has_inline_atom(clause: &Clause, site: &Site) -> bool {
    clause.atoms().into_iter().any(|atom| is_inline(atom, site))
}

/// A lattice's argument matches all values below it once another literal grounds it, and else just one.
pub fn lattice_atom(clause: &Clause, site: &Site) -> Option<Predicate> {
    let is_lattice = |atom: &&Atom| {
        site.relation(&atom.name, atom.arguments.len()).is_some_and(|relation| relation.has_lattice)
    };
    clause.atoms().into_iter().find(is_lattice).map(|atom| site.predicate(&atom.name, atom.arguments.len()))
}

/// Whether this one operation can abort the run.
pub fn can_fail(term: &Term) -> bool {
    let is_positive = |divisor: &Term| match divisor.kind {
        TermKind::Number(text) | TermKind::Unsigned(text) => {
            values::integer(&text).is_some_and(|value| value > 0)
        }
        _ => matches!(divisor.kind, TermKind::Float(_)),
    };
    match term.kind {
        TermKind::Builtin("/" | "%") => !term.arguments.last().is_some_and(is_positive),
        TermKind::Builtin("to_float" | "to_number" | "to_unsigned") | TermKind::Functor(_) => true,
        _ => false,
    }
}

pub fn has_failure(clause: &Clause) -> bool {
    let mut fails = false;
    clause.walk_terms(&mut |term| fails |= can_fail(term));
    fails
}

/// Soufflé's word for an aggregate or a `range`, which is a loop in the body wherever it is written.
pub fn is_generator(term: &Term) -> bool {
    matches!(term.kind, TermKind::Aggregate(_) | TermKind::Builtin("range"))
}

pub fn is_computed(term: &Term) -> bool {
    matches!(
        term.kind,
        TermKind::Aggregate(_) | TermKind::Builtin(_) | TermKind::Cast(_) | TermKind::Functor(_)
    )
}

/// Atoms, and equalities whose values cannot fail. A test on such variables moves nothing that can.
pub struct Harmless;

impl Sources for Harmless {
    fn computes(&self, value: &Term) -> bool {
        !any_part(value, can_fail)
    }
}

/// Whether something that can abort the run is evaluated before the head. An equality that only
/// names a value for the head is not: Soufflé substitutes it.
pub fn fails_in_body(clause: &Clause, harmless: &Variables) -> bool {
    if !has_failure(clause) {
        return false;
    }
    let is_risky =
        |term: &Term| can_fail(term) || term.variable().is_some_and(|name| !harmless.contains(&name));
    let mut defined = Variables::default();
    let mut is_safe = |literal: &Literal| {
        let mut risky = false;
        literal.walk_terms(&mut |term| risky |= is_risky(term));
        !risky || definition(literal, harmless).is_some_and(|name| defined.insert(name))
    };
    let mut fails = !clause.body.iter().flatten().all(&mut is_safe);
    clause.walk_terms(&mut |term| {
        fails |= is_generator(term) && (any_part(term, can_fail) || mentions(term, &defined));
    });
    fails
}

/// The variable that an equality defines in terms of `known` ones.
fn definition(literal: &Literal, known: &Variables) -> Option<Symbol> {
    let LiteralKind::Comparison { operator: "=", sides: [left, right] } = &literal.kind else { return None };
    let is_unknown = |term: &Term| term.variable().is_some_and(|name| !known.contains(&name));
    let sides = [(left, right), (right, left)];
    sides.into_iter().find(|(name, value)| is_unknown(name) && !any_part(value, is_unknown))?.0.variable()
}
