//! Finds a renaming of variables that turns some literals into others.

use std::cell::Cell;

use dialects::NewLiteral;
use filtering::Term;

use super::{canonical, substitution};

/// A search gives up after this many attempts to match one atom with another.
const MAX_ATTEMPTS: usize = 2000;

/// It is one to one. A variable that it does not list keeps its name.
#[derive(Clone, Default)]
pub(in crate::laws) struct Renaming {
    pairs: Vec<(u32, u32)>,
    /// It is its own inverse.
    is_swap: bool,
}

impl Renaming {
    pub fn swap() -> Self {
        Self { pairs: Vec::new(), is_swap: true }
    }

    pub fn image(&self, variable: u32) -> u32 {
        self.pairs.iter().find(|(from, _)| *from == variable).map_or(variable, |(_, to)| *to)
    }

    pub fn lists(&self, variable: u32) -> bool {
        self.pairs.iter().any(|(from, _)| *from == variable)
    }

    pub fn moves(&self, variable: u32) -> bool {
        self.image(variable) != variable
    }

    pub fn term(&self, term: &Term) -> Term {
        substitution(|variable| Some(Term::Var(self.image(variable))))(term)
    }

    pub fn literal(&self, literal: &NewLiteral) -> NewLiteral {
        literal.map(&|term| self.term(term))
    }

    /// The same renaming, extended to turn each term into its counterpart.
    pub fn matching(&self, from: &[Term], onto: &[Term]) -> Option<Self> {
        let mut extended = self.clone();
        extended.match_all(from, onto).then_some(extended)
    }

    fn match_all(&mut self, from: &[Term], onto: &[Term]) -> bool {
        let mut is_match = |(from, onto): (&Term, &Term)| match (from, onto) {
            (Term::Var(from), Term::Var(onto)) => {
                self.link(*from, *onto) && (!self.is_swap || self.link(*onto, *from))
            }
            (Term::Apply(one, left), Term::Apply(other, right)) => {
                one == other && self.match_all(left, right)
            }
            (Term::Function(one, left), Term::Function(other, right)) => {
                one == other && self.match_all(left, right)
            }
            _ => from == onto,
        };
        from.len() == onto.len() && from.iter().zip(onto).all(&mut is_match)
    }

    fn link(&mut self, from: u32, onto: u32) -> bool {
        match self.pairs.iter().find(|pair| pair.0 == from || pair.1 == onto) {
            Some(known) => *known == (from, onto),
            None => {
                self.pairs.push((from, onto));
                true
            }
        }
    }

    /// An extension that turns the one set of literals into the other, and that the caller `accepts`.
    pub fn between(
        &self,
        from: &[&NewLiteral],
        onto: &[&NewLiteral],
        accepts: &dyn Fn(&Self) -> bool,
    ) -> Option<Self> {
        let is_complete = |renaming: &Self| {
            let images: Vec<NewLiteral> =
                from.iter().map(|literal| canonical(&renaming.literal(literal))).collect();
            let wanted: Vec<NewLiteral> = onto.iter().map(|literal| canonical(literal)).collect();
            images.iter().all(|image| wanted.contains(image))
                && wanted.iter().all(|literal| images.contains(literal))
                && accepts(renaming)
        };
        self.search(from, onto, &is_complete, &Cell::new(MAX_ATTEMPTS))
    }

    fn search(
        &self,
        from: &[&NewLiteral],
        onto: &[&NewLiteral],
        is_complete: &dyn Fn(&Self) -> bool,
        attempts: &Cell<usize>,
    ) -> Option<Self> {
        let Some((first, rest)) = from.split_first() else { return is_complete(self).then(|| self.clone()) };
        let NewLiteral::Atom(sign, atom) = first else {
            return self.search(rest, onto, is_complete, attempts);
        };
        onto.iter().find_map(|other| match other {
            NewLiteral::Atom(other_sign, other)
                if sign == other_sign && atom.predicate == other.predicate =>
            {
                attempts.set(attempts.get().checked_sub(1)?);
                self.matching(&atom.arguments, &other.arguments)?.search(rest, onto, is_complete, attempts)
            }
            _ => None,
        })
    }
}
