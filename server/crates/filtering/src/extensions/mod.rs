//! Filters beyond the paper's comparisons and input atoms. They apply if [`Theory::is_extended`] is set.
//!
//! | Filter | Example | Module |
//! |---|---|---|
//! | A derived predicate, called a *seed* | `start(X)` | `seeds`, `weights` |
//! | One column of a predicate | `ask(_,X)` | `seeds` |
//! | A bound from a fact, called a *limit* | `limit(L), N <= L` | `limits` |
//! | A bound on a sum | `C+W <= 60` | `signs`, `assumptions` |
//! | A bound through a negation in a recursion | `T <= 3` | `steps` |
//!
//! Algorithm 1 stays as it is. It gets rules with more tests in them, and drops from each demand what must
//! not filter the atom's predicate.

mod assumptions;
pub(crate) mod counters;
mod limits;
mod seeds;
mod signs;
mod steps;
mod weights;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use self::assumptions::Conditional;
use self::counters::Counter;
pub use self::limits::Limit;
pub use self::signs::{Assumption, Sign};
pub(crate) use self::steps::is_stratified_by_steps;
pub(crate) use self::weights::{Standing, multiplies};
use crate::graph::{Component, Graph, LinkedRule};
use crate::normal_form::{NormalRule, Read, Sort};
use crate::table::Table;
use crate::{Conjunction, Formula, Literal, Predicate, Relation, Term, Test, Theory};

/// What solving one component may ask about the rest of the program.
pub(crate) struct Extensions<'a> {
    theory: &'a Theory,
    graph: &'a Graph,
    standings: &'a Table<Standing>,
    /// Says whether a sign that nothing proves may be taken for granted.
    is_assumed: &'a dyn Fn(Assumption) -> bool,
    /// The predicates whose rules or standing were looked at, so that an edit to them changes the solution.
    consulted: RefCell<SmallVec<[Predicate; 8]>>,
    /// For a filter's predicate and the id of another: whether the other's values come from it anyway.
    domains: RefCell<FxHashMap<(Predicate, usize), bool>>,
    /// By a predicate's id. Both take a pass over its rules, and are asked for at each atom that reads it.
    inputs: RefCell<FxHashMap<usize, Rc<[Predicate]>>>,
    free_counters: RefCell<FxHashMap<usize, Rc<[Counter]>>>,
}

impl<'a> Extensions<'a> {
    pub fn new(
        theory: &'a Theory,
        graph: &'a Graph,
        standings: &'a Table<Standing>,
        is_assumed: &'a dyn Fn(Assumption) -> bool,
    ) -> Self {
        Self {
            theory,
            graph,
            standings,
            is_assumed,
            consulted: RefCell::default(),
            domains: RefCell::default(),
            inputs: RefCell::default(),
            free_counters: RefCell::default(),
        }
    }

    pub fn into_consulted(self) -> SmallVec<[Predicate; 8]> {
        self.consulted.into_inner()
    }

    /// The id of the predicate, if it is derived.
    fn consult(&self, predicate: Predicate) -> Option<usize> {
        let mut consulted = self.consulted.borrow_mut();
        if !consulted.contains(&predicate) {
            consulted.push(predicate);
        }
        self.graph.index.get(&predicate).copied()
    }

    /// For each rule of the component: the same rule with more tests in its normal form, if there are any.
    pub fn rules(&self, component: &Component, entering: &[Vec<Formula>]) -> Vec<Option<Box<LinkedRule>>> {
        let rules = self.graph.rules_of(&component.rules);
        if !self.theory.is_extended {
            return rules.map(|_| None).collect();
        }
        let asked = entering.iter().flatten().flat_map(Formula::tests).flat_map(predicates_in);
        let mut seeds: Vec<Predicate> = asked.filter(|asked| self.graph.index.contains_key(asked)).collect();
        seeds.extend(rules.clone().flat_map(|rule| self.seeds_in(rule)));
        rules.map(|rule| self.rule(rule, &seeds).map(Box::new)).collect()
    }

    fn rule(&self, linked: &LinkedRule, seeds: &[Predicate]) -> Option<LinkedRule> {
        if linked.normal.too_wide {
            return None;
        }
        let original = self.graph.original(linked);
        let sort = |atom: &crate::Atom| match self.graph.sort(atom.predicate) {
            Sort::Derived if seeds.contains(&atom.predicate) => Sort::Seed,
            sort => sort,
        };
        let has_seed = linked.normal.reads.iter().any(|read| seeds.contains(&read.atom.predicate));
        let mut normal = has_seed.then(|| NormalRule::new(self.theory, original, &sort));

        // A rule that has gained `limit(L), N <= L` must be seen to enforce that filter.
        let own = &normal.as_ref().unwrap_or(&linked.normal).own;
        let limits = if linked.head.is_some() { limits::enforced_by(own) } else { None };
        if let Some(own) = limits {
            normal.get_or_insert_with(|| linked.normal.clone()).own = own;
        }
        for operand in self.signed_operands(linked) {
            let reads = &mut normal.get_or_insert_with(|| linked.normal.clone()).reads;
            for read in reads.iter_mut().filter(|read| operand.bounds(&read.atom)) {
                let with_sign =
                    |case: &Conjunction| [&case[..], std::slice::from_ref(&operand.sign)].concat();
                read.context = Formula::new(read.context.cases().iter().map(with_sign).collect());
            }
        }
        normal.filter(|normal| !normal.too_wide).map(|normal| linked.with_normal_form(normal))
    }

    /// What follows from one case of a rule's tests, and gives the atom a filter with a variable of its own.
    pub fn premises<'t>(
        &self,
        tests: impl Iterator<Item = &'t Test> + Clone,
        read: &Read,
        target: usize,
    ) -> Conjunction {
        if !self.theory.is_extended || !self.standings[target].multiplies() {
            return Vec::new();
        }
        let mut premises = self.columns(tests.clone(), &read.atom, target);
        premises.extend(self.limits(tests, &read.atom, target));
        premises
    }

    /// Whether the test may be part of the filter of the predicate with this id.
    pub fn may_filter(&self, test: &Test, target: usize) -> bool {
        !self.theory.is_extended
            || predicates_in(test).all(|filter| {
                let is_positive = !matches!(test, Test::Holds(_, false, _));
                !self.graph.index.contains_key(&filter) || self.may_seed(filter, is_positive, target)
            })
    }
}

/// The predicates that a rule comes to read by gaining the test.
pub(crate) fn predicates_in(test: &Test) -> impl Iterator<Item = Predicate> {
    let own = if let Test::Holds(Relation::Input(predicate), ..) = test { Some(*predicate) } else { None };
    own.into_iter().chain(Limit::all_in(test).map(|limit| limit.atom.predicate))
}

/// Whether the test is a seed, a column or a limit, which the engine has to join where a comparison costs nothing.
pub(crate) fn is_join(graph: &Graph, test: &Test) -> bool {
    match test {
        Test::Holds(Relation::Input(predicate), holds, arguments) => {
            graph.index.contains_key(predicate) || (*holds && arguments.contains(&Term::Any))
        }
        _ => Limit::all_in(test).next().is_some(),
    }
}

/// The filter without its joins.
pub(crate) fn without_joins(graph: &Graph, filter: &Formula) -> Formula {
    let plain = |case: &Conjunction| case.iter().filter(|test| !is_join(graph, test)).cloned().collect();
    Formula::new(filter.cases().iter().map(plain).collect())
}

fn shares_variable(term: &Term, others: &[Term]) -> bool {
    term.any(&mut |part| {
        matches!(part, Term::Var(_)) && others.iter().any(|other| other.any(&mut |it| it == part))
    })
}

/// The positive atoms that stand directly in a body.
fn positive_atoms(body: &[Literal]) -> impl Iterator<Item = &crate::Atom> + Clone {
    body.iter().filter_map(|literal| if let Literal::Atom(atom) = literal { Some(atom) } else { None })
}
