//! What the text of a clause tells, whichever instance reads it.

use filtering::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::RecordCopy;
use super::effects::is_inline;
use super::grounding::{self, Sources, Variables};
use crate::souffle::declare::environment::Site;
use crate::souffle::parse::syntax::{Atom, Clause, Literal, LiteralKind, Term, TermKind, looks_like_macro};

/// What is the same in each instance of a clause.
pub struct Shape<'a> {
    /// All its variables, in the order of their numbers.
    pub names: Vec<Symbol>,
    pub numbers: FxHashMap<Symbol, u32>,
    /// Empty for a fact, and for a body that is too large.
    pub cases: Vec<Vec<&'a Literal>>,
    pub aggregates: Vec<&'a Term>,
    pub copy: RecordCopy,
    /// The variables that occur inside aggregates.
    pub aggregated: Variables,
    /// Those that are a whole side of an equality, once for each.
    pub equated: Vec<Symbol>,
}

impl<'a> Shape<'a> {
    pub fn new(clause: &'a Clause) -> Self {
        let (names, numbers, aggregated, equated) = Default::default();
        let cases = grounding::cases(&clause.body).unwrap_or_default();
        let mut shape = Self {
            names,
            numbers,
            cases,
            aggregates: Vec::new(),
            copy: RecordCopy::of(clause),
            aggregated,
            equated,
        };
        clause.walk_terms(&mut |term| {
            if let Some(name) = term.variable().filter(|name| !shape.numbers.contains_key(name)) {
                shape.numbers.insert(name, shape.names.len() as u32);
                shape.names.push(name);
            }
            if let TermKind::Aggregate(_) = term.kind {
                shape.aggregates.push(term);
                term.walk(&mut |part| shape.aggregated.extend(part.variable()));
            }
        });
        clause.walk_literals(&mut |literal| {
            if let LiteralKind::Comparison { operator: "=", sides } = &literal.kind {
                shape.equated.extend(sides.iter().filter_map(Term::variable));
            }
        });
        shape
    }

    /// Whether a variable may be a macro that only the user's `-M` defines, such as `START`, or `N` beside `x`.
    pub fn may_be_macro(&self, name: Symbol) -> bool {
        let is_lower = |name: &Symbol| name.contains(char::is_lowercase);
        looks_like_macro(&name)
            || (name.starts_with(char::is_uppercase) && !is_lower(&name) && self.names.iter().any(is_lower))
    }

    /// Whether one more literal could change an aggregate's meaning, or crash Soufflé.
    pub fn has_fragile_aggregate(&self) -> bool {
        let grounds_itself =
            |term: &&Term| self.cases.iter().any(|case| grounding::grounds_itself(term, case));
        // Beside a second literal, aggregates without inputs get rules of their own. That fails for two equal ones.
        let mut seen = FxHashSet::default();
        let is_repeated = |term: &&Term| !seen.insert(outline(term));
        self.aggregates.iter().any(grounds_itself)
            || (self.cases.iter().any(|case| case.len() == 1) && self.aggregates.iter().any(is_repeated))
    }

    /// Soufflé grounds these with a copy of the first atom that has them, which must stay the first.
    pub fn borrowed(&self) -> Variables {
        let borrowed = |term: &&Term| match &term.kind {
            TermKind::Aggregate(aggregate) => grounding::borrowed(aggregate),
            _ => Variables::default(),
        };
        self.aggregates.iter().flat_map(borrowed).collect()
    }

    /// The variables that only name the other side of one equality.
    pub fn aliases(&self) -> Variables {
        if self.equated.is_empty() || self.cases.is_empty() {
            return Variables::default();
        }
        let mut in_atoms = self.aggregated.clone();
        self.cases.iter().for_each(|case| grounding::ground(case, &Atoms { stored_in: None }, &mut in_atoms));
        let is_alias = |name: &Symbol| {
            !in_atoms.contains(name) && self.equated.iter().filter(|other| *other == name).count() == 1
        };
        self.equated.iter().copied().filter(is_alias).collect()
    }
}

/// An aggregate's function and the relations that it reads.
fn outline(term: &Term) -> Option<(&'static str, Vec<Symbol>)> {
    let TermKind::Aggregate(aggregate) = &term.kind else { return None };
    let name = |literal: &Literal| match &literal.kind {
        LiteralKind::Atom { atom, .. } => Some(atom.name.text),
        _ => None,
    };
    Some((aggregate.function, aggregate.body.iter().flatten().filter_map(name).collect()))
}

/// Positive atoms alone; with a site, only those of relations that are not inlined.
pub struct Atoms<'a> {
    pub stored_in: Option<&'a Site>,
}

impl Sources for Atoms<'_> {
    fn binds(&self, atom: &Atom) -> bool {
        self.stored_in.is_none_or(|site| !is_inline(atom, site))
    }

    fn computes(&self, _: &Term) -> bool {
        false
    }
}
