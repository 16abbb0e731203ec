//! Estimates how large predicates and rules are, from the facts in sight.
//!
//! The estimates are rough, as a database's are: arguments count as independent, and every guess as true.
//! They decide what is worth writing, and never what is sound.

mod column;
mod estimator;
mod join;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(crate) use self::column::Column;
pub(crate) use self::estimator::Memo;
pub use self::estimator::{Estimator, Size};
pub(crate) use self::join::Join;
use crate::{Predicate, Rule, Symbol, Term};

/// A bound of a recursion that still moves in one of these rounds is given up. Later rounds can only tighten it again,
/// to what the rules' own tests allow.
const WIDENING_ROUNDS: Range<usize> = 3..10;

/// A recursion is followed for the first number of rounds, and up to the second while its bounds move.
const ROUNDS: Range<usize> = 8..20;

/// An argument that a recursion counts without a bound is taken to have this many values.
const COUNTER_VALUES: f64 = 100.0;

/// The values of an argument of which nothing is known, where a guess is needed.
const TYPICAL_VALUES: f64 = 20.0;

/// The estimated facts of one predicate. It is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Extent {
    pub(crate) rows: f64,
    pub(crate) columns: Arc<[Column]>,
}

/// The facts in sight, which may be only a sample of those that the program is run on.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// A predicate that is not listed has no facts in sight, or too many to read.
    pub extents: FxHashMap<Predicate, Extent>,
    /// The numbers that parameters have unless they are set from outside.
    pub parameters: FxHashMap<Symbol, i64>,
}

/// Where an estimate looks up the extents of the predicates that a rule reads.
#[derive(Clone, Copy)]
pub(crate) struct Sizes<'a> {
    pub extent: &'a dyn Fn(Predicate) -> Option<Extent>,
    pub parameters: &'a FxHashMap<Symbol, i64>,
    /// A parameter or a range of which nothing is known has [`TYPICAL_VALUES`], and is not infinite.
    pub guesses: bool,
}

/// The estimate for one component of the dependency graph.
pub(crate) struct Estimate {
    /// One for each member.
    pub extents: SmallVec<[Extent; 1]>,
    /// The instances of its largest rule among those whose size is known.
    pub largest: f64,
}

impl Extent {
    fn new(rows: f64, column: Column, arity: usize) -> Self {
        Self { rows, columns: vec![column; arity].into() }
    }

    /// How many different facts an atom with these arguments matches, when those under `_` count once.
    pub(crate) fn distinct(&self, arguments: &[Term]) -> f64 {
        let named = arguments.iter().zip(self.columns.iter()).filter(|(argument, _)| **argument != Term::Any);
        self.rows.min(named.map(|(_, column)| column.count).fold(1.0, column::product))
    }

    /// Summarises those of the facts that are for the predicate, if there are any. A fact
    /// with intervals or pools is a rule whose body gives their values.
    pub fn of_facts<'a>(
        predicate: Predicate,
        facts: impl IntoIterator<Item = &'a Rule>,
        parameters: &FxHashMap<Symbol, i64>,
    ) -> Option<Self> {
        let sizes = Sizes { extent: &|_| None, parameters, guesses: false };
        let (mut rows, mut columns) = (0.0, vec![Column::EMPTY; predicate.arity as usize]);
        let mut seen: FxHashSet<(usize, &Term)> = FxHashSet::default();
        for (fact, head) in facts
            .into_iter()
            .filter_map(|fact| Some((fact, fact.head.as_ref().filter(|head| head.predicate == predicate)?)))
        {
            let join = Join::of(&fact.body, sizes);
            rows += join.instances();
            for (at, argument) in head.arguments.iter().enumerate() {
                if argument.has_variables() || seen.insert((at, argument)) {
                    columns[at] = columns[at].join(join.values(argument));
                }
            }
        }
        (rows > 0.0).then(|| Self { rows, columns: columns.into() })
    }

    /// Adds what a rule derives. A recursive rule mostly passes on values that the extent has already.
    fn add(&mut self, head: &[Term], join: &Join, is_recursive: bool) {
        let derived: SmallVec<[Column; 4]> = head.iter().map(|argument| join.values(argument)).collect();
        self.rows +=
            join.instances().min(derived.iter().map(|column| column.count).fold(1.0, column::product));
        for (column, derived) in Arc::make_mut(&mut self.columns).iter_mut().zip(derived) {
            let most = if is_recursive { column.count.max(derived.count) + 1.0 } else { f64::INFINITY };
            *column = column.join(derived);
            column.count = column.count.min(most);
        }
        self.rows = self.rows.min(self.columns.iter().map(|column| column.count).fold(1.0, column::product));
    }

    /// Gives up the bounds that have moved outwards since the round before, and leaves those that were given up.
    fn widen(&mut self, before: &Self) {
        for (column, before) in Arc::make_mut(&mut self.columns).iter_mut().zip(before.columns.iter()) {
            let low = if column.low < before.low { f64::NEG_INFINITY } else { before.low };
            let high = if column.high > before.high { f64::INFINITY } else { before.high };
            if before.count > 0.0 && (low, high) != (column.low, column.high) {
                let count = column.count.max(COUNTER_VALUES);
                *column = Column::integers(low, high).meet(Column::of_size(count));
            }
        }
    }
}

impl Estimate {
    /// Each member comes with whether it is open. `lower` has the facts in sight for the members, and the
    /// extents of all other predicates.
    pub fn new(members: &[(Predicate, bool)], rules: &[&Rule], is_recursive: bool, lower: Sizes) -> Self {
        let given = |&(predicate, is_open): &(Predicate, bool)| {
            let (rows, column) =
                if is_open { (f64::INFINITY, Column::UNKNOWN) } else { (0.0, Column::EMPTY) };
            (lower.extent)(predicate).unwrap_or_else(|| Extent::new(rows, column, predicate.arity as usize))
        };
        let given: SmallVec<[Extent; 1]> = members.iter().map(given).collect();
        let indices: FxHashMap<Predicate, usize> =
            members.iter().map(|(member, _)| *member).zip(0..).collect();
        let mut estimate = Self { extents: given.clone(), largest: 0.0 };
        let (mut is_settled, mut is_widening) = (!is_recursive, true);
        for round in 0..if is_recursive { ROUNDS.end } else { 1 } {
            let extent = |predicate| match indices.get(&predicate) {
                Some(member) => Some(estimate.extents[*member].clone()),
                None => (lower.extent)(predicate),
            };
            let mut next = Self { extents: given.clone(), largest: 0.0 };
            for rule in rules {
                let join = Join::of(&rule.body, Sizes { extent: &extent, ..lower });
                next.largest =
                    Some(join.cost()).filter(|cost| cost.is_finite()).unwrap_or(0.0).max(next.largest);
                let Some(head) = rule.head.as_ref().filter(|_| join.instances() > 0.0) else { continue };
                let mut is_step = false;
                rule.walk_atoms(&mut |atom| is_step |= indices.contains_key(&atom.predicate));
                next.extents[indices[&head.predicate]].add(&head.arguments, &join, is_step);
            }
            if is_widening && round >= WIDENING_ROUNDS.start {
                next.extents.iter_mut().zip(&estimate.extents).for_each(|(next, before)| next.widen(before));
            }
            let before = std::mem::replace(&mut estimate, next);
            is_settled = !is_recursive || before.bounds().eq(estimate.bounds());
            let has_widened = is_widening && round >= WIDENING_ROUNDS.start;
            if !has_widened
                && (before.extents == estimate.extents || (is_settled && round + 1 >= ROUNDS.start))
            {
                break;
            }
            is_widening &= !(has_widened && is_settled) && round + 1 < WIDENING_ROUNDS.end;
        }
        // Nothing is known of a member that no round reached, or whose bounds may yet move.
        for extent in estimate.extents.iter_mut().filter(|extent| extent.rows == 0.0 || !is_settled) {
            *extent = Extent::new(f64::INFINITY, Column::UNKNOWN, extent.columns.len());
        }
        estimate
    }

    fn bounds(&self) -> impl Iterator<Item = (f64, f64)> {
        self.extents.iter().flat_map(|extent| extent.columns.iter()).map(|column| (column.low, column.high))
    }
}
