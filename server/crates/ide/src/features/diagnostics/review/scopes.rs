//! The literals that a statement reads, each with the bodies that hold around it.

use dialects::form::{Body, Element, Head, Inner, Kind, Literal, Statement};

/// The statement's own body comes first, and the innermost last.
pub(super) type Scope<'a> = [&'a Body];

pub(super) fn walk<'a>(statement: &'a Statement, visit: &mut impl FnMut(&'a Literal, &Scope<'a>)) {
    let mut scope = Vec::new();
    walk_body(&statement.body, &mut scope, visit);
    scope.push(&statement.body);
    for element in statement.head.elements() {
        walk_element(element, matches!(statement.head, Head::Observed(_)), &mut scope, visit);
    }
}

fn walk_body<'a>(body: &'a Body, scope: &mut Vec<&'a Body>, visit: &mut impl FnMut(&'a Literal, &Scope<'a>)) {
    scope.push(body);
    for literal in &body.literals {
        visit(literal, scope);
        literal.elements().iter().for_each(|element| walk_element(element, true, scope, visit));
        if let Kind::Cases(cases) = &literal.kind {
            cases.iter().for_each(|case| walk_body(case, scope, visit));
        }
        for inner in &literal.inner {
            if let Inner::Aggregate(body) = inner {
                walk_body(body, scope, visit);
            }
        }
    }
    scope.pop();
}

fn walk_element<'a>(
    element: &'a Element,
    is_read: bool,
    scope: &mut Vec<&'a Body>,
    visit: &mut impl FnMut(&'a Literal, &Scope<'a>),
) {
    walk_body(&element.condition, scope, visit);
    scope.push(&element.condition);
    element.literal.iter().filter(|_| is_read).for_each(|literal| visit(literal, scope));
    scope.pop();
}

/// The positive atoms that hold in a scope, from which its variables take their values.
pub(super) fn atoms(scope: &Scope) -> Vec<filtering::Literal> {
    scope.iter().flat_map(|body| body.positive_atoms()).map(|atom| atom.meaning.clone().into()).collect()
}
