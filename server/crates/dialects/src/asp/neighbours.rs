//! Decides what the other ASP files under the root are to a program: clingo may be given any of them.

use std::path::Path;
use std::sync::Arc;

use filtering::{Predicate, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Loaded, with_includes};
use crate::{FileRole, Mark, MarkKind};

pub(super) struct Related {
    pub path: Arc<Path>,
    pub role: FileRole,
    pub marks: Vec<Mark>,
}

/// The first file that includes an entry and is not itself included.
pub(super) fn find_includer(
    files: &Loaded,
    entries: &[Arc<Path>],
    neighbours: &[Arc<Path>],
) -> Option<Arc<Path>> {
    let included =
        files.values().flat_map(|file| &file.includes).filter_map(|(_, _, path)| path.as_ref().ok());
    let included: FxHashSet<&Arc<Path>> = included.collect();
    let entry = entries.first().filter(|entry| included.contains(entry))?;
    let mut tops = neighbours.iter().filter(|path| !included.contains(path));
    tops.find(|top| with_includes(files, std::slice::from_ref(top)).contains(entry)).cloned()
}

/// The members, and then the companions and instances among the neighbours.
pub(super) fn relate(files: &Loaded, members: &[Arc<Path>], neighbours: &[Arc<Path>]) -> Vec<Related> {
    let with_role = |role| move |path: &Arc<Path>| Related { path: path.clone(), role, marks: Vec::new() };
    let mut related: Vec<Related> = members.iter().map(with_role(FileRole::Member)).collect();
    let mut taken: FxHashSet<Arc<Path>> = members.iter().cloned().collect();
    let others = neighbours.iter().filter(|path| !taken.contains(*path) && files.contains_key(*path));
    // A neighbour is judged together with what it includes.
    let mut units: Vec<Vec<Arc<Path>>> =
        others.map(|path| with_includes(files, std::slice::from_ref(path))).collect();
    if units.is_empty() {
        return related;
    }
    let defined_in = |path: &Arc<Path>| files[path].summary().defines.keys().copied();
    let mut derived: FxHashSet<Predicate> = members.iter().flat_map(defined_in).collect();

    // What a companion derives may be read by a further file, which then depends on the program too.
    loop {
        let names: FxHashSet<Symbol> = derived.iter().map(|predicate| predicate.name).collect();
        let is_companion = |unit: &mut Vec<Arc<Path>>| is_companion(files, unit, members, &derived, &names);
        let companions: Vec<_> = units.extract_if(.., is_companion).collect();
        if companions.is_empty() {
            break;
        }
        for unit in companions {
            let first = related.len();
            related.extend(
                unit.iter().filter(|path| taken.insert((*path).clone())).map(with_role(FileRole::Companion)),
            );
            derived.extend(unit.iter().flat_map(defined_in));
            if let Some(companion) = related.get_mut(first).filter(|_| !chooses_outputs(files, &unit)) {
                let included = unit.iter().filter(|path| members.contains(path)).cloned().collect();
                for (reason, paths) in [
                    ("another program includes its rules and has no #show", included),
                    (
                        "another program without #show may be run with its rules",
                        libraries(files, &unit, members),
                    ),
                ] {
                    let shown = paths.iter().flat_map(defined_in);
                    companion
                        .marks
                        .extend(shown.map(|predicate| Mark::new(predicate, MarkKind::Pinned(reason), 0..0)));
                }
            }
        }
    }

    let is_used = |predicate: &Predicate| {
        derived.contains(predicate)
            || members.iter().any(|path| files[path].summary().reads.contains(predicate))
    };
    let mut is_guess: FxHashMap<Predicate, bool> = FxHashMap::default();
    for path in units.iter().flatten().filter(|path| taken.insert((*path).clone())) {
        let summary = files[path].summary();
        // A file that both defines and reads a predicate is another encoding of it.
        let added = summary
            .defines
            .iter()
            .filter(|(head, _)| derived.contains(head) && !summary.reads.contains(head));
        let reason = MarkKind::Open("another file has a rule for it");
        let mut marks: Vec<Mark> = added.map(|(head, span)| Mark::new(*head, reason, span.clone())).collect();
        let inputs = || summary.defines.iter().filter(|(head, _)| !derived.contains(head) && is_used(head));
        let guessed = inputs()
            .filter(|(input, _)| *is_guess.entry(**input).or_insert_with(|| may_be_guessed(files, **input)));
        marks.extend(guessed.map(|(input, span)| Mark::new(*input, MarkKind::Immovable, span.clone())));
        let sets_names =
            (summary.defines.is_empty() || inputs().next().is_some()) && files[path].declares_names();
        if !marks.is_empty() || sets_names || summary.supplies.iter().any(is_used) {
            related.push(Related { path: path.clone(), role: FileRole::Instance, marks });
        }
    }
    related
}

fn chooses_outputs(files: &Loaded, paths: &[Arc<Path>]) -> bool {
    paths.iter().any(|path| files[path].chooses_outputs)
}

/// The members that a companion without `#show` may be run with, such that clingo prints every atom.
///
/// It is taken to be run so if it derives something that no file reads or shows, which is of no use otherwise.
fn libraries(files: &Loaded, unit: &[Arc<Path>], members: &[Arc<Path>]) -> Vec<Arc<Path>> {
    let summaries = || unit.iter().filter(|path| !members.contains(path)).map(|path| files[path].summary());
    let is_library =
        |path: &&Arc<Path>| !chooses_outputs(files, &with_includes(files, std::slice::from_ref(path)));
    let libraries: Vec<Arc<Path>> = members.iter().filter(is_library).cloned().collect();
    let is_in_library = |read| libraries.iter().any(|path| files[path].summary().defines.contains_key(read));
    let is_unread = |head: &Predicate| files.values().all(|file| !file.summary().reads.contains(head));
    let is_program = summaries().flat_map(|summary| &summary.reads).any(is_in_library)
        && summaries().flat_map(|summary| summary.defines.keys()).any(is_unread);
    if is_program { libraries } else { Vec::new() }
}

/// Whether the rules that other files have for an input may give it atoms that are not facts.
///
/// As a filter, it would then keep the atoms of a rule's head from being facts, on which grounding may rely.
fn may_be_guessed(files: &Loaded, input: Predicate) -> bool {
    let has_rules = |predicate| files.values().any(|file| file.summary().defines.contains_key(predicate));
    let (mut pending, mut seen) = (vec![input], FxHashSet::from_iter([input]));
    while let Some(predicate) = pending.pop() {
        for file in files.values() {
            let summary = file.summary();
            if summary.guesses.contains(&predicate) {
                return true;
            }
            if !summary.defines.contains_key(&predicate) {
                continue;
            }
            for (read, is_positive) in &summary.sources(file.document.chunks())[&predicate] {
                // It may lie on a cycle through negation.
                if !is_positive && has_rules(read) {
                    return true;
                }
                pending.extend(seen.insert(*read).then_some(*read));
            }
        }
    }
    false
}

fn is_companion(
    files: &Loaded,
    unit: &[Arc<Path>],
    members: &[Arc<Path>],
    derived: &FxHashSet<Predicate>,
    names: &FxHashSet<Symbol>,
) -> bool {
    let summaries = || unit.iter().map(|path| files[path].summary());
    let is_defined = |predicate: &Predicate| summaries().any(|summary| summary.founds.contains(predicate));
    let is_defined_name =
        |name: &Symbol| summaries().flat_map(|summary| summary.defines.keys()).any(|head| head.name == *name);
    let is_beside = members.iter().any(|member| member.parent() == unit[0].parent());
    let is_driver = is_beside
        && summaries().any(|summary| summary.has_main)
        && summaries().all(|summary| summary.defines.is_empty());
    is_driver
        || unit.iter().any(|path| members.contains(path))
        || summaries()
            .flat_map(|summary| &summary.reads)
            .any(|read| derived.contains(read) && !is_defined(read))
        || summaries()
            .flat_map(|summary| &summary.mentions)
            .any(|name| names.contains(name) && !is_defined_name(name))
}
