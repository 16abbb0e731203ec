//! Sorts a rule's body into atoms, definitions and conditions.

use rustc_hash::FxHashSet;

use super::unfold::equated;
use crate::{Atom, Literal, Rule, Term};

#[derive(Default)]
pub(super) struct Body<'a> {
    pub atoms: Vec<&'a Atom>,
    /// Equations that give a variable its value. Each uses only variables that come before.
    pub definitions: Vec<(u32, &'a Term)>,
    pub negated: Vec<&'a Atom>,
    pub conditions: Vec<&'a Literal>,
}

impl<'a> Body<'a> {
    /// `None` if it has a condition that is not known.
    pub fn new(rule: &'a Rule) -> Option<Self> {
        let (mut body, mut bound) = (Self::default(), FxHashSet::default());
        for literal in &rule.body {
            match literal {
                Literal::Atom(atom) => body.atoms.push(atom),
                Literal::Not(atom) => body.negated.push(atom),
                Literal::Test(_) => body.conditions.push(literal),
                _ => return None,
            }
        }
        bound.extend(body.atoms.iter().flat_map(|atom| atom.arguments.iter()).flat_map(Term::variables));
        while let Some((index, (variable, value))) = body
            .conditions
            .iter()
            .enumerate()
            .find_map(|(index, test)| Some((index, definition(test, &bound)?)))
        {
            bound.insert(variable);
            body.definitions.push((variable, value));
            body.conditions.remove(index);
        }
        // A variable that is still unbound stands for a term of which nothing is known.
        let mut is_known = true;
        for condition in &body.conditions {
            condition.walk_terms(&mut |term| is_known &= term.variables().iter().all(|v| bound.contains(v)));
        }
        is_known.then_some(body)
    }

    /// The term that a variable was given, or else the term itself.
    pub fn resolve(&self, term: &'a Term) -> &'a Term {
        let value = self.definitions.iter().find(|(variable, _)| *term == Term::Var(*variable));
        value.map_or(term, |(_, value)| self.resolve(value))
    }
}

fn definition<'a>(literal: &'a Literal, bound: &FxHashSet<u32>) -> Option<(u32, &'a Term)> {
    equated(literal).find_map(|(name, value)| match name {
        Term::Var(name) if !bound.contains(name) && value.variables().iter().all(|v| bound.contains(v)) => {
            Some((*name, value))
        }
        _ => None,
    })
}
