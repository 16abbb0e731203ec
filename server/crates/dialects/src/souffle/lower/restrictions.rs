//! What one rule does that limits the edits to all the others.

use std::sync::Arc;

use filtering::{Obstacle, Symbol, require};

use super::effects::{can_fail, has_failure, has_inline_atom, is_computed, is_inline};
use crate::souffle::declare::environment::Site;
use crate::souffle::declare::types::Kind;
use crate::souffle::declare::typing::Typing;
use crate::souffle::parse::syntax::{Clause, TermKind};

/// What some rule of the program does that limits the edits to all others.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Restrictions {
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

impl Restrictions {
    pub fn of(clause: &Clause, site: &Site, typing: &Typing) -> Self {
        let mut restrictions = Self { has_plan: !clause.plan.is_empty(), ..Self::default() };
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
                restrictions.numbers_symbols |= matches!(shown, Kind::Symbol | Kind::Unknown);
                restrictions.numbers_records |= matches!(shown, Kind::Compound(_) | Kind::Unknown);
            }
        });
        Self {
            inlines_failure: fails && has_inline_atom(clause, site),
            inlines_computation: computes && clause.heads.iter().any(|head| is_inline(head, site)),
            ..restrictions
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

    pub fn check_deletion(&self) -> Result<(), Obstacle> {
        require(!self.numbers_values(), Obstacle::ValueNumbers)?;
        require(!self.has_plan, Obstacle::Plan)?;
        require(!self.counts_lines, Obstacle::LineNumbers)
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

/// Why the clause's results, or those of other rules, depend on how many matches it has.
pub fn counts_matches(clause: &Clause, site: &Site, restrictions: &Restrictions) -> Option<&'static str> {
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
                if restrictions.numbers_symbols =>
            {
                Some("a rule for it makes symbols, and `ord` shows how many were made before")
            }
            TermKind::Record | TermKind::Branch(_) if restrictions.numbers_records => {
                Some("a rule for it makes records, and `ord` shows how many were made before")
            }
            _ => None,
        });
    });
    reason
}

pub const COUNTS_ITERATIONS: &str = "a rule for it counts the iterations of its recursion";
