//! A superset of the values that something can take.

use filtering::{Symbol, Term};

/// A set with more values than this is not kept.
const MAX_LISTED: usize = 512;

/// A term as far as its outermost symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    Integer(i64),
    Constant(Symbol),
    /// A constructor and its arity.
    Function(Symbol, u32),
}

/// How far a set depends on data, which may be another when the program is run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    #[default]
    Rules,
    OwnFacts,
    /// Another file has facts for it, and those are only one instance.
    Instance,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Values {
    /// Nothing is known, and the other fields are empty.
    pub is_any: bool,
    /// In order, without repetitions.
    pub listed: Vec<Value>,
    /// Further integers, from the first to the second.
    pub range: Option<(i64, i64)>,
    pub origin: Origin,
}

impl Value {
    /// `None` for a term whose value its text does not tell.
    pub fn of(term: &Term) -> Option<Self> {
        match term {
            Term::Integer(value) => Some(Self::Integer(*value)),
            Term::Constant(name) => Some(Self::Constant(*name)),
            Term::Function(name, fields) => Some(Self::Function(*name, fields.len() as u32)),
            _ => None,
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Integer(_))
    }
}

impl Values {
    pub fn any() -> Self {
        Self { is_any: true, ..Self::default() }
    }

    pub fn between(low: i64, high: i64) -> Self {
        Self { range: (low <= high).then_some((low, high)), ..Self::default() }
    }

    pub fn of(mut listed: Vec<Value>) -> Self {
        listed.sort_unstable();
        listed.dedup();
        let mut range = None;
        if listed.len() > MAX_LISTED {
            let integers = listed.partition_point(Value::is_integer);
            if let [Value::Integer(low), .., Value::Integer(high)] = listed[..integers] {
                range = Some((low, high));
                listed.drain(..integers);
            }
        }
        if listed.len() > MAX_LISTED { Self::any() } else { Self { listed, range, ..Self::default() } }
    }

    /// Whether the set is known and has a value. An empty one mostly means that an input is out of sight.
    pub fn is_telling(&self) -> bool {
        !self.listed.is_empty() || self.range.is_some()
    }

    pub fn contains(&self, value: Value) -> bool {
        let is_in_range = |(low, high)| matches!(value, Value::Integer(it) if low <= it && it <= high);
        self.is_any || self.range.is_some_and(is_in_range) || self.listed.binary_search(&value).is_ok()
    }

    /// The listed values, and the first integers of the range if that has two ends.
    pub fn first_values(&self) -> impl Iterator<Item = Value> {
        let range = self.range.filter(|(low, high)| *low > i64::MIN && *high < i64::MAX);
        let integers = range.into_iter().flat_map(|(low, high)| low..=high).take(MAX_LISTED);
        self.listed.iter().copied().chain(integers.map(Value::Integer))
    }

    pub fn has_only_integers(&self) -> bool {
        self.is_telling() && self.listed.iter().all(Value::is_integer)
    }

    pub fn has_no_integer(&self) -> bool {
        self.is_telling() && self.range.is_none() && !self.listed.iter().any(Value::is_integer)
    }

    pub fn union(mut self, other: &Self) -> Self {
        if self.is_any || other.is_any {
            return Self::any();
        }
        self.listed.extend(&other.listed);
        let united = Self::of(self.listed);
        let ranges = [self.range, other.range, united.range].into_iter().flatten();
        let range = ranges.reduce(|left, right| (left.0.min(right.0), left.1.max(right.1)));
        if united.is_any {
            return united;
        }
        let in_range = Self { range, origin: self.origin.max(other.origin), ..Self::default() };
        Self {
            listed: united.listed.into_iter().filter(|value| !in_range.contains(*value)).collect(),
            ..in_range
        }
    }

    pub fn intersection(self, other: &Self) -> Self {
        if self.is_any || other.is_any {
            return if self.is_any { other.clone() } else { self };
        }
        let common = self.listed.iter().chain(&other.listed).copied();
        let listed =
            Self::of(common.filter(|value| self.contains(*value) && other.contains(*value)).collect());
        let ranges = self
            .range
            .zip(other.range)
            .map(|(left, right)| Self::between(left.0.max(right.0), left.1.min(right.1)));
        let common = listed.union(&ranges.unwrap_or_default());
        if common.is_any { common } else { Self { origin: self.origin.max(other.origin), ..common } }
    }
}
