//! Checks `.comp`, `.init` and `.override`. Soufflé does so also in a component that has no instance.

use filtering::Symbol;
use rustc_hash::FxHashSet;

use super::{Checker, Place};
use crate::souffle::check::{Fault, INVALID_DECLARATION, UNDECLARED_NAME, counted};
use crate::souffle::declare::scopes::{find_component, header};
use crate::souffle::parse::outline::{Item, Outline};
use crate::souffle::parse::syntax::{ComponentType, Declaration, Name, Statement};

struct Components<'a> {
    outline: &'a Outline,
    /// The declaring chunks, each with its body, in the order of those.
    items: &'a [(usize, Item)],
}

pub(super) fn check(checker: &mut Checker, outline: &Outline, items: &[(usize, Item)]) {
    let components = Components { outline, items };
    for (chunk, (body, item)) in items.iter().enumerate().filter(|(_, (_, item))| outline.is_active(item)) {
        let place = |name: &Name| (chunk, name.span.clone());
        for (statement, _) in &item.chunk.statements {
            match statement {
                Statement::Component { name, bases } => {
                    if *body == 0 {
                        let rivals = ["type", "relation", "instance"];
                        checker.declare("component", name.name.text, place(&name.name), &rivals);
                    }
                    for base in bases.iter().filter(|base| !has_parameter(name, base.name.text)) {
                        components.reference(checker, *body, base, place(&base.name));
                    }
                    let own = components.find(*body, name.name.text);
                    if own.is_some_and(|own| {
                        components.is_at(own, item) && components.ancestors(own).contains(&own)
                    }) {
                        let message = format!("the component `{}` inherits from itself", name.name.text);
                        checker.report(Fault::new(&INVALID_DECLARATION, place(&name.name), message));
                    }
                }
                Statement::Instance { name, component } => {
                    if *body == 0 {
                        checker.declare(
                            "instance",
                            name.text,
                            place(name),
                            &["type", "relation", "component"],
                        );
                    }
                    components.reference(checker, *body, component, place(&component.name));
                }
                Statement::Override(name) => components.overriding(checker, *body, name.text, place(name)),
                _ => {}
            }
        }
    }
}

/// Whether an earlier component in the same body has the name of this one, which Soufflé then never finds.
pub(super) fn is_hidden(outline: &Outline, body: usize) -> bool {
    header(outline, body).is_some_and(|(own, _)| {
        let namesakes = &outline.bodies[outline.bodies[body].parent].components[&own.name.text];
        first_active(outline, namesakes) != Some(body)
    })
}

fn first_active(outline: &Outline, bodies: &[usize]) -> Option<usize> {
    let is_active =
        |body: &usize| outline.bodies[*body].header.as_ref().is_some_and(|it| outline.is_active(it));
    bodies.iter().copied().find(is_active)
}

fn has_parameter(component: &ComponentType, name: Symbol) -> bool {
    component.parameters.iter().any(|parameter| parameter.text == name)
}

impl Components<'_> {
    fn find(&self, within: usize, name: Symbol) -> Option<usize> {
        first_active(self.outline, find_component(self.outline, within, name))
    }

    fn is_at(&self, body: usize, item: &Item) -> bool {
        let own = self.outline.bodies[body].header.as_ref();
        own.is_some_and(|own| (own.unit, own.index) == (item.unit, item.index))
    }

    /// Whether the name is a parameter of this component, or of one around it.
    fn is_parameter(&self, body: usize, name: Symbol) -> bool {
        let around = std::iter::successors(Some(body), |body| Some(self.outline.bodies[*body].parent));
        around.map_while(|body| header(self.outline, body)).any(|(own, _)| has_parameter(own, name))
    }

    fn reference(&self, checker: &mut Checker, within: usize, used: &ComponentType, place: Place) {
        let (name, found) = (used.name.text, used.parameters.len());
        if self.is_parameter(within, name) {
            return;
        }
        let Some((declared, _)) = self.find(within, name).and_then(|body| header(self.outline, body)) else {
            let fault = Fault::new(&UNDECLARED_NAME, place, format!("there is no component `{name}`"));
            return checker.report(fault.about(name));
        };
        if declared.parameters.len() != found {
            let expected = counted(declared.parameters.len(), "parameter");
            let message = format!("the component `{name}` takes {expected}, and has {found} here");
            checker.report(Fault::new(&INVALID_DECLARATION, place, message));
        }
    }

    fn ancestors(&self, body: usize) -> FxHashSet<usize> {
        let (mut found, mut pending) = (FxHashSet::default(), vec![body]);
        while let Some(heir) = pending.pop() {
            let bases = header(self.outline, heir).into_iter().flat_map(|(_, bases)| bases);
            let named = bases.map(|base| base.name.text).filter(|name| !self.is_parameter(heir, *name));
            // Soufflé looks all of them up from where the first heir stands.
            let bodies = named.filter_map(|name| self.find(self.outline.bodies[body].parent, name));
            pending.extend(bodies.filter(|base| found.insert(*base)));
        }
        found
    }

    fn declaration(&self, body: usize, relation: Symbol) -> Option<&Declaration> {
        let own = self.items[self.items.partition_point(|(own, _)| *own < body)..].iter();
        let own = own.take_while(|(own, _)| *own == body).filter(|(_, item)| self.outline.is_active(item));
        own.flat_map(|(_, item)| &item.chunk.statements).find_map(|(statement, _)| match statement {
            Statement::Relations(it) if it.names.iter().any(|name| name.text == relation) => Some(it),
            _ => None,
        })
    }

    fn overriding(&self, checker: &mut Checker, body: usize, relation: Symbol, place: Place) {
        let mut inherited =
            self.ancestors(body).into_iter().filter_map(|base| self.declaration(base, relation));
        let message = if body != 0 && self.declaration(body, relation).is_some() {
            format!(
                "`{relation}` is declared in this component, and only an inherited relation can be overridden"
            )
        } else if inherited.any(|declaration| !declaration.qualifiers.contains(&"overridable")) {
            format!("`{relation}` is not declared `overridable`")
        } else {
            return;
        };
        checker.report(Fault::new(&INVALID_DECLARATION, place, message).about(relation));
    }
}
