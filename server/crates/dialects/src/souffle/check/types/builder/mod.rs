//! Makes a [`Rule`] from syntax, with the changes that Soufflé makes before it checks types.

mod lookup;

use filtering::Symbol;
use rustc_hash::FxHashMap;

use self::lookup::{builtin, expect_count, number};
use super::rule::{Form, NamedRecord, Part, Role, Rule};
use super::scoping::Scopes;
use crate::Span;
use crate::souffle::check::{Fault, Subject};
use crate::souffle::declare::environment::{Functor, Site};
use crate::souffle::declare::hierarchy::Sort;
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::lower::grounding;
use crate::souffle::parse::syntax::{Aggregate, Atom, Literal, LiteralKind, Term, TermKind};

/// The records that stand in the place of variables.
pub type Aliases<'a> = FxHashMap<Symbol, &'a Term>;

/// A rule that grows beyond this many parts or aggregates is not checked.
const PARTS: usize = 20_000;
const AGGREGATES: usize = 100;

/// Why a rule has no types.
pub enum Stop {
    /// What Soufflé makes of it is not certain, or a declaration that it uses is faulty.
    Unknown,
    Fault(Box<Fault>),
}

struct Builder<'a, 'b> {
    site: &'a Site,
    aliases: &'b Aliases<'a>,
    /// The variables whose records are being read.
    expanding: Vec<Symbol>,
    scopes: Scopes<'a>,
    aggregates: usize,
    rule: Rule<'a>,
}

pub fn build<'a>(
    Subject { clause, site, .. }: Subject<'a>,
    head: &'a Atom,
    case: &[&'a Literal],
    aliases: &Aliases<'a>,
) -> Result<Rule<'a>, Stop> {
    let heads = if clause.is_subsumption { &clause.heads[..] } else { std::slice::from_ref(head) };
    let scopes = Scopes::new(heads, clause.is_subsumption, case);
    let mut builder =
        Builder { site, aliases, expanding: Vec::new(), scopes, aggregates: 0, rule: Rule::default() };
    builder.atom(head, Role::Head)?;
    heads.iter().filter(|_| clause.is_subsumption).try_for_each(|atom| builder.atom(atom, Role::Positive))?;
    case.iter().try_for_each(|literal| builder.literal(literal))?;
    Ok(builder.rule)
}

impl<'a> Builder<'a, '_> {
    fn add(&mut self, form: Form<'a>, span: &Span) -> usize {
        let Rule { parts, slots, .. } = &mut self.rule;
        parts.push(Part { form, span: span.clone(), slot: *slots, children: Default::default() });
        *slots += 1;
        parts.len() - 1
    }

    fn add_with(
        &mut self,
        form: Form<'a>,
        span: &Span,
        arguments: impl IntoIterator<Item = &'a Term>,
    ) -> Result<usize, Stop> {
        let part = self.add(form, span);
        self.rule.parts[part].children =
            arguments.into_iter().map(|it| self.term(it)).collect::<Result<_, _>>()?;
        Ok(part)
    }

    fn atom(&mut self, atom: &'a Atom, role: Role) -> Result<(), Stop> {
        let relation = self.site.relation(&atom.name, atom.arguments.len());
        let relation = relation.filter(|_| !self.site.is_ambiguous(Namespace::Relation, atom.name.text));
        let attributes = &relation.ok_or(Stop::Unknown)?.attributes;
        let types = self.ids(attributes.iter().map(|(_, declared)| declared))?;
        self.add_with(
            Form::Atom { name: atom.name.text, attributes, types, role },
            &atom.span,
            &atom.arguments,
        )?;
        Ok(())
    }

    fn literal(&mut self, literal: &'a Literal) -> Result<(), Stop> {
        match &literal.kind {
            LiteralKind::Atom { atom, holds } => {
                self.atom(atom, if *holds { Role::Positive } else { Role::Negated })
            }
            LiteralKind::Comparison { operator, sides: [left, right] }
            | LiteralKind::StringTest { operator, sides: [left, right], .. } => {
                self.test(operator, [left, right], &literal.span)
            }
            LiteralKind::Boolean | LiteralKind::Either(_) => Ok(()),
        }
    }

    /// An equality of two records becomes one for each field, so those records need no type.
    fn test(&mut self, operator: &'static str, sides: [&'a Term; 2], span: &Span) -> Result<(), Stop> {
        let [left, right] = sides.map(|side| self.alias(side).map_or(side, |(_, record)| record));
        match (operator, &left.kind, &right.kind) {
            ("=", TermKind::Wildcard, TermKind::Record) | ("=", TermKind::Record, TermKind::Wildcard) => {
                Ok(())
            }
            ("=" | "!=", TermKind::Record, TermKind::Record)
                if left.arguments.len() == right.arguments.len() =>
            {
                let names = sides.map(|side| self.alias(side).map(|(name, _)| name));
                let names = || names.into_iter().flatten();
                if operator == "!="
                    || !self.scopes.is_outermost()
                    || names().any(|it| self.expanding.contains(&it))
                {
                    return Err(Stop::Unknown);
                }
                let depth = self.expanding.len();
                self.expanding.extend(names());
                let mut fields = left.arguments.iter().zip(&right.arguments);
                fields.try_for_each(|(left, right)| self.test("=", [left, right], span))?;
                self.expanding.truncate(depth);
                Ok(())
            }
            _ => {
                let test = self.add_with(Form::Test(operator), span, sides)?;
                let slot = self.rule.parts[self.rule.parts[test].children[0]].slot;
                for (name, record) in [(left, right), (right, left)] {
                    if let (Some(variable), TermKind::Record, "=") = (name.variable(), &record.kind, operator)
                        && self.scopes.is_outermost()
                    {
                        self.rule.named_records.push(NamedRecord { variable, record, slot });
                    }
                }
                Ok(())
            }
        }
    }

    fn alias(&self, term: &Term) -> Option<(Symbol, &'a Term)> {
        let name = term.variable()?;
        Some((name, *self.aliases.get(&name).filter(|_| self.scopes.owner(name) == 0)?))
    }

    fn term(&mut self, term: &'a Term) -> Result<usize, Stop> {
        if self.rule.parts.len() > PARTS {
            return Err(Stop::Unknown);
        }
        if let Some((name, record)) = self.alias(term) {
            if self.expanding.contains(&name) {
                return Err(Stop::Unknown);
            }
            self.expanding.push(name);
            let part = self.term(record);
            self.expanding.pop();
            return part;
        }
        if let Some(number) = number(term) {
            return Ok(self.add(number, &term.bare));
        }
        let form = match &term.kind {
            TermKind::Variable(name) => {
                let part = self.add(Form::Variable, &term.bare);
                self.rule.parts[part].slot = self.scopes.slot(*name, self.rule.parts[part].slot);
                return Ok(part);
            }
            TermKind::Aggregate(aggregate) => return self.aggregate(term, aggregate),
            TermKind::Wildcard => Form::Wildcard,
            TermKind::String(_) => Form::String,
            TermKind::Nil => Form::Nil,
            TermKind::Record => Form::Record,
            TermKind::Branch(name) => self.branch(name, term)?,
            TermKind::Cast(name) => Form::Cast(self.id(self.declared_type(name, "type")?)?),
            TermKind::Builtin("autoinc") => Form::Counter(Sort::Signed),
            TermKind::Builtin("recursive_iteration_cnt") => Form::Counter(Sort::Unsigned),
            TermKind::Builtin(name) => builtin(name, term)?,
            TermKind::Functor(name) => {
                let Functor { parameters, result, .. } = self.functor(name)?;
                let (parameters, result) = (self.ids(parameters)?, self.id(*result)?);
                expect_count(term, format_args!("@{}", name.text), parameters.len(), "argument")?;
                Form::Functor { name: name.text, parameters, result }
            }
            _ => return Err(Stop::Unknown),
        };
        self.add_with(form, &term.bare, &term.arguments)
    }

    fn aggregate(&mut self, term: &'a Term, aggregate: &'a Aggregate) -> Result<usize, Stop> {
        self.aggregates += 1;
        let cases = grounding::cases(&aggregate.body).filter(|_| self.aggregates <= AGGREGATES);
        let Some([literals]) = cases.as_deref() else { return Err(Stop::Unknown) };
        let form = match &aggregate.functor {
            Some(name) => {
                let Functor { parameters, result, .. } = self.functor(name)?;
                let element = self.id(*parameters.get(1).ok_or(Stop::Unknown)?)?;
                Form::Fold { name: name.text, element, result: self.id(*result)? }
            }
            None => Form::Aggregate(aggregate.function),
        };
        if aggregate.target.is_none() != (aggregate.function == "count") {
            return Err(Stop::Unknown);
        }
        let part = self.add(form, &term.bare);
        self.scopes.enter(term, aggregate, literals.clone());
        let compound = aggregate.target.as_ref().filter(|target| target.variable().is_none());
        let target = match (&aggregate.target, compound) {
            (_, Some(compound)) => Some(self.add(Form::Target, &compound.bare)),
            (variable, None) => variable.as_ref().map(|variable| self.term(variable)).transpose()?,
        };
        literals.iter().try_for_each(|literal| self.literal(literal))?;
        if let Some((target, compound)) = target.zip(compound) {
            let equality = self.add(Form::Test("="), &compound.bare);
            self.rule.parts[equality].children = [target, self.term(compound)?][..].into();
        }
        let start = term.arguments.first().map(|start| self.term(start)).transpose()?;
        self.scopes.leave();
        self.rule.parts[part].children = target.into_iter().chain(start).collect();
        Ok(part)
    }
}
