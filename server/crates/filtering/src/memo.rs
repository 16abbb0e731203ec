//! Keeps results from one analysis for the next.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;
use std::sync::Arc;

use foldhash::quality::{FixedState, FoldHasher};

use crate::Formula;

/// A 128-bit digest of all that a result depends on: the identities of rules, flags, counts and formulas.
/// Comparing one touches none of those, which is what keeps a keystroke quick in a large program.
pub(crate) struct Key([FoldHasher<'static>; 2]);

pub(crate) type Digest = [u64; 2];

impl Default for Key {
    fn default() -> Self {
        Self([1, 2].map(|seed| FixedState::with_seed(seed).build_hasher()))
    }
}

impl Key {
    pub fn number(&mut self, number: u64) {
        self.0.iter_mut().for_each(|hasher| hasher.write_u64(number));
    }

    pub fn formula(&mut self, formula: &Formula) {
        self.number(formula.digest());
    }

    pub fn digest(&self) -> Digest {
        self.0.each_ref().map(Hasher::finish)
    }
}

/// What an edit replaced in a row, and by what: all but the longest common start and end.
pub fn edited<'new, Old, New>(
    old: &[Old],
    new: &'new [New],
    is_same: impl Fn(&Old, &New) -> bool,
) -> (Range<usize>, &'new [New]) {
    let is_same = |(old, new): &(&Old, &New)| is_same(old, new);
    let first = old.iter().zip(new).take_while(is_same).count();
    let kept = old[first..].iter().rev().zip(new[first..].iter().rev()).take_while(is_same).count();
    (first..old.len() - kept, &new[first..new.len() - kept])
}

/// What an edit did to the row of rules.
pub(crate) struct Splice {
    pub replaced: Range<usize>,
    /// For each rule that stands there now: where among the replaced ones it stood, if it did.
    pub origins: Vec<Option<usize>>,
}

impl Splice {
    pub fn apply<V>(&self, row: &mut Vec<Option<V>>) {
        let replaced = &mut row[self.replaced.clone()];
        let moved: Vec<_> = self.origins.iter().map(|origin| replaced[(*origin)?].take()).collect();
        row.splice(self.replaced.clone(), moved);
    }
}

/// A slot for each rule. A result for a clause or a component lies in that of its first rule.
///
/// An analysis shares the row with its analyzer, which copies it only if that analysis is still in use.
#[derive(Clone)]
pub(crate) struct Memo<V>(Arc<Vec<Option<(Digest, V)>>>);

impl<V> Default for Memo<V> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<V: Clone> Memo<V> {
    pub fn follow(&mut self, splice: &Splice) {
        splice.apply(Arc::make_mut(&mut self.0));
    }

    pub fn get(&self, rule: usize) -> Option<&V> {
        self.0[rule].as_ref().map(|(_, value)| value)
    }

    /// The digest of what the slot's result was computed from.
    pub fn digest(&self, rule: usize) -> Option<Digest> {
        self.0[rule].as_ref().map(|(digest, _)| *digest)
    }

    pub fn clear(&mut self, rule: usize) {
        if self.0[rule].is_some() {
            Arc::make_mut(&mut self.0)[rule] = None;
        }
    }

    /// Fills the slot unless it has the result for this key already. `compute` may read the others.
    pub fn renew<E>(
        &mut self,
        rule: usize,
        key: &Key,
        compute: impl FnOnce(&Self) -> Result<V, E>,
    ) -> Result<(), E> {
        let digest = key.digest();
        if self.0[rule].as_ref().is_none_or(|(known, _)| *known != digest) {
            let value = compute(self)?;
            Arc::make_mut(&mut self.0)[rule] = Some((digest, value));
        }
        Ok(())
    }
}

impl<V: Clone> std::ops::Index<usize> for Memo<V> {
    type Output = V;

    fn index(&self, rule: usize) -> &V {
        self.get(rule).expect("the pass that fills this slot has run")
    }
}
