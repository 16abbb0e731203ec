//! What holds of every fact of a predicate after the rewrite: the ground for the paper's `F₋`.
//!
//! The paper takes `flt(p)` itself. That is wrong for an open predicate, or where a rule could not
//! be given its filter, and it overlooks what rules ensure already.

use smallvec::SmallVec;

use crate::casf::{absorb, conjoin};
use crate::extensions::without_joins;
use crate::graph::{Component, Graph, LinkedRule};
use crate::logic::{Bounds, Union};
use crate::table::Table;
use crate::vocabulary::Vocabulary;
use crate::written::Written;
use crate::{Conjunction, Formula, Term, Theory};

/// An inferred guarantee with more cases than this is replaced by its hull.
const MAX_CASES: usize = 8;

/// Inputs pile up along a chain of rules. An inferred case keeps this many tests.
const MAX_TESTS: usize = 48;

#[derive(Clone, PartialEq)]
pub(crate) struct Guarantee {
    /// `flt(p)` if every fact satisfies it, and otherwise ⊤.
    pub enforced: Formula,
    /// What follows from the rules, read forwards.
    inferred: Formula,
    inferred_suffices: bool,
}

/// Nothing is known of a predicate that is open, or that no rule relies on.
impl Default for Guarantee {
    fn default() -> Self {
        Self { enforced: Formula::top(), inferred: Formula::top(), inferred_suffices: true }
    }
}

impl Guarantee {
    /// Formulas whose conjunction is all that is known.
    pub fn factors(&self) -> impl Iterator<Item = &Formula> {
        let enforced = Some(&self.enforced).filter(|_| !self.inferred_suffices);
        enforced.into_iter().chain([&self.inferred]).filter(|factor| !factor.is_top())
    }
}

/// A rule as the rewrite leaves it.
pub(crate) struct Rewritten<'a> {
    pub rule: &'a LinkedRule,
    pub written: &'a Written,
    /// What its text gains, which is `written.filter` unless the text is shared.
    pub filter: &'a Formula,
}

/// The guarantee of each member, given `flt` for each and the guarantees of lower components.
pub(crate) fn guarantees(
    theory: &Theory,
    graph: &Graph,
    component: &Component,
    rules: &[Rewritten],
    filters: &[&Formula],
    lower: &Table<Guarantee>,
) -> SmallVec<[Guarantee; 1]> {
    let member = |rule: &Rewritten| rule.rule.head.map(|head| graph.predicates[head].member);
    let is_closed = |index: usize| {
        let derived = &graph.predicates[component.members[index]];
        derived.is_relied_on && !derived.role.open
    };
    // A join is often not worth writing, and the rest of the filter is enforced all the same.
    let enforced = |(index, &filter): (usize, &&Formula)| {
        let own = || rules.iter().filter(|rule| member(rule) == Some(index));
        let is_enforced = |part: &Formula| is_closed(index) && own().all(|rule| enforces(theory, rule, part));
        let plain =
            || Some(without_joins(graph, filter)).filter(|plain| plain != filter && is_enforced(plain));
        if is_enforced(filter) { filter.clone() } else { plain().unwrap_or_else(Formula::top) }
    };

    let inferred = infer(theory, graph, component, rules, lower, &is_closed);
    let guarantee = |(inferred, enforced): (Formula, Formula)| Guarantee {
        inferred_suffices: theory.entails(&inferred, &enforced),
        enforced,
        inferred,
    };
    inferred.into_iter().zip(filters.iter().enumerate().map(enforced)).map(guarantee).collect()
}

fn enforces(theory: &Theory, Rewritten { rule, written, filter }: &Rewritten, head_filter: &Formula) -> bool {
    (written.needed && written.complete && **filter == written.filter) || {
        let body = conjoin(theory, [&rule.normal.own, filter], crate::normal_form::MAX_CASES);
        theory.entails_given(
            &body,
            &rule.normal.defined,
            &head_filter.substitute(rule.normal.head_arguments()),
        )
    }
}

/// A least fixpoint like that of Algorithm 1, from bodies to heads.
fn infer(
    theory: &Theory,
    graph: &Graph,
    component: &Component,
    rules: &[Rewritten],
    lower: &Table<Guarantee>,
    is_closed: &dyn Fn(usize) -> bool,
) -> Vec<Formula> {
    let members = 0..component.members.len();
    let mut known: Vec<Formula> = members
        .clone()
        .map(|member| if is_closed(member) { Formula::bottom() } else { Formula::top() })
        .collect();
    let mut unions: Vec<(Union, usize)> = members.clone().map(|_| Default::default()).collect();
    let mut vocabulary = None;
    // When each member last grew and each rule last ran, so that no rule runs without cause.
    let (mut grew, mut ran, mut clock) = (vec![1; members.len()], vec![0; rules.len()], 1);
    loop {
        let before = clock;
        for (Rewritten { rule, filter, .. }, ran) in rules.iter().zip(&mut ran) {
            let Some(head) = rule.head.map(|head| graph.predicates[head].member) else { continue };
            let within = || {
                let targets = rule.positive_reads().filter(|(_, target)| graph.is_within(rule, *target));
                targets.map(|(read, target)| (read, graph.predicates[target].member))
            };
            if known[head].is_top() || (*ran > 0 && within().all(|(_, member)| grew[member] <= *ran)) {
                continue;
            }
            *ran = clock;
            let mut factors = vec![rule.normal.own.clone(), (*filter).clone()];
            factors.extend(within().map(|(read, member)| known[member].substitute(&read.atom.arguments)));
            for (read, target) in rule.positive_reads().filter(|(_, target)| !graph.is_within(rule, *target))
            {
                factors.extend(lower[target].factors().map(|factor| factor.substitute(&read.atom.arguments)));
            }
            let (union, steps) = &mut unions[head];
            let steps_before = *steps;
            for mut case in derived_cases(theory, rule, &factors) {
                if within().next().is_some() {
                    // Sums that are not worked out, `0+1` and so on, would each be a case of their own.
                    case.retain(|test| {
                        !test.any(|term| matches!(term, Term::Apply(..)) && !term.has_variables())
                    });
                    if union.covers(theory, &case) {
                        continue;
                    }
                    let new = || {
                        let filters = rules.iter().map(|rule| rule.filter);
                        Vocabulary::new(rules.iter().map(|rule| &rule.rule.normal), filters.chain(&known))
                    };
                    case = vocabulary.get_or_insert_with(new).widen(case);
                }
                *steps += usize::from(grow(theory, union, case, *steps >= MAX_CASES));
            }
            if *steps > steps_before {
                clock += 1;
                (known[head], grew[head]) = (union.to_formula(), clock);
            }
        }
        if clock == before {
            return known;
        }
    }
}

/// What is known of the head's positions, given formulas that hold in the body.
fn derived_cases(theory: &Theory, rule: &LinkedRule, factors: &[Formula]) -> Vec<Conjunction> {
    if rule.normal.too_wide {
        return vec![vec![]];
    }
    let body = conjoin(theory, factors, 2 * MAX_CASES);
    let project = |case: &Conjunction| {
        let mut tests =
            theory.project(case, &rule.normal.defined, rule.normal.head_arguments(), Bounds::Solved)?;
        tests.truncate(MAX_TESTS);
        Some(tests)
    };
    body.cases().iter().filter_map(project).collect()
}

fn grow(theory: &Theory, union: &mut Union, mut case: Conjunction, conjunctive: bool) -> bool {
    if conjunctive {
        case = absorb(theory, union, case);
    }
    union.add(theory, case)
}
