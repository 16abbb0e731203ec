//! Checks `.decl`.

use super::types::attributes;
use super::{Checker, Entry};
use crate::souffle::check::{CANNOT_INLINE, DEPRECATED_SYNTAX, Fault, INVALID_DECLARATION, counted};
use crate::souffle::declare::scopes::Namespace;
use crate::souffle::parse::syntax::{Declaration, Name, Statement};

const REPRESENTATIONS: [&str; 3] = ["brie", "btree", "eqrel"];
const DIRECTIVES: [&str; 3] = ["input", "output", "printsize"];

pub(super) fn check(checker: &mut Checker, entries: &[Entry]) {
    for entry in entries {
        match entry.statement {
            Statement::Relations(declaration) => relations(checker, entry, declaration),
            Statement::Pragma(key, value) => checker.declared.pragmas.push((key.text, *value)),
            _ => {}
        }
    }
}

fn relations(checker: &mut Checker, entry: &Entry, declaration: &Declaration) {
    for name in &declaration.names {
        let full = entry.full(Namespace::Relation, name);
        checker.declare("relation", full, entry.place(name), &["type"]);
        if declaration.delta_of.is_none() {
            checker.declared.relations.push((full, entry.place(name)));
        }
    }
    let Some(name) = declaration.names.first().filter(|_| declaration.delta_of.is_none()) else { return };
    attributes(checker, entry, &declaration.attributes, "argument");
    lattices(checker, entry, declaration);
    for key in &declaration.keys {
        if !declaration.attributes.iter().any(|attribute| attribute.name.text == key.text) {
            let message = format!("`{}` has no argument `{}`", name.text, key.text);
            checker.report(Fault::new(&INVALID_DECLARATION, entry.place(key), message));
        }
    }
    if let Some(message) = misqualified(checker, entry, name, declaration) {
        checker.report(Fault::new(&INVALID_DECLARATION, entry.place(name), message));
    }
    if let Some(directive) = declaration.qualifiers.iter().find(|it| DIRECTIVES.contains(it)) {
        let message =
            format!("the qualifier `{directive}` is deprecated; write `.{directive} {}`", name.text);
        checker.report(Fault::new(&DEPRECATED_SYNTAX, entry.place(name), message));
        if declaration.qualifiers.contains(&"inline") {
            let message = format!("`{}` is inline, so it cannot have `{directive}`", name.text);
            checker.report(Fault::new(&CANNOT_INLINE, entry.place(name), message));
        }
    }
}

fn misqualified(
    checker: &mut Checker,
    entry: &Entry,
    name: &Name,
    declaration: &Declaration,
) -> Option<String> {
    let (Declaration { qualifiers, attributes, .. }, name) = (declaration, name.text);
    for (index, later) in qualifiers.iter().enumerate() {
        let earlier = || qualifiers[..index].iter();
        if *later != "btree_delete" && earlier().any(|it| it == later) {
            return Some(format!("`{name}` has the qualifier `{later}` twice"));
        }
        let is_representation = *later == "btree_delete" || REPRESENTATIONS.contains(later);
        if let Some(first) = earlier().find(|it| is_representation && REPRESENTATIONS.contains(it)) {
            return Some(format!("`{name}` cannot be both `{first}` and `{later}`"));
        }
    }
    let has = |qualifier: &&str| qualifiers.contains(qualifier);
    match &attributes[..] {
        [] if has(&"btree_delete") => {
            Some(format!("`{name}` has no arguments, so it cannot be `btree_delete`"))
        }
        _ if attributes.iter().any(|attribute| attribute.is_lattice) => (["brie", "btree_delete", "eqrel"]
            .into_iter())
        .find(has)
        .map(|other| format!("`{name}` has a lattice, so it cannot be `{other}`")),
        _ if !has(&"eqrel") => None,
        [left, right] => {
            let (left, right) =
                (checker.used_type(entry, &left.type_name)?, checker.used_type(entry, &right.type_name)?);
            (left != right).then(|| {
                format!("an `eqrel` relates values of one type, and `{name}` has `{left}` and `{right}`")
            })
        }
        _ => {
            Some(format!("an `eqrel` is binary, and `{name}` has {}", counted(attributes.len(), "argument")))
        }
    }
}

fn lattices(checker: &mut Checker, entry: &Entry, Declaration { attributes, .. }: &Declaration) {
    let last_plain = attributes.iter().rposition(|attribute| !attribute.is_lattice);
    for (index, attribute) in attributes.iter().enumerate().filter(|(_, attribute)| attribute.is_lattice) {
        let Some(full) = checker.used_type(entry, &attribute.type_name) else { continue };
        let message = if !checker.names.contains_key(&("lattice", full)) {
            format!("the type `{}` has no `.lattice`", attribute.type_name.text)
        } else if last_plain.is_some_and(|last| index < last) {
            format!("`{}` has a lattice, so it must follow the other arguments", attribute.name.text)
        } else {
            continue;
        };
        checker.report(Fault::new(&INVALID_DECLARATION, entry.place(&attribute.name), message).about(full));
    }
}
