//! What one ASP file does with predicates, which decides what it is to another.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use filtering::{Literal, Predicate, Symbol};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::literals::CLASSICAL_NEGATION;
use super::lowering::Lowered;
use crate::{Mark, MarkKind, Name, Span, Target, Usage, shift};

#[derive(Default)]
pub(super) struct Summary {
    /// Those that head a rule, each with its first head.
    pub defines: FxHashMap<Predicate, Span>,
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
    sources: OnceLock<Sources>,
    shapes: OnceLock<FxHashSet<u64>>,
    marks: OnceLock<Vec<Mark>>,
    first_reads: OnceLock<Vec<(Predicate, Span)>>,
}

/// What the rules for each predicate read, and whether they do so positively.
type Sources = FxHashMap<Predicate, Vec<(Predicate, bool)>>;

impl Summary {
    pub fn has(&self, predicate: Predicate) -> bool {
        self.defines.contains_key(&predicate)
            || self.reads.contains(&predicate)
            || self.supplies.contains(&predicate)
    }

    /// Whether it has facts or a base rule for the predicate.
    pub fn provides(&self, predicate: &Predicate) -> bool {
        self.founds.contains(predicate) || self.facts.contains(predicate)
    }

    /// `chunks` are those that it was made from.
    pub fn sources(&self, chunks: &[(Span, Lowered)]) -> &Sources {
        self.sources.get_or_init(|| {
            let mut sources = Sources::default();
            let texts = chunks.iter().flat_map(|(_, lowered)| &lowered.piece.rules);
            for rule in texts.flat_map(|text| text.clause.rules()) {
                let Some(head) = &rule.head else { continue };
                let read = sources.entry(head.predicate).or_default();
                for literal in &rule.body {
                    literal.walk_atoms(&mut |atom| {
                        read.push((atom.predicate, matches!(literal, Literal::Atom(_))))
                    });
                }
            }
            sources
        })
    }

    /// A digest of each `#show`, and of each rule's predicates. A copy with other tests or terms has the same ones.
    pub fn shapes(&self, chunks: &[(Span, Lowered)]) -> &FxHashSet<u64> {
        self.shapes.get_or_init(|| {
            let shape = |rule: &filtering::Rule| {
                let mut body = Vec::new();
                rule.walk_atoms(&mut |atom| body.push(atom.predicate));
                body.sort();
                body.dedup();
                FxBuildHasher.hash_one((rule.head.as_ref().map(|head| head.predicate), body))
            };
            let texts = chunks.iter().flat_map(|(_, lowered)| &lowered.piece.rules);
            let shown = self.shows.iter().map(|predicate| FxBuildHasher.hash_one(predicate));
            texts.flat_map(|text| text.clause.rules()).map(shape).chain(shown).collect()
        })
    }

    /// The first mark of each kind on each target, with spans that count from the start of the file.
    pub fn marks(&self, chunks: &[(Span, Lowered)]) -> &[Mark] {
        self.marks.get_or_init(|| {
            let key = |mark: &Mark| match mark.target {
                Target::Predicate(predicate) => (Some(predicate.name), Some(predicate.arity)),
                Target::Named(name) => (Some(name), None),
                Target::All => (None, None),
            };
            let (mut seen, mut marks) = (FxHashSet::default(), Vec::new());
            for (chunk, Lowered { piece, .. }) in chunks {
                let is_new = |mark: &&Mark| seen.insert((key(mark), std::mem::discriminant(&mark.kind)));
                let placed = |mark: &Mark| Mark { span: shift(&mark.span, chunk.start), ..mark.clone() };
                marks.extend(piece.marks.iter().filter(is_new).map(placed));
            }
            marks
        })
    }

    /// Each of `reads`, with the first place that names it.
    pub fn first_reads(&self, chunks: &[(Span, Lowered)]) -> &[(Predicate, Span)] {
        self.first_reads.get_or_init(|| {
            let (mut unplaced, mut places) = (self.reads.clone(), Vec::new());
            for (chunk, Lowered { piece, .. }) in chunks {
                for symbol in &piece.symbols {
                    if let (Name::Predicate(read), Usage::Reads | Usage::Lists) = (symbol.name, symbol.usage)
                        && unplaced.remove(&read)
                    {
                        places.push((read, shift(&symbol.span, chunk.start)));
                    }
                }
            }
            places.extend(unplaced.into_iter().map(|read| (read, 0..0)));
            places
        })
    }

    pub fn new(chunks: &[(Span, Lowered)]) -> Self {
        let mut summary = Self::default();
        for (chunk, Lowered { piece, .. }) in chunks {
            summary.has_rules |= !piece.rules.is_empty();
            for occurrence in &piece.symbols {
                if let (Name::Predicate(predicate), Usage::Reads | Usage::Lists) =
                    (occurrence.name, occurrence.usage)
                {
                    summary.reads.insert(predicate);
                }
            }
            for head in piece.rules.iter().flat_map(|text| text.clause.rules()).flat_map(|rule| &rule.head) {
                let start = head.place as usize;
                summary.defines.entry(head.predicate).or_insert_with(|| shift(&(start..start), chunk.start));
            }
            for rule in piece.rules.iter().flat_map(|text| text.clause.rules()) {
                let mut head = rule.head.as_ref().map(|head| head.predicate);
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
