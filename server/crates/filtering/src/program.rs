//! What a dialect tells this crate about a program.

use std::any::Any;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Gate, Symbol, Term, Test, Theory};

#[derive(Clone, Default)]
pub struct Program {
    pub clauses: Vec<Arc<Clause>>,
    /// A predicate that is not listed has the default role.
    pub roles: FxHashMap<Predicate, Role>,
    pub theory: Theory,
}

/// A predicate that heads a rule is derived. Any other is an input, and serves as a filter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Role {
    /// An output, or pinned: `flt = ⊤`.
    pub observed: bool,
    /// It may get facts that no rule filtered, so its readers keep their filters.
    pub open: bool,
    /// An input that must not be pushed as a filter.
    pub immovable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Predicate {
    pub name: Symbol,
    pub arity: u32,
}

impl Predicate {
    pub fn new(name: &str, arity: usize) -> Self {
        Self { name: name.into(), arity: arity as u32 }
    }
}

impl std::fmt::Display for Predicate {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.name, self.arity)
    }
}

/// One piece of text, and the rules that it stands for: one for each head, instance or choice element.
///
/// The rules number their variables alike, and a body literal that can be removed has the same index
/// in each. Results are cached for as long as the same `Arc` is handed in.
pub struct Clause {
    rules: Vec<Rule>,
    gate: Box<dyn Gate>,
    source: Option<Box<dyn Any + Send + Sync>>,
}

impl Clause {
    pub fn new(rules: Vec<Rule>, gate: impl Gate + 'static) -> Arc<Self> {
        Self::with_source(rules, gate, None)
    }

    /// A clause that keeps the caller's own form of its text, which [`Clause::source`] hands back.
    #[doc(hidden)] // Internal: `dialects` keeps the rule form here.
    pub fn with_source(
        mut rules: Vec<Rule>,
        gate: impl Gate + 'static,
        source: Option<Box<dyn Any + Send + Sync>>,
    ) -> Arc<Self> {
        rules.shrink_to_fit();
        rules.iter_mut().for_each(|rule| rule.body.shrink_to_fit());
        Arc::new(Self { rules, gate: Box::new(gate), source })
    }

    #[doc(hidden)] // Internal: `dialects` keeps the rule form here.
    pub fn source<Source: Any>(&self) -> Option<&Source> {
        self.source.as_ref()?.downcast_ref()
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn gate(&self) -> &dyn Gate {
        &*self.gate
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    /// `None` for an observer: a constraint, or a directive with a body.
    pub head: Option<Atom>,
    pub body: Vec<Literal>,
}

impl Rule {
    pub fn new(head: Atom, body: impl IntoIterator<Item = Literal>) -> Self {
        Self { head: Some(head), body: body.into_iter().collect() }
    }

    /// Calls `visit` on every atom of the body, at any depth.
    pub fn walk_atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Atom)) {
        self.body.iter().for_each(|literal| literal.walk_atoms(visit));
    }

    /// Calls `visit` on every argument of an atom and every side of a test, the head's included.
    pub fn walk_terms(&self, visit: &mut impl FnMut(&Term)) {
        self.head.iter().flat_map(|head| head.arguments.iter()).for_each(&mut *visit);
        self.body.iter().for_each(|literal| literal.walk_terms(visit));
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Atom {
    pub predicate: Predicate,
    pub arguments: Arc<[Term]>,
    /// The caller's note of where the atom stands; explanations hand it back.
    pub place: u32,
}

impl Atom {
    pub fn new(name: &str, arguments: impl IntoIterator<Item = Term>) -> Self {
        let arguments: Arc<[Term]> = arguments.into_iter().collect();
        Self { predicate: Predicate::new(name, arguments.len()), arguments, place: 0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Atom(Atom),
    Not(Atom),
    Test(Test),
    /// A disjunction of conjunctions.
    Either(Vec<Vec<Literal>>),
    /// An aggregate's element or a condition: it depends on all matches of these literals, and
    /// guarantees nothing. Variables that are local to it need numbers of their own.
    Scope(Vec<Literal>),
    /// Depends on whether the atom holds, in a way that is not known.
    Reads(Atom),
    /// A condition that is not known.
    Opaque,
}

impl Literal {
    /// Calls `visit` on this literal and on all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        visit(self);
        match self {
            Self::Either(cases) => cases.iter().flatten().for_each(|literal| literal.walk(visit)),
            Self::Scope(literals) => literals.iter().for_each(|literal| literal.walk(visit)),
            _ => {}
        }
    }

    pub fn walk_atoms<'a>(&'a self, visit: &mut impl FnMut(&'a Atom)) {
        self.walk(&mut |literal| {
            if let Self::Atom(atom) | Self::Not(atom) | Self::Reads(atom) = literal {
                visit(atom);
            }
        });
    }

    pub fn walk_terms(&self, visit: &mut impl FnMut(&Term)) {
        self.walk(&mut |literal| match literal {
            Self::Atom(atom) | Self::Not(atom) | Self::Reads(atom) => {
                atom.arguments.iter().for_each(&mut *visit)
            }
            Self::Test(test) => test.terms().iter().for_each(&mut *visit),
            _ => {}
        });
    }
}

impl From<Atom> for Literal {
    fn from(atom: Atom) -> Self {
        Self::Atom(atom)
    }
}

impl From<Test> for Literal {
    fn from(test: Test) -> Self {
        Self::Test(test)
    }
}
