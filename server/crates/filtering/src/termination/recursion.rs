//! What is known of the argument positions of one recursive component.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::cycle_of_each;
use crate::{Atom, Literal, Position, Predicate, Rule, Term};

pub(super) struct Recursion<'a> {
    pub contains: &'a dyn Fn(Predicate) -> bool,
    /// The positions whose values every rule hands on unchanged, such as the object in `on(Lamp,Time)`.
    pub steady: FxHashSet<Position>,
    /// The positions that get ever new values, so that a join with one is no bound. `None` stands for all.
    pub unbounded: Option<FxHashSet<Position>>,
}

impl<'a> Recursion<'a> {
    pub fn new(rules: &[(usize, &Rule)], contains: &'a dyn Fn(Predicate) -> bool) -> Self {
        let mut recursion = Self { contains, steady: FxHashSet::default(), unbounded: None };
        recursion.steady = recursion.steady_positions(rules);
        recursion
    }

    /// The positive atoms of the rule's body that lie in the recursion, each with its index there.
    pub fn reads<'rule>(&self, rule: &'rule Rule) -> impl Iterator<Item = (usize, &'rule Atom)> {
        rule.body.iter().enumerate().filter_map(|(index, literal)| match literal {
            Literal::Atom(atom) if (self.contains)(atom.predicate) => Some((index, atom)),
            _ => None,
        })
    }

    pub fn is_unbounded(&self, position: Position) -> bool {
        self.unbounded.as_ref().is_none_or(|unbounded| unbounded.contains(&position))
    }

    /// Copying sorts positions into classes. One is steady if it gets no other values, and no predicate has two
    /// positions in it, which could swap theirs.
    fn steady_positions(&self, rules: &[(usize, &Rule)]) -> FxHashSet<Position> {
        let (mut copies, mut renewed) = (Vec::new(), FxHashSet::default());
        for (_, rule) in rules.iter().filter(|(_, rule)| self.reads(rule).next().is_some()) {
            let Some(head) = &rule.head else { continue };
            let mut sources: FxHashMap<&Term, Vec<Position>> = FxHashMap::default();
            for (_, read) in self.reads(rule) {
                for (index, argument) in read.arguments.iter().enumerate() {
                    sources.entry(argument).or_default().push((read.predicate, index));
                }
            }
            for (index, argument) in head.arguments.iter().enumerate() {
                let to = (head.predicate, index);
                match sources.get(argument).filter(|_| matches!(argument, Term::Var(_))) {
                    Some(sources) => {
                        copies.extend(sources.iter().flat_map(|from| [[*from, to], [to, *from]]))
                    }
                    None => drop(renewed.insert(to)),
                }
            }
        }
        let classes: FxHashMap<Position, Option<usize>> =
            copies.iter().map(|[from, _]| *from).zip(cycle_of_each(&copies)).collect();
        let mut members = FxHashSet::default();
        let unsteady: FxHashSet<Option<usize>> = (classes.iter())
            .filter(|(position, class)| !members.insert((position.0, **class)) || renewed.contains(*position))
            .map(|(_, class)| *class)
            .collect();
        classes
            .into_iter()
            .filter(|(_, class)| !unsteady.contains(class))
            .map(|(position, _)| position)
            .collect()
    }
}
