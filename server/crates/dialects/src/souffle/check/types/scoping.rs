//! Tells an aggregate's own variables from their namesakes outside it.

use filtering::Symbol;
use rustc_hash::FxHashMap;

use crate::souffle::lower::grounding::{self, Engine, Sources, Variables};
use crate::souffle::parse::syntax::{Aggregate, Atom, Literal, Term};

/// The rule, then each aggregate that is open.
pub struct Scopes<'a> {
    /// The atoms that stand before the body. Those of a subsumption ground their variables.
    heads: &'a [Atom],
    are_heads_read: bool,
    open: Vec<Scope<'a>>,
}

struct Scope<'a> {
    literals: Vec<&'a Literal>,
    /// The variables that have their values from the scope around it.
    injected: Variables,
    /// The variables that it passes out.
    witnesses: Variables,
    slots: FxHashMap<Symbol, usize>,
}

/// Everything that does not need the value of this aggregate.
struct Before<'a>(&'a Term);

impl Sources for Before<'_> {
    fn computes(&self, value: &Term) -> bool {
        !std::ptr::eq(value, self.0) && value.arguments.iter().all(|argument| self.computes(argument))
    }
}

impl<'a> Scopes<'a> {
    pub fn new(heads: &'a [Atom], are_heads_read: bool, case: &[&'a Literal]) -> Self {
        let (injected, witnesses, slots) = Default::default();
        Self {
            heads,
            are_heads_read,
            open: vec![Scope { literals: case.into(), injected, witnesses, slots }],
        }
    }

    pub fn is_outermost(&self) -> bool {
        self.open.len() == 1
    }

    /// The index of the scope that the variable belongs to. That of the rule is 0.
    pub fn owner(&self, name: Symbol) -> usize {
        let owns = |scope: &Scope| !scope.injected.contains(&name) && !scope.witnesses.contains(&name);
        self.open.iter().rposition(owns).unwrap_or(0)
    }

    /// The variable's slot, which is `fresh` at its first occurrence.
    pub fn slot(&mut self, name: Symbol, fresh: usize) -> usize {
        let owner = self.owner(name);
        *self.open[owner].slots.entry(name).or_insert(fresh)
    }

    pub fn enter(&mut self, term: &Term, aggregate: &Aggregate, literals: Vec<&'a Literal>) {
        let mut injected = self.grounded(self.open.len() - 1, &Before(term));
        aggregate.target.iter().for_each(|target| grounding::forget(target, &mut injected));
        let mut witnesses = &grounding::witnesses(aggregate) - &self.grounded(0, &Engine);
        let outside = self.outside_aggregates();
        witnesses.retain(|name| outside.contains(name));
        self.open.push(Scope { literals, injected, witnesses, slots: FxHashMap::default() });
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    pub fn grounded(&self, scope: usize, sources: &impl Sources) -> Variables {
        let Scope { literals, injected, .. } = &self.open[scope];
        let mut grounded = injected.clone();
        if scope == 0 && self.are_heads_read {
            self.head_terms().for_each(|term| grounding::bind(term, &mut grounded));
        }
        grounding::ground(literals, sources, &mut grounded);
        grounded
    }

    fn head_terms(&self) -> impl Iterator<Item = &'a Term> + use<'a> {
        self.heads.iter().flat_map(|head| &head.arguments)
    }

    fn outside_aggregates(&self) -> Variables {
        let body = self.open[0].literals.iter().flat_map(|literal| literal.terms());
        let (mut pending, mut found): (Vec<&Term>, _) =
            (self.head_terms().chain(body).collect(), Variables::default());
        while let Some(term) = pending.pop() {
            found.extend(term.variable());
            pending.extend(&term.arguments);
        }
        found
    }
}
