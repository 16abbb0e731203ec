//! Decides what the other ASP files under the root are to a program: clingo may be given any of them.
//!
//! A file that includes a member, or that reads the program from beside it, is a companion, whose rules are analysed
//! with the program's. `standing` judges each other file, and `marks` says what follows for the predicates.

mod marks;
mod standing;
mod unit;

use std::path::Path;
use std::sync::Arc;

use filtering::{Predicate, Symbol};
use rustc_hash::FxHashSet;

use self::marks::Marker;
use self::standing::{Homes, Standing};
use self::unit::{Own, Unit};
use super::file::{File, Loaded};
use crate::{FileRole, Mark, MarkKind, SharedFile};

pub(super) struct Relations<'a> {
    /// The members, and then the companions and instances.
    pub related: Vec<Related>,
    /// All files but those that belong to another program.
    pub in_play: Vec<&'a File>,
    pub shared: Vec<SharedFile>,
}

pub(super) struct Related {
    pub path: Arc<Path>,
    pub role: FileRole,
    pub marks: Vec<Mark>,
    /// Only `marks` count of it.
    pub is_doubtful: bool,
}

/// One of the `entry_files` counts only if it includes a member.
pub(super) fn relate<'a>(
    files: &'a Loaded,
    members: &[Arc<Path>],
    neighbours: &[Arc<Path>],
    entry_files: &[Arc<Path>],
) -> Relations<'a> {
    let mut list = List::default();
    members.iter().for_each(|path| list.add(path, FileRole::Member, Vec::new()));
    let members: Vec<_> = members.iter().filter_map(|path| files.get_key_value(path)).collect();
    let mut in_play: Vec<&File> = members.iter().map(|(_, file)| *file).collect();
    let units_of = |paths: &[Arc<Path>]| -> Vec<Unit> {
        paths
            .iter()
            .filter(|path| !list.taken.contains(*path))
            .filter_map(|path| Unit::new(files, path))
            .collect()
    };
    let (mut units, entries) = (units_of(neighbours), units_of(entry_files));
    if units.is_empty() && entries.is_empty() {
        return Relations { related: list.related, in_play, shared: Vec::new() };
    }
    let own = Own::new(members);

    let shared = shared_files(&own, units.iter().chain(&entries));
    let is_editable = |path: &Arc<Path>| own.has_member(path) && shared.iter().all(|kept| kept.path != *path);
    let is_includer = |unit: &Unit| unit.files[1..].iter().any(|(path, _)| is_editable(path));
    let mut companions: Vec<Unit> = units.extract_if(.., |unit| is_includer(unit)).collect();
    companions.extend(entries.into_iter().filter(is_includer));
    let mut homes = Homes::new(&own, &units, &companions);
    let is_copy =
        |unit: &mut Unit| own.members.iter().any(|(_, file)| standing::is_near_copy(file, unit.files[0].1));
    let versions: Vec<Unit> = units.extract_if(.., is_copy).collect();
    let (mut beside, mut elsewhere) = (Vec::new(), Vec::new());
    let folders: FxHashSet<&Path> = (own.members.iter().map(|(path, _)| *path))
        .chain(companions.iter().map(Unit::path))
        .filter_map(|path| path.parent())
        .collect();
    for unit in units {
        let is_beside = unit.path().parent().is_some_and(|folder| folders.contains(folder));
        match (!is_beside).then(|| standing::elsewhere(&own, &unit, &mut homes)) {
            None => beside.push(unit),
            Some(Standing::Apart) => {}
            Some(Standing::Reader) if standing::fits_from_above(&own, &unit) => beside.push(unit),
            Some(standing) => elsewhere.push((unit, standing)),
        }
    }
    let derived = add_readers(&own, &mut companions, &mut beside);

    let mut others: Vec<(&Unit, Standing)> =
        beside.iter().map(|unit| (unit, standing::beside(&own, unit))).collect();
    others.extend(elsewhere.iter().map(|(unit, standing)| (unit, *standing)));
    // A file that several units include takes the role that holds most back.
    others.sort_by_key(|(_, standing)| (*standing != Standing::Reader, *standing == Standing::Facts));
    let playing = companions.iter().chain(others.iter().map(|(unit, _)| *unit));
    in_play.extend(playing.flat_map(|unit| &unit.files).map(|(_, file)| *file));

    let mut marker = Marker::new(&in_play, &derived);
    for unit in &companions {
        let mut printed = marker.of_printer(&own, unit, files);
        for (path, _) in &unit.files {
            list.add(path, FileRole::Companion, std::mem::take(&mut printed));
        }
    }
    for (unit, standing) in others {
        list.add_other(&own, unit, standing, &mut marker);
        if standing == Standing::Reader {
            list.add_doubtful(unit.path(), marker.of_printer(&own, unit, files));
        }
    }
    versions.iter().for_each(|version| list.add_version(&own, version));
    Relations { related: list.related, in_play, shared }
}

/// The members that another program includes, where leaving them alone costs less than making it a companion.
///
/// They either have no rule to improve, or that program has rules for a predicate that this one could filter.
fn shared_files<'a>(own: &Own, units: impl Iterator<Item = &'a Unit<'a>>) -> Vec<SharedFile> {
    let mut shared: Vec<SharedFile> = Vec::new();
    for unit in units.filter(|unit| unit.files.len() > 1) {
        let (common, theirs): (Vec<_>, Vec<_>) =
            unit.files.iter().copied().partition(|(path, _)| own.has_member(path));
        let is_ours_alone = |head: &Predicate| {
            own.derived.contains(head)
                && !own.any(|summary| summary.shows.contains(head))
                && common.iter().all(|(_, file)| !file.summary().has(*head))
        };
        let competes = theirs.iter().flat_map(|(_, file)| &file.summary().founds).any(is_ours_alone);
        for (path, file) in &common {
            if (competes || !file.summary().has_rules) && shared.iter().all(|known| known.path != **path) {
                shared.push(SharedFile { path: (*path).clone(), includer: unit.path().clone() });
            }
        }
    }
    shared
}

/// Moves the units that read the program or a companion to the companions. Returns what all of those derive.
fn add_readers<'a>(
    own: &Own,
    companions: &mut Vec<Unit<'a>>,
    beside: &mut Vec<Unit<'a>>,
) -> FxHashSet<Predicate> {
    let (mut derived, mut names, mut known) = (own.derived.clone(), own.derived_names.clone(), 0);
    loop {
        for head in companions[known..].iter().flat_map(Unit::heads) {
            derived.insert(*head);
            names.insert(head.name);
        }
        known = companions.len();
        let is_companion =
            |unit: &mut Unit| reads_any(unit, &derived, &names) && !standing::is_self_contained(own, unit);
        companions.extend(beside.extract_if(.., is_companion));
        if companions.len() == known {
            return derived;
        }
    }
}

fn reads_any(unit: &Unit, derived: &FxHashSet<Predicate>, names: &FxHashSet<Symbol>) -> bool {
    let is_driver = unit.any(|summary| summary.has_main) && unit.heads().next().is_none();
    is_driver
        || unit.reads().any(|read| derived.contains(read) && !unit.founds(read))
        || unit.undefined_mentions().any(|name| names.contains(name))
}

/// The related files so far. Each has the role with which it was first added.
#[derive(Default)]
struct List {
    related: Vec<Related>,
    taken: FxHashSet<Arc<Path>>,
}

impl List {
    fn add(&mut self, path: &Arc<Path>, role: FileRole, marks: Vec<Mark>) {
        if self.taken.insert(path.clone()) {
            self.related.push(Related { path: path.clone(), role, marks, is_doubtful: false });
        } else if !marks.is_empty()
            && let Some(known) = self.related.iter_mut().find(|known| known.path == *path)
        {
            known.marks.extend(marks);
        }
    }

    fn add_doubtful(&mut self, path: &Arc<Path>, marks: Vec<Mark>) {
        let known = self.related.len();
        if !marks.is_empty() {
            self.add(path, FileRole::Instance, marks);
        }
        self.related[known..].iter_mut().for_each(|added| added.is_doubtful = true);
    }

    fn add_other(&mut self, own: &Own, unit: &Unit, standing: Standing, marker: &mut Marker) {
        for (path, file) in &unit.files {
            if self.taken.contains(*path) {
                continue;
            }
            let (summary, stated) = (file.summary(), || marks::stated(own, file));
            match standing {
                Standing::Apart => {}
                Standing::Facts => self.add_doubtful(
                    path,
                    stated().into_iter().filter(|mark| mark.kind == MarkKind::Facts).collect(),
                ),
                Standing::Reader => {
                    self.add_doubtful(path, marks::of_reader(own, file).into_iter().chain(stated()).collect())
                }
                Standing::Instance { is_doubtful } => {
                    let mut marks = marker.of_instance(own, file);
                    let has_input_rules = summary.defines.iter().any(|head| own.is_input(head));
                    let sets_names = summary.defines.is_empty()
                        && if is_doubtful { own.declares_any(file) } else { file.declares_names() };
                    let adds = has_input_rules || summary.supplies.iter().any(|supplied| own.uses(supplied));
                    if marks.is_empty() && !sets_names && !adds {
                        continue;
                    }
                    if is_doubtful {
                        marks.extend(stated());
                    }
                    self.taken.insert((*path).clone());
                    self.related.push(Related {
                        path: (*path).clone(),
                        role: FileRole::Instance,
                        marks,
                        is_doubtful,
                    });
                }
            }
        }
    }

    /// A version holds nothing back in the members that it copies. It may still be run with the other members.
    fn add_version(&mut self, own: &Own, version: &Unit) {
        let (path, file) = version.files[0];
        let (copied, mut rest): (Vec<_>, Vec<_>) =
            own.members.iter().copied().partition(|(_, member)| standing::is_near_copy(member, file));
        let is_included =
            |member: &Arc<Path>| rest.iter().any(|(_, file)| file.included().any(|path| path == member));
        let can_stand_in = !copied.iter().any(|(member, _)| is_included(member));
        rest.retain(|(member, _)| version.files.iter().all(|(included, _)| included != member));
        let rest = Own::new(rest);
        let mut marks = if can_stand_in { marks::of_stand_in(&rest, file) } else { Vec::new() };
        if version.reads().any(|read| rest.derived.contains(read) && !version.founds(read)) {
            marks.extend(marks::of_reader(&rest, file));
        }
        self.add_doubtful(path, marks);
    }
}
