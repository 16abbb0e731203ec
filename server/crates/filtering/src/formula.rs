//! Filter formulas, kept in disjunctive normal form.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use foldhash::quality::FixedState;
use rustc_hash::FxHashSet;

use crate::{Functor, Operator, Order, Predicate, Term};

/// The paper's filter atom. It is false wherever one of its terms is undefined.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Test {
    /// The term is built with this functor.
    Shape(Term, Functor),
    Compare(Comparison, [Term; 2]),
    /// With `false`, the complement of the relation, which is a filter too.
    Holds(Relation, bool, Arc<[Term]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparison {
    /// The same value, such that one can stand for the other anywhere.
    Equal,
    Less(Order),
    LessOrEqual(Order),
    NotEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Input(Predicate),
    /// A test of the engine's about which nothing is assumed.
    Builtin(Operator),
}

impl Test {
    pub fn equal(left: Term, right: Term) -> Self {
        Self::Compare(Comparison::Equal, if left <= right { [left, right] } else { [right, left] })
    }

    pub fn not_equal(left: Term, right: Term) -> Self {
        Self::Compare(Comparison::NotEqual, if left <= right { [left, right] } else { [right, left] })
    }

    pub fn less(order: Order, left: Term, right: Term) -> Self {
        Self::Compare(Comparison::Less(order), [left, right])
    }

    pub fn at_most(order: Order, left: Term, right: Term) -> Self {
        Self::Compare(Comparison::LessOrEqual(order), [left, right])
    }

    pub fn terms(&self) -> &[Term] {
        match self {
            Self::Shape(term, _) => std::slice::from_ref(term),
            Self::Compare(_, terms) => terms,
            Self::Holds(_, _, terms) => terms,
        }
    }

    /// Whether some term in this test, at any depth, is `wanted`.
    pub fn any(&self, mut wanted: impl FnMut(&Term) -> bool) -> bool {
        self.terms().iter().any(|term| term.any(&mut wanted))
    }

    /// The variables in this test, once for each occurrence.
    pub(crate) fn variables(&self) -> Vec<u32> {
        self.terms().iter().flat_map(Term::variables).collect()
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Test {
        match self {
            Self::Shape(term, functor) => Self::Shape(change(term), *functor),
            Self::Compare(comparison, terms) => Self::Compare(*comparison, terms.each_ref().map(change)),
            Self::Holds(relation, sign, terms) => {
                Self::Holds(*relation, *sign, terms.iter().map(change).collect())
            }
        }
    }

    pub fn substitute(&self, arguments: &[Term]) -> Test {
        self.map(|term| term.substitute(arguments))
    }

    /// The test that holds where this one fails, given that its terms are defined.
    pub fn complement(&self) -> Option<Test> {
        use Comparison::*;
        match self.clone() {
            Self::Compare(Equal, [left, right]) => Some(Self::not_equal(left, right)),
            Self::Compare(NotEqual, [left, right]) => Some(Self::equal(left, right)),
            Self::Compare(Less(Order::Discrete), [left, right]) => {
                Some(Self::at_most(Order::Discrete, right, left))
            }
            Self::Compare(LessOrEqual(Order::Discrete), [left, right]) => {
                Some(Self::less(Order::Discrete, right, left))
            }
            Self::Holds(relation @ Relation::Input(_), sign, terms) => {
                Some(Self::Holds(relation, !sign, terms))
            }
            _ => None,
        }
    }
}

/// One case of a formula. Empty, it is ⊤.
pub type Conjunction = Vec<Test>;

/// A disjunction of conjunctions. It is cheap to clone and to tell from others, since caches are keyed on it.
#[derive(Clone, PartialEq, Eq)]
pub struct Formula(Cases);

#[derive(Clone, PartialEq, Eq)]
enum Cases {
    Bottom,
    Top,
    /// With their digest.
    Some(u64, Arc<[Conjunction]>),
}

pub(crate) static TOP: Formula = Formula::top();

impl Formula {
    pub fn new(mut cases: Vec<Conjunction>) -> Self {
        cases.iter_mut().for_each(Vec::shrink_to_fit);
        match &cases[..] {
            [] => Self::bottom(),
            _ if cases.iter().any(Vec::is_empty) => Self::top(),
            _ => Self(Cases::Some(FixedState::default().hash_one(&cases), cases.into())),
        }
    }

    pub const fn top() -> Self {
        Self(Cases::Top)
    }

    pub fn bottom() -> Self {
        Self(Cases::Bottom)
    }

    pub fn cases(&self) -> &[Conjunction] {
        match &self.0 {
            Cases::Bottom => &[],
            Cases::Top => const { &[Vec::new()] },
            Cases::Some(_, cases) => cases,
        }
    }

    pub fn tests(&self) -> impl Iterator<Item = &Test> {
        self.cases().iter().flatten()
    }

    pub fn is_top(&self) -> bool {
        matches!(self.0, Cases::Top)
    }

    pub fn is_bottom(&self) -> bool {
        matches!(self.0, Cases::Bottom)
    }

    pub(crate) fn digest(&self) -> u64 {
        match self.0 {
            Cases::Bottom => 0,
            Cases::Top => 1,
            Cases::Some(digest, _) => digest,
        }
    }

    /// The paper's ι: this filter on a predicate's positions, said of an atom with these arguments.
    pub fn substitute(&self, arguments: &[Term]) -> Formula {
        Self::new(self.cases().iter().map(|case| substitute(case, arguments)).collect())
    }

    /// Splits into the tests that all cases share and what is left of each case, if there are several.
    pub fn factor(&self) -> (Conjunction, Vec<Conjunction>) {
        let Some((first, others)) = self.cases().split_first() else { return (vec![], vec![]) };
        let shared: Conjunction =
            first.iter().filter(|test| others.iter().all(|case| case.contains(test))).cloned().collect();
        let rest = |case: &Conjunction| case.iter().filter(|test| !shared.contains(test)).cloned().collect();
        let cases: Vec<Conjunction> = self.cases().iter().map(rest).collect();
        if cases.iter().any(Vec::is_empty) { (shared, vec![]) } else { (shared, cases) }
    }

    /// Splits into the tests that all cases share and disjunctions over different variables, whose product
    /// is the rest: `(X = a ∨ X = b) ∧ (Y = 1 ∨ Y = 2)` has two.
    #[doc(hidden)] // Internal: `dialects` writes disjunctions with it.
    pub fn independent(&self) -> (Conjunction, Vec<Formula>) {
        let (shared, mut rest) = self.factor();
        let mut disjunctions = Vec::new();
        for group in variable_groups(&rest) {
            let is_own = |test: &Test| test.any(|term| matches!(term, Term::Var(own) if group.contains(own)));
            let (own, others): (Vec<Conjunction>, Vec<Conjunction>) =
                rest.iter().map(|case| case.iter().cloned().partition(is_own)).unzip();
            let (own, others) = (distinct(own), distinct(others));
            if own.len() > 1 && others.len() > 1 && own.len() * others.len() == distinct(rest.clone()).len() {
                disjunctions.push(Formula::new(own));
                rest = others;
            }
        }
        disjunctions.extend((!rest.is_empty()).then(|| Formula::new(rest)));
        disjunctions.retain(|disjunction| !disjunction.is_top());
        (shared, disjunctions)
    }
}

/// The variables of the cases, such that those of one test are in one group.
fn variable_groups(cases: &[Conjunction]) -> Vec<Vec<u32>> {
    let mut groups: Vec<Vec<u32>> = Vec::new();
    for test in cases.iter().flatten() {
        let mut group = test.variables();
        let met: Vec<_> =
            groups.extract_if(.., |known| known.iter().any(|own| group.contains(own))).collect();
        group.extend(met.into_iter().flatten());
        group.sort();
        group.dedup();
        groups.push(group);
    }
    groups.sort();
    groups
}

/// Drops repeated cases, and keeps the order of the others.
fn distinct(mut cases: Vec<Conjunction>) -> Vec<Conjunction> {
    let mut seen = FxHashSet::default();
    cases.retain(|case| seen.insert(case.clone()));
    cases
}

pub(crate) fn substitute(case: &[Test], arguments: &[Term]) -> Conjunction {
    case.iter().map(|test| test.substitute(arguments)).collect()
}

impl From<Test> for Formula {
    fn from(test: Test) -> Self {
        Self::new(vec![vec![test]])
    }
}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl std::fmt::Debug for Formula {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.cases().fmt(formatter)
    }
}
