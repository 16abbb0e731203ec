//! Which variables a new equality may join.
//!
//! Soufflé resolves an equality by substitution, inside aggregates and `range` too, and takes any equality
//! for a variable's definition. If a value then depends on itself, it refuses the rule, aborts, or is wrong.
//! So each variable has a level, above those that it is computed from, and none is defined by a higher one.

use filtering::Symbol;
use rustc_hash::FxHashMap;

use crate::souffle::declare::environment::Site;
use crate::souffle::lower::effects::{is_computed, is_generator, is_inline};
use crate::souffle::lower::grounding::{self, Engine, Variables, any_part, mentions};
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::parse::syntax::{Clause, Literal, LiteralKind, Term};

/// The level of a variable that is on a cycle already, or may be. It is joined with nothing.
const UNKNOWN: u8 = 16;

#[derive(Default)]
pub struct Joins {
    /// By the variables' numbers.
    levels: Vec<u8>,
    /// Values are computed only from what atoms bind, so that two whole variables can always be joined.
    is_shallow: bool,
}

/// One direction of an equality.
struct Definition<'a> {
    value: &'a Term,
    names: Variables,
}

impl Joins {
    /// `stored` are the variables that atoms bind.
    pub fn new(
        clause: &Clause,
        cases: &[Vec<&Literal>],
        names: &[Symbol],
        stored: &Variables,
        site: &Site,
        restrictions: &Restrictions,
    ) -> Self {
        let definitions = definitions(clause);
        let computed = || definitions.iter().filter(|definition| any_part(definition.value, is_computed));
        let is_plain = computed().next().is_none();
        // An inlined body may equate its arguments in any way.
        let mut levels = FxHashMap::default();
        if restrictions.inlines_computation || !is_plain {
            let inlined = clause.atoms().into_iter().filter(|atom| is_inline(atom, site));
            let inlined = inlined.flat_map(|atom| &atom.arguments).flat_map(Term::variables);
            levels.extend(inlined.map(|name| (name, UNKNOWN)));
        }
        if is_plain && levels.is_empty() {
            return Self::default();
        }

        let mut grounded = Variables::default();
        cases.iter().for_each(|case| grounding::ground(case, &Engine, &mut grounded));
        let aliases = &grounded - stored;
        let has_input = |term: &Term| is_generator(term) && mentions(term, &grounded);
        let mut generating = computed().filter(|definition| any_part(definition.value, has_input));
        let generates_simply = generating.next().is_none_or(|Definition { value, names }| {
            let is_bare =
                is_generator(value) && !any_part(value, |part| has_input(part) && part.span != value.span);
            is_bare && aliases.is_subset(names) && computed().count() == 1
        });
        let is_shallow = levels.is_empty()
            && generates_simply
            && !computed().any(|definition| mentions(definition.value, &aliases));
        while definitions.iter().filter(|definition| definition.raise(&mut levels, stored)).count() > 0 {}
        Self { levels: names.iter().map(|name| levels.get(name).copied().unwrap_or(0)).collect(), is_shallow }
    }

    /// Whether the two sides, over the clause's numbered variables, can be equated.
    pub fn allow(&self, sides: &[filtering::Term; 2]) -> bool {
        use filtering::Term::{Apply, Field, Var};
        let level = |side: &filtering::Term| {
            let mut highest = 0;
            side.walk(&mut |term| {
                if let Var(variable) = term {
                    highest = highest.max(self.levels.get(*variable as usize).copied().unwrap_or(0));
                }
            });
            highest
        };
        let defines = |name: &filtering::Term, value: &filtering::Term| match (name, value) {
            (Apply(..), _) => true,
            (Var(_) | Field(..), Var(_) | Field(..)) if self.is_shallow => true,
            (_, Apply(..)) if self.is_shallow => level(value) == 0,
            _ => level(value) <= level(name) && level(name) < UNKNOWN,
        };
        let [left, right] = sides;
        !left.has_variables() || !right.has_variables() || (defines(left, right) && defines(right, left))
    }
}

fn definitions(clause: &Clause) -> Vec<Definition<'_>> {
    let mut definitions = Vec::new();
    clause.walk_literals(&mut |literal| {
        let LiteralKind::Comparison { operator: "=", sides: [left, right] } = &literal.kind else { return };
        for (value, target) in [(left, right), (right, left)] {
            let mut names = Variables::default();
            grounding::bind(target, &mut names);
            definitions.extend((!names.is_empty()).then_some(Definition { value, names }));
        }
    });
    definitions
}

impl Definition<'_> {
    /// Whether a level had to rise. Arithmetic between the variables of atoms is only a test.
    fn raise(&self, levels: &mut FxHashMap<Symbol, u8>, stored: &Variables) -> bool {
        let variables = self.value.variables();
        let inputs = variables.iter().filter_map(|name| levels.get(name).copied()).max();
        let mut has_risen = false;
        for name in &self.names {
            let is_test = variables.iter().chain([name]).all(|name| stored.contains(name));
            let is_step = any_part(self.value, if is_test { is_generator } else { is_computed });
            let least = UNKNOWN.min(inputs.unwrap_or(0) + u8::from(is_step));
            let level = levels.entry(*name).or_default();
            has_risen |= *level < least;
            *level = least.max(*level);
        }
        has_risen
    }
}
