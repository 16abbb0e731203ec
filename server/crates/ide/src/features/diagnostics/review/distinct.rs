//! Whether a program sees to it that no two atoms of a predicate have the same value in one argument.

use dialects::form::{Aggregate, Atom, Head, Kind, Statement};
use filtering::{Predicate, Term};

use crate::Model;

/// A program with more clauses is not searched.
const MAX_CLAUSES: usize = 1000;

/// Whether the term is an argument of the atom whose values a constraint or a bound keeps apart.
pub(super) fn has_distinct(model: &Model, atom: &Atom, term: &Term) -> bool {
    let position =
        atom.meaning.arguments.iter().position(|argument| argument == term && term.has_variables());
    let Some(position) = position.filter(|_| model.ledger.pieces.clause_count() <= MAX_CLAUSES) else {
        return false;
    };
    let mut statements = model.rules().flat_map(|rule| rule.text.statements());
    statements.any(|statement| keeps_apart(statement, atom.meaning.predicate, position))
}

fn keeps_apart<'a>(statement: &'a Statement, predicate: Predicate, position: usize) -> bool {
    let value = |atom: &'a Atom| {
        let argument = (atom.meaning.predicate == predicate).then(|| &atom.meaning.arguments[position]);
        argument.filter(|term| matches!(term, Term::Var(_)))
    };
    // `{ at(P,V) : place(P) } = 1 :- value(V).`
    let bounds_each = |aggregate: &'a Aggregate| {
        let is_global = |term: &Term| {
            let mut plain = statement.body.literals.iter().filter(|literal| literal.elements().is_empty());
            plain.any(|literal| literal.variables().iter().any(|variable| *term == Term::Var(*variable)))
        };
        let atoms = aggregate.elements.iter().flat_map(|element| {
            element
                .literal
                .iter()
                .flat_map(|literal| literal.positive_atoms())
                .chain(element.condition.positive_atoms())
        });
        !aggregate.bounds.is_empty() && atoms.filter_map(value).any(is_global)
    };
    match &statement.head {
        Head::Guessed(guess) => bounds_each(guess),
        Head::Observed(elements) if elements.is_empty() => {
            // `:- at(P,V), at(Q,V), P != Q.`
            let values: Vec<&Term> = statement.body.positive_atoms().filter_map(value).collect();
            values.iter().enumerate().any(|(index, value)| values[..index].contains(value))
                || statement
                    .body
                    .literals
                    .iter()
                    .any(|it| matches!(&it.kind, Kind::Aggregate(counted) if bounds_each(counted)))
        }
        _ => false,
    }
}
