//! The types that a term may still have.

use smallvec::smallvec;

use super::rule::TypeIds;
use crate::souffle::declare::hierarchy::{Hierarchy, Sort, TypeId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Set {
    /// Nothing is known yet.
    All,
    /// Sorted, and without repetitions.
    Of(TypeIds),
}

impl FromIterator<TypeId> for Set {
    fn from_iter<Ids: IntoIterator<Item = TypeId>>(ids: Ids) -> Self {
        let mut ids: TypeIds = ids.into_iter().collect();
        ids.sort();
        ids.dedup();
        Self::Of(ids)
    }
}

impl Set {
    pub fn one(id: TypeId) -> Self {
        Self::Of(smallvec![id])
    }

    pub fn none() -> Self {
        Self::Of(TypeIds::new())
    }

    /// The types that it lists, which for `All` are none.
    pub fn listed(&self) -> impl Iterator<Item = TypeId> {
        let ids: &[TypeId] = if let Self::Of(ids) = self { ids } else { &[] };
        ids.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Of(ids) if ids.is_empty())
    }

    pub fn single(&self) -> Option<TypeId> {
        self.listed().next().filter(|_| self.listed().count() == 1)
    }

    /// Whether it lists types, all of this sort.
    pub fn is_of(&self, sort: Sort, hierarchy: &Hierarchy) -> bool {
        self.listed().next().is_some() && self.listed().all(|id| hierarchy.sort(id) == sort)
    }

    pub fn allows(&self, sort: Sort, hierarchy: &Hierarchy) -> bool {
        *self == Self::All || self.listed().any(|id| hierarchy.sort(id) == sort)
    }

    /// The listed types of these sorts. `All` stays as it is.
    pub fn within(&self, sorts: &[Sort], hierarchy: &Hierarchy) -> Self {
        match self {
            Self::All => Self::All,
            Self::Of(_) => self.listed().filter(|id| sorts.contains(&hierarchy.sort(*id))).collect(),
        }
    }

    pub fn meet(&self, other: &Self, hierarchy: &Hierarchy) -> Self {
        match (self, other) {
            (Self::All, set) | (set, Self::All) => set.clone(),
            _ => (self.listed())
                .flat_map(|left| other.listed().flat_map(move |right| hierarchy.meet(left, right)))
                .collect(),
        }
    }
}
