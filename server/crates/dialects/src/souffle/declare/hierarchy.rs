//! The order of a program's types, as Soufflé's type checker sees it.
//!
//! Below each primitive type lie its declared subtypes. Above it lies the type of its constants, which is how a
//! constant comes to fit any of them. An alias is its target. A type with a faulty definition is left out.

use filtering::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::types::{Definition, Type, Types};

/// A type that is defined through a longer chain of others is left out. That also ends cycles.
const DEPTH: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u32);

/// In the order in which Soufflé prefers the forms of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    Symbol,
    Signed,
    Unsigned,
    Float,
    Record,
    Sum,
}

pub const PRIMITIVES: [(Sort, &str); 4] = [
    (Sort::Symbol, "symbol"),
    (Sort::Signed, "number"),
    (Sort::Unsigned, "unsigned"),
    (Sort::Float, "float"),
];

pub struct Hierarchy {
    entries: Vec<Entry>,
    ids: FxHashMap<Type, Option<TypeId>>,
}

struct Entry {
    name: Symbol,
    sort: Sort,
    shape: Shape,
}

enum Shape {
    Constant,
    Subtype(TypeId),
    /// `leaves` is sorted, and has the members of inner unions in place of those.
    Union {
        members: Vec<TypeId>,
        leaves: Vec<TypeId>,
    },
    Record(Vec<Type>),
    Sum,
}

impl Sort {
    /// The type of a primitive sort's constants.
    pub fn constant(self) -> TypeId {
        debug_assert!(self.is_primitive());
        TypeId(self as u32)
    }

    pub fn is_primitive(self) -> bool {
        self < Self::Record
    }
}

impl Hierarchy {
    pub fn new(types: &Types) -> Self {
        let constants =
            PRIMITIVES.map(|(sort, name)| Entry { name: name.into(), sort, shape: Shape::Constant });
        let mut hierarchy = Self { entries: constants.into(), ids: FxHashMap::default() };
        for (sort, name) in PRIMITIVES {
            let id = hierarchy.add(name.into(), sort, Shape::Subtype(sort.constant()));
            hierarchy.ids.insert(name.into(), Some(id));
        }
        let mut names: Vec<Type> = types.names().collect();
        names.sort_by_key(|name| name.as_str());
        for name in names {
            hierarchy.define(name, types, 0);
        }
        hierarchy
    }

    fn add(&mut self, name: Symbol, sort: Sort, shape: Shape) -> TypeId {
        self.entries.push(Entry { name, sort, shape });
        TypeId(self.entries.len() as u32 - 1)
    }

    fn define(&mut self, name: Type, types: &Types, depth: usize) -> Option<TypeId> {
        if let Some(known) = self.ids.get(&name) {
            return *known;
        }
        self.ids.insert(name, None);
        let id = match types.definition(name).filter(|_| depth < DEPTH)? {
            Definition::Subtype(supertype) => {
                let base = self.define(*supertype, types, depth + 1)?;
                matches!(self.entry(base).shape, Shape::Subtype(_))
                    .then(|| self.add(name, self.sort(base), Shape::Subtype(base)))?
            }
            Definition::Union(members) => {
                let members = members.iter().map(|member| self.define(*member, types, depth + 1));
                match members.collect::<Option<Vec<_>>>()?[..] {
                    [target] => target,
                    ref members => self.unite(name, members)?,
                }
            }
            Definition::Record(fields) => self.add(name, Sort::Record, Shape::Record(fields.clone())),
            Definition::Sum => self.add(name, Sort::Sum, Shape::Sum),
            Definition::Branch { .. } | Definition::Conflicting => return None,
        };
        self.ids.insert(name, Some(id));
        Some(id)
    }

    fn unite(&mut self, name: Symbol, members: &[TypeId]) -> Option<TypeId> {
        let sort = self.sort(*members.first()?);
        (sort.is_primitive() && members.iter().all(|member| self.sort(*member) == sort)).then_some(())?;
        let mut leaves: Vec<TypeId> =
            members.iter().flat_map(|member| self.leaves(member)).copied().collect();
        leaves.sort();
        leaves.dedup();
        Some(self.add(name, sort, Shape::Union { members: members.into(), leaves }))
    }

    fn entry(&self, id: TypeId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    fn leaves<'a>(&'a self, id: &'a TypeId) -> &'a [TypeId] {
        if let Shape::Union { leaves, .. } = &self.entry(*id).shape {
            leaves
        } else {
            std::slice::from_ref(id)
        }
    }

    pub fn id(&self, name: Type) -> Option<TypeId> {
        *self.ids.get(&name)?
    }

    /// The type of the constants has the name of its primitive type.
    pub fn name(&self, id: TypeId) -> Symbol {
        self.entry(id).name
    }

    pub fn sort(&self, id: TypeId) -> Sort {
        self.entry(id).sort
    }

    pub fn is_constant(&self, id: TypeId) -> bool {
        matches!(self.entry(id).shape, Shape::Constant)
    }

    pub fn is_union(&self, id: TypeId) -> bool {
        matches!(self.entry(id).shape, Shape::Union { .. })
    }

    /// `None` unless it is a record type.
    pub fn fields(&self, id: TypeId) -> Option<&[Type]> {
        if let Shape::Record(fields) = &self.entry(id).shape { Some(fields) } else { None }
    }

    pub fn is_subtype(&self, sub: TypeId, of: TypeId) -> bool {
        let above =
            |id: &TypeId| if let Shape::Subtype(base) = self.entry(*id).shape { Some(base) } else { None };
        let targets = self.leaves(&of);
        let fits = |leaf: &TypeId| {
            std::iter::successors(Some(*leaf), above).any(|id| targets.binary_search(&id).is_ok())
        };
        sub == of || self.leaves(&sub).iter().all(fits)
    }

    /// The greatest common subtypes. Of two unions, Soufflé takes only members of the first.
    pub fn meet(&self, left: TypeId, right: TypeId) -> SmallVec<[TypeId; 4]> {
        let mut common = SmallVec::new();
        if self.is_subtype(left, right) {
            common.push(left);
        } else if self.is_subtype(right, left) {
            common.push(right);
        } else if self.is_union(left) && self.is_union(right) {
            let (mut pending, mut seen) = (vec![left], FxHashSet::default());
            while let Some(next) = pending.pop() {
                match &self.entry(next).shape {
                    _ if !seen.insert(next) => {}
                    _ if self.is_subtype(next, right) => common.push(next),
                    Shape::Union { members, .. } => pending.extend(members),
                    _ => {}
                }
            }
        }
        common
    }
}
