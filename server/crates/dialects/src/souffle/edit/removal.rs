//! Decides which literals of a rule can go, given that they are implied.

use filtering::Symbol;

use crate::souffle::declare::environment::Site;
use crate::souffle::declare::types::Type;
use crate::souffle::declare::typing::Typing;
use crate::souffle::lower::effects::is_inline;
use crate::souffle::lower::grounding::{Variables, any_part};
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::parse::syntax::{Atom, Literal, LiteralKind, Term, TermKind};

pub(super) struct Removal<'a> {
    pub site: &'a Site,
    pub typing: &'a Typing<'a>,
    pub stored: &'a Variables,
    pub borrowed: Variables,
    pub literals: &'a [Literal],
    pub restrictions: &'a Restrictions,
}

impl Removal<'_> {
    /// Whether the literal only tests: it gives no variable its value or its type.
    pub fn is_idle(&self, literal: &Literal) -> bool {
        let is_plain = |term: &Term| match term.kind {
            TermKind::Variable(name) => {
                self.stored.contains(&name)
                    && (!self.restrictions.numbers_values() || self.typing.kind(name).is_number())
            }
            TermKind::Aggregate(_) | TermKind::Cast(_) | TermKind::Functor(_) => false,
            TermKind::Record | TermKind::Branch(_) => {
                !self.restrictions.numbers_values() && !any_part(term, |part| part.variable().is_some())
            }
            TermKind::String(_) => !self.restrictions.numbers_values(),
            _ => true,
        };
        let keeps_types = || match &literal.kind {
            LiteralKind::Atom { .. } if self.restrictions.numbers_values() => false,
            LiteralKind::Atom { atom, holds: true } => self.variables(atom).all(|(name, declared)| {
                !self.borrowed.contains(&name) && self.is_bound_elsewhere(name, declared, atom)
            }),
            LiteralKind::Comparison { sides, .. } | LiteralKind::StringTest { sides, .. } => sides[0]
                .variable()
                .zip(sides[1].variable())
                .is_none_or(|names| self.typing.are_uniform(&[names.0, names.1])),
            _ => literal.cases().iter().flatten().all(|inner| self.is_idle(inner)),
        };
        !literal.terms().iter().any(|term| any_part(term, |part| !is_plain(part))) && keeps_types()
    }

    /// The variables that are whole arguments, each with the type of its place.
    fn variables(&self, atom: &Atom) -> impl Iterator<Item = (Symbol, Type)> {
        let attributes = self
            .site
            .relation(&atom.name, atom.arguments.len())
            .into_iter()
            .flat_map(|relation| &relation.attributes);
        atom.arguments
            .iter()
            .zip(attributes)
            .filter_map(|(argument, (_, declared))| Some((argument.variable()?, *declared)))
    }

    /// Any of the other atoms with this variable may be the one that stays, so each must do as well.
    fn is_bound_elsewhere(&self, name: Symbol, declared: Type, removed: &Atom) -> bool {
        let mentions = |atom: &Atom| {
            atom.arguments.iter().any(|argument| any_part(argument, |part| part.variable() == Some(name)))
        };
        let does_as_well = |atom: &Atom| {
            !is_inline(atom, self.site)
                && self
                    .variables(atom)
                    .any(|(other, own)| other == name && self.site.types().is_subtype(own, declared))
        };
        self.literals.iter().all(|literal| match &literal.kind {
            LiteralKind::Atom { atom, holds: true } if !std::ptr::eq(atom, removed) && mentions(atom) => {
                does_as_well(atom)
            }
            _ => true,
        })
    }
}
