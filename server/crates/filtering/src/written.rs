//! The part of a head's filter that can be written into a rule's text.

use crate::casf::{hull, merge_neighbours};
use crate::formula::substitute;
use crate::logic::Union;
use crate::normal_form::NormalRule;
use crate::{Comparison, Conjunction, Formula, Gate, Term, Test, Theory};

#[derive(Clone)]
pub(crate) struct Written {
    /// Whether some instance of the rule derives a fact that is needed.
    pub needed: bool,
    /// Over the rule's variables. It is ⊤ for a rule that is not needed, which stays as it is.
    pub filter: Formula,
    /// Whether `filter` is all of `ι(flt(h))`.
    pub complete: bool,
}

impl Written {
    /// `gate` is `None` for a rule that is left alone.
    pub fn new(theory: &Theory, rule: &NormalRule, head_filter: &Formula, gate: Option<&dyn Gate>) -> Self {
        if rule.too_wide || rule.head.is_none() {
            return Self {
                needed: !head_filter.is_bottom(),
                filter: Formula::top(),
                complete: head_filter.is_top(),
            };
        }
        // A case that contradicts the rule's own filters derives nothing, and could hang an engine.
        let is_possible = |case: &Conjunction| {
            rule.own.cases().iter().any(|own| theory.is_satisfiable(own.iter().chain(case), &rule.defined))
        };
        let cases = head_filter.cases().iter().map(|case| substitute(case, rule.head_arguments()));
        let wanted = Formula::new(cases.filter(is_possible).collect());
        let needed = !wanted.is_bottom();
        let filter =
            gate.filter(|_| needed).map_or_else(Formula::top, |gate| writable(theory, &wanted, gate));
        Self { needed, complete: filter == wanted, filter }
    }
}

/// What a text shared by several rules gets: enough for each of them that is needed.
pub(crate) fn shared<'a>(
    theory: &Theory,
    rules: impl Iterator<Item = &'a Written>,
    gate: &dyn Gate,
) -> Formula {
    let mut cases: Vec<Conjunction> =
        rules.filter(|rule| rule.needed).flat_map(|rule| rule.filter.cases()).cloned().collect();
    cases.sort();
    cases.dedup();
    if cases.is_empty() { Formula::top() } else { writable(theory, &Formula::new(cases), gate) }
}

/// Weakens a filter until the gate lets it pass.
fn writable(theory: &Theory, filter: &Formula, gate: &dyn Gate) -> Formula {
    let passing = |filter: &Formula| {
        if filter.tests().all(|test| gate.can_add(test)) {
            return filter.clone();
        }
        let keep = |case: &Conjunction| case.iter().filter(|test| gate.can_add(test)).cloned().collect();
        let mut cases: Vec<Conjunction> = filter.cases().iter().map(keep).collect();
        cases.dedup();
        Formula::new(cases)
    };
    let mut filter = passing(filter);
    if filter.cases().len() > 1 && gate.needs_copies(&filter) {
        let is_shorter = |coarser: &Formula| gate.can_add_cases(&filter) || !gate.needs_copies(coarser);
        filter = coarser(theory, &filter).filter(is_shorter).map_or(filter, |coarser| passing(&coarser));
    }
    if filter.cases().len() <= 1 || gate.can_add_cases(&filter) {
        filter
    } else {
        passing(&hull(theory, &filter))
    }
}

/// The filter in fewer cases, if dropping their details gives that: `T = h ∨ (T < h ∧ time(T))` is
/// nearly `T <= h`, and not worth a second copy of a rule.
///
/// No case may come to swallow another, as in `X = a ∨ debug`, unless several have ground tests:
/// those multiply with each round of a rewrite.
fn coarser(theory: &Theory, filter: &Formula) -> Option<Formula> {
    let (shared, cases) = filter.factor();
    let outline = |case: &Conjunction| -> Conjunction {
        case.iter().filter(|test| !is_detail(test, case)).cloned().collect()
    };
    let outlines: Vec<Conjunction> = cases.iter().map(outline).collect();
    let mut union = Union::default();
    for outline in &outlines {
        union.add(theory, outline.clone());
    }
    let entails = |case: &Conjunction, other: &Conjunction| {
        theory.entails(&Formula::new(vec![case.clone()]), &Formula::new(vec![other.clone()]))
    };
    let is_kept = |outline: &Conjunction| union.cases().any(|kept| kept == outline || entails(kept, outline));
    let switched = cases.iter().filter(|case| case.iter().any(is_ground)).count();
    if outlines.is_empty() || (switched <= 1 && !outlines.iter().all(is_kept)) {
        return None;
    }
    let coarser = merge_neighbours(theory, union.into_formula());
    let whole = coarser.cases().iter().map(|case| [&shared[..], case].concat());
    (coarser.cases().len() < cases.len()).then(|| Formula::new(whole.collect()))
}

/// A ground test, an input atom on variables that its case also compares, or `T <= 9` beside `T < h`.
fn is_detail(test: &Test, case: &[Test]) -> bool {
    let is_compared = |variable: &Term| {
        case.iter().any(|other| matches!(other, Test::Compare(..)) && other.any(|term| term == variable))
    };
    match test {
        _ if is_ground(test) => true,
        Test::Holds(..) => !test.any(|term| matches!(term, Term::Var(_)) && !is_compared(term)),
        Test::Compare(Comparison::LessOrEqual(_), [bounded, Term::Integer(_)]) => case.iter().any(|other| {
            matches!(other, Test::Compare(Comparison::Less(_), [same, Term::Parameter(_)]) if same == bounded)
        }),
        _ => false,
    }
}

fn is_ground(test: &Test) -> bool {
    !test.any(|term| matches!(term, Term::Var(_)))
}
