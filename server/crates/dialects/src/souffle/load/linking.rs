//! Joins the lowered texts into files, and adds what only the whole program tells.

use filtering::{Predicate, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Run;
use super::pieces::FilePieces;
use super::plan::Plan;
use super::survey::{GraphFacts, Survey};
use crate::changes::Patcher;
use crate::souffle::declare::scopes::Obstacle;
use crate::souffle::lower::Lowered;
use crate::souffle::preprocess::{Fault, FileId, Location};
use crate::{
    Code, FileRole, Mark, MarkKind, Name, Occurrence, Problem, SourceFile, Span, Target, Usage, shift,
};

struct Linker<'a> {
    runs: &'a [Run],
    survey: &'a Survey<'a>,
    graph: &'a GraphFacts,
    /// They get their `pieces` last.
    files: Vec<SourceFile>,
    pieces: Vec<FilePieces<'a>>,
    indices: FxHashMap<FileId, usize>,
}

pub fn link(runs: &[Run], survey: &Survey, graph: &GraphFacts, patcher: &mut Patcher) -> Vec<SourceFile> {
    let file = |plan: &Plan| {
        let role = if plan.is_member { FileRole::Member } else { FileRole::Companion };
        SourceFile::new(plan.text.path.clone(), plan.unit.source.text.clone(), role, Vec::new())
    };
    let plans = || survey.plans.iter();
    let mut linker = Linker {
        runs,
        survey,
        graph,
        files: plans().map(file).collect(),
        pieces: plans().map(|plan| FilePieces::new(plan, survey.caches.memos(plan.index))).collect(),
        indices: plans().enumerate().rev().map(|(index, plan)| (plan.text.file, index)).collect(),
    };
    runs.iter().for_each(|run| linker.pin_unread(run));
    linker.pin_timed_recursions();
    linker.pin_lookalikes();
    linker.keep_conditional_inputs();
    linker.report_unread();
    linker.report_faults();
    linker.index_macros();
    for (file, pieces) in linker.files.iter_mut().zip(&linker.pieces) {
        patcher.fill(file, pieces);
    }
    linker.files
}

impl<'a> Linker<'a> {
    /// The chunks that have notes, each with the index of its file and the start of its piece.
    fn chunks(&self) -> impl Iterator<Item = (usize, usize, &'a Lowered)> + use<'a> {
        let Survey { plans, notes, .. } = self.survey;
        notes.iter().map(|&(file, chunk, lowered)| (file, plans[file].piece_of(chunk).start, lowered))
    }

    fn pin(&mut self, file: usize, span: Span, target: Target, reason: &'static str) {
        let kinds = [MarkKind::Pinned(reason), MarkKind::Open(reason), MarkKind::Immovable];
        self.files[file].marks.extend(kinds.map(|kind| Mark { target, kind, span: span.clone() }));
    }

    fn pin_unread(&mut self, run: &Run) {
        let words = run.outline.unread.iter().map(|(word, cause)| (Target::Named(*word), *cause));
        let obstacle =
            run.obstacles.first().map(|(location, _)| (*location, "a component could not be instantiated"));
        for (target, (location, reason)) in
            words.chain(run.outline.unknown.or(obstacle).map(|cause| (Target::All, cause)))
        {
            self.pin(self.indices[&location.file], location.span(), target, reason);
        }
    }

    /// Soufflé drops a rule that only copies a relation. With a filter it stays, and facts arrive an iteration later.
    fn pin_timed_recursions(&mut self) {
        let timed = self.chunks().flat_map(|(file, start, lowered)| {
            lowered.timed.iter().map(move |(predicate, span)| (predicate.name, (file, shift(span, start))))
        });
        let timed: FxHashMap<Symbol, (usize, Span)> = timed.collect();
        if timed.is_empty() {
            return;
        }
        for members in self.survey.recursions(self.graph) {
            let Some((file, span)) = members.iter().find_map(|member| timed.get(member)) else { continue };
            for predicate in members.iter().flat_map(|member| self.predicates(*member)).collect::<Vec<_>>() {
                self.pin(
                    *file,
                    span.clone(),
                    Target::Predicate(predicate),
                    "it is in one recursion with a relation that depends on the order of its facts",
                );
            }
        }
    }

    /// Soufflé merges two relations that have the same types and the same one rule, whatever their `choice-domain`.
    fn pin_lookalikes(&mut self) {
        let choices: Vec<(Predicate, usize, Span)> = self
            .chunks()
            .flat_map(|(file, start, lowered)| {
                lowered.choices.iter().map(move |(predicate, span)| (*predicate, file, shift(span, start)))
            })
            .collect();
        if choices.is_empty() {
            return;
        }
        let reads = self.survey.reads(self.graph);
        for (choice, file, span) in choices {
            // With a recursive rule, it has either no facts or a second rule.
            let Some(own) = reads.get(&choice.name).filter(|own| !own.contains(&choice.name)) else {
                continue;
            };
            // Pruning may leave it any one of its rules.
            let similar =
                reads.iter().filter(|(name, other)| **name != choice.name && !other.is_disjoint(own));
            for other in similar.flat_map(|(name, _)| self.predicates(*name)).collect::<Vec<_>>() {
                let mut types = self.types(other);
                if self.types(other).eq(self.types(choice)) {
                    let reason =
                        "with a filter, Soufflé could take it for a relation that has a `choice-domain`";
                    self.pin(file, span.clone(), Target::Predicate(other), reason);
                } else if self.types(choice).all(|wanted| types.any(|own| own == wanted)) {
                    // Projection could give it those types, and leaves an immovable relation alone.
                    self.files[file].marks.push(Mark::new(other, MarkKind::Immovable, span.clone()));
                }
            }
        }
    }

    fn types(&self, predicate: Predicate) -> impl Iterator<Item = Symbol> + use<'a> {
        let relation = self.runs.iter().find_map(|run| run.environment.relations.get(&predicate));
        relation.into_iter().flat_map(|relation| &relation.attributes).map(|(_, declared)| *declared)
    }

    fn predicates(&self, name: Symbol) -> impl Iterator<Item = Predicate> + use<'a> {
        self.runs.iter().flat_map(move |run| run.environment.named(name))
    }

    /// Soufflé loads no input that nothing reads, so one that only some `-M` reads may have no file.
    fn keep_conditional_inputs(&mut self) {
        if self.runs.iter().all(|run| run.environment.branches.len() == 1) {
            return;
        }
        let names = self.survey.conditional_reads(self.graph).iter();
        for predicate in names.flat_map(|name| self.predicates(*name)).collect::<Vec<_>>() {
            self.files[0].marks.push(Mark::new(predicate, MarkKind::Immovable, 0..0));
        }
    }

    fn report(&mut self, location: Location, code: Code, message: &str) {
        self.files[self.indices[&location.file]].problems.push(Problem::new(code, location.span(), message));
    }

    fn report_unread(&mut self) {
        let Run { outline, obstacles, .. } = &self.runs[0];
        for (location, fault) in &outline.preprocessed.faults {
            match fault {
                Fault::Syntax(message) => self.report(*location, Code::Syntax, message),
                Fault::MissingInclude(message) => self.report(*location, Code::MissingInclude, message),
                Fault::Limit(limit) => self.report(
                    *location,
                    Code::Limit,
                    &format!("{limit}, so what it could mention is not filtered"),
                ),
                Fault::Error { always: true } => {
                    self.report(*location, Code::Syntax, "the preprocessor stops here")
                }
                Fault::Error { always: false } => self.report(
                    *location,
                    Code::MissingMacro,
                    "the preprocessor stops here unless -M or rulesift.toml defines other macros",
                ),
            }
        }
        for (location, obstacle) in obstacles {
            match obstacle {
                Obstacle::Limit(limit) => {
                    self.report(*location, Code::Limit, &format!("{limit}, so nothing is filtered"))
                }
                Obstacle::Unknown(_)
                    if outline.unknown.is_some() || outline.unread.contains_key(&".comp".into()) => {}
                Obstacle::Unknown(name) => {
                    self.report(*location, Code::UnknownComponent, &format!("there is no component `{name}`"))
                }
            }
        }
    }

    /// A false error costs more than a missing one, so none is reported that unread text could mend.
    fn report_faults(&mut self) {
        let Run { outline, obstacles, .. } = &self.runs[0];
        let is_unread = |word: Symbol| outline.unread.contains_key(&word);
        if !self.runs[0].is_read_in_full() || !obstacles.is_empty() {
            return;
        }
        for (file, start, lowered) in self.chunks() {
            let faults = lowered.faults.iter().filter(|(subject, _)| !is_unread(*subject));
            self.files[file].problems.extend(
                faults.map(|(_, problem)| Problem { span: shift(&problem.span, start), ..problem.clone() }),
            );
        }
        for (file, problem) in self.survey.unstratified(self.graph) {
            self.files[file].problems.push(problem);
        }
    }

    /// Adds the names in directives to the pieces that they stand in.
    fn index_macros(&mut self) {
        let mut found: Vec<(Location, Name, Usage, Location)> = Vec::new();
        let mut directives = FxHashSet::default();
        for preprocessed in self.runs.iter().map(|run| &run.outline.preprocessed) {
            let definitions = preprocessed.definitions.iter();
            found.extend(definitions.map(|defined| {
                (defined.location, Name::Macro(Symbol::from(&defined.name)), Usage::Declares, defined.line)
            }));
            found.extend(preprocessed.references.iter().map(|(name, location)| {
                (*location, Name::Macro(Symbol::from(name)), Usage::Reads, *location)
            }));
            // Another program may find another file for the same directive. This program's comes first.
            let is_new = |(location, _): &&(Location, _)| directives.insert((location.file, location.start));
            for (location, included) in preprocessed.includes.iter().filter(is_new) {
                let file = &mut self.files[self.indices[&location.file]];
                let mut written = Symbol::from(file.text[location.span()].trim_matches(['"', '<', '>']));
                let index = self.indices.get(included);
                // `#include` and `.include` may mean different files by one name.
                while file.includes.get(&written).is_some_and(|known| Some(known) != index) {
                    written = Symbol::from(&format!("./{written}"));
                }
                file.includes.extend(index.map(|index| (written, *index)));
                found.push((*location, Name::File(written), Usage::Reads, *location));
            }
        }
        for &(file, chunk, lowered) in &self.survey.notes {
            let Plan { text, unit, .. } = &self.survey.plans[file];
            found.extend(lowered.borrowed.iter().filter_map(|(name, usage, used)| {
                let location = unit.origin(&shift(used, text.spans()[chunk].start))?;
                Some((location, *name, *usage, location))
            }));
        }
        let mut seen = FxHashSet::default();
        for (location, name, usage, extent) in found
            .into_iter()
            .filter(|(location, name, ..)| seen.insert((location.file, location.start, *name)))
        {
            let pieces = &mut self.pieces[self.indices[&location.file]];
            let Some((start, piece)) = pieces.around(&location.span(), &extent.span()) else { continue };
            let relative = |location: Location| location.span().start - start..location.span().end - start;
            let occurrence = Occurrence { name, usage, span: relative(location), extent: relative(extent) };
            let symbols = &mut piece.symbols;
            symbols.insert(
                symbols.partition_point(|other| other.span.start <= occurrence.span.start),
                occurrence,
            );
        }
    }
}
