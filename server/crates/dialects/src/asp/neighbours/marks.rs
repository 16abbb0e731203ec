//! What another file's rules and facts mean for the program's predicates.

use filtering::Predicate;
use rustc_hash::{FxHashMap, FxHashSet};

use super::unit::{Own, Unit};
use crate::asp::file::{File, Loaded};
use crate::{Mark, MarkKind, Target};

const HAS_RULE: MarkKind = MarkKind::Open("another file has a rule for it");

pub(super) struct Marker<'a> {
    /// The files that may be run with the program, its own among them.
    in_play: &'a [&'a File],
    /// What the program and its companions derive.
    derived: &'a FxHashSet<Predicate>,
    is_unsettled: FxHashMap<Predicate, bool>,
}

impl<'a> Marker<'a> {
    pub fn new(in_play: &'a [&'a File], derived: &'a FxHashSet<Predicate>) -> Self {
        Self { in_play, derived, is_unsettled: FxHashMap::default() }
    }

    /// The marks for the rules of an instance.
    pub fn of_instance(&mut self, own: &Own, file: &File) -> Vec<Mark> {
        let (summary, mut marks) = (file.summary(), Vec::new());
        for (head, span) in file.first_heads() {
            // A file that both defines and reads a predicate is another encoding of it.
            if own.derived.contains(head) && !summary.reads.contains(head) {
                marks.push(Mark::new(*head, HAS_RULE, span.clone()));
            } else if own.is_input(head) && !self.derived.contains(head) && self.is_unsettled(*head) {
                marks.push(Mark::new(*head, MarkKind::Immovable, span.clone()));
            }
        }
        marks
    }

    /// Whether the rules that other files have for an input may give it atoms that are not facts, or read the program.
    ///
    /// As a filter, it would then keep the atoms of a rule's head from being facts, on which grounding may rely.
    fn is_unsettled(&mut self, input: Predicate) -> bool {
        *self.is_unsettled.entry(input).or_insert_with(|| {
            let has_rules = |read| self.in_play.iter().any(|file| file.summary().defines.contains(read));
            let (mut pending, mut seen) = (vec![input], FxHashSet::from_iter([input]));
            while let Some(predicate) = pending.pop() {
                for file in self.in_play {
                    let summary = file.summary();
                    if summary.guesses.contains(&predicate) {
                        return true;
                    }
                    if !summary.defines.contains(&predicate) {
                        continue;
                    }
                    for (read, is_positive) in &file.sources()[&predicate] {
                        // A negated atom may lie on a cycle.
                        if (!is_positive && has_rules(read))
                            || (self.derived.contains(read) && !summary.provides(read))
                        {
                            return true;
                        }
                        pending.extend(seen.insert(*read).then_some(*read));
                    }
                }
            }
            false
        })
    }

    /// A companion without `#show` makes clingo print every atom of the members that it is run with.
    pub fn of_printer(&self, own: &Own, unit: &Unit, files: &Loaded) -> Vec<Mark> {
        if unit.chooses_outputs() {
            return Vec::new();
        }
        let included = unit.files.iter().filter(|(path, _)| own.has_member(path)).map(|(_, file)| *file);
        let printed = [
            ("another program includes its rules and has no #show", included.collect()),
            ("another program without #show may be run with its rules", self.libraries(own, unit, files)),
        ];
        let pin = |(reason, members): (&'static str, Vec<&'_ File>)| -> Vec<Mark> {
            let heads = members.into_iter().flat_map(|file| file.summary().defines.iter());
            heads.map(|head| Mark::new(*head, MarkKind::Pinned(reason), 0..0)).collect()
        };
        printed.into_iter().flat_map(pin).collect()
    }

    /// The members without `#show` that a unit may be run with alone.
    ///
    /// It is taken to be run so if it derives something that no file reads or shows, which is of no use otherwise.
    fn libraries<'own>(&self, own: &Own<'own>, unit: &Unit, files: &Loaded) -> Vec<&'own File> {
        let summaries =
            || unit.files.iter().filter(|(path, _)| !own.has_member(path)).map(|(_, file)| file.summary());
        let shows_nothing = |path| Unit::new(files, path).is_some_and(|member| !member.chooses_outputs());
        let libraries: Vec<&File> =
            own.members.iter().filter(|(path, _)| shows_nothing(path)).map(|(_, file)| *file).collect();
        let is_in_library = |read| libraries.iter().any(|file| file.summary().defines.contains(read));
        let is_unread =
            |head: &Predicate| self.in_play.iter().all(|file| !file.summary().reads.contains(head));
        let is_program = summaries().flat_map(|summary| &summary.reads).any(is_in_library)
            && summaries().flat_map(|summary| summary.defines.iter()).any(is_unread);
        if is_program { libraries } else { Vec::new() }
    }
}

/// The marks in a doubtful file's own statements that concern the program. What the file shows is its own affair.
pub(super) fn stated(own: &Own, file: &File) -> Vec<Mark> {
    let (summary, mut marks) = (file.summary(), Vec::new());
    for mark in file.marks().iter().filter(|mark| mark.kind != MarkKind::Output) {
        match mark.target {
            Target::Predicate(predicate) if !own.uses(&predicate) => {}
            Target::All if mark.kind != MarkKind::Immovable => {}
            // Its `#program` parts can only delay the inputs that it gives itself.
            Target::All if file.includes.is_empty() => {
                let inputs =
                    summary.defines.iter().chain(&summary.supplies).filter(|given| own.is_input(given));
                marks.extend(inputs.map(|input| Mark::new(*input, mark.kind, mark.span.clone())));
            }
            _ => marks.push(mark.clone()),
        }
    }
    marks
}

/// A doubtful reader needs all of what it reads, since its own tests must not reach the program's text.
pub(super) fn of_reader(own: &Own, file: &File) -> Vec<Mark> {
    let reason = MarkKind::Pinned("a file that may be run with this program reads it");
    let reads = file.first_reads().iter().filter(|(read, _)| own.derived.contains(read));
    let mut marks: Vec<Mark> = reads.map(|(read, span)| Mark::new(*read, reason, span.clone())).collect();
    for (head, span) in file.first_heads().iter().filter(|(head, _)| own.uses(head)) {
        let kind = if own.derived.contains(head) { HAS_RULE } else { MarkKind::Immovable };
        marks.push(Mark::new(*head, kind, span.clone()));
    }
    marks
}

/// Another version of a member may take that member's place, so the `rest` cannot rely on the member's filters.
pub(super) fn of_stand_in(rest: &Own, file: &File) -> Vec<Mark> {
    let is_read_by_rule = |head: &Predicate| {
        rest.any(|summary| {
            summary.has_rules && summary.reads.contains(head) && !summary.founds.contains(head)
        })
    };
    let heads = file.first_heads().iter().filter(|(head, _)| is_read_by_rule(head));
    heads.map(|(head, span)| Mark::new(*head, HAS_RULE, span.clone())).collect()
}
