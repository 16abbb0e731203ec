//! Algorithm 2: from `F₊` to a small admissible filter.
//!
//! For a rule with the head `h` and the filters `G` in its body:
//!
//! - `F₊ = ι(flt(h)) ∧ G` is what the rule must enforce. Its first part is the *pushed* filter, and `G` is
//!   the rule's *own*.
//! - `F₋` is what the body's atoms guarantee.
//! - `ψ` is *admissible* if `F₊ ⊨ ψ` and `ψ ∧ F₋ ⊨ F₊`.
//!
//! ```text
//! ψ := F₊
//! for every occurrence o of an atom in ψ:
//!     if ψ[o ↦ ⊤] is admissible: ψ := ψ[o ↦ ⊤]
//! ```
//!
//! The loop runs in two parts, [`drop_pushed_atoms`] and then [`drop_own_atoms`], so that the user's own
//! atom stays where either would do. A step only weakens `ψ`, so `F₊ ⊨ ψ` needs no check.

use crate::casf::conjoin;
use crate::instance::Instance;
use crate::logic::{Closure, Union};
use crate::normal_form::{MAX_CASES, NormalRule};
use crate::removal::{is_implied_in_place, stays_safe};
use crate::worth::overlap;
use crate::{Clause, Conjunction, Formula, Gate, Rule, Test, Theory};

/// Beyond this many entailment checks, a disjunction is written with its redundant atoms.
const MAX_CHECKS: usize = 2048;

/// How many case distinctions may be made to show that a pushed disjunction holds already.
const MAX_SPLITS: usize = 32;

/// The loop over the pushed atoms. Returns the filter that the clause gains, which is ⊤ if it needs none.
pub(crate) fn drop_pushed_atoms(
    theory: &Theory,
    instances: &[Instance],
    pushed: &Formula,
    gate: &dyn Gate,
) -> Formula {
    let f_plus = FPlus::new(theory, instances, pushed);
    if f_plus.admits(&[]) {
        return Formula::top();
    }
    if f_plus.checks_needed() > MAX_CHECKS {
        return pushed.clone();
    }
    if f_plus.holds_by_cases() {
        return Formula::top();
    }

    let mut psi = Union::default();
    for mut case in f_plus.possible_cases() {
        for occurrence in (0..case.len()).rev() {
            let atom = case.remove(occurrence);
            // An empty case is ⊤, which was found not to be admissible above.
            if case.is_empty() || !f_plus.admits(&case) {
                case.insert(occurrence, atom);
            }
        }
        psi.add(theory, case);
    }
    let psi = psi.into_formula();
    if is_as_easy_to_write(theory, instances, gate, &psi, pushed) { psi } else { pushed.clone() }
}

/// The loop over the rule's own atoms, given the filter that the clause gains. Returns the indices of the
/// body literals that go.
pub(crate) fn drop_own_atoms(
    theory: &Theory,
    clause: &Clause,
    instances: &[Instance],
    gained: &Formula,
) -> Vec<usize> {
    let width = instances.iter().map(|instance| instance.rule.literals.len()).min().unwrap_or(0);
    let mut dropped: Vec<usize> = Vec::new();
    for literal in (0..width).filter(|literal| clause.gate().can_remove(*literal)) {
        let is_kept = |other: usize| other != literal && !dropped.contains(&other);
        let can_go = |(instance, rule): (&Instance, &Rule)| {
            let (_, is_exact) = instance.rule.literals[literal];
            is_exact
                && stays_safe(rule, literal, &is_kept)
                && becomes_admissible_without(theory, instance, literal, gained, &is_kept)
                && (!clause.gate().joins_in_order()
                    || is_implied_in_place(theory, rule, instance, literal, gained, &is_kept))
        };
        if instances.iter().zip(clause.rules()).all(can_go) {
            dropped.push(literal);
        }
    }
    dropped
}

/// `F₊` for each rule of a clause, while `ψ` still has all of the rule's own filters `G`.
struct FPlus<'a> {
    theory: &'a Theory,
    pushed: &'a Formula,
    /// Each rule, with its `G ∧ F₋`.
    rules: Vec<(&'a NormalRule, Formula)>,
}

impl<'a> FPlus<'a> {
    fn new(theory: &'a Theory, instances: &'a [Instance], pushed: &'a Formula) -> Self {
        let rules = instances
            .iter()
            .map(|instance| (instance.rule, instance.and_f_minus(theory, [&instance.rule.own])));
        Self { theory, pushed, rules: rules.collect() }
    }

    /// Admissibility: whether `ψ ∧ F₋ ⊨ F₊` in each rule, for `ψ = G ∧ case`.
    fn admits(&self, case: &[Test]) -> bool {
        self.closures(case).all(|mut closure| closure.entails_one_of(self.pushed.cases()))
    }

    /// The consequences of each satisfiable case of `G ∧ F₋ ∧ case`, in each rule.
    fn closures(&self, case: &[Test]) -> impl Iterator<Item = Closure> {
        self.given_cases().filter_map(move |(rule, given)| {
            Closure::of(self.theory, given.iter().chain(case), &rule.defined)
        })
    }

    /// Each case of `G ∧ F₋`, with its rule.
    fn given_cases(&self) -> impl Iterator<Item = (&NormalRule, &Conjunction)> {
        self.rules.iter().flat_map(|(rule, given)| given.cases().iter().map(move |case| (*rule, case)))
    }

    /// The number of entailment checks that the loop would make.
    fn checks_needed(&self) -> usize {
        self.pushed.tests().count() * self.given_cases().count()
    }

    /// Whether `G ∧ F₋` entails the pushed disjunction as a whole, though none of its cases alone. This keeps a
    /// rule that was written once per case from being split again along other lines.
    fn holds_by_cases(&self) -> bool {
        let mut budget = MAX_SPLITS;
        self.pushed.cases().len() > 1
            && self.given_cases().all(|(rule, given)| {
                self.theory.entails_by_cases(&mut given.clone(), &rule.defined, self.pushed, &mut budget)
            })
    }

    /// The pushed cases that some rule can meet, or all of them if none can be met: `ψ` is never ⊥.
    fn possible_cases(&self) -> Vec<Conjunction> {
        let mut cases = self.pushed.cases().to_vec();
        let is_possible = |case: &Conjunction| self.closures(case).next().is_some();
        if cases.len() > 1 && cases.iter().any(is_possible) {
            cases.retain(is_possible);
        }
        cases
    }
}

/// Whether `ψ ∧ F₋ ⊨ F₊` still holds without one of the rule's own literals, and holds thanks to this rewrite.
/// A literal stays if it was redundant all along, or is so only because the rule never fires.
fn becomes_admissible_without(
    theory: &Theory,
    instance: &Instance,
    literal: usize,
    gained: &Formula,
    is_kept: &dyn Fn(usize) -> bool,
) -> bool {
    let NormalRule { literals, defined, .. } = instance.rule;
    let (filter, _) = &literals[literal];
    let kept = || (0..literals.len()).filter(|other| is_kept(*other)).map(|other| &literals[other].0);
    let psi_and_f_minus = instance.and_f_minus(theory, kept().chain([gained]));
    theory.entails_given(&psi_and_f_minus, defined, filter)
        && !theory.entails_given(&conjoin(theory, kept(), MAX_CASES), defined, filter)
        && !theory.entails_given(&psi_and_f_minus, defined, &Formula::bottom())
}

/// Whether the text takes `psi` as well as it takes the pushed filter. Dropping atoms can turn a pool into
/// copies of the rule, or make disjoint cases overlap.
fn is_as_easy_to_write(
    theory: &Theory,
    instances: &[Instance],
    gate: &dyn Gate,
    psi: &Formula,
    pushed: &Formula,
) -> bool {
    let begins_to_overlap =
        |instance: &Instance| overlap(theory, instance.rule, psi) && !overlap(theory, instance.rule, pushed);
    let has_worse_copies =
        || gate.needs_copies(psi) && (!gate.needs_copies(pushed) || instances.iter().any(begins_to_overlap));
    psi.cases().len() == 1 || (gate.can_add_cases(psi) && !has_worse_copies())
}
