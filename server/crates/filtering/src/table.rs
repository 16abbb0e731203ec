//! Results by the id of what they are for.

use std::ops::{Index, IndexMut};

/// A result for each id. It is the default until a pass has computed it.
#[derive(Clone, Default)]
pub(crate) struct Table<V> {
    values: Vec<V>,
    default: V,
}

impl<V: Default> Table<V> {
    pub fn take(&mut self, id: usize) -> V {
        self.values.get_mut(id).map(std::mem::take).unwrap_or_default()
    }

    /// Returns whether the value differs from the one before.
    pub fn change(&mut self, id: usize, value: V) -> bool
    where
        V: PartialEq,
    {
        let differs = self[id] != value;
        if differs {
            self[id] = value;
        }
        differs
    }
}

impl<V> Index<usize> for Table<V> {
    type Output = V;

    fn index(&self, id: usize) -> &V {
        self.values.get(id).unwrap_or(&self.default)
    }
}

impl<V: Default> IndexMut<usize> for Table<V> {
    fn index_mut(&mut self, id: usize) -> &mut V {
        self.values.resize_with(self.values.len().max(id + 1), V::default);
        &mut self.values[id]
    }
}
