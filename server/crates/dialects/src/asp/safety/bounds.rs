//! clingo gives a variable its values when linear comparisons bound it on both sides, as in `0 < X < 3`.

use rustc_hash::FxHashMap;

use super::Variable;

/// Bounds that still move after this many steps chase each other, so the comparisons cannot all hold.
const MAX_STEPS: usize = 20_000;

/// A constant plus multiples of variables. clingo's integers have 32 bits, so saturation loses nothing.
#[derive(Clone, Default)]
pub(in crate::asp) struct Sum {
    /// Sorted, and none is multiplied by 0.
    pub terms: Vec<(Variable, i64)>,
    pub constant: i64,
}

impl Sum {
    pub fn number(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn variable(variable: Variable) -> Self {
        Self { terms: vec![(variable, 1)], constant: 0 }
    }

    pub fn as_number(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: i64, other: &Sum) -> Self {
        self.constant = self.constant.saturating_add(factor.saturating_mul(other.constant));
        for (variable, coefficient) in &other.terms {
            let added = factor.saturating_mul(*coefficient);
            match self.terms.binary_search_by_key(variable, |(known, _)| *known) {
                Ok(index) => self.terms[index].1 = self.terms[index].1.saturating_add(added),
                Err(index) => self.terms.insert(index, (*variable, added)),
            }
        }
        self.terms.retain(|(_, coefficient)| *coefficient != 0);
        self
    }
}

/// The greatest value of each variable (`true`) and of its negative (`false`), where there is one.
#[derive(Default)]
pub(in crate::asp) struct Bounds(FxHashMap<(Variable, bool), i64>);

impl Bounds {
    /// What follows from the sums being at least 0. If they cannot all be, every range is empty.
    pub fn of(inequalities: &[Sum], outer: &Bounds) -> Self {
        let sides =
            || inequalities.iter().flat_map(|sum| &sum.terms).flat_map(|(of, _)| [(*of, true), (*of, false)]);
        let mut bounds = Self(sides().filter_map(|side| Some((side, *outer.0.get(&side)?))).collect());
        for _ in 0..(MAX_STEPS / (sides().count() + 1)).max(2) {
            let moved = inequalities.iter().try_fold(false, |moved, sum| Some(bounds.tighten(sum)? || moved));
            match moved {
                Some(true) => {}
                Some(false) => return bounds,
                None => break,
            }
        }
        Self(sides().map(|side| (side, -1)).collect())
    }

    pub fn is_finite(&self, variable: Variable) -> bool {
        self.width(variable).is_some()
    }

    /// How many numbers lie within the variable's bounds, if it has both. It is not positive if none does.
    pub fn width(&self, variable: Variable) -> Option<i64> {
        Some(
            self.0.get(&(variable, true))?.saturating_add(*self.0.get(&(variable, false))?).saturating_add(1),
        )
    }

    /// Whether a bound moved, or `None` if the sum is negative within the bounds.
    fn tighten(&mut self, sum: &Sum) -> Option<bool> {
        let greatest = |(variable, coefficient): &(Variable, i64)| {
            Some(self.0.get(&(*variable, *coefficient > 0))?.saturating_mul(coefficient.saturating_abs()))
        };
        let parts: Vec<Option<i64>> = sum.terms.iter().map(greatest).collect();
        let unlimited = parts.iter().filter(|part| part.is_none()).count();
        let total = parts.iter().flatten().fold(sum.constant, |total, part| total.saturating_add(*part));
        if unlimited == 0 && total < 0 {
            return None;
        }
        let mut moved = false;
        for ((variable, coefficient), part) in sum.terms.iter().zip(parts) {
            if unlimited == usize::from(part.is_none()) {
                let limit = total.saturating_sub(part.unwrap_or(0)).div_euclid(coefficient.saturating_abs());
                let side = (*variable, *coefficient < 0);
                if self.0.get(&side).is_none_or(|known| limit < *known) {
                    self.0.insert(side, limit);
                    moved = true;
                }
            }
        }
        Some(moved)
    }
}
