//! Whether a program sees to it that no two matches of an atom have the same value in one argument.

use dialects::form::{Aggregate, Atom, Head, Kind, Sign, Statement};
use filtering::Term;

use crate::Model;

/// A program with more clauses is not searched.
const MAX_CLAUSES: usize = 1000;

/// Whether the term is an argument of the atom whose values a constraint or a bound keeps apart, among the matches
/// that agree on the `globals`.
pub(super) fn has_distinct(model: &Model, atom: &Atom, term: &Term, globals: &[u32]) -> bool {
    let arguments = &atom.meaning.arguments;
    let position = arguments.iter().position(|argument| argument == term && term.has_variables());
    let Some(position) = position.filter(|_| model.ledger.pieces.clause_count() <= MAX_CLAUSES) else {
        return false;
    };
    let is_fixed = |term: &Term| *term != Term::Any && term.variables().iter().all(|it| globals.contains(it));
    // Given where some atoms agree, it says whether any two matches with the same value would be among them.
    let covers = |other: &Atom, agrees: &dyn Fn(usize) -> bool| {
        other.meaning.predicate == atom.meaning.predicate
            && agrees(position)
            && (0..arguments.len()).all(|at| at == position || !agrees(at) || is_fixed(&arguments[at]))
    };
    model.rules().flat_map(|rule| rule.text.statements()).any(|statement| keeps_apart(statement, &covers))
}

fn keeps_apart(statement: &Statement, covers: &impl Fn(&Atom, &dyn Fn(usize) -> bool) -> bool) -> bool {
    // `{ at(P,V) : place(P) } = 1 :- value(V).`
    let bounds_each = |aggregate: &Aggregate| {
        let plain = statement.body.literals.iter().filter(|literal| literal.elements().is_empty());
        let globals: Vec<u32> = plain.flat_map(|literal| literal.variables()).collect();
        let mut atoms = aggregate.elements.iter().flat_map(|element| {
            let own = element.literal.iter().flat_map(|literal| literal.positive_atoms());
            own.chain(element.condition.positive_atoms())
        });
        let is_global = |term: &Term| matches!(term, Term::Var(variable) if globals.contains(variable));
        !aggregate.bounds.is_empty()
            && atoms.any(|atom| covers(atom, &|at| is_global(&atom.meaning.arguments[at])))
    };
    // `:- at(P,V), at(Q,V), P != Q.`
    let is_pair = |first: &Atom, second: &Atom| {
        let (left, right) = (&first.meaning.arguments, &second.meaning.arguments);
        first.meaning.predicate == second.meaning.predicate
            && covers(first, &|at| matches!(left[at], Term::Var(_)) && left[at] == right[at])
    };
    // `:- not at(_,V), value(V).` With as many places as values, which is usual, none is left to repeat one.
    let uses_each = |atom: &Atom| {
        let arguments = &atom.meaning.arguments;
        arguments.contains(&Term::Any) && covers(atom, &|at| matches!(arguments[at], Term::Var(_)))
    };
    match &statement.head {
        Head::Guessed(guess) => bounds_each(guess),
        Head::Observed(elements) if elements.is_empty() => {
            let atoms: Vec<&Atom> = statement.body.positive_atoms().collect();
            let is_bound = |kind: &Kind| match kind {
                Kind::Aggregate(counted) => bounds_each(counted),
                Kind::Atom(Sign::Negated, atom) => uses_each(atom),
                _ => false,
            };
            atoms
                .iter()
                .enumerate()
                .any(|(index, atom)| atoms[..index].iter().any(|other| is_pair(atom, other)))
                || statement.body.literals.iter().any(|literal| is_bound(&literal.kind))
        }
        _ => false,
    }
}
