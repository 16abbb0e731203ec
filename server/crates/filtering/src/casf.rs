//! Conjunctive approximate static filtering: one conjunction in the place of a disjunction.

use crate::logic::{Bounds, Closure, Union};
use crate::term::variables;
use crate::{Comparison, Conjunction, Formula, Order, Term, Test, Theory};

/// CASF's update, `⋀ { A | left ∨ right ⊨ A }`, for two saturated conjunctions.
fn casf(theory: &Theory, left: &Conjunction, right: &Conjunction) -> Conjunction {
    let (mut first, mut second) = match (Closure::of(theory, left, []), Closure::of(theory, right, [])) {
        (Some(first), Some(second)) => (first, second),
        (Some(_), None) => return left.clone(),
        (None, _) => return right.clone(),
    };
    let mut atoms = Vec::new();
    candidates(theory, left, &mut atoms);
    candidates(theory, right, &mut atoms);
    atoms.sort();
    atoms.dedup();
    atoms.retain(|atom| first.entails(atom) && second.entails(atom));
    // Saturating again drops the atoms that stronger ones cover, such as the bounds of `X = 1`.
    let positions = variables(width(&atoms));
    theory.project(&atoms, &[], &positions, Bounds::AsSpelled).unwrap_or(atoms)
}

/// CASF's update of a growing union: takes its cases out, and gives what they share with `case`.
/// A case that the union covers leaves it as it is.
pub(crate) fn absorb(theory: &Theory, union: &mut Union, case: Conjunction) -> Conjunction {
    if union.covers(theory, &case) {
        return case;
    }
    std::mem::take(union).cases().fold(case, |joined, known| casf(theory, &joined, known))
}

/// The strongest conjunction that CASF finds to follow from a formula.
pub(crate) fn hull(theory: &Theory, formula: &Formula) -> Formula {
    if formula.cases().len() <= 1 {
        return formula.clone();
    }
    let positions = variables(formula.cases().iter().map(|case| width(case)).max().unwrap_or(0));
    let cases =
        formula.cases().iter().filter_map(|case| theory.project(case, &[], &positions, Bounds::AsSpelled));
    Formula::new(cases.reduce(|left, right| casf(theory, &left, &right)).into_iter().collect())
}

/// The conjunction of `factors`, or something weaker if that has more than `limit` cases.
///
/// A factor that does not fit is replaced by its hull. With linear axioms that loses no atom, which
/// is what keeps CASF polynomial on disjunctive filters.
pub(crate) fn conjoin<'a>(
    theory: &Theory,
    factors: impl IntoIterator<Item = &'a Formula>,
    limit: usize,
) -> Formula {
    let mut factors = factors.into_iter().filter(|factor| !factor.is_top()).peekable();
    let Some(first) = factors.next() else { return Formula::top() };
    if factors.peek().is_none() && first.cases().len() <= limit {
        return first.clone();
    }
    let mut product: Vec<Conjunction> = vec![vec![]];
    for factor in [first].into_iter().chain(factors) {
        let fits = product.len() * factor.cases().len() <= limit;
        match if fits { factor.clone() } else { hull(theory, factor) }.cases() {
            [only] => product.iter_mut().for_each(|case| case.extend_from_slice(only)),
            cases => {
                product =
                    product.iter().flat_map(|a| cases.iter().map(move |b| [&a[..], b].concat())).collect()
            }
        }
    }
    Formula::new(product)
}

/// Joins two cases wherever their hull admits nothing new: `N < k ∨ N = k` becomes `N <= k`.
pub(crate) fn merge_neighbours(theory: &Theory, formula: Formula) -> Formula {
    const MAX_CASES: usize = 8;
    let cases = formula.cases();
    if !(2..=MAX_CASES).contains(&cases.len()) {
        return formula;
    }
    // A list of values reads better than the interval that it happens to fill.
    let is_values =
        |case: &Conjunction| case.iter().all(|test| matches!(test, Test::Compare(Comparison::Equal, _)));
    for (first, second) in (0..cases.len()).flat_map(|first| (0..first).map(move |second| (first, second))) {
        let (left, right) = (&cases[first], &cases[second]);
        if is_values(left) && is_values(right) {
            continue;
        }
        let joined = casf(theory, left, right);
        if is_exact(theory, &joined, left, right) || is_exact(theory, &joined, right, left) {
            let mut union = Union::default();
            for case in [joined].into_iter().chain(cases.iter().cloned()) {
                union.add(theory, case);
            }
            if union.len() < cases.len() {
                return merge_neighbours(theory, union.into_formula());
            }
        }
    }
    formula
}

/// Whether all that `joined` admits outside `left` lies in `right`.
fn is_exact(theory: &Theory, joined: &Conjunction, left: &Conjunction, right: &Conjunction) -> bool {
    left.iter().filter(|test| !joined.contains(test)).all(|test| {
        let within = |side: Test| {
            Closure::of(theory, joined.iter().chain([&side]), [])
                .is_none_or(|mut rest| rest.entails_all(right))
        };
        let on_both_sides = || match test {
            Test::Compare(Comparison::Equal, [a, b]) if theory.integers == Order::Discrete => {
                [(a, b), (b, a)]
                    .into_iter()
                    .all(|(a, b)| within(Test::less(Order::Discrete, a.clone(), b.clone())))
            }
            _ => false,
        };
        test.complement().is_some_and(within) || on_both_sides()
    })
}

/// The paper's 𝒜, as far as one conjunction suggests it: its atoms, and what its equalities imply.
fn candidates(theory: &Theory, case: &[Test], atoms: &mut Vec<Test>) {
    for (index, test) in case.iter().enumerate() {
        atoms.push(test.clone());
        if let Test::Compare(Comparison::Less(order), [low, high]) = test {
            atoms.push(Test::at_most(*order, low.clone(), high.clone()));
        }
        let Test::Compare(Comparison::Equal, [place, value]) = test else { continue };
        let order = match value {
            Term::Integer(_) => Some(theory.integers),
            Term::Number(..) => Some(Order::Dense),
            _ => (value.unshifted().1 != 0).then_some(Order::Discrete),
        };
        if let Some(order) = order {
            atoms.extend(
                [(place, value), (value, place)].map(|(a, b)| Test::at_most(order, a.clone(), b.clone())),
            );
        }
        for earlier in &case[..index] {
            if let Test::Compare(Comparison::Equal, [other, same]) = earlier
                && same == value
            {
                atoms.push(Test::equal(other.clone(), place.clone()));
            }
        }
        if let (Some(functor), fields) = (value.functor(), value.children()) {
            atoms.push(Test::Shape(place.clone(), functor));
            let field = |(index, field): (u32, &Term)| {
                Test::equal(place.clone().field(functor, index), field.clone())
            };
            candidates(theory, &(0..).zip(fields).map(field).collect::<Vec<_>>(), atoms);
        }
    }
}

/// The number of variables that the tests may mention.
fn width(tests: &[Test]) -> u32 {
    tests.iter().flat_map(Test::variables).max().map_or(0, |last| last + 1)
}
