//! Which variables a body binds.
//!
//! Engines differ in what a literal can bind: clingo solves `2*X+1 = Y` for `X`, and Nemo assigns only to the
//! left. So each caller says what its literals need and bind, and [`Bindings`] finds what follows.

use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::{Comparison, Literal, Term, Test};

/// One way in which a literal binds variables, once others have their values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binder<V> {
    pub needs: Vec<V>,
    pub binds: Vec<V>,
}

impl<V> Binder<V> {
    pub fn new(needs: Vec<V>, binds: Vec<V>) -> Self {
        Self { needs, binds }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bindings<V> {
    pub bound: FxHashSet<V>,
    /// The binders that were the first to bind some variable, by index, each after those that it needs.
    pub order: Vec<usize>,
}

impl<V: Copy + Eq + Hash> Bindings<V> {
    /// Starts from the variables that are `given`, and binds as repeated passes over the binders would.
    /// It visits each binder once, when all that it needs is bound.
    pub fn new(given: impl IntoIterator<Item = V>, binders: &[Binder<V>]) -> Self {
        let mut bindings = Self { bound: given.into_iter().collect(), order: Vec::new() };
        let mut waiting: FxHashMap<V, SmallVec<[usize; 2]>> = FxHashMap::default();
        let mut missing = vec![0; binders.len()];
        for (index, binder) in binders.iter().enumerate() {
            for needed in binder.needs.iter().filter(|needed| !bindings.bound.contains(needed)) {
                waiting.entry(*needed).or_default().push(index);
                missing[index] += 1;
            }
        }
        let mut ready: BTreeSet<(usize, usize)> =
            (0..binders.len()).filter(|index| missing[*index] == 0).map(|index| (0, index)).collect();
        while let Some((pass, index)) = ready.pop_first() {
            let known = bindings.bound.len();
            for variable in &binders[index].binds {
                bindings.bound.insert(*variable);
                for next in waiting.remove(variable).into_iter().flatten() {
                    missing[next] -= 1;
                    ready.extend((missing[next] == 0).then_some((pass + usize::from(next < index), next)));
                }
            }
            bindings.order.extend((bindings.bound.len() > known).then_some(index));
        }
        bindings
    }
}

impl Bindings<u32> {
    /// What the positive atoms among these literals bind, in every engine.
    pub fn by_atoms<'a>(literals: impl IntoIterator<Item = &'a Literal>) -> Self {
        let arguments = literals.into_iter().flat_map(|literal| match literal {
            Literal::Atom(atom) => &atom.arguments[..],
            _ => &[],
        });
        Self::new(arguments.flat_map(Term::matched), &[])
    }

    /// What the positive atoms and the equations among these literals bind.
    pub fn by_atoms_and_equations(literals: &[&Literal]) -> Self {
        let equations = literals.iter().filter_map(|literal| match literal {
            Literal::Test(Test::Compare(Comparison::Equal, [left, right])) => {
                Some([(left, right), (right, left)])
            }
            _ => None,
        });
        let binders =
            equations.flatten().map(|(value, pattern)| Binder::new(value.variables(), pattern.matched()));
        Self::new(Self::by_atoms(literals.iter().copied()).bound, &binders.collect::<Vec<_>>())
    }

    /// Whether all variables of the term are bound.
    pub fn cover(&self, term: &Term) -> bool {
        !term.any(&mut |term| matches!(term, Term::Var(variable) if !self.bound.contains(variable)))
    }
}

impl Term {
    /// The variables that matching this term against a value binds: `X` in `f(X,Y+1)`.
    #[doc(hidden)] // Internal: `dialects` and `ide` ask it of single arguments.
    pub fn matched(&self) -> Vec<u32> {
        match self {
            Self::Var(variable) => vec![*variable],
            Self::Function(_, fields) => fields.iter().flat_map(Self::matched).collect(),
            _ => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binders_fire_in_passes_and_a_cycle_binds_nothing() {
        let binder = |needs: &str, binds: &str| Binder::new(needs.chars().collect(), binds.chars().collect());
        let binders = [
            binder("b", "c"),
            binder("a", "b"),
            binder("b", "c"),
            binder("x", "y"),
            binder("y", "x"),
            binder("cc", "d"),
        ];
        let bindings = Bindings::new(['a'], &binders);
        assert_eq!(bindings.bound, "abcd".chars().collect());
        assert_eq!(bindings.order, [1, 2, 5]);
    }
}
