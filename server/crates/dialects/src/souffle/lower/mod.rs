//! Turns one chunk into a piece, for all the places that it has in the programs.

pub mod clause;
pub mod copies;
mod declarations;
pub mod effects;
pub mod grounding;
pub mod literals;
mod names;
pub mod restrictions;
pub mod shape;
pub mod values;

use std::sync::Arc;

use filtering::{Predicate, Symbol};
use smallvec::SmallVec;

use self::clause::Draft;
use self::restrictions::Restrictions;
use crate::checks::Dependency;
use crate::souffle::declare::environment::Site;
use crate::souffle::parse::chunk::Chunk;
use crate::souffle::parse::lexical::word_spans;
use crate::souffle::parse::syntax::Statement;
use crate::souffle::preprocess::Unit;
use crate::syntax::data_piece;
use crate::{Mark, MarkKind, Name, Piece, Problem, Span, Usage, shift};

/// One chunk reports no more than this many.
const FAULTS: usize = 50;

/// One of a chunk's places: it has one for each instance, inclusion and program.
#[derive(Clone)]
pub struct Reading {
    pub site: Site,
    /// The engine is certain to check it in the program that was asked for, so its faults are reported.
    pub is_checked: bool,
    pub is_doubtful: bool,
    /// An `#include` was not found, so the macros of that file are unknown.
    pub lacks_macros: bool,
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub chunk: &'a Chunk,
    /// Where the chunk is in the text of `units`, which has one unit for each reading.
    pub span: &'a Span,
    pub readings: &'a [Reading],
    pub units: &'a [&'a Unit],
    /// Where its piece is in the source.
    pub piece: &'a Span,
    pub restrictions: &'a Restrictions,
    /// Another reading of the file expands it differently.
    pub is_frozen: bool,
}

#[derive(Clone, Default)]
pub struct Lowered {
    pub piece: Arc<Piece>,
    /// The names that come from a macro's definition, by their spans in the chunk.
    pub borrowed: Vec<(Name, Usage, Span)>,
    pub restrictions: Restrictions,
    /// The predicates whose facts depend on the iteration in which others arrive, each with its mark.
    pub timed: Vec<(Predicate, Span)>,
    /// The relations with a `choice-domain`, each with its mark.
    pub choices: Vec<(Predicate, Span)>,
    pub spellings: Vec<(i64, Symbol)>,
    /// The relations that it gives a rule, a fact or an input.
    pub fills: SmallVec<[Symbol; 2]>,
    pub has_output: bool,
    /// It has a term that can abort the run.
    pub can_fail: bool,
    /// It negates or aggregates an atom.
    pub is_strict: bool,
    /// Some `-M` leaves it out.
    pub is_conditional: bool,
    /// Each with whether the engine is certain to check it.
    pub dependencies: Vec<(Dependency, bool)>,
    /// They count unless text that could not be read may mend them, such as by declaring their subject.
    pub faults: Vec<(Symbol, Problem)>,
}

impl Lowered {
    /// Whether it has more to tell than its piece, its dependencies and its flags.
    pub fn has_notes(&self) -> bool {
        let Self { borrowed, restrictions, timed, choices, spellings, faults, .. } = self;
        borrowed.len() + timed.len() + choices.len() + spellings.len() + faults.len() > 0
            || *restrictions != Restrictions::default()
    }
}

/// A chunk whose statements are lowered. The `edit` stage turns its drafts into the piece's rules and facts.
pub struct Lowering<'a> {
    pub context: Context<'a>,
    pub piece: Piece,
    pub drafts: Vec<Draft<'a>>,
    result: Lowered,
}

pub fn lower(context: Context) -> Lowering {
    let Context { chunk, readings, .. } = context;
    let piece = if chunk.data.is_empty() { Piece::default() } else { data_piece(0, chunk.data.clone()) };
    let mut lowering = Lowering {
        context,
        piece: Piece { len: context.piece.len(), ..piece },
        drafts: Vec::new(),
        result: Lowered::default(),
    };
    lowering.piece.comments = chunk.comments.iter().map(|comment| lowering.locate(comment)).collect();
    if let Some(problem) = &chunk.problem {
        lowering.report_unread(problem);
    }
    for reading in readings {
        chunk.data.iter().for_each(|(predicate, name)| lowering.check_declared(reading, *predicate, name));
        lowering.result.fills.extend(chunk.data.iter().map(|(predicate, _)| predicate.name));
    }
    for (statement, extent) in &chunk.statements {
        match statement {
            Statement::Clause(clause) => lowering.clause(clause),
            _ => readings.iter().for_each(|reading| lowering.declaration(statement, extent, reading)),
        }
    }
    lowering
}

impl<'a> Lowering<'a> {
    pub fn finish(self) -> Lowered {
        let Lowering { context, mut piece, result, .. } = self;
        piece.symbols.sort_by_key(|occurrence| occurrence.span.start);
        piece.shrink_to_fit();
        Lowered {
            piece: Arc::new(piece),
            is_conditional: context.readings.iter().all(|reading| reading.site.is_conditional()),
            ..result
        }
    }

    pub fn unit(&self) -> &'a Unit {
        self.context.units[0]
    }

    pub fn in_text(&self, span: &Span) -> Span {
        shift(span, self.context.span.start)
    }

    fn in_piece(&self, source: Span) -> Span {
        let piece = self.context.piece;
        let within = |offset: usize| offset.clamp(piece.start, piece.end) - piece.start;
        within(source.start)..within(source.end)
    }

    /// The part of the piece that yields this span of the chunk.
    pub fn locate(&self, span: &Span) -> Span {
        self.in_piece(self.unit().covering(&self.in_text(span)))
    }

    /// Whether the span starts and ends in the user's own text, or at the edge of a macro call.
    pub fn is_written_out(&self, span: &Span) -> bool {
        let span = self.in_text(span);
        !self.unit().is_inside_expansion(span.start) && !self.unit().is_inside_expansion(span.end)
    }

    fn mark(&mut self, predicate: Predicate, kind: MarkKind, span: &Span) {
        let mark = Mark::new(predicate, kind, self.locate(span));
        if self.piece.marks.last() != Some(&mark) {
            self.piece.marks.push(mark);
        }
    }

    /// Nothing is known of its facts, and all of them matter.
    fn pin(&mut self, predicate: Predicate, reason: &'static str, span: &Span) {
        for kind in [MarkKind::Pinned(reason), MarkKind::Open(reason), MarkKind::Immovable] {
            self.mark(predicate, kind, span);
        }
    }

    fn report(&mut self, reading: &Reading, subject: Symbol, problem: Problem) {
        let problem = Problem { span: self.locate(&problem.span), ..problem };
        let is_known =
            |(_, known): &(Symbol, Problem)| known.code == problem.code && known.span == problem.span;
        if reading.is_checked && self.result.faults.len() < FAULTS && !self.result.faults.iter().any(is_known)
        {
            self.result.faults.push((subject, problem));
        }
    }

    /// Text in a component that has no instance is still parsed, and text in another branch is not.
    fn report_unread(&mut self, problem: &Problem) {
        let text = &self.unit().text[self.context.span.clone()];
        let is_capital = |word: &str| word.len() > 1 && !word.contains(char::is_lowercase);
        let may_need_macro =
            || self.context.chunk.has_unknown_call || word_spans(text).any(|word| is_capital(&text[word]));
        let is_parsed = |reading: &Reading| {
            !(reading.is_doubtful || (reading.lacks_macros && may_need_macro()))
                && reading.site.environment.branches[reading.site.branch].active
        };
        if self.context.readings.iter().any(is_parsed) {
            let has_macro = !self.unit().replacements_in(self.context.span).is_empty();
            let fixes = if has_macro { Vec::new() } else { problem.fixes.clone() };
            self.piece.problems.push(Problem { span: self.locate(&problem.span), fixes, ..problem.clone() });
        }
    }
}
