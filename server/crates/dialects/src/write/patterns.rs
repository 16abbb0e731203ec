//! No engine can name a place inside a term, but each can match a pattern.

use std::collections::BTreeMap;

use filtering::{Comparison, Conjunction, Formula, Functor, Limit, Term, Test};

/// As [`Formula::independent`], but patterns and limits stay together, since each brings variables of its own.
pub fn factor(formula: &Formula) -> (Conjunction, Vec<Formula>) {
    let needs_pattern = |test: &Test| {
        matches!(test, Test::Shape(..))
            || test.any(|term| matches!(term, Term::Field(..)))
            || Limit::all_in(test).next().is_some()
    };
    let (mut shared, mut cases) = formula.factor();
    if !cases.iter().flatten().any(needs_pattern) {
        return formula.independent();
    }
    let patterns: Conjunction = shared.extract_if(.., |test| needs_pattern(test)).collect();
    cases.iter_mut().for_each(|case| drop(case.splice(..0, patterns.iter().cloned())));
    (shared, vec![Formula::new(cases)])
}

/// Says the same with a variable for each limit, after the atom that gives its values: `limit(L), N <= L`.
/// `fresh` makes a variable whose name starts like the stem.
pub(super) fn without_limits(tests: &[Test], fresh: &mut dyn FnMut(&str) -> u32) -> Vec<Test> {
    let (mut names, mut result) = (BTreeMap::new(), Vec::new());
    for test in tests {
        test.any(|term| {
            if let Some(limit) = Limit::of(term).filter(|_| !names.contains_key(term)) {
                let variable = Term::Var(fresh(&limit.atom.predicate.name));
                result.push(limit.binding(variable.clone()));
                names.insert(term.clone(), variable);
            }
            false
        });
        result.push(test.map(|term| named(term, &names)));
    }
    result
}

/// Says the same with patterns in the place of shapes and fields. `None` if there are none.
pub(super) fn without_fields(tests: &[Test], fresh: &mut dyn FnMut() -> u32) -> Option<Vec<Test>> {
    let mut shapes: BTreeMap<Term, Functor> = BTreeMap::new();
    for test in tests {
        if let Test::Shape(whole, functor) = test {
            shapes.insert(whole.clone(), *functor);
        }
        for term in test.terms() {
            term.walk(&mut |term| {
                if let Term::Field(functor, _, whole) = term {
                    shapes.insert((**whole).clone(), *functor);
                }
            });
        }
    }
    if shapes.is_empty() {
        return None;
    }

    let others = tests.iter().filter(|test| !matches!(test, Test::Shape(..))).cloned().collect();
    let mut patterns =
        Patterns { shapes: &shapes, others, matches: Vec::new(), names: BTreeMap::new(), fresh };
    for whole in shapes.keys().filter(|whole| !matches!(whole, Term::Field(..))) {
        let pattern = patterns.pattern(whole);
        patterns.matches.push([whole.clone(), pattern]);
    }
    let Patterns { others, matches, names, .. } = patterns;
    let matches = matches.into_iter().rev().map(|sides| Test::Compare(Comparison::Equal, sides));
    Some(matches.chain(others).map(|test| test.map(|term| named(term, &names))).collect())
}

struct Patterns<'a> {
    shapes: &'a BTreeMap<Term, Functor>,
    others: Vec<Test>,
    matches: Vec<[Term; 2]>,
    names: BTreeMap<Term, Term>,
    fresh: &'a mut dyn FnMut() -> u32,
}

impl Patterns<'_> {
    fn pattern(&mut self, whole: &Term) -> Term {
        let functor = self.shapes[whole];
        let fields =
            (0..functor.arity).map(|index| self.field(Term::Field(functor, index, whole.clone().into())));
        Term::Function(functor.name, fields.collect())
    }

    fn field(&mut self, field: Term) -> Term {
        let uses: Vec<usize> =
            (0..self.others.len()).filter(|index| mentions(&self.others[*index], &field)).collect();
        let inner = self.shapes.contains_key(&field).then(|| self.pattern(&field));
        if uses.is_empty() {
            return inner.unwrap_or(Term::Any);
        }
        // A field whose only test is an equality takes that value into the pattern.
        if let (None, &[only]) = (&inner, &uses[..])
            && let Test::Compare(Comparison::Equal, sides) = &self.others[only]
            && let Some(side) = sides.iter().position(|side| *side == field)
            && !sides[1 - side].any(&mut |term| matches!(term, Term::Field(..) | Term::Apply(..)))
        {
            return self.others.remove(only).terms()[1 - side].clone();
        }
        let name = Term::Var((self.fresh)());
        self.names.insert(field, name.clone());
        self.matches.extend(inner.map(|inner| [name.clone(), inner]));
        name
    }
}

/// Whether the test speaks of this field itself, and not only of places inside it.
fn mentions(test: &Test, field: &Term) -> bool {
    fn within(term: &Term, field: &Term) -> bool {
        term == field
            || (!matches!(term, Term::Field(..)) && term.children().iter().any(|child| within(child, field)))
    }
    test.terms().iter().any(|term| within(term, field))
}

fn named(term: &Term, names: &BTreeMap<Term, Term>) -> Term {
    let all = |terms: &[Term]| terms.iter().map(|term| named(term, names)).collect();
    match (names.get(term), term) {
        (Some(name), _) => name.clone(),
        (None, Term::Apply(operator, terms)) => Term::Apply(*operator, all(terms)),
        (None, Term::Function(name, terms)) => Term::Function(*name, all(terms)),
        _ => term.clone(),
    }
}
