//! Infers the types of a clause's variables, as far as is certain.
//!
//! The kind of a variable decides what its comparisons mean. Its exact type decides which atoms
//! Soufflé would accept it in: a positive atom narrows it, and a head must be wide enough for it.

use filtering::Symbol;
use rustc_hash::FxHashMap;

use super::environment::Site;
use super::scopes::Namespace;
use super::types::{Kind, RECORD, Type, unknown};
use crate::souffle::parse::syntax::{Atom, Clause, Literal, LiteralKind, Term, TermKind};

/// If types are still spreading after this many passes, the remaining variables have none.
const PASSES: usize = 16;

/// What a place says of the variable in it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    /// It has this type or a subtype.
    Always,
    /// The same, in one case of the body or inside an aggregate.
    Sometimes,
    Head,
    KindOnly,
}

struct Variable {
    /// Some type of its kind.
    like: Type,
    bounds: Vec<(Type, Bound)>,
}

/// The type of a value that can be written into the rule.
#[derive(Clone, Copy)]
pub struct Exact {
    pub name: Type,
    /// No atom says so in every case: it is a type that the value can take, not one that it has.
    pub is_loose: bool,
}

pub struct Typing<'a> {
    site: &'a Site,
    variables: FxHashMap<Symbol, Variable>,
    /// Something was learnt in this pass, or a term was met without a type.
    changed: bool,
    is_waiting: bool,
}

impl<'a> Typing<'a> {
    pub fn new(clause: &Clause, site: &'a Site) -> Self {
        let mut typing = Self { site, variables: FxHashMap::default(), changed: false, is_waiting: false };
        for _ in 0..PASSES {
            (typing.changed, typing.is_waiting) = (false, false);
            typing.cases(&clause.body, Bound::Always);
            clause.heads.iter().for_each(|head| typing.atom(head, Bound::Head));
            typing.changed &= typing.is_waiting;
            if !typing.changed {
                break;
            }
        }
        typing
    }

    /// The type of both sides of a comparison, or of the operands of one operator.
    pub fn common(&self, terms: &[Term]) -> Type {
        let default = || if self.changed { unknown() } else { "number".into() };
        terms.iter().find_map(|term| self.type_of(term)).unwrap_or_else(default)
    }

    pub fn kind(&self, name: Symbol) -> Kind {
        self.variables.get(&name).map_or(Kind::Unknown, |variable| self.site.types().kind(variable.like))
    }

    /// A variable may have another kind in each case of the body.
    pub fn possible_kinds(&self, terms: &[Term]) -> Vec<Kind> {
        let variable = terms.first().and_then(|term| self.variables.get(&term.variable()?));
        match variable.filter(|variable| !variable.bounds.is_empty()) {
            Some(variable) => variable.bounds.iter().map(|(name, _)| self.site.types().kind(*name)).collect(),
            None => vec![self.site.types().kind(self.common(terms))],
        }
    }

    pub fn exact(&self, name: Symbol) -> Exact {
        let bounds = self.variables.get(&name).map_or(&[][..], |variable| &variable.bounds);
        let types = self.site.types();
        let sources = || bounds.iter().filter(|(_, bound)| *bound != Bound::Head);
        let narrowest = sources().find(|(own, bound)| {
            *bound == Bound::Always && sources().all(|(other, _)| types.is_subtype(*own, *other))
        });
        let only = || bounds.first().filter(|(first, _)| bounds.iter().all(|(other, _)| other == first));
        let name = narrowest.or_else(only).filter(|_| self.kind(name) != Kind::Unknown);
        Exact { name: name.map_or_else(unknown, |(name, _)| *name), is_loose: narrowest.is_none() }
    }

    /// Whether all that narrows these variables is one and the same type.
    pub fn are_uniform(&self, names: &[Symbol]) -> bool {
        let bounds =
            names.iter().filter_map(|name| self.variables.get(name)).flat_map(|variable| &variable.bounds);
        let mut sources = bounds.filter(|(_, bound)| *bound != Bound::Head).map(|(name, _)| *name);
        sources.next().is_none_or(|first| sources.all(|other| self.site.types().is_same(first, other)))
    }

    /// `None` for a term that takes the type of its place, as `1`, `nil` and `[x, y]` do.
    pub fn type_of(&self, term: &Term) -> Option<Type> {
        let functor = |name: Symbol| {
            self.site.environment.functors.get(&name).map_or_else(unknown, |functor| functor.result)
        };
        match &term.kind {
            TermKind::Variable(name) => self.variables.get(name).map(|variable| variable.like),
            TermKind::Unsigned(_) => Some("unsigned".into()),
            TermKind::Float(_) => Some("float".into()),
            TermKind::String(_) => Some("symbol".into()),
            TermKind::Cast(name) => Some(self.site.resolve(Namespace::Type, name.text)),
            TermKind::Branch(name) => {
                Some(self.site.types().sum_of(self.site.resolve(Namespace::Type, name.text)))
            }
            TermKind::Functor(name) => Some(functor(name.text)),
            TermKind::Builtin(name) => {
                result_type(name).or_else(|| term.arguments.iter().find_map(|operand| self.type_of(operand)))
            }
            TermKind::Aggregate(aggregate) => match &aggregate.functor {
                Some(name) => Some(functor(name.text)),
                None => result_type(aggregate.function).or_else(|| self.type_of(aggregate.target.as_ref()?)),
            },
            TermKind::Wildcard
            | TermKind::Number(_)
            | TermKind::Nil
            | TermKind::Position
            | TermKind::Record => None,
        }
    }

    /// The type of each argument of a record or a branch in a place of type `whole`.
    pub fn fields(&self, term: &Term, whole: Type) -> Option<(Symbol, &'a [Type])> {
        let constructor = match &term.kind {
            TermKind::Branch(name) => self.site.resolve(Namespace::Type, name.text),
            _ => RECORD.into(),
        };
        Some((constructor, self.site.types().fields(whole, constructor, term.arguments.len())?))
    }

    fn cases(&mut self, cases: &[Vec<Literal>], bound: Bound) {
        let bound = if cases.len() > 1 { Bound::Sometimes } else { bound };
        for literal in cases.iter().flatten() {
            match &literal.kind {
                LiteralKind::Atom { atom, holds } => {
                    self.atom(atom, if *holds { bound } else { Bound::KindOnly })
                }
                LiteralKind::Comparison { sides, .. } => self.comparison(sides, bound),
                LiteralKind::StringTest { sides, .. } => {
                    sides.iter().for_each(|side| self.expect(side, Some("symbol".into()), Bound::KindOnly));
                    self.comparison(sides, bound);
                }
                LiteralKind::Either(cases) => self.cases(cases, bound),
                LiteralKind::Boolean => {}
            }
        }
    }

    fn atom(&mut self, atom: &Atom, bound: Bound) {
        let relation = self.site.relation(&atom.name, atom.arguments.len());
        for (index, argument) in atom.arguments.iter().enumerate() {
            self.expect(
                argument,
                Some(relation.map_or_else(unknown, |relation| relation.attributes[index].1)),
                bound,
            );
        }
    }

    /// Soufflé gives both sides the same type.
    fn comparison(&mut self, sides: &[Term; 2], bound: Bound) {
        let shared = sides.iter().find_map(|side| self.type_of(side));
        for (side, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
            self.expect(side, shared, Bound::KindOnly);
            let Some(name) = carrier(side) else { continue };
            if let Some(other) = carrier(other) {
                self.is_waiting = true;
                let bounds =
                    self.variables.get(&other).map(|variable| variable.bounds.clone()).unwrap_or_default();
                for (declared, own) in bounds.into_iter().filter(|(_, own)| *own != Bound::Head) {
                    self.bind(name, declared, if own == Bound::Always { bound } else { own });
                }
            } else if let (TermKind::Cast(_) | TermKind::Functor(_) | TermKind::Aggregate(_), Some(declared)) =
                (&other.kind, self.type_of(other))
                && !matches!(&other.kind, TermKind::Aggregate(aggregate) if aggregate.functor.is_none())
            {
                self.bind(name, declared, bound);
            }
        }
    }

    fn expect(&mut self, term: &Term, expected: Option<Type>, bound: Bound) {
        self.is_waiting |= expected.is_none();
        match &term.kind {
            TermKind::Variable(name) => {
                expected.into_iter().for_each(|expected| self.bind(*name, expected, bound))
            }
            TermKind::Record | TermKind::Branch(_) => {
                let whole = self.type_of(term).or(expected);
                let fields = whole.and_then(|whole| self.fields(term, whole));
                for (index, argument) in term.arguments.iter().enumerate() {
                    let field = whole.map(|_| fields.map_or_else(unknown, |(_, fields)| fields[index]));
                    self.expect(
                        argument,
                        field,
                        if bound == Bound::Always { bound } else { Bound::Sometimes },
                    );
                }
            }
            TermKind::Functor(name) => {
                let functor = self.site.environment.functors.get(&name.text);
                for (index, argument) in term.arguments.iter().enumerate() {
                    let parameter = functor.and_then(|functor| functor.parameters.get(index).copied());
                    self.expect(argument, Some(parameter.unwrap_or_else(unknown)), Bound::Sometimes);
                }
            }
            TermKind::Aggregate(aggregate) => {
                self.cases(&aggregate.body, Bound::Sometimes);
                let result = aggregate.functor.as_ref().map(|_| unknown()).or(expected);
                aggregate
                    .target
                    .iter()
                    .chain(&term.arguments)
                    .for_each(|target| self.expect(target, result, Bound::KindOnly));
            }
            TermKind::Builtin(name) if result_type(name).is_none() => {
                let shared = expected.or_else(|| self.type_of(term));
                term.arguments.iter().for_each(|operand| self.expect(operand, shared, Bound::KindOnly));
            }
            _ => term
                .arguments
                .iter()
                .for_each(|operand| self.expect(operand, self.type_of(operand), Bound::KindOnly)),
        }
    }

    fn bind(&mut self, name: Symbol, declared: Type, bound: Bound) {
        let variable = self.variables.entry(name).or_insert_with(|| {
            self.changed = true;
            Variable { like: declared, bounds: Vec::new() }
        });
        let types = self.site.types();
        if variable.like != declared
            && variable.like != unknown()
            && types.kind(variable.like) != types.kind(declared)
        {
            (variable.like, self.changed, self.is_waiting) = (unknown(), true, true);
        }
        if bound != Bound::KindOnly && !variable.bounds.contains(&(declared, bound)) {
            variable.bounds.push((declared, bound));
            self.changed = true;
        }
    }
}

/// The variable whose type a term has: itself, or an aggregate's target.
fn carrier(term: &Term) -> Option<Symbol> {
    match &term.kind {
        TermKind::Aggregate(aggregate) if aggregate.functor.is_none() => {
            aggregate.target.as_ref()?.variable()
        }
        _ => term.variable(),
    }
}

/// `None` for a function whose result has the type of its operands.
pub fn result_type(function: &str) -> Option<Type> {
    Some(Type::from(match function {
        "autoinc" | "count" | "ord" | "strlen" | "to_number" => "number",
        "cat" | "substr" | "to_string" => "symbol",
        "mean" | "to_float" => "float",
        "recursive_iteration_cnt" | "to_unsigned" => "unsigned",
        _ => return None,
    }))
}
