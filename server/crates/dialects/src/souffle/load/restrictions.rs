//! Gathers what the rules of a whole program call for in editing any one of them.

use filtering::Symbol;
use rustc_hash::FxHashMap;

use crate::checks::{Dependency, recursions};
use crate::souffle::lower::Lowered;
use crate::souffle::lower::restrictions::Restrictions;

pub fn needed<'a>(chunks: impl Iterator<Item = &'a Lowered> + Clone) -> Restrictions {
    let (restrictions, can_fail) =
        chunks.clone().fold((Restrictions::default(), false), |(all, can_fail), lowered| {
            (all.with(&lowered.restrictions), can_fail || lowered.can_fail)
        });
    if !can_fail {
        return restrictions;
    }
    let dependencies = |is_wanted: fn(&&Lowered) -> bool| -> Vec<Dependency> {
        let all = chunks.clone().filter(is_wanted).flat_map(|lowered| &lowered.dependencies);
        all.map(|(dependency, _)| Dependency { place: (0, 0..0), ..*dependency }).collect()
    };
    let failing = dependencies(|lowered| lowered.can_fail);
    let recursions = recursions(&dependencies(|_| true));
    let members = recursions.iter().flat_map(|members| members.iter().map(|member| (*member, members[0])));
    let leaders: FxHashMap<Symbol, Symbol> = members.collect();
    let leader = |name: Symbol| leaders.get(&name).copied().unwrap_or(name);
    let steps = failing.iter().map(|dependency| (dependency.head, dependency.read));
    let mut steps: Vec<_> = steps.filter(|(head, read)| leader(*head) == leader(*read)).collect();
    steps.sort();
    Restrictions { failing_steps: (!steps.is_empty()).then(|| steps.into()), ..restrictions }
}
