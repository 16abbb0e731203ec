//! What a body literal does besides testing, and must go on doing although it is implied.

use crate::casf::conjoin;
use crate::instance::Instance;
use crate::normal_form::MAX_CASES;
use crate::{Bindings, Comparison, Formula, Literal, Rule, Term, Test, Theory};

/// Whether the literal holds already at the point where a join in the order written would test it.
/// If it does not, it is what keeps the join small until the atom that implies it.
pub(crate) fn is_implied_in_place(
    theory: &Theory,
    rule: &Rule,
    instance: &Instance,
    literal: usize,
    gained: &Formula,
    is_kept: &dyn Fn(usize) -> bool,
) -> bool {
    let mut unbound = Vec::new();
    rule.body[literal].walk_terms(&mut |term| unbound.extend(term.variables()));
    let is_atom = matches!(rule.body[literal], Literal::Atom(_));
    let mut known: Vec<&Formula> = vec![gained];
    let mut is_joined = false;
    for (index, other) in rule.body.iter().enumerate().filter(|(other, _)| is_kept(*other)) {
        let own = &instance.rule.literals[index].0;
        match other {
            Literal::Atom(_) if is_joined && !(is_atom && index < literal) => {}
            Literal::Atom(atom) => {
                unbound.retain(|variable| {
                    !atom.arguments.iter().any(|term| term.variables().contains(variable))
                });
                let guarantees = instance.guaranteed.iter().zip(&instance.guarantors);
                known.extend(
                    guarantees
                        .filter(|(_, by)| by.place == atom.place)
                        .map(|(formula, _)| formula)
                        .chain([own]),
                );
                is_joined = unbound.is_empty() || (is_atom && index > literal);
            }
            _ => known.push(own),
        }
    }
    theory.entails_given(
        &conjoin(theory, known, MAX_CASES),
        &instance.rule.defined,
        &instance.rule.literals[literal].0,
    )
}

/// Whether the atoms that are kept bind every variable of the literal.
pub(crate) fn stays_safe(rule: &Rule, literal: usize, is_kept: &dyn Fn(usize) -> bool) -> bool {
    let kept = rule.body.iter().enumerate().filter(|(other, _)| is_kept(*other));
    let by_atoms = Bindings::by_atoms(kept.map(|(_, kept)| kept));
    let (mut is_safe, mut compares) = (true, false);
    rule.body[literal].walk_terms(&mut |term| is_safe &= by_atoms.cover(term));
    rule.body[literal].walk(&mut |literal| compares |= matches!(literal, Literal::Test(Test::Compare(..))));
    is_safe && !(compares && binds_through_comparisons(rule))
}

/// Whether an engine may have to bind a variable through a chain of comparisons, as in `0 < Y < X, X < 4`.
fn binds_through_comparisons(rule: &Rule) -> bool {
    let mut literals = Vec::new();
    rule.body.iter().for_each(|literal| literal.walk(&mut |inner| literals.push(inner)));
    let bindings = Bindings::by_atoms_and_equations(&literals);
    literals.iter().any(|literal| {
        let Literal::Test(Test::Compare(comparison, sides)) = literal else { return false };
        let is_solved = *comparison == Comparison::Equal && sides.iter().any(|side| bindings.cover(side));
        (is_solved || sides.iter().all(Term::has_variables)) && !sides.iter().all(|side| bindings.cover(side))
    })
}
