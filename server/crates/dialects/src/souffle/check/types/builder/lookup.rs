//! Looks up the types, branches, functors and built-ins that a rule names.

use super::{Builder, Stop};
use crate::souffle::check::types::builtins;
use crate::souffle::check::types::rule::{Form, TypeIds};
use crate::souffle::check::{Fault, TYPE_MISMATCH, UNDECLARED_NAME, counted};
use crate::souffle::declare::environment::Functor;
use crate::souffle::declare::hierarchy::{Sort, TypeId};
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::declare::types::{Definition, Type};
use crate::souffle::parse::syntax::{Name, Term, TermKind};

impl<'a> Builder<'a, '_> {
    pub(super) fn id(&self, name: Type) -> Result<TypeId, Stop> {
        self.site.environment.hierarchy.id(name).ok_or(Stop::Unknown)
    }

    pub(super) fn ids<'t>(&self, names: impl IntoIterator<Item = &'t Type>) -> Result<TypeIds, Stop> {
        names.into_iter().map(|name| self.id(*name)).collect()
    }

    /// The full name of a type or a branch.
    pub(super) fn declared_type(&self, name: &Name, noun: &str) -> Result<Type, Stop> {
        let site = self.site;
        let is_parameter = site.environment.scopes.is_parameter(site.scope, name.text);
        if is_parameter || site.is_ambiguous(Namespace::Type, name.text) {
            return Err(Stop::Unknown);
        }
        let full = site.resolve(Namespace::Type, name.text);
        match site.types().definition(full).is_some() || self.id(full).is_ok() {
            true => Ok(full),
            false => Err(undeclared(name, format!("there is no {noun} `{}`", name.text))),
        }
    }

    pub(super) fn branch(&self, name: &Name, term: &Term) -> Result<Form<'a>, Stop> {
        let (sum, fields) = match self.site.types().definition(self.declared_type(name, "branch")?) {
            Some(Definition::Branch { sum, fields }) => (self.id(*sum)?, self.ids(fields)?),
            Some(Definition::Conflicting) => return Err(Stop::Unknown),
            _ => return Err(undeclared(name, format!("`{}` is a type, and `$` takes a branch", name.text))),
        };
        expect_count(term, format_args!("${}", name.text), fields.len(), "field")?;
        Ok(Form::Branch { name: name.text, sum, fields })
    }

    pub(super) fn functor(&self, name: &Name) -> Result<&'a Functor, Stop> {
        let declared = self.site.environment.functors.get(&name.text);
        declared.ok_or_else(|| undeclared(name, format!("`@{}` has no `.functor`", name.text)))
    }
}

/// A minus before a number that has none is part of it.
pub(super) fn number<'a>(term: &Term) -> Option<Form<'a>> {
    let (literal, is_negative) = match (&term.kind, &term.arguments[..]) {
        (TermKind::Builtin("-"), [operand]) => (operand, true),
        _ => (term, false),
    };
    let (digits, sort) = match literal.kind {
        TermKind::Number(digits) => (digits, None),
        TermKind::Unsigned(digits) => (digits, Some(Sort::Unsigned)),
        TermKind::Float(digits) => (digits, Some(Sort::Float)),
        _ => return None,
    };
    Some(Form::Number { digits, is_negative, sort })
}

pub(super) fn builtin<'a>(name: &'static str, term: &Term) -> Result<Form<'a>, Stop> {
    let builtin = builtins::find(name, term.arguments.len()).ok_or(Stop::Unknown)?;
    let (fewest, most) = builtin.arity;
    expect_count(term, format_args!("{name}"), term.arguments.len().clamp(fewest, most), "argument")?;
    Ok(Form::Builtin(name, builtin))
}

pub(super) fn expect_count(
    term: &Term,
    name: std::fmt::Arguments,
    expected: usize,
    noun: &str,
) -> Result<(), Stop> {
    let found = term.arguments.len();
    if found == expected {
        return Ok(());
    }
    let message = format!("`{name}` takes {}, and has {found} here", counted(expected, noun));
    Err(Stop::Fault(Fault::new(&TYPE_MISMATCH, term.bare.clone(), message).into()))
}

fn undeclared(name: &Name, message: String) -> Stop {
    Stop::Fault(Fault::new(&UNDECLARED_NAME, name.span.clone(), message).about(name.text).into())
}
