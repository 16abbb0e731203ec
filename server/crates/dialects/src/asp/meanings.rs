//! What the names of a program stand for, given all the files that may be run with it.

use filtering::Symbol;
use rustc_hash::FxHashMap;

use super::file::{File, Loaded};
use super::lowering::Meaning;
use super::neighbours::Related;

/// `in_play` are the files that may be run with the program, whether or not they share a predicate with it.
pub(super) fn meanings(files: &Loaded, related: &[Related], in_play: &[&File]) -> FxHashMap<Symbol, Meaning> {
    // A `#const` in any of them may set a name, whatever else that file holds.
    let (mut meanings, mut users) = (FxHashMap::default(), FxHashMap::<Symbol, Vec<Symbol>>::default());
    for constant in in_play.iter().flat_map(|file| &file.constants) {
        meanings.insert(constant.name, Meaning::Parameter);
        constant.uses.iter().for_each(|used| users.entry(*used).or_default().push(constant.name));
    }
    let calls =
        in_play.iter().flat_map(|file| &file.declared).filter(|(_, meaning)| *meaning == Meaning::Several);
    for (name, meaning) in related.iter().flat_map(|related| &files[&related.path].declared).chain(calls) {
        meanings.entry(*name).and_modify(|known| *known = (*known).max(*meaning)).or_insert(*meaning);
    }

    // A `#const` has no single value if a name in it has none.
    let mut pending: Vec<Symbol> = meanings
        .iter()
        .filter(|(_, meaning)| **meaning != Meaning::Parameter)
        .map(|(name, _)| *name)
        .collect();
    while let Some(name) = pending.pop() {
        for user in users.remove(&name).into_iter().flatten() {
            meanings.insert(user, Meaning::Several);
            pending.push(user);
        }
    }
    meanings
}

/// How large each `#const` is unless `-c` sets it, where all files give it a number that is not negative.
pub(super) fn sizes(in_play: &[&File]) -> FxHashMap<Symbol, i64> {
    let mut sizes = FxHashMap::default();
    for constant in in_play.iter().flat_map(|file| &file.constants) {
        let size = sizes.entry(constant.name).or_insert(0);
        *size = constant.number.filter(|number| *number >= 0).unwrap_or(i64::MAX).max(*size);
    }
    sizes.retain(|_, size| *size < i64::MAX);
    sizes
}
