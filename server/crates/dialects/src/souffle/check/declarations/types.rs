//! Checks `.type`, `.functor` and `.lattice`.

use filtering::Symbol;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::{Checker, Entry, is_primitive};
use crate::souffle::check::{
    DEPRECATED_SYNTAX, Fault, INCOMPLETE_LATTICE, INVALID_DECLARATION, REDEFINITION,
};
use crate::souffle::declare::hierarchy::PRIMITIVES;
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::parse::syntax::{
    Attribute, FunctorDeclaration, Lattice, Name, Statement, TypeDeclaration, TypeDefinition,
};

type Definitions<'a> = FxHashMap<Symbol, &'a TypeDefinition>;

pub(super) fn check(checker: &mut Checker, entries: &[Entry]) {
    let declarations = entries.iter().filter_map(|entry| match entry.statement {
        Statement::Type(declaration) => Some((entry, declaration)),
        _ => None,
    });
    let declarations: Vec<(&Entry, &TypeDeclaration)> = declarations.collect();
    let mut definitions = Definitions::default();
    for (entry, TypeDeclaration { name, definition }) in &declarations {
        let full = entry.full(Namespace::Type, name);
        if is_primitive(&full) {
            let message = format!("`{full}` is a primitive type, and cannot be declared again");
            checker.report(Fault::new(&REDEFINITION, entry.place(name), message));
        } else {
            checker.declare("type", full, entry.place(name), &[]);
            definitions.entry(full).or_insert(definition);
        }
    }
    let bases =
        declarations.iter().map(|(entry, declaration)| definition(checker, entry, declaration, &definitions));
    let bases: Vec<Vec<Symbol>> = bases.collect();
    derivations(checker, &declarations, &bases);
    for entry in entries {
        match entry.statement {
            Statement::Functor(declaration) => functor(checker, entry, declaration),
            Statement::Lattice(declaration) => lattice(checker, entry, declaration),
            _ => {}
        }
    }
}

fn refuse(checker: &mut Checker, entry: &Entry, name: &Name, message: String) {
    checker.report(Fault::new(&INVALID_DECLARATION, entry.place(name), message));
}

/// Returns the types that this one is derived from.
fn definition(
    checker: &mut Checker,
    entry: &Entry,
    declaration: &TypeDeclaration,
    all: &Definitions,
) -> Vec<Symbol> {
    let TypeDeclaration { name, definition } = declaration;
    let mut base = |used: &Name, is_member: bool| {
        let full = checker.used_type(entry, used)?;
        let noun = match all.get(&full) {
            Some(TypeDefinition::Record(_)) => "a record type",
            Some(TypeDefinition::Sum(_)) if is_member => "a type with branches",
            Some(TypeDefinition::Union(members)) if !is_member && members.len() > 1 => "a union",
            _ => return Some(full),
        };
        let consequence = if is_member { "be a member of a union" } else { "have subtypes" };
        refuse(checker, entry, used, format!("`{}` is {noun}, so it cannot {consequence}", used.text));
        Some(full)
    };
    match definition {
        TypeDefinition::Subtype(supertype) => return base(supertype, false).into_iter().collect(),
        TypeDefinition::Union(members) if members.len() > 1 => {
            return members.iter().filter_map(|member| base(member, true)).collect();
        }
        TypeDefinition::Union(alias) => {
            return alias.iter().filter_map(|it| checker.used_type(entry, it)).collect();
        }
        TypeDefinition::Legacy { is_number } => {
            let primitive = if *is_number { "number" } else { "symbol" };
            let message = format!("this form is deprecated; write `.type {} <: {primitive}`", name.text);
            checker.report(Fault::new(&DEPRECATED_SYNTAX, entry.place(name), message));
            return vec![primitive.into()];
        }
        TypeDefinition::Record(fields) => attributes(checker, entry, fields, "field"),
        TypeDefinition::Sum(branches) => {
            for (branch, fields) in branches {
                checker.declare("branch", entry.full(Namespace::Type, branch), entry.place(branch), &[]);
                for field in fields {
                    checker.used_type(entry, &field.type_name);
                }
            }
        }
    }
    Vec::new()
}

/// Checks the fields of a record type, or the arguments of a relation.
pub(super) fn attributes(checker: &mut Checker, entry: &Entry, attributes: &[Attribute], noun: &str) {
    let mut seen = FxHashMap::default();
    for Attribute { name, type_name, .. } in attributes {
        checker.used_type(entry, type_name);
        if let Some(first) = seen.insert(name.text, name) {
            let fault = Fault::new(
                &REDEFINITION,
                entry.place(name),
                format!("two {noun}s are named `{}`", name.text),
            );
            checker.report(fault.with_related(entry.place(first), format!("the other {noun}")));
        }
    }
}

/// Finds the types that are derived from themselves, and the unions over several primitive types.
fn derivations(checker: &mut Checker, declarations: &[(&Entry, &TypeDeclaration)], bases: &[Vec<Symbol>]) {
    let (mut graph, mut nodes) = (DiGraph::<(), ()>::new(), FxHashMap::default());
    for (entry, declaration) in declarations {
        let node = graph.add_node(());
        nodes.entry(entry.full(Namespace::Type, &declaration.name)).or_insert(node);
    }
    for (node, bases) in graph.node_indices().zip(bases) {
        let declared = bases.iter().filter(|base| !is_primitive(base)).filter_map(|base| nodes.get(base));
        graph.extend_with_edges(declared.map(|base| (node, *base)));
    }
    // Each type comes after those that it is derived from.
    let mut primitives: Vec<Vec<&str>> = vec![Vec::new(); declarations.len()];
    for members in kosaraju_scc(&graph) {
        for &node in &members {
            let (entry, TypeDeclaration { name, definition }) = declarations[node.index()];
            let is_reached = |primitive: &&str| {
                bases[node.index()].iter().any(|base| base == primitive)
                    || graph.neighbors(node).any(|base| primitives[base.index()].contains(primitive))
            };
            let reached: Vec<&str> = PRIMITIVES.iter().map(|(_, name)| *name).filter(is_reached).collect();
            if members.len() > 1 || graph.contains_edge(node, node) {
                refuse(
                    checker,
                    entry,
                    name,
                    format!("the type `{}` is defined in terms of itself", name.text),
                );
            } else if reached.len() > 1
                && matches!(definition, TypeDefinition::Union(members) if members.len() > 1)
            {
                let mixed = reached.join("` and `");
                let message =
                    format!("the union `{}` mixes `{mixed}`, and may have one primitive type", name.text);
                refuse(checker, entry, name, message);
            }
            primitives[node.index()] = reached;
        }
    }
}

fn functor(checker: &mut Checker, entry: &Entry, functor: &FunctorDeclaration) {
    checker.declare("functor", functor.name.text, entry.place(&functor.name), &[]);
    let hierarchy = &entry.site.environment.hierarchy;
    for name in functor.parameters.iter().chain([&functor.result]) {
        let id = checker.used_type(entry, name).and_then(|full| hierarchy.id(full));
        if !functor.is_stateful && id.is_some_and(|id| !hierarchy.sort(id).is_primitive()) {
            let message = format!(
                "`{}` is no primitive type, so `{}` must be `stateful`",
                name.text, functor.name.text
            );
            refuse(checker, entry, name, message);
        }
    }
}

fn lattice(checker: &mut Checker, entry: &Entry, Lattice { name, operators }: &Lattice) {
    let full = checker.used_type(entry, name).unwrap_or(name.text);
    if entry.site.scope == 0 {
        checker.declare("lattice", full, entry.place(name), &[]);
    } else {
        checker.names.insert(("lattice", full), entry.place(name));
    }
    for (operator, functor) in operators {
        let message = match operator.text.as_str() {
            "Glb" | "Lub" if functor.is_none() => format!("`{}` must be a call of a functor", operator.text),
            "Bottom" | "Glb" | "Lub" | "Top" | "Leq" => continue,
            other => format!("a lattice has `Lub`, `Glb`, `Bottom` and `Top`, and no `{other}`"),
        };
        refuse(checker, entry, operator, message);
    }
    let lacks = |wanted: &&str| !operators.iter().any(|(operator, _)| operator.text == *wanted);
    if let Some(missing) = ["Lub", "Glb", "Bottom"].into_iter().find(lacks) {
        let check = if missing == "Lub" { &INVALID_DECLARATION } else { &INCOMPLETE_LATTICE };
        checker.report(Fault::new(
            check,
            entry.place(name),
            format!("the lattice `{}` has no `{missing}`", name.text),
        ));
    }
}
