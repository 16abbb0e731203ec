//! What a chunk is told by the rest of the program, and what it tells the checks of the whole.

use std::sync::Arc;

use filtering::{Predicate, Symbol, Term};
use smallvec::SmallVec;

use super::gate::Edits;
use super::names::{Declaration, Environment};
use super::notes::Note;
use crate::{Piece, Span};

/// What the rest of the program tells a chunk.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Context {
    pub environment: Arc<Environment>,
    pub demands: Demands,
}

/// What the checks of the whole program find for one chunk.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Demands {
    /// The predicates that its directives name, since those give no arity.
    pub listed: Vec<Predicate>,
    pub restrictions: Restrictions,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Restrictions {
    pub edits: Edits,
    /// No test may speak of a variable that `=` binds.
    pub inlines_assignments: bool,
    /// Pruning leaves it.
    pub is_kept: bool,
    /// It may run while Nemo imports, where the columns that it uses decide which rows are read.
    pub keeps_columns: bool,
}

#[derive(Clone, Default)]
pub(super) struct Lowered {
    pub piece: Arc<Piece>,
    /// For a run of facts: its piece with the names as they are written. It is kept while the run is read in full.
    pub run: Option<Arc<Piece>>,
    /// It has more than bare names, which mean the same in every environment.
    pub uses_environment: bool,
    pub declarations: Vec<Declaration>,
    pub rules: Vec<RuleOutline>,
    pub transfers: Vec<Transfer>,
    /// They depend on its text alone.
    pub notes: Box<[Note]>,
    /// How its rules write constants, and the predicates of their atoms.
    pub constants: Vec<(Term, Symbol)>,
    pub predicates: Vec<(Symbol, Symbol)>,
    /// One of those differs from how it would be written anyway.
    pub spells_its_own_way: bool,
}

#[derive(Clone)]
pub(super) struct RuleOutline {
    pub heads: SmallVec<[(Predicate, Span); 1]>,
    /// The atoms, and whether each is negated.
    pub body: SmallVec<[(Predicate, Span, bool); 2]>,
    pub is_existential: bool,
    pub has_aggregate: bool,
    /// Nemo panics on such a rule, unless it happens to order its variables in a certain way.
    pub copies_and_computes: bool,
    /// `None` unless it is a projection.
    pub import_rule: Option<ImportRule>,
}

/// What becomes of a projection that Nemo applies while it imports.
#[derive(Clone, Copy, PartialEq, Hash)]
pub(super) enum ImportRule {
    Sound {
        skips_columns: bool,
        /// It has a test or a constant.
        selects: bool,
    },
    /// It may lose facts or panic.
    Fragile,
    /// It may give facts that do not follow.
    Wrong,
}

impl RuleOutline {
    /// Whether it makes one predicate from one positive atom, with tests and assignments at most.
    pub fn is_projection(&self) -> bool {
        matches!(self.body[..], [(_, _, false)])
            && !(self.is_existential || self.has_aggregate)
            && self
                .heads
                .first()
                .is_some_and(|first| self.heads.iter().all(|head| head.0.name == first.0.name))
    }

    pub fn atoms(&self) -> impl Iterator<Item = (Predicate, &Span)> {
        let heads = self.heads.iter().map(|(predicate, span)| (*predicate, span));
        heads.chain(self.body.iter().map(|(predicate, span, _)| (*predicate, span)))
    }
}

/// A predicate that a directive names.
#[derive(Clone)]
pub(super) struct Transfer {
    pub name: Symbol,
    pub kind: TransferKind,
    pub arity: Option<u32>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Hash)]
pub(super) enum TransferKind {
    Import {
        parses_numbers: bool,
        is_rdf: bool,
    },
    /// An import from a SPARQL endpoint.
    Query,
    Output,
}
