//! What evaluating a clause does besides deriving facts.
//!
//! Soufflé evaluates a test as soon as its variables have values, in an order of its own. A division
//! in a body is therefore safe only by luck of that order, and any edit to the rule may end the luck.
//! So is one in the head of a recursive rule, which Soufflé evaluates to test that the fact is new.

use std::sync::Arc;

use filtering::Symbol;

use super::environment::Site;
use super::grounding::{Sources, Variables};
use super::syntax::{Atom, Clause, Literal, LiteralKind, Term, TermKind};
use super::types::Kind;
use super::typing::Typing;
use super::values;

/// What some rule of the program does that limits the edits to all others.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Caution {
    /// `ord`, or a cast, shows the numbers that symbols or records got as they were made.
    pub numbers_symbols: bool,
    pub numbers_records: bool,
    /// A `.plan` is an error once its rule is no longer recursive.
    pub has_plan: bool,
    /// Inlining brings a term that can abort the run together with another rule's literals.
    pub inlines_failure: bool,
    /// Inlining brings a computed value into another rule.
    pub inlines_computation: bool,
    /// `__LINE__` shows how many lines come before it.
    pub counts_lines: bool,
    /// The head and the atom, by name, of each recursive step that can abort the run. They are sorted.
    pub failing_steps: Option<Arc<[(Symbol, Symbol)]>>,
}

impl Caution {
    pub fn of(clause: &Clause, site: &Site, typing: &Typing) -> Self {
        let mut caution = Self { has_plan: clause.has_plan, ..Self::default() };
        let (mut fails, mut computes) = (false, false);
        clause.walk_terms(&mut |term| {
            fails |= can_fail(term);
            computes |= is_computed(term);
            let kept = match term.kind {
                TermKind::Builtin("ord") => None,
                TermKind::Cast(_) => typing.type_of(term).map(|to| site.types().kind(to)),
                _ => return,
            };
            for shown in typing.possible_kinds(&term.arguments).into_iter().filter(|kind| Some(*kind) != kept)
            {
                caution.numbers_symbols |= matches!(shown, Kind::Symbol | Kind::Unknown);
                caution.numbers_records |= matches!(shown, Kind::Compound(_) | Kind::Unknown);
            }
        });
        Self {
            inlines_failure: fails && has_inline_atom(clause, site),
            inlines_computation: computes && clause.heads.iter().any(|head| is_inline(head, site)),
            ..caution
        }
    }

    pub fn with(self, other: &Self) -> Self {
        Self {
            numbers_symbols: self.numbers_symbols || other.numbers_symbols,
            numbers_records: self.numbers_records || other.numbers_records,
            has_plan: self.has_plan || other.has_plan,
            inlines_failure: self.inlines_failure || other.inlines_failure,
            inlines_computation: self.inlines_computation || other.inlines_computation,
            ..self
        }
    }

    pub fn numbers_values(&self) -> bool {
        self.numbers_symbols || self.numbers_records
    }

    pub fn allows_deletion(&self) -> bool {
        !self.numbers_values() && !self.has_plan && !self.counts_lines
    }

    /// Whether the rule is recursive, and has a term that can abort the run.
    pub fn is_failing_step(&self, clause: &Clause, site: &Site) -> bool {
        let Some(steps) = self.failing_steps.as_ref().filter(|_| has_failure(clause)) else { return false };
        let names: Vec<Symbol> =
            clause.atoms().iter().map(|atom| site.predicate(&atom.name, 0).name).collect();
        let (heads, reads) = names.split_at(clause.heads.len());
        heads.iter().any(|head| reads.iter().any(|read| steps.binary_search(&(*head, *read)).is_ok()))
    }
}

pub fn is_inline(atom: &Atom, site: &Site) -> bool {
    site.relation(&atom.name, atom.arguments.len()).is_some_and(|relation| relation.is_inline)
}

pub fn has_inline_atom(clause: &Clause, site: &Site) -> bool {
    clause.atoms().into_iter().any(|atom| is_inline(atom, site))
}

/// A lattice's argument matches all values below it once another literal grounds it, and else just one.
pub fn has_lattice_atom(clause: &Clause, site: &Site) -> bool {
    let relation = |atom: &Atom| site.relation(&atom.name, atom.arguments.len());
    clause.atoms().into_iter().filter_map(relation).any(|relation| relation.has_lattice)
}

/// Why the clause's results, or those of other rules, depend on how many matches it has.
pub fn counts_matches(clause: &Clause, site: &Site, caution: &Caution) -> Option<&'static str> {
    let mut reason = None;
    clause.walk_terms(&mut |term| {
        reason = reason.or(match &term.kind {
            TermKind::Builtin("autoinc") => Some("a rule for it numbers its matches with a counter"),
            TermKind::Builtin("recursive_iteration_cnt") => Some(COUNTS_ITERATIONS),
            TermKind::Functor(name)
                if site.environment.functors.get(&name.text).is_none_or(|functor| functor.is_stateful) =>
            {
                Some("a rule for it calls a stateful functor")
            }
            TermKind::Aggregate(aggregate) if aggregate.functor.is_some() => {
                Some("a rule for it calls a stateful functor")
            }
            TermKind::Builtin("cat" | "substr" | "to_string") | TermKind::Functor(_)
                if caution.numbers_symbols =>
            {
                Some("a rule for it makes symbols, and `ord` shows how many were made before")
            }
            TermKind::Record | TermKind::Branch(_) if caution.numbers_records => {
                Some("a rule for it makes records, and `ord` shows how many were made before")
            }
            _ => None,
        });
    });
    reason
}

pub const COUNTS_ITERATIONS: &str = "a rule for it counts the iterations of its recursion";

/// Whether this one operation can abort the run.
fn can_fail(term: &Term) -> bool {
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

pub fn any_part(term: &Term, wanted: impl Fn(&Term) -> bool) -> bool {
    let mut found = false;
    term.walk(&mut |part| found |= wanted(part));
    found
}

pub fn mentions(term: &Term, variables: &Variables) -> bool {
    any_part(term, |part| part.variable().is_some_and(|name| variables.contains(&name)))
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
