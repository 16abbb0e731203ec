//! Counts how the members of a program name each predicate and constant.

use dialects::{MarkKind, Name, Occurrence, Piece, Target, Usage};
use filtering::{Predicate, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(crate) struct Uses {
    pub counts: FxHashMap<Predicate, Counts>,
    /// The predicates that are named, and never in a head, a fact or an import.
    without_definition: FxHashSet<Predicate>,
    /// How often each constant is declared, in any file that is read with the program.
    pub declared_constants: FxHashMap<Symbol, i32>,
    /// How often each constant is written, outside runs of plain facts.
    pub written_constants: FxHashMap<Symbol, i32>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Counts {
    pub declarations: i32,
    pub definitions: i32,
    pub reads: i32,
    pub listings: i32,
}

impl Uses {
    /// Adds a piece's names, or takes them away with `-1`.
    pub(super) fn count(&mut self, piece: &Piece, step: i32) {
        let named = piece.symbols.iter().filter_map(|symbol| Some((predicate_of(symbol)?, symbol.usage)));
        let supplied = piece.marks.iter().filter_map(|mark| match (mark.target, mark.kind) {
            (Target::Predicate(predicate), MarkKind::Facts) => Some((predicate, Usage::Fact)),
            _ => None,
        });
        for (predicate, usage) in named.chain(supplied) {
            let counts = self.counts.entry(predicate).or_default();
            *match usage {
                Usage::Declares => &mut counts.declarations,
                Usage::Defines | Usage::Fact => &mut counts.definitions,
                Usage::Reads => &mut counts.reads,
                Usage::Lists => &mut counts.listings,
            } += step;
            let is_unnamed = *counts == Counts::default();
            match counts.definitions == 0 && !is_unnamed {
                true => self.without_definition.insert(predicate),
                false => self.without_definition.remove(&predicate),
            };
            if is_unnamed {
                self.counts.remove(&predicate);
            }
        }
    }

    /// Adds a piece's constants, or takes them away with `-1`.
    pub(super) fn count_constants(&mut self, piece: &Piece, step: i32) {
        for symbol in &piece.symbols {
            let (name, counts) = match (symbol.name, symbol.usage) {
                (Name::Constant(name), Usage::Declares) => (name, &mut self.declared_constants),
                (Name::Constant(name), _) => (name, &mut self.written_constants),
                _ => continue,
            };
            let count = counts.entry(name).or_default();
            *count += step;
            if *count == 0 {
                counts.remove(&name);
            }
        }
    }

    pub fn without_definition(&self) -> impl Iterator<Item = (&Predicate, &Counts)> {
        self.without_definition.iter().map(|predicate| (predicate, &self.counts[predicate]))
    }
}

pub(crate) fn predicate_of(symbol: &Occurrence) -> Option<Predicate> {
    if let Name::Predicate(predicate) = symbol.name { Some(predicate) } else { None }
}
