//! Tells the files that may be run with a program from those that only use the same names.

use std::path::Path;

use filtering::{Predicate, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::unit::{Own, Unit};
use crate::asp::file::File;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// It belongs to another program.
    Apart,
    /// It is another program, whose facts may also serve as an instance of this one.
    Facts,
    /// It may add to the program's predicates.
    Instance { is_doubtful: bool },
    /// It may read the program's predicates, and is doubtful.
    Reader,
}

/// What the files do that are nearer to some file than the program is.
#[derive(Default)]
struct Home {
    founds: FxHashSet<Predicate>,
    facts: FxHashSet<Predicate>,
    provided_names: FxHashSet<Symbol>,
    /// The predicates that a file reads and does not provide itself.
    wants: FxHashSet<Predicate>,
}

/// The home of each unit in another folder than the program's.
pub(super) struct Homes<'a> {
    files: FxHashMap<&'a Path, Vec<&'a File>>,
    known: FxHashMap<&'a Path, Home>,
    /// The homes of the programs that include a member. Their files may be run with that member.
    of_includers: FxHashSet<&'a Path>,
}

impl<'a> Homes<'a> {
    pub fn new(own: &Own, units: &[Unit<'a>], includers: &[Unit<'a>]) -> Self {
        let mut files: FxHashMap<&Path, Vec<&File>> = FxHashMap::default();
        for unit in units.chunk_by(|left, right| left.path().parent() == right.path().parent()) {
            files
                .entry(home_of(own, unit[0].path()))
                .or_default()
                .extend(unit.iter().map(|unit| unit.files[0].1));
        }
        let of_includers = includers.iter().map(|unit| home_of(own, unit.path())).collect();
        Self { files, known: FxHashMap::default(), of_includers }
    }

    fn of(&mut self, own: &Own, path: &'a Path) -> &Home {
        let folder = home_of(own, path);
        self.known.entry(folder).or_insert_with(|| {
            let mut home = Home::default();
            for summary in self.files.get(folder).into_iter().flatten().map(|file| file.summary()) {
                home.founds.extend(&summary.founds);
                home.facts.extend(&summary.facts);
                home.wants.extend(summary.reads.iter().filter(|read| !summary.provides(read)));
            }
            home.provided_names = home.founds.iter().chain(&home.facts).map(|given| given.name).collect();
            home
        })
    }
}

/// The largest folder that holds the file and no member, or else the file's own folder.
fn home_of<'a>(own: &Own, path: &'a Path) -> &'a Path {
    let has_no_member = |folder: &&Path| own.members.iter().all(|(member, _)| !member.starts_with(folder));
    path.ancestors().skip(1).take_while(has_no_member).last().or(path.parent()).unwrap_or(path)
}

/// For a unit beside a member or an includer that is no companion. Being there, it is never set apart.
pub(super) fn beside(own: &Own, unit: &Unit) -> Standing {
    if unit.reads().any(|read| own.derived.contains(read) && !unit.founds(read)) {
        return Standing::Reader;
    }
    match shows_result(own, unit) {
        true => as_program(own, unit),
        false => Standing::Instance { is_doubtful: has_purpose(own, unit) && !feeds(own, unit) },
    }
}

/// A unit that shows a result of its own is only run with this program for the sake of what it supplies.
fn as_program(own: &Own, unit: &Unit) -> Standing {
    let derives_input = unit.heads().any(|head| own.missing.contains(head));
    if derives_input { Standing::Instance { is_doubtful: true } } else { Standing::Facts }
}

/// For a unit in another folder that includes no editable file of the program.
pub(super) fn elsewhere<'a>(own: &Own, unit: &Unit<'a>, homes: &mut Homes<'a>) -> Standing {
    let supplied = unit.summaries().flat_map(|summary| &summary.supplies);
    let shares_names = unit.reads().chain(unit.heads()).chain(supplied).any(|predicate| own.uses(predicate))
        || unit.undefined_mentions().any(|name| own.derived_names.contains(name));
    if !shares_names {
        return if shows_result(own, unit) {
            Standing::Apart
        } else {
            Standing::Instance { is_doubtful: true }
        };
    }

    if homes.of_includers.contains(home_of(own, unit.path())) {
        return match beside(own, unit) {
            Standing::Instance { .. } if unit.heads().next().is_some() => {
                Standing::Instance { is_doubtful: true }
            }
            standing => standing,
        };
    }

    let home = homes.of(own, unit.path());
    let borrowed = || {
        unit.reads()
            .filter(|read| own.derived.contains(read) && !unit.founds(read) && !home.founds.contains(read))
    };
    let is_unexplained =
        |name: &Symbol| own.derived_names.contains(name) && !home.provided_names.contains(name);
    if borrowed().any(|read| !unit.provides(read) && !home.facts.contains(read))
        || unit.undefined_mentions().any(is_unexplained)
    {
        return Standing::Reader;
    }
    if shows_result(own, unit) {
        let is_whole_instance =
            !own.missing.is_empty() && own.missing.iter().all(|input| unit.provides(input));
        return if is_whole_instance { as_program(own, unit) } else { Standing::Apart };
    }

    let is_wanted_at_home = |given: &Predicate| home.wants.contains(given);
    let serves_home =
        unit.reads().any(|read| !own.uses(read) && !unit.provides(read) && home.founds.contains(read))
            || (unit.facts().chain(unit.heads()))
                .any(|given| is_wanted_at_home(given) && (own.missing.is_empty() || !own.uses(given)));
    let (has_other_use, feeds) = (serves_home || has_purpose(own, unit), feeds(own, unit));
    if has_other_use && !feeds {
        return Standing::Apart;
    }
    if borrowed().next().is_some() {
        return Standing::Reader;
    }
    let fits = feeds || (!own.missing.is_empty() && unit.facts().all(|fact| own.uses(fact)));
    Standing::Instance { is_doubtful: has_other_use || !fits || unit.facts().any(is_wanted_at_home) }
}

/// Whether a reader lies in a folder above the program and needs nothing that the program lacks, as shared checks do.
pub(super) fn fits_from_above(own: &Own, unit: &Unit) -> bool {
    unit.path().parent().is_some_and(|folder| own.members[0].0.starts_with(folder))
        && unit.reads().all(|read| own.uses(read) || unit.founds(read))
        && !unit.any(|summary| !summary.mentions.is_empty())
}

/// Whether the unit shows what it derives, as a program does, and needs none of this program's rules for that.
pub(super) fn is_self_contained(own: &Own, unit: &Unit) -> bool {
    shows_result(own, unit)
        && unit.reads().all(|read| !own.derived.contains(read) || unit.provides(read))
        && unit.undefined_mentions().all(|name| !own.derived_names.contains(name))
}

/// Whether it derives and shows something that is new to the program, or that the program shows too.
fn shows_result(own: &Own, unit: &Unit) -> bool {
    let is_result = |shown: &Predicate| {
        !own.uses(shown) || (own.derived.contains(shown) && own.any(|summary| summary.shows.contains(shown)))
    };
    unit.summaries().flat_map(|summary| &summary.shows).any(|shown| unit.founds(shown) && is_result(shown))
}

/// Whether its rules do more than prepare input: they guess or end in something new, or encode a predicate anew.
fn has_purpose(own: &Own, unit: &Unit) -> bool {
    unit.heads().any(|head| {
        let is_read = unit.any(|summary| summary.reads.contains(head));
        match own.uses(head) {
            true => is_read && own.derived.contains(head) && unit.founds(head),
            false => !is_read || unit.any(|summary| summary.guesses.contains(head)),
        }
    })
}

/// Whether it has facts or rules for an input that the program lacks.
fn feeds(own: &Own, unit: &Unit) -> bool {
    unit.facts().chain(unit.heads()).any(|given| own.missing.contains(given))
}

/// Whether the two have most of their rules and `#show` statements in common, but for tests and terms.
pub(super) fn is_near_copy(member: &File, other: &File) -> bool {
    let (own_heads, heads) = (&member.summary().founds, &other.summary().founds);
    if 2 * heads.len() < own_heads.len() || heads.is_disjoint(own_heads) {
        return false;
    }
    let [own, others] = [member, other].map(File::shapes);
    let common = own.intersection(others).count();
    common >= 2 && 2 * common > own.len() && 2 * common >= others.len()
}
