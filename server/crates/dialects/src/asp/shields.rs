//! Keeps a pushed test from becoming what clingo enumerates, with the rest of the body once for each value.
//!
//! If linear comparisons bound a variable on both sides, clingo tries each number between the bounds before
//! it looks at any atom. It takes no bounds from tuples, so `(S,) <= (9000,)` is a test and no more.
//! It may also start with an input atom, which it never does with `not not wanted(S)`.

use filtering::{Comparison, Formula, Literal, Predicate, Relation, Rewriting, Rule, Symbol, Term, Test};
use rustc_hash::FxHashMap;

use super::linear::{System, has_unknown_factor, negates_variable};
use super::safety::Bounds;
use crate::write::SpelledFilter;

/// clingo prefers an atom to a range of this width.
const TOO_WIDE_TO_START: i64 = 10_000_000;

/// New ranges are narrow if they make clingo look up at most this many values in atoms,
const MAX_LOOKUPS: i64 = 256;
/// and join the body at most this often for the values of variables that no atom binds.
const MAX_REPEATS: i64 = 8;

/// The lookups of a rule that is grounded once and has one atom, so that nothing multiplies them.
const MAX_LONE_LOOKUPS: i64 = 100_000;

/// Further choices among a rule's pools are not examined.
const MAX_CHOICES: usize = 32;

/// The filter to write, and the literals that may still go. `sizes` are those of the parameters as the program gives them.
pub(super) fn spell(
    rules: &[Rule],
    is_recursive: bool,
    sizes: &FxHashMap<Symbol, i64>,
    rewriting: &Rewriting,
) -> (SpelledFilter, Vec<usize>) {
    let bodies: Vec<Body> = rules.iter().take(MAX_CHOICES).flat_map(|rule| bodies(&rule.body)).collect();
    let is_lone = !is_recursive && matches!(&bodies[..], [Body { atoms: 1, .. }]);
    let max_lookups = if is_lone { MAX_LONE_LOOKUPS } else { MAX_LOOKUPS };
    let is_safe = |added: &[&Test]| bodies.iter().all(|body| body.stays_narrow(added, sizes, max_lookups));
    let add = shield(&bodies, &rewriting.add, is_safe);
    let mut removed: Vec<&Test> = Vec::new();
    for literal in rules.iter().flat_map(|rule| rewriting.remove.iter().map(|index| &rule.body[*index])) {
        literal.walk(&mut |literal| {
            if let Literal::Test(test) = literal {
                removed.push(test);
            }
        });
    }
    let widens = |body: &Body| add.filter.cases().iter().any(|added| body.widens(added, &removed));
    let remove =
        if !removed.is_empty() && bodies.iter().any(widens) { Vec::new() } else { rewriting.remove.clone() };
    (add, remove)
}

/// The filter, with those tests shielded that would be enumerated in one of the bodies.
fn shield(bodies: &[Body], filter: &Formula, is_safe: impl Fn(&[&Test]) -> bool) -> SpelledFilter {
    let mut shielded: Vec<&Test> = Vec::new();
    for case in filter.cases() {
        let mut tests: Vec<&Test> = case.iter().filter(|test| can_bound(test)).collect();
        if tests.is_empty() || is_safe(&tests) {
            continue;
        }
        tests.sort_by_key(|test| (!is_equation(test), test.terms()[0].has_variables()));
        let mut plain = Vec::new();
        for test in tests {
            plain.push(test);
            if !is_safe(&plain) {
                shielded.extend(plain.pop());
            }
        }
    }
    // Equations with the same left side may become one pool, and so are spelled alike.
    let is_alike = |test: &Test, other: &Test| {
        test == other || (is_equation(test) && is_equation(other) && test.terms()[0] == other.terms()[0])
    };
    let spell = |test: &Test| match shielded.iter().any(|other| is_alike(test, other)) {
        true => test.map(|side| Term::Function("".into(), [side.clone()].into())),
        false => test.clone(),
    };
    let would_start = |test: &Test| -> Option<Predicate> {
        let Test::Holds(Relation::Input(input), true, arguments) = test else { return None };
        (!bodies.iter().all(|body| body.can_start_with(arguments))).then_some(*input)
    };
    SpelledFilter {
        filter: Formula::new(filter.cases().iter().map(|case| case.iter().map(spell).collect()).collect()),
        doubly_negated: filter.tests().filter_map(would_start).collect(),
    }
}

fn can_bound(test: &Test) -> bool {
    matches!(test, Test::Compare(how, _) if *how != Comparison::NotEqual)
}

fn is_equation(test: &Test) -> bool {
    matches!(test, Test::Compare(Comparison::Equal, _))
}

/// What clingo solves together: one choice among a body's pools, with at most one of its conditions.
#[derive(Clone, Default)]
struct Body<'a> {
    comparisons: Vec<&'a Test>,
    /// How many positive atoms it has, and their arguments.
    atoms: usize,
    arguments: Vec<&'a Term>,
}

fn bodies(literals: &[Literal]) -> Vec<Body<'_>> {
    let outer = extend(vec![Body::default()], literals, true);
    let mut all = outer.clone();
    for literal in literals {
        literal.walk(&mut |literal| {
            if let Literal::Scope(condition) = literal {
                all.extend(extend(outer.clone(), condition, false));
            }
        });
    }
    all
}

/// A range in a condition is enumerated for each instance of the rule, so the atoms there do not count.
fn extend<'a>(mut bodies: Vec<Body<'a>>, literals: &'a [Literal], with_atoms: bool) -> Vec<Body<'a>> {
    for literal in literals {
        match literal {
            Literal::Test(test) if can_bound(test) => {
                bodies.iter_mut().for_each(|body| body.comparisons.push(test))
            }
            Literal::Atom(atom) if with_atoms => {
                for body in &mut bodies {
                    body.atoms += 1;
                    body.arguments.extend(atom.arguments.iter());
                }
            }
            Literal::Either(cases) if !matches!(&cases[..], [only] if only.len() == 1) => {
                let choices = cases.iter().flat_map(|case| extend(bodies.clone(), case, with_atoms));
                bodies = choices.take(MAX_CHOICES).collect();
            }
            _ => {}
        }
    }
    bodies
}

impl<'a> Body<'a> {
    /// Its comparisons, and the variables by whose value clingo can look atoms up.
    fn system(&self) -> (System<'a>, Vec<usize>) {
        let mut system = System::default();
        self.comparisons.iter().for_each(|test| system.add(test));
        let keys = self.arguments.iter().flat_map(|argument| fields(argument));
        let keys = keys.filter_map(|field| system.solve(field)).collect();
        (system, keys)
    }

    fn is_enumerated(&self, bounds: &Bounds, group: &[usize]) -> bool {
        let mut widths = group.iter().filter_map(|variable| bounds.width(*variable));
        widths.any(|width| width < TOO_WIDE_TO_START || self.arguments.is_empty())
    }

    fn stays_narrow(&self, added: &[&'a Test], sizes: &FxHashMap<Symbol, i64>, max_lookups: i64) -> bool {
        let (mut system, keys) = self.system();
        let (before, count) = (system.bounds(), system.len());
        added.iter().for_each(|test| system.add(test));
        let all = || self.comparisons.iter().chain(added);
        if system.len() > count && all().count() > 1 && all().any(|test| has_unknown_factor(test, sizes)) {
            return false;
        }
        let after = system.bounds();
        // Lookups cost little, so there a parameter is taken to stay about as large as it is.
        system.assume(sizes);
        let usual = system.bounds();
        let may_be_symbolic = all().any(|test| negates_variable(test));
        let (mut lookups, mut repeats) = (1i64, 1i64);
        for group in system.free_groups().iter().filter(|group| !self.is_enumerated(&before, group)) {
            match group.iter().filter_map(|variable| after.width(*variable)).min() {
                None => {}
                // clingo may take very long to find that a range is empty.
                Some(..=0) => return false,
                Some(_) if may_be_symbolic => return false,
                Some(width) if group.iter().any(|variable| keys.contains(variable)) => {
                    let widths = group.iter().filter_map(|variable| usual.width(*variable));
                    lookups = lookups.saturating_mul(widths.min().filter(|usual| *usual > 0).unwrap_or(width))
                }
                Some(width) => repeats = repeats.saturating_mul(width),
            }
        }
        lookups <= max_lookups && repeats <= MAX_REPEATS
    }

    /// Whether a range is left that the removed tests kept narrower.
    fn widens(&self, added: &[Test], removed: &[&Test]) -> bool {
        let (gone, kept): (Vec<&Test>, Vec<&Test>) =
            self.comparisons.iter().partition(|test| removed.contains(test));
        let mut system = System::default();
        kept.into_iter().chain(added.iter().filter(|test| can_bound(test))).for_each(|test| system.add(test));
        let (after, groups) = (system.bounds(), system.free_groups());
        gone.into_iter().for_each(|test| system.add(test));
        let before = system.bounds();
        groups
            .iter()
            .flatten()
            .any(|variable| after.width(*variable) > before.width(*variable).max(Some(MAX_REPEATS)))
    }

    /// Whether each value that an atom with these arguments gives narrows the search in the rest.
    fn can_start_with(&self, arguments: &'a [Term]) -> bool {
        let (mut system, keys) = self.system();
        let open =
            arguments.iter().flat_map(fields).filter(|field| **field != Term::Any && field.has_variables());
        let Some(variables) = open.map(|field| system.solve(field)).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let (bounds, groups) = (system.bounds(), system.free_groups());
        let mut bound =
            groups.iter().filter(|group| group.iter().any(|variable| variables.contains(variable)));
        bound.all(|group| {
            group.iter().any(|variable| keys.contains(variable)) || self.is_enumerated(&bounds, group)
        })
    }
}

/// The parts of a term that are not function terms.
fn fields(term: &Term) -> Vec<&Term> {
    match term {
        Term::Function(_, inner) => inner.iter().flat_map(fields).collect(),
        _ => vec![term],
    }
}
