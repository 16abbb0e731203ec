//! Joins the lowered texts into files, and adds what only the whole program tells.

use std::path::Path;
use std::sync::Arc;

use filtering::{Predicate, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Run;
use super::pieces::LoweredText;
use crate::checks::{Dependency, recursions, unstratified};
use crate::souffle::declare::scopes::Obstacle;
use crate::souffle::lower::Lowered;
use crate::souffle::preprocess::{Fault, FileId, Location};
use crate::{
    Code, FileRole, Mark, MarkKind, Name, Occurrence, Problem, SourceFile, Span, Target, Usage, shift,
};

struct Linker<'a> {
    runs: &'a [Run],
    texts: &'a [LoweredText<'a>],
    files: Vec<SourceFile>,
    indices: FxHashMap<FileId, usize>,
}

pub fn link(runs: &[Run], texts: &mut [LoweredText], paths: &[Arc<Path>]) -> Vec<SourceFile> {
    let file = |text: &mut LoweredText| {
        let role = if text.is_member { FileRole::Member } else { FileRole::Companion };
        SourceFile::new(
            paths[text.unit.source.file as usize].clone(),
            text.unit.source.text.clone(),
            role,
            std::mem::take(&mut text.pieces),
        )
    };
    let indices =
        texts.iter().enumerate().rev().map(|(index, text)| (text.unit.source.file, index)).collect();
    let files = texts.iter_mut().map(file).collect();
    let mut linker = Linker { runs, texts, files, indices };
    runs.iter().for_each(|run| linker.pin_unread(run));
    linker.pin_timed_recursions();
    linker.pin_lookalikes();
    linker.keep_conditional_inputs();
    linker.report_unread();
    linker.report_faults();
    linker.index_macros();
    linker.files
}

impl<'a> Linker<'a> {
    /// Each with the index of its file and the start of its piece.
    fn chunks(&self) -> impl Iterator<Item = (usize, usize, &'a Lowered)> + use<'a> {
        let texts = self.texts.iter().enumerate();
        texts
            .flat_map(|(file, text)| text.chunks.iter().map(move |(start, lowered)| (file, *start, *lowered)))
    }

    fn dependencies(&self, is_wanted: fn(bool) -> bool) -> Vec<Dependency> {
        let placed = self.chunks().flat_map(|(file, start, lowered)| {
            let wanted = lowered.dependencies.iter().filter(move |(_, is_checked)| is_wanted(*is_checked));
            wanted.map(move |(dependency, _)| Dependency {
                place: (file, shift(&dependency.place.1, start)),
                ..*dependency
            })
        });
        placed.collect()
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
        for members in recursions(&self.dependencies(|_| true)) {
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
        let mut reads: FxHashMap<Symbol, FxHashSet<Symbol>> = FxHashMap::default();
        for Dependency { head, read, .. } in self.dependencies(|_| true) {
            reads.entry(head).or_default().insert(read);
        }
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
        let reads = |is_conditional: bool| -> FxHashSet<Symbol> {
            let chunks = self.chunks().filter(|(.., lowered)| lowered.is_conditional == is_conditional);
            chunks
                .flat_map(|(.., lowered)| &lowered.dependencies)
                .map(|(dependency, _)| dependency.read)
                .collect()
        };
        for predicate in
            reads(true).difference(&reads(false)).flat_map(|name| self.predicates(*name)).collect::<Vec<_>>()
        {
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
        if outline.unknown.is_some()
            || !obstacles.is_empty()
            || is_unread(".comp".into())
            || is_unread(".init".into())
        {
            return;
        }
        let mut is_strict = false;
        for (file, start, lowered) in self.chunks() {
            is_strict |= lowered.is_strict;
            let faults = lowered.faults.iter().filter(|(subject, _)| !is_unread(*subject));
            self.files[file].problems.extend(
                faults.map(|(_, problem)| Problem { span: shift(&problem.span, start), ..problem.clone() }),
            );
        }
        if is_strict {
            unstratified(&self.dependencies(|is_checked| is_checked))
                .into_iter()
                .for_each(|(file, problem)| self.files[file].problems.push(problem));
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
        found.extend(
            self.texts
                .iter()
                .flat_map(|text| &text.borrowed)
                .map(|(location, name, usage)| (*location, *name, *usage, *location)),
        );
        let mut seen = FxHashSet::default();
        for (location, name, usage, extent) in found
            .into_iter()
            .filter(|(location, name, ..)| seen.insert((location.file, location.start, *name)))
        {
            let pieces = &mut self.files[self.indices[&location.file]].pieces;
            let index = pieces.partition_point(|placed| placed.span().end < location.span().end);
            let Some(placed) = pieces.get_mut(index).filter(|placed| placed.start <= extent.span().start)
            else {
                continue;
            };
            let relative =
                |location: Location| location.span().start - placed.start..location.span().end - placed.start;
            let occurrence = Occurrence { name, usage, span: relative(location), extent: relative(extent) };
            let symbols = &mut Arc::make_mut(&mut placed.piece).symbols;
            symbols.insert(
                symbols.partition_point(|other| other.span.start <= occurrence.span.start),
                occurrence,
            );
        }
    }
}
