//! Algorithm 2: from `F₊` to a small admissible filter.
//!
//! `ψ` is admissible if `F₊ ⊨ ψ` and `ψ ∧ F₋ ⊨ F₊`. It starts as `F₊`, the rule's own filters and
//! the pushed ones, and each step drops an atom that the rest imply. Pushed atoms are tried first,
//! so that the user's own stay where either would do.

use crate::casf::conjoin;
use crate::graph::LinkedRule;
use crate::logic::{Closure, Union};
use crate::normal_form::{MAX_CASES, NormalRule};
use crate::removal::{is_implied_in_place, stays_safe};
use crate::worth::overlap;
use crate::{Atom, Clause, Conjunction, Formula, Gate, Rule, Theory};

/// Beyond this many entailment checks, a disjunction is written with its redundant atoms.
const MAX_CHECKS: usize = 2048;

/// How often cases are told apart to find that a disjunction holds already.
const MAX_SPLITS: usize = 32;

/// One rule of a clause, with its `F₋`.
pub(crate) struct Instance<'a> {
    pub rule: &'a NormalRule,
    pub guaranteed: Vec<Formula>,
    /// The atom that each of those formulas comes from.
    pub guarantors: Vec<&'a Atom>,
}

impl<'a> Instance<'a> {
    /// `known` gives the formulas that hold of a predicate's facts.
    pub fn new<Known>(rule: &'a LinkedRule, known: impl Fn(usize) -> Known) -> Self
    where
        Known: Iterator<Item = &'a Formula>,
    {
        let reads = rule.positive_reads().filter(|_| !rule.normal.too_wide);
        let guaranteed = reads.flat_map(|(read, target)| {
            known(target)
                .filter(|formula| !formula.is_top())
                .map(|formula| (formula.substitute(&read.atom.arguments), &read.atom))
        });
        let (guaranteed, guarantors) = guaranteed.unzip();
        Self { rule: &rule.normal, guaranteed, guarantors }
    }
}

/// What is left of the pushed filter: ⊤ if the clause gains nothing.
pub(crate) fn drop_pushed_atoms(
    theory: &Theory,
    instances: &[Instance],
    pushed: &Formula,
    gate: &dyn Gate,
) -> Formula {
    let bodies: Vec<Formula> = instances
        .iter()
        .map(|instance| {
            conjoin(theory, [&instance.rule.own].into_iter().chain(&instance.guaranteed), MAX_CASES)
        })
        .collect();
    let closures = |extra: &Conjunction| -> Vec<Closure> {
        let cases = bodies
            .iter()
            .zip(instances)
            .flat_map(|(body, instance)| body.cases().iter().map(move |case| (case, &instance.rule.defined)));
        cases.filter_map(|(case, defined)| Closure::of(theory, case.iter().chain(extra), defined)).collect()
    };
    let suffices =
        |case: &Conjunction| closures(case).iter_mut().all(|closure| closure.entails_one_of(pushed.cases()));
    if suffices(&vec![]) {
        return Formula::top();
    }
    if pushed.tests().count() * bodies.iter().map(|body| body.cases().len()).sum::<usize>() > MAX_CHECKS {
        return pushed.clone();
    }
    // A rule that was written once per case must not be split again along other lines.
    let mut budget = MAX_SPLITS;
    let mut holds_by_cases = |(body, instance): (&Formula, &Instance)| {
        let defined = &instance.rule.defined;
        body.cases()
            .iter()
            .all(|case| theory.entails_by_cases(&mut case.clone(), defined, pushed, &mut budget))
    };
    if pushed.cases().len() > 1 && bodies.iter().zip(instances).all(&mut holds_by_cases) {
        return Formula::top();
    }

    let mut psi = pushed.cases().to_vec();
    if psi.len() > 1 && psi.iter().any(|case| !closures(case).is_empty()) {
        psi.retain(|case| !closures(case).is_empty());
    }
    let mut union = Union::default();
    for mut case in psi {
        for occurrence in (0..case.len()).rev() {
            let atom = case.remove(occurrence);
            if case.is_empty() || !suffices(&case) {
                case.insert(occurrence, atom);
            }
        }
        union.add(theory, case);
    }
    let psi = union.into_formula();
    let overlaps =
        |instance: &Instance| overlap(theory, instance.rule, &psi) && !overlap(theory, instance.rule, pushed);
    let is_as_good = || {
        gate.can_add_cases(&psi)
            && (!gate.needs_copies(&psi) || (gate.needs_copies(pushed) && !instances.iter().any(overlaps)))
    };
    if psi.cases().len() == 1 || is_as_good() { psi } else { pushed.clone() }
}

/// The body literals that the rewrite has made redundant, given what the clause gains.
pub(crate) fn drop_own_atoms(
    theory: &Theory,
    clause: &Clause,
    instances: &[Instance],
    gained: &Formula,
) -> Vec<usize> {
    let width = instances.iter().map(|instance| instance.rule.literals.len()).min().unwrap_or(0);
    let mut dropped: Vec<usize> = Vec::new();
    for literal in (0..width).filter(|literal| clause.gate().can_remove(*literal)) {
        let can_go = |(instance, rule): (&Instance, &Rule)| {
            let (filter, true) = &instance.rule.literals[literal] else { return false };
            let is_kept = |other: usize| other != literal && !dropped.contains(&other);
            let kept = || instance.rule.literals.iter().enumerate().filter(|(other, _)| is_kept(*other));
            let kept = || kept().map(|(_, (filter, _))| filter);
            let before = conjoin(theory, kept(), MAX_CASES);
            let after = conjoin(theory, kept().chain([gained]).chain(&instance.guaranteed), MAX_CASES);
            let follows_from = |body: &Formula| theory.entails_given(body, &instance.rule.defined, filter);
            // What was redundant all along, or is so only because the rule never fires, is not ours to touch.
            stays_safe(rule, literal, &is_kept)
                && follows_from(&after)
                && !follows_from(&before)
                && (!clause.gate().joins_in_order()
                    || is_implied_in_place(theory, rule, instance, literal, gained, &is_kept))
                && !theory.entails_given(&after, &instance.rule.defined, &Formula::bottom())
        };
        if instances.iter().zip(clause.rules()).all(can_go) {
            dropped.push(literal);
        }
    }
    dropped
}
