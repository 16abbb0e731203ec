//! What is estimated of the values that one argument or variable takes.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::Term;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Column {
    /// The number of distinct values. It is infinite if nothing is known.
    pub count: f64,
    /// Bounds on the values. They are infinite unless all values are numbers.
    pub low: f64,
    pub high: f64,
    /// Each value sets one bit, so that small columns tell which values they share.
    marks: u128,
}

/// With fewer bits set than this, the bits count the values well.
const FEW_MARKS: u32 = 48;

impl Column {
    pub const UNKNOWN: Self = Self::of_size(f64::INFINITY);
    pub const EMPTY: Self = Self { count: 0.0, low: f64::INFINITY, high: f64::NEG_INFINITY, marks: 0 };

    pub const fn of_size(count: f64) -> Self {
        Self { count, low: f64::NEG_INFINITY, high: f64::INFINITY, marks: u128::MAX }
    }

    /// The column that holds just this ground term.
    pub fn single(value: &Term) -> Self {
        if let Term::Integer(value) = value {
            return Self::integers(*value as f64, *value as f64);
        }
        // A symbol's own hash is that of its text, which is the same in every run.
        let bit = FixedState::default().hash_one(value) % u64::from(u128::BITS);
        Self { marks: 1 << bit, ..Self::of_size(1.0) }
    }

    /// All integers between the bounds.
    pub fn integers(low: f64, high: f64) -> Self {
        let width = (high - low + 1.0).max(0.0);
        let marks = match width < f64::from(u128::BITS) {
            true => ((1u128 << width as u32) - 1).rotate_left((low as i64).rem_euclid(128) as u32),
            false => u128::MAX,
        };
        Self { count: width, low, high, marks }
    }

    pub fn is_known(self) -> bool {
        self.count.is_finite()
    }

    /// The values that are in both columns. The smaller is taken to lie in the larger, as far as it can.
    pub fn meet(self, other: Self) -> Self {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        let range = Self::integers(low, high);
        let marks = self.marks & other.marks & range.marks;
        Self { count: self.count.min(other.count), low, high, marks }.capped()
    }

    /// The values that are in either column. They are taken to differ, as far as they can.
    pub fn join(self, other: Self) -> Self {
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        Self { count: self.count + other.count, low, high, marks: self.marks | other.marks }.capped()
    }

    fn capped(self) -> Self {
        let marked = Some(self.marks.count_ones()).filter(|marked| *marked < FEW_MARKS);
        let width = (self.high - self.low + 1.0).max(0.0);
        Self { count: self.count.min(width).min(marked.map_or(f64::INFINITY, f64::from)), ..self }
    }

    pub fn plus(self, other: Self) -> Self {
        let range = Self::integers(self.low + other.low, self.high + other.high);
        Self { count: product(self.count, other.count), ..range }.capped()
    }

    pub fn times(self, other: Self) -> Self {
        self.scaled(other, self.low * other.low, self.high * other.high)
    }

    pub fn over(self, other: Self) -> Self {
        self.scaled(other, (self.low / other.high).floor(), (self.high / other.low).floor())
    }

    /// The results of an operation on two columns. They have these bounds if no operand is negative.
    fn scaled(self, other: Self, low: f64, high: f64) -> Self {
        let has_bounds = self.low >= 0.0 && other.low >= 0.0 && low.is_finite() && high.is_finite();
        let range = if has_bounds { Self::integers(low, high) } else { Self::UNKNOWN };
        Self { count: product(self.count, other.count), ..range }.capped()
    }

    pub fn magnitude(self) -> Self {
        let (low, high) = (self.low.max(-self.high).max(0.0), self.high.max(-self.low));
        Self { count: self.count, ..Self::integers(low, high) }.capped()
    }

    pub fn negated(self) -> Self {
        Self { count: self.count, ..Self::integers(-self.high, -self.low) }
    }

    /// The share of this column's values that the other has too.
    pub fn share_in(self, other: Self) -> f64 {
        (self.meet(other).count / self.count.max(1.0)).min(1.0)
    }

    /// The share of pairs in which this column's value is at most the other's, if the bounds tell.
    pub fn share_up_to(self, other: Self) -> Option<f64> {
        let width = |column: Self| Some(column.high - column.low + 1.0).filter(|width| width.is_finite());
        match (width(self), width(other)) {
            _ if self.high <= other.low => Some(1.0),
            _ if self.low > other.high => Some(0.0),
            (Some(width), Some(1.0)) => Some((other.low - self.low + 1.0) / width),
            (Some(1.0), Some(width)) => Some((other.high - self.low + 1.0) / width),
            _ => None,
        }
    }
}

/// The product of two counts, which is 0 even if the other is infinite.
pub(super) fn product(left: f64, right: f64) -> f64 {
    if left == 0.0 || right == 0.0 { 0.0 } else { left * right }
}
