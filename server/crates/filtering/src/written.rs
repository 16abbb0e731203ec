//! The part of a head's filter that is written into a rule: what its text can take, and what pays.

use crate::casf::{conjoin, hull, merge_neighbours};
use crate::extensions::{is_join, predicates_in};
use crate::formula::substitute;
use crate::graph::{Graph, LinkedRule};
use crate::logic::Union;
use crate::normal_form::NormalRule;
use crate::sizes::Sizes;
use crate::worth::{Worth, is_ground};
use crate::{
    Algorithm, Comparison, Conjunction, Formula, Gate, Limit, Obstacle, Options, Refusal, Term, Test, Theory,
};

#[derive(Clone)]
pub(crate) struct Written {
    /// Whether some instance of the rule derives a fact that is needed.
    pub needed: bool,
    /// Over the rule's variables. It is ⊤ for a rule that is not needed, which stays as it is.
    pub filter: Formula,
    /// Whether `filter` is all of `ι(flt(h))`.
    pub complete: bool,
    /// Why the rest is not written.
    pub refusals: Box<[Refusal]>,
}

/// What the worth of a filter in each rule is judged by.
pub(crate) struct Scale<'a> {
    pub theory: &'a Theory,
    pub graph: &'a Graph,
    pub options: &'a Options,
    /// `None` if no fact is in sight.
    pub sizes: Option<Sizes<'a>>,
    /// The estimated instances of the program's largest rule.
    pub largest: f64,
}

/// Weakens filters until one rule's text can take them, and records why.
pub(crate) struct Writer<'a> {
    theory: &'a Theory,
    graph: &'a Graph,
    gate: &'a dyn Gate,
    /// The text has rules in several components, and a seed for one of them may depend on another.
    refuses_seeds: bool,
    /// `None` if filters are written whatever they cost.
    worth: Option<Worth<'a>>,
    refusals: Vec<Refusal>,
}

impl Written {
    /// `writer` is asked only if there is something to write. It gives `None` for a rule that is left alone.
    pub fn new<'a>(
        theory: &Theory,
        rule: &NormalRule,
        head_filter: &Formula,
        writer: impl FnOnce() -> Option<Writer<'a>>,
    ) -> Self {
        let unwritten =
            |needed, complete| Self { needed, complete, filter: Formula::top(), refusals: Box::default() };
        if rule.too_wide || rule.head.is_none() {
            return unwritten(!head_filter.is_bottom(), head_filter.is_top());
        }
        // A case that contradicts the rule's own filters derives nothing, and could hang an engine.
        let is_possible = |case: &Conjunction| {
            rule.own.cases().iter().any(|own| theory.is_satisfiable(own.iter().chain(case), &rule.defined))
        };
        let cases = head_filter.cases().iter().map(|case| substitute(case, rule.head_arguments()));
        let wanted = Formula::new(cases.filter(is_possible).collect());
        match (!wanted.is_bottom() && !wanted.is_top()).then(writer).flatten() {
            Some(writer) => writer.write(&wanted),
            None => unwritten(!wanted.is_bottom(), wanted.is_top()),
        }
    }

    /// What a text shared by several rules gets: enough for each of them that is needed.
    pub fn shared<'a>(rules: impl Iterator<Item = &'a Written>, writer: Writer) -> Self {
        let mut cases: Vec<Conjunction> =
            rules.filter(|rule| rule.needed).flat_map(|rule| rule.filter.cases()).cloned().collect();
        cases.sort();
        cases.dedup();
        writer.write(&if cases.is_empty() { Formula::top() } else { Formula::new(cases) })
    }
}

impl Scale<'_> {
    pub fn writer<'a>(&'a self, rule: &'a LinkedRule) -> Writer<'a> {
        let Self { theory, graph, options, sizes, largest } = *self;
        let worth = (options.algorithm != Algorithm::General)
            .then(|| Worth::new(theory, graph, rule, sizes, largest));
        let mut siblings = graph.rules_of(&graph.clauses[rule.clause].rules);
        let refuses_seeds = siblings.any(|sibling| sibling.component != rule.component);
        Writer { theory, graph, gate: graph.gate(rule), refuses_seeds, worth, refusals: Vec::new() }
    }
}

impl Writer<'_> {
    fn write(mut self, wanted: &Formula) -> Written {
        let mut filter = self.passing(wanted);
        if filter.cases().len() > 1 && self.worth.is_some() {
            filter = self.with_shared_joins(filter);
        }
        if filter.cases().len() > 1 {
            filter = self.with_fewer_cases(filter);
        }
        if let Some(Err(refusal)) = self.worth.as_ref().map(|worth| worth.of_filter(&filter)) {
            self.refuse(refusal);
            filter = Formula::top();
        }
        Written { needed: true, complete: filter == *wanted, filter, refusals: self.refusals.into() }
    }

    fn refuse(&mut self, refusal: Refusal) {
        if !self.refusals.contains(&refusal) {
            self.refusals.push(refusal);
        }
    }

    /// The filter without the tests that are refused one by one.
    fn passing(&mut self, filter: &Formula) -> Formula {
        let mut passes = |test: &&Test| {
            // Once written, a limit is recognised only by the variable that it bounds.
            let is_lost = is_ground(test) && Limit::all_in(test).next().is_some();
            let worth = match &self.worth {
                _ if is_lost => Err(Refusal::NoVariable((*test).clone())),
                worth => worth.as_ref().map_or(Ok(()), |worth| worth.of_test(test)),
            };
            let gate = || {
                let seed = predicates_in(test)
                    .find(|read| self.refuses_seeds && self.graph.index.contains_key(read));
                seed.map_or_else(|| self.gate.check_test(test), |seed| Err(Obstacle::MayDependOnHead(seed)))
                    .and_then(|()| {
                        if self.theory.has_costs { self.gate.check_test_beside_costs(test) } else { Ok(()) }
                    })
                    .map_err(|obstacle| Refusal::Unwritable((*test).clone(), obstacle.into()))
            };
            worth.and_then(|()| gate()).map_err(|refusal| self.refuse(refusal)).is_ok()
        };
        let cases: Vec<Conjunction> =
            filter.cases().iter().map(|case| case.iter().filter(&mut passes).cloned().collect()).collect();
        if cases == filter.cases() {
            return filter.clone();
        }
        let mut union = Union::default();
        for case in cases {
            union.add(self.theory, case);
        }
        union.into_formula()
    }

    /// Drops the joins that tell cases apart, if each case has other tests. They would cost copies of the rule.
    fn with_shared_joins(&self, filter: Formula) -> Formula {
        let (shared, _) = filter.factor();
        let mut union = Union::default();
        for case in filter.cases() {
            let is_kept = |test: &&Test| shared.contains(test) || !is_join(self.graph, test);
            union.add(self.theory, case.iter().filter(is_kept).cloned().collect());
        }
        let has_joins = filter.tests().any(|test| is_join(self.graph, test));
        Some(union.into_formula()).filter(|fewer| has_joins && !fewer.is_top()).unwrap_or(filter)
    }

    /// Keeps each independent disjunction that can be written, and of the others what their cases share.
    fn with_fewer_cases(&mut self, mut filter: Formula) -> Formula {
        if self.gate.needs_copies(&filter) {
            let is_refused = self.judge(&filter, &filter).is_err();
            let is_shorter = |coarser: &Formula| {
                !is_refused || coarser.cases().len() == 1 || !self.gate.needs_copies(coarser)
            };
            filter = coarser(self.theory, &filter)
                .filter(is_shorter)
                .map_or(filter, |coarser| self.passing(&coarser));
        }
        let (shared, disjunctions) = filter.independent();
        let (mut kept, mut is_whole) = (Formula::new(vec![shared]), true);
        for disjunction in disjunctions {
            let with = |factor: &Formula| conjoin(self.theory, [&kept, factor], usize::MAX);
            let whole = with(&disjunction);
            let Err(refusal) = self.judge(&disjunction, &whole) else {
                kept = whole;
                continue;
            };
            self.refuse(refusal);
            let hull = self.passing(&hull(self.theory, &disjunction));
            (kept, is_whole) = (conjoin(self.theory, [&kept, &hull], usize::MAX), false);
        }
        if is_whole { filter } else { kept }
    }

    /// Whether a disjunction is written, as part of the `whole` filter.
    fn judge(&self, disjunction: &Formula, whole: &Formula) -> Result<(), Refusal> {
        if let Some(worth) = &self.worth {
            worth.of_cases(disjunction, self.gate.needs_copies(disjunction))?;
        }
        self.gate
            .check_cases(whole)
            .map_err(|obstacle| Refusal::UnwritableCases(disjunction.clone(), obstacle.into()))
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
