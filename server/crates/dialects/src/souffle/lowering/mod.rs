//! Turns one chunk into a piece, for all the places that it has in the programs.

mod clause;
mod declarations;
mod editing;
mod literals;
mod names;
mod removal;

use std::sync::Arc;

use filtering::{Predicate, Symbol};

use super::chunk::Chunk;
use super::effects::Caution;
use super::environment::Site;
use super::preprocessor::{Source, Unit};
use super::syntax::Statement;
use crate::checks::Dependency;
use crate::syntax::data_piece;
use crate::{Mark, MarkKind, Name, Piece, Problem, Span, Usage, shift};

/// One chunk reports no more than this many.
const FAULTS: usize = 50;

/// One of a chunk's places: it has one for each instance, inclusion and program.
#[derive(Clone, PartialEq)]
pub struct Reading {
    pub site: Site,
    /// The engine is certain to check it in the program that was asked for, so its faults are reported.
    pub is_checked: bool,
    pub is_doubtful: bool,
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
    pub caution: &'a Caution,
    /// Another reading of the file expands it differently.
    pub is_frozen: bool,
}

#[derive(Clone, Default)]
pub struct Lowered {
    pub piece: Arc<Piece>,
    /// The names that come from a macro's definition, by their spans in the chunk.
    pub borrowed: Vec<(Name, Usage, Span)>,
    pub caution: Caution,
    /// The predicates whose facts depend on the iteration in which others arrive, each with its mark.
    pub timed: Vec<(Predicate, Span)>,
    /// The relations with a `choice-domain`, each with its mark.
    pub choices: Vec<(Predicate, Span)>,
    pub spellings: Vec<(i64, Symbol)>,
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

struct Lowering<'a> {
    context: Context<'a>,
    piece: Piece,
    result: Lowered,
}

pub fn lower(context: Context) -> Lowered {
    let Context { chunk, readings, units, span, .. } = context;
    let is_plain = !context.is_frozen
        && units[0].replacements_in(span).is_empty()
        && readings.iter().all(|reading| reading.site.scope == 0);
    if !chunk.data.is_empty() && !is_plain {
        return lower(Context { chunk: &Chunk::parse(&units[0].text[span.clone()]), ..context });
    }
    let piece = if chunk.data.is_empty() { Piece::default() } else { data_piece(0, chunk.data.clone()) };
    let mut lowering =
        Lowering { context, piece: Piece { len: context.piece.len(), ..piece }, result: Lowered::default() };
    lowering.piece.comments = chunk.comments.iter().map(|comment| lowering.locate(comment)).collect();
    if let Some(problem) = &chunk.problem {
        lowering.report_unread(problem);
    }
    for reading in readings {
        chunk.data.iter().for_each(|(predicate, name)| lowering.check_declared(reading, *predicate, name));
    }
    for (statement, extent) in &chunk.statements {
        match statement {
            Statement::Clause(clause) => lowering.clause(clause),
            _ => readings.iter().for_each(|reading| lowering.declaration(statement, extent, reading)),
        }
    }
    let Lowering { mut piece, mut result, .. } = lowering;
    piece.symbols.sort_by_key(|occurrence| occurrence.span.start);
    piece.symbols.shrink_to_fit();
    piece.rules.shrink_to_fit();
    piece.marks.shrink_to_fit();
    result.dependencies.shrink_to_fit();
    Lowered {
        piece: Arc::new(piece),
        is_conditional: readings.iter().all(|reading| reading.site.is_conditional()),
        ..result
    }
}

/// Lowers a run of ground facts at the top level in full.
pub fn lower_data(text: &str, site: &Site, caution: &Caution) -> Piece {
    let (unit, whole) = (Unit::new(Source { file: 0, text: text.into() }), 0..text.len());
    let readings = &[Reading { site: site.clone(), is_checked: false, is_doubtful: false }];
    let chunk = &Chunk::parse(text);
    Arc::unwrap_or_clone(
        lower(Context {
            chunk,
            span: &whole,
            readings,
            units: &[&unit],
            piece: &whole,
            caution,
            is_frozen: false,
        })
        .piece,
    )
}

impl<'a> Lowering<'a> {
    fn unit(&self) -> &'a Unit {
        self.context.units[0]
    }

    fn in_text(&self, span: &Span) -> Span {
        shift(span, self.context.span.start)
    }

    fn in_piece(&self, source: Span) -> Span {
        let piece = self.context.piece;
        let within = |offset: usize| offset.clamp(piece.start, piece.end) - piece.start;
        within(source.start)..within(source.end)
    }

    /// The part of the piece that yields this span of the chunk.
    fn locate(&self, span: &Span) -> Span {
        self.in_piece(self.unit().covering(&self.in_text(span)))
    }

    /// Whether the span starts and ends in the user's own text, or at the edge of a macro call.
    fn is_written_out(&self, span: &Span) -> bool {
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
        let is_parsed = |reading: &Reading| {
            !reading.is_doubtful && reading.site.environment.branches[reading.site.branch].active
        };
        if self.context.readings.iter().any(is_parsed) {
            let has_macro = !self.unit().replacements_in(self.context.span).is_empty();
            let fixes = if has_macro { Vec::new() } else { problem.fixes.clone() };
            self.piece.problems.push(Problem { span: self.locate(&problem.span), fixes, ..problem.clone() });
        }
    }
}
