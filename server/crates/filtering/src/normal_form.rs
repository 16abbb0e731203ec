//! The paper's normal form: `h(x) ← B ∧ G`, with all filters gathered in `G`.
//!
//! Constants and repeated variables stay inside atoms. The equalities that the paper spells out for
//! them are implied when an atom's arguments are substituted or projected.

use std::sync::Arc;

use crate::casf::conjoin;
use crate::{Atom, Formula, Literal, Relation, Rule, Term, Test, Theory};

/// A rule with more terms than this is not reasoned about: it reads its atoms in full and stays as it is.
pub const MAX_WIDTH: usize = 1024;

/// Nor is one with more derived atoms times tests than this, since all tests are projected onto each.
const MAX_PAIRS: usize = 4096;

/// A conjunction of disjunctions is multiplied out up to this many cases; fewer in a rule with many pairs.
pub(crate) const MAX_CASES: usize = 256;

/// What a body atom's predicate is in this program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    Derived,
    /// A derived predicate that is a filter too.
    Seed,
    Filter,
    /// An input that is no filter.
    Data,
}

impl Sort {
    fn is_derived(self) -> bool {
        matches!(self, Self::Derived | Self::Seed)
    }
}

/// How a rule depends on an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Positively, in the body proper: the only kind that guarantees anything.
    Positive,
    /// Positively, in one case of a disjunction.
    Optional,
    Negated,
    /// In an aggregate or a condition.
    Nested,
}

impl Mode {
    /// Whether the rule derives no more when the atom's predicate has fewer facts.
    pub fn is_monotone(self) -> bool {
        matches!(self, Self::Positive | Self::Optional)
    }
}

#[derive(Clone)]
pub(crate) struct NormalRule {
    pub head: Option<Atom>,
    /// The paper's `G`, or something weaker if that is too large.
    pub own: Formula,
    /// What each body literal contributes to `own`, and whether it says nothing else.
    pub literals: Vec<(Formula, bool)>,
    /// The compound terms that have a value in every instance that derives something.
    pub defined: Vec<Term>,
    /// The atoms with derived predicates, in the order of [`Rule::walk_atoms`].
    pub reads: Vec<Read>,
    pub too_wide: bool,
}

#[derive(Clone)]
pub(crate) struct Read {
    pub atom: Atom,
    pub mode: Mode,
    /// `own`, and the filters of the scopes and cases around the atom.
    pub context: Formula,
}

impl NormalRule {
    pub fn new(theory: &Theory, rule: &Rule, sort: &dyn Fn(&Atom) -> Sort) -> Self {
        let (mut width, mut variables) = (0, 0);
        rule.walk_terms(&mut |term| {
            term.walk(&mut |term| {
                width += 1;
                if let Term::Var(variable) = term {
                    variables = variables.max(variable + 1);
                }
            })
        });
        let pairs = pairs(rule, sort);
        let too_wide = width > MAX_WIDTH || pairs > MAX_PAIRS;
        let max_cases = (8 * MAX_PAIRS / pairs.max(1)).min(MAX_CASES);
        let mut normalizer = Normalizer { theory, sort, variables, too_wide, max_cases, reads: Vec::new() };
        let literals: Vec<_> = rule.body.iter().map(|literal| normalizer.filter(literal)).collect();
        let own = conjoin(theory, literals.iter().map(|(filter, _)| filter), max_cases);
        normalizer.read_all(&rule.body, &own, Mode::Positive);

        let mut reads = normalizer.reads;
        reads.shrink_to_fit();
        let positive = reads.iter().filter(|read| read.mode == Mode::Positive).map(|read| &read.atom);
        let arguments = rule.head.iter().chain(positive).flat_map(|atom| atom.arguments.iter());
        let defined = arguments.filter(|term| !too_wide && !term.children().is_empty()).cloned().collect();
        Self { head: rule.head.clone(), own, literals, defined, reads, too_wide }
    }

    pub fn head_arguments(&self) -> &[Term] {
        self.head.as_ref().map_or(&[], |head| &head.arguments)
    }
}

/// The rule's derived atoms times its tests.
fn pairs(rule: &Rule, sort: &dyn Fn(&Atom) -> Sort) -> usize {
    let (mut reads, mut tests) = (0, 0);
    rule.walk_atoms(&mut |atom| reads += usize::from(sort(atom).is_derived()));
    for literal in &rule.body {
        literal.walk(&mut |literal| tests += usize::from(matches!(literal, Literal::Test(_))));
    }
    reads * tests
}

struct Normalizer<'a> {
    theory: &'a Theory,
    sort: &'a dyn Fn(&Atom) -> Sort,
    variables: u32,
    too_wide: bool,
    max_cases: usize,
    reads: Vec<Read>,
}

impl Normalizer<'_> {
    /// The filter that a literal implies, and whether the two are equivalent.
    fn filter(&self, literal: &Literal) -> (Formula, bool) {
        let holds =
            |atom: &Atom, sign| Test::Holds(Relation::Input(atom.predicate), sign, atom.arguments.clone());
        match literal {
            _ if self.too_wide => (Formula::top(), false),
            Literal::Test(test) => (test.clone().into(), true),
            Literal::Atom(atom) | Literal::Not(atom) => match (self.sort)(atom) {
                sort @ (Sort::Filter | Sort::Seed) => {
                    (holds(atom, matches!(literal, Literal::Atom(_))).into(), sort == Sort::Filter)
                }
                Sort::Derived | Sort::Data => (Formula::top(), false),
            },
            Literal::Either(cases) => {
                let cases: Vec<_> = cases.iter().map(|case| self.filter_of_all(case)).collect();
                let union = Formula::new(cases.iter().flat_map(|(case, _)| case.cases()).cloned().collect());
                (union, cases.iter().all(|(_, exact)| *exact))
            }
            _ => (Formula::top(), false),
        }
    }

    fn filter_of_all(&self, literals: &[Literal]) -> (Formula, bool) {
        let parts: Vec<_> = literals.iter().map(|literal| self.filter(literal)).collect();
        let size = parts.iter().fold(1usize, |size, (part, _)| size.saturating_mul(part.cases().len()));
        let exact = size <= self.max_cases && parts.iter().all(|(_, exact)| *exact);
        (conjoin(self.theory, parts.iter().map(|(part, _)| part), self.max_cases), exact)
    }

    fn read_all(&mut self, literals: &[Literal], context: &Formula, mode: Mode) {
        for literal in literals {
            match literal {
                Literal::Atom(atom) => self.read(atom, context, mode),
                Literal::Not(atom) => self.read(atom, context, Mode::Negated),
                Literal::Reads(atom) => self.read(atom, context, Mode::Nested),
                Literal::Scope(inner) => self.read_within(inner, context, Mode::Nested),
                Literal::Either(cases) => {
                    let mode = if mode == Mode::Positive { Mode::Optional } else { mode };
                    cases.iter().for_each(|case| self.read_within(case, context, mode));
                }
                Literal::Test(_) | Literal::Opaque => {}
            }
        }
    }

    fn read_within(&mut self, literals: &[Literal], context: &Formula, mode: Mode) {
        let mut reads_something = false;
        for literal in literals {
            literal.walk_atoms(&mut |atom| reads_something |= (self.sort)(atom).is_derived());
        }
        if reads_something {
            let context = conjoin(self.theory, [context, &self.filter_of_all(literals).0], self.max_cases);
            self.read_all(literals, &context, mode);
        }
    }

    fn read(&mut self, atom: &Atom, context: &Formula, mode: Mode) {
        if !(self.sort)(atom).is_derived() {
            return;
        }
        let mut atom = atom.clone();
        if atom.arguments.contains(&Term::Any) {
            for argument in Arc::make_mut(&mut atom.arguments).iter_mut().filter(|term| **term == Term::Any) {
                *argument = Term::Var(self.variables);
                self.variables += 1;
            }
        }
        self.reads.push(Read { atom, mode, context: context.clone() });
    }
}
