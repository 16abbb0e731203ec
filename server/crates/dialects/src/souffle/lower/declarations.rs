//! Lowers every statement that is no clause.

use filtering::Predicate;

use super::{Lowering, Reading};
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::parse::syntax::{
    self, Attribute, ComponentType, Declaration, Directive, Lattice, Statement, TypeDeclaration,
    TypeDefinition,
};
use crate::{Mark, MarkKind, Name, Span, Target, Usage};

const INPUT: MarkKind = MarkKind::Open("`.input` loads facts for it");

impl Lowering<'_> {
    pub fn declaration(&mut self, statement: &Statement, extent: &Span, reading: &Reading) {
        match statement {
            Statement::Relations(declaration) => self.relations(declaration, extent, reading),
            Statement::Directive(directive) => self.directive(directive, extent, reading),
            Statement::Type(declaration) => self.type_declaration(declaration, extent, reading),
            Statement::Functor(functor) => {
                self.occurs(Name::Function(functor.name.text), Usage::Declares, &functor.name.span, extent);
                functor
                    .parameters
                    .iter()
                    .chain([&functor.result])
                    .for_each(|name| self.type_is_read(reading, name));
            }
            Statement::Lattice(Lattice { name, operators }) => {
                self.type_is_read(reading, name);
                operators.iter().flat_map(|(_, functor)| functor).for_each(|name| {
                    self.occurs(Name::Function(name.text), Usage::Reads, &name.span, &name.span)
                });
            }
            Statement::Component { name, bases } => {
                self.occurs(Name::Component(name.name.text), Usage::Declares, &name.name.span, extent);
                bases.iter().for_each(|base| self.component_is_used(base, &name.parameters, reading));
            }
            Statement::Instance { name, component } => {
                self.occurs(
                    Name::Instance(reading.site.resolve(Namespace::Instance, name.text)),
                    Usage::Declares,
                    &name.span,
                    extent,
                );
                self.component_is_used(component, &[], reading);
            }
            Statement::Override(name) => drop(self.listed(name, extent, reading)),
            Statement::Pragma(key, _) if key.text == "provenance" => {
                let kind = MarkKind::Pinned("with provenance, any of its facts can be asked about");
                self.piece.marks.push(Mark { target: Target::All, kind, span: self.locate(extent) });
            }
            Statement::Clause(_)
            | Statement::Pragma(..)
            | Statement::Include(_)
            | Statement::Close
            | Statement::Once => {}
        }
    }

    fn relations(&mut self, declaration: &Declaration, extent: &Span, reading: &Reading) {
        self.attributes(&declaration.attributes, reading);
        let originals = declaration.delta_of.as_ref().map(|of| self.listed(of, extent, reading));
        let arity = originals
            .iter()
            .flatten()
            .next()
            .map_or(declaration.attributes.len(), |of| of.arity as usize + 1);
        for name in &declaration.names {
            let predicate = reading.site.predicate(name, arity);
            self.relation_occurs(predicate, Usage::Declares, name, extent);
            if !reading.site.is_real() {
                continue;
            }
            for shown in originals.iter().flat_map(|originals| originals.iter().chain([&predicate])) {
                self.pin_timed(*shown, "`debug_delta` shows each iteration of it", &name.span);
            }
            if declaration.attributes.iter().any(|attribute| attribute.is_lattice) {
                self.pin_timed(predicate, "a lattice merges its facts", &name.span);
            }
            declaration
                .qualifiers
                .iter()
                .for_each(|qualifier| self.qualify(predicate, qualifier, &name.span));
        }
    }

    fn directive(&mut self, directive: &Directive, extent: &Span, reading: &Reading) {
        for name in &directive.relations {
            for predicate in self.listed(name, extent, reading).into_iter().filter(|_| reading.site.is_real())
            {
                self.qualify(predicate, &directive.kind[1..], &name.span);
            }
        }
    }

    /// Applies a qualifier, or the directive of the same name.
    fn qualify(&mut self, predicate: Predicate, qualifier: &str, span: &Span) {
        match qualifier {
            "input" => {
                self.result.fills.push(predicate.name);
                self.mark(predicate, INPUT, span);
            }
            "output" | "printsize" => {
                self.result.has_output = true;
                self.mark(predicate, MarkKind::Output, span);
            }
            "inline" => self.mark(predicate, MarkKind::Immovable, span),
            "eqrel" => self.pin(predicate, "`eqrel` adds the facts that make it an equivalence", span),
            "choice-domain" => {
                self.result.choices.push((predicate, self.locate(span)));
                self.pin_timed(predicate, "with fewer facts, `choice-domain` would choose others", span)
            }
            "limitsize" => self.pin_timed(predicate, "`.limitsize` counts all its facts", span),
            _ => {}
        }
    }

    pub fn pin_timed(&mut self, predicate: Predicate, reason: &'static str, span: &Span) {
        self.pin(predicate, reason, span);
        self.result.timed.push((predicate, self.locate(span)));
    }

    /// The predicates that a name without arguments stands for.
    fn listed(&mut self, name: &syntax::Name, extent: &Span, reading: &Reading) -> Vec<Predicate> {
        let bare = reading.site.predicate(name, 0);
        let declared: Vec<Predicate> = reading.site.environment.named(bare.name).collect();
        declared.iter().for_each(|predicate| self.relation_occurs(*predicate, Usage::Lists, name, extent));
        self.pin_if_ambiguous(reading, name);
        if declared.is_empty() {
            self.check_declared(reading, bare, &name.span);
        }
        declared
    }

    fn type_declaration(&mut self, declaration: &TypeDeclaration, extent: &Span, reading: &Reading) {
        self.type_occurs(reading, Usage::Declares, &declaration.name, extent);
        match &declaration.definition {
            TypeDefinition::Legacy { .. } => {}
            TypeDefinition::Subtype(name) => self.type_is_read(reading, name),
            TypeDefinition::Union(names) => names.iter().for_each(|name| self.type_is_read(reading, name)),
            TypeDefinition::Record(fields) => self.attributes(fields, reading),
            TypeDefinition::Sum(branches) => {
                for (name, fields) in branches {
                    self.branch_occurs(reading, Usage::Declares, name, extent);
                    self.attributes(fields, reading);
                }
            }
        }
    }

    fn attributes(&mut self, attributes: &[Attribute], reading: &Reading) {
        attributes.iter().for_each(|attribute| self.type_is_read(reading, &attribute.type_name));
    }

    fn type_is_read(&mut self, reading: &Reading, name: &syntax::Name) {
        self.type_occurs(reading, Usage::Reads, name, &name.span);
    }

    /// The arguments of a component are types or other components.
    fn component_is_used(&mut self, used: &ComponentType, formals: &[syntax::Name], reading: &Reading) {
        let site = &reading.site;
        for (index, name) in [&used.name].into_iter().chain(&used.parameters).enumerate() {
            if formals.iter().any(|formal| formal.text == name.text)
                || site.environment.scopes.is_parameter(site.scope, name.text)
            {
                continue;
            }
            if index == 0 || site.environment.components.contains(&name.text) {
                self.occurs(Name::Component(name.text), Usage::Reads, &name.span, &name.span);
            } else {
                self.type_is_read(reading, name);
            }
        }
    }
}
