//! What one ASP file does with predicates, which decides what it is to another.

use filtering::{Literal, Predicate, Rule, Symbol};
use rustc_hash::FxHashSet;

use super::literals::CLASSICAL_NEGATION;
use crate::{MarkKind, Name, Piece, Target, Usage};

/// It holds no position, and that of a file is the union of those of its parts.
#[derive(Default, PartialEq)]
pub(super) struct Summary {
    /// Those that head a rule.
    pub defines: FxHashSet<Predicate>,
    /// Those with a rule that does not read them. Other rules only add to a definition from elsewhere.
    pub founds: FxHashSet<Predicate>,
    pub reads: FxHashSet<Predicate>,
    /// Those that it has facts for, or declares external.
    pub supplies: FxHashSet<Predicate>,
    /// The names in statements that could not be read.
    pub mentions: FxHashSet<Symbol>,
    pub has_main: bool,
    /// Those whose atoms it leaves to the solver, or to be set from outside.
    pub guesses: FxHashSet<Predicate>,
    /// Those that it has facts for.
    pub facts: FxHashSet<Predicate>,
    pub shows: FxHashSet<Predicate>,
    pub has_rules: bool,
}

impl Summary {
    pub fn has(&self, predicate: Predicate) -> bool {
        self.defines.contains(&predicate)
            || self.reads.contains(&predicate)
            || self.supplies.contains(&predicate)
    }

    /// Whether it has facts or a base rule for the predicate.
    pub fn provides(&self, predicate: &Predicate) -> bool {
        self.founds.contains(predicate) || self.facts.contains(predicate)
    }

    pub fn new<'a>(pieces: impl Iterator<Item = &'a Piece>) -> Self {
        let mut summary = Self::default();
        for piece in pieces {
            summary.has_rules |= !piece.rules.is_empty();
            for occurrence in &piece.symbols {
                if let (Name::Predicate(predicate), Usage::Reads | Usage::Lists) =
                    (occurrence.name, occurrence.usage)
                {
                    summary.reads.insert(predicate);
                }
            }
            for rule in rules(piece) {
                let mut head = rule.head.as_ref().map(|head| head.predicate);
                summary.defines.extend(head);
                for literal in &rule.body {
                    head.take_if(|head| matches!(literal, Literal::Atom(atom) if atom.predicate == *head));
                }
                summary.founds.extend(head);
            }
            for mark in &piece.marks {
                if let (Target::Predicate(predicate), MarkKind::Pinned(_) | MarkKind::Immovable) =
                    (mark.target, mark.kind)
                    && mark.kind != CLASSICAL_NEGATION
                {
                    summary.guesses.insert(predicate);
                }
                match (mark.target, mark.kind) {
                    (Target::Predicate(predicate), MarkKind::Facts) => summary.facts.insert(predicate),
                    (Target::Predicate(predicate), MarkKind::Output) => summary.shows.insert(predicate),
                    _ => false,
                };
                match (mark.target, mark.kind) {
                    (Target::Predicate(predicate), MarkKind::Facts | MarkKind::Open(_)) => {
                        summary.supplies.insert(predicate)
                    }
                    (Target::Predicate(predicate), MarkKind::Output | CLASSICAL_NEGATION) => {
                        summary.reads.insert(predicate)
                    }
                    (Target::Named(name), _) => summary.mentions.insert(name),
                    (Target::All, MarkKind::Pinned(_)) => std::mem::replace(&mut summary.has_main, true),
                    _ => false,
                };
            }
        }
        summary
    }
}

pub(super) fn rules(piece: &Piece) -> impl Iterator<Item = &Rule> {
    piece.rules.iter().flat_map(|text| text.clause.rules())
}
