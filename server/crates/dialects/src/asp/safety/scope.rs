//! Which variables get a value, given what each literal needs and binds.

use filtering::Bindings;

use super::Variable;
use super::bounds::{Bounds, Sum};

/// A statement, or a condition in it.
#[derive(Default)]
pub(super) struct Scope {
    /// Its own variables, all of which it must bind.
    pub variables: Vec<Variable>,
    /// The statement's variables that a condition mentions. It cannot bind them.
    pub globals: Vec<Variable>,
    pub binders: Vec<Binder>,
    /// Each is at least 0.
    pub inequalities: Vec<Sum>,
}

pub(super) type Binder = filtering::Binder<Variable>;

/// The first scope is the statement's.
pub(super) fn unbound(scopes: &[Scope]) -> Vec<Variable> {
    let outer = Bounds::of(&scopes[0].inequalities, &Bounds::default());
    let mut unbound = scopes[0].unbound(&outer);
    for scope in &scopes[1..] {
        unbound.extend(scope.unbound(&Bounds::of(&scope.inequalities, &outer)));
    }
    unbound
}

impl Scope {
    fn unbound(&self, bounds: &Bounds) -> Vec<Variable> {
        let ranging = self.variables.iter().filter(|variable| bounds.is_finite(**variable));
        let bound = Bindings::new(self.globals.iter().chain(ranging).copied(), &self.binders).bound;
        self.variables.iter().copied().filter(|variable| !bound.contains(variable)).collect()
    }
}
