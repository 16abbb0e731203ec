//! One head and one case of a body, with all names looked up.

use filtering::Symbol;
use smallvec::SmallVec;

use super::builtins::Builtin;
use crate::Span;
use crate::souffle::declare::hierarchy::{Sort, TypeId};
use crate::souffle::declare::types::Type;
use crate::souffle::parse::syntax::Term;

pub type TypeIds = SmallVec<[TypeId; 4]>;

#[derive(Default)]
pub struct Rule<'a> {
    /// Each stands before its children, which is the order in which Soufflé applies their constraints.
    pub parts: Vec<Part<'a>>,
    pub slots: usize,
    pub named_records: Vec<NamedRecord<'a>>,
}

/// A literal or a term.
pub struct Part<'a> {
    pub form: Form<'a>,
    pub span: Span,
    /// Where its types are kept. The occurrences of a variable share one slot.
    pub slot: usize,
    /// The indices of the parts that are its arguments. An aggregate has its target, and a fold its start too.
    pub children: SmallVec<[usize; 4]>,
}

/// An equality `variable = [...]`.
pub struct NamedRecord<'a> {
    pub variable: Symbol,
    pub record: &'a Term,
    pub slot: usize,
}

pub enum Form<'a> {
    Atom {
        name: Symbol,
        attributes: &'a [(Symbol, Type)],
        types: TypeIds,
        role: Role,
    },
    /// A comparison, `match` or `contains`.
    Test(&'static str),
    Variable,
    /// What Soufflé puts in the place of an aggregate's compound target.
    Target,
    Wildcard,
    /// `sort` is what its spelling fixes.
    Number {
        digits: Symbol,
        is_negative: bool,
        sort: Option<Sort>,
    },
    String,
    Nil,
    Record,
    Branch {
        name: Symbol,
        sum: TypeId,
        fields: TypeIds,
    },
    Cast(TypeId),
    Counter(Sort),
    Builtin(&'static str, &'static Builtin),
    Functor {
        name: Symbol,
        parameters: TypeIds,
        result: TypeId,
    },
    Aggregate(&'static str),
    /// An aggregate that a functor computes.
    Fold {
        name: Symbol,
        element: TypeId,
        result: TypeId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Head,
    Positive,
    Negated,
}

impl Part<'_> {
    pub fn is_variable(&self) -> bool {
        matches!(self.form, Form::Variable)
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.form, Form::Number { .. } | Form::String | Form::Nil)
    }
}
