//! The types that a program declares.

use filtering::Symbol;
use rustc_hash::FxHashMap;

/// The full name of a type.
pub type Type = Symbol;

/// Definitions are followed for at most this many steps, which also ends cycles.
const STEPS: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Signed,
    Unsigned,
    Float,
    Symbol,
    /// A record or sum type, by the name that defines it.
    Compound(Type),
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Definition {
    Subtype(Type),
    /// With one member, an alias.
    Union(Vec<Type>),
    Record(Vec<Type>),
    Sum,
    Branch {
        sum: Type,
        fields: Vec<Type>,
    },
    /// Branches of a conditional define it differently.
    Conflicting,
}

#[derive(Default, PartialEq)]
pub struct Types {
    definitions: FxHashMap<Type, Definition>,
}

/// The name of the constructor of records. A branch has its full name.
pub const RECORD: &str = "";

pub fn unknown() -> Type {
    Type::default()
}

impl Kind {
    pub fn is_number(self) -> bool {
        matches!(self, Self::Signed | Self::Unsigned | Self::Float)
    }
}

impl Types {
    pub fn define(&mut self, name: Type, definition: Definition) {
        let known = self.definitions.entry(name).or_insert_with(|| definition.clone());
        if *known != definition {
            *known = Definition::Conflicting;
        }
    }

    /// The names of all types and branches, in no order.
    pub fn names(&self) -> impl Iterator<Item = Type> {
        self.definitions.keys().copied()
    }

    pub fn definition(&self, name: Type) -> Option<&Definition> {
        self.definitions.get(&name)
    }

    pub fn kind(&self, mut name: Type) -> Kind {
        for _ in 0..STEPS {
            name = match name.as_str() {
                "number" => return Kind::Signed,
                "symbol" => return Kind::Symbol,
                "unsigned" => return Kind::Unsigned,
                "float" => return Kind::Float,
                _ => match self.definitions.get(&name) {
                    Some(Definition::Subtype(supertype)) => *supertype,
                    Some(Definition::Union(members)) if !members.is_empty() => members[0],
                    Some(Definition::Record(_) | Definition::Sum) => return Kind::Compound(name),
                    _ => break,
                },
            };
        }
        Kind::Unknown
    }

    /// The types of the fields, if `constructor` builds a `whole` from `count` of them.
    pub fn fields(&self, whole: Type, constructor: Symbol, count: usize) -> Option<&[Type]> {
        let Kind::Compound(whole) = self.kind(whole) else { return None };
        let fields = match self.definitions.get(if constructor == RECORD { &whole } else { &constructor })? {
            Definition::Record(fields) => fields,
            Definition::Branch { sum, fields } if *sum == whole => fields,
            _ => return None,
        };
        (fields.len() == count).then_some(fields)
    }

    pub fn sum_of(&self, branch: Symbol) -> Type {
        if let Some(Definition::Branch { sum, .. }) = self.definitions.get(&branch) {
            *sum
        } else {
            unknown()
        }
    }

    /// The constructors of a sum type, in no order.
    pub fn branches(&self, of: Type) -> impl Iterator<Item = Symbol> {
        let is_own =
            move |definition: &Definition| matches!(definition, Definition::Branch { sum, .. } if *sum == of);
        self.definitions.iter().filter(move |(_, definition)| is_own(definition)).map(|(name, _)| *name)
    }

    pub fn is_subtype(&self, sub: Type, of: Type) -> bool {
        self.kind(sub) != Kind::Unknown && self.fits(sub, of, &mut { STEPS })
    }

    pub fn is_same(&self, left: Type, right: Type) -> bool {
        self.is_subtype(left, right) && self.is_subtype(right, left)
    }

    /// Whether a variable of type `wide` can take the type `narrow`, whatever else narrows it too.
    pub fn narrows_safely(&self, wide: Type, narrow: Type) -> bool {
        let mut rivals = self.definitions.keys().filter(|other| self.is_subtype(**other, wide));
        self.is_subtype(narrow, wide)
            && rivals.all(|other| self.is_subtype(*other, narrow) || self.is_subtype(narrow, *other))
    }

    fn fits(&self, sub: Type, of: Type, steps: &mut usize) -> bool {
        let Some(left) = steps.checked_sub(1) else { return false };
        *steps = left;
        let upwards = sub == of
            || match self.definitions.get(&sub) {
                Some(Definition::Subtype(supertype)) => self.fits(*supertype, of, steps),
                Some(Definition::Union(members)) => {
                    members.iter().all(|member| self.fits(*member, of, steps))
                }
                _ => false,
            };
        upwards
            || matches!(self.definitions.get(&of), Some(Definition::Union(members)) if members.iter().any(|member| self.fits(sub, *member, steps)))
    }
}
