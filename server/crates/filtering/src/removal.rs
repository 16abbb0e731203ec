//! What a body literal does besides testing, and must go on doing although it is implied.

use rustc_hash::FxHashSet;

use crate::algorithm2::Instance;
use crate::casf::conjoin;
use crate::normal_form::MAX_CASES;
use crate::{Comparison, Formula, Literal, Rule, Term, Test, Theory};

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
    fn bind(term: &Term, bound: &mut FxHashSet<u32>) {
        match term {
            Term::Var(variable) => drop(bound.insert(*variable)),
            Term::Function(_, fields) => fields.iter().for_each(|field| bind(field, bound)),
            _ => {}
        }
    }
    let mut bound = FxHashSet::default();
    for (_, kept) in rule.body.iter().enumerate().filter(|(other, _)| is_kept(*other)) {
        if let Literal::Atom(atom) = kept {
            atom.arguments.iter().for_each(|argument| bind(argument, &mut bound));
        }
    }
    let is_bound = |term: &Term, bound: &FxHashSet<u32>| {
        !term.any(&mut |term| matches!(term, Term::Var(variable) if !bound.contains(variable)))
    };
    let (mut safe, mut compares) = (true, false);
    rule.body[literal].walk_terms(&mut |term| safe &= is_bound(term, &bound));
    rule.body[literal].walk(&mut |literal| compares |= matches!(literal, Literal::Test(Test::Compare(..))));

    // An engine may bind a variable through a chain of comparisons, as in `0 < Y < X, X < 4`.
    let mut links = Vec::new();
    for other in rule.body.iter().filter(|_| safe && compares) {
        other.walk(&mut |literal| match literal {
            Literal::Atom(atom) => atom.arguments.iter().for_each(|argument| bind(argument, &mut bound)),
            Literal::Test(Test::Compare(Comparison::Equal, sides))
                if sides.iter().any(|side| is_bound(side, &bound)) =>
            {
                sides.iter().for_each(|side| bind(side, &mut bound));
                links.extend(sides);
            }
            Literal::Test(Test::Compare(_, sides)) if sides.iter().all(Term::has_variables) => {
                links.extend(sides)
            }
            _ => {}
        });
    }
    safe && links.into_iter().all(|side| is_bound(side, &bound))
}
