//! Horn axioms over filter predicates: the paper's theory 𝒯.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::classes::{Need, Value};
use super::closure::{Closure, Fact};
use crate::{Comparison, Order, Relation, Term, Test};

/// What entailment knows beyond equality and order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Theory {
    /// The order in which the engine compares integers.
    pub integers: Order,
    /// A constant that is spelled as a name may be set to an integer from outside, as by clingo's `-c`.
    pub names_may_be_integers: bool,
    /// Filters may have derived predicates, columns and limits, and may pass a negation that steps a counter.
    /// A derived predicate that is guessed must then have the role `immovable`.
    #[doc(hidden)] // Internal: only `dialects` can write such filters.
    pub is_extended: bool,
    /// Answer sets have costs. A priority is among them only if the grounder finds one of its elements possible.
    #[doc(hidden)] // Internal: only `dialects` has costs.
    pub has_costs: bool,
    pub(super) triggers: Arc<FxHashMap<Relation, Vec<Trigger>>>,
}

/// `head :- body`, true of every database.
#[derive(Debug, PartialEq)]
pub struct Axiom {
    pub(super) head: Test,
    pub(super) atoms: Vec<(Relation, Arc<[Term]>)>,
    /// Negated atoms and comparisons, checked once the atoms have bound the variables.
    pub(super) checks: Vec<Test>,
    pub(super) variables: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AxiomError {
    /// It builds or computes a term, so its consequences might never end.
    CompoundTerm,
    /// This variable occurs in no positive atom of the body.
    Unbound(u32),
    NoBodyAtom,
}

/// An axiom, and the index of the body atom that a new fact may match.
type Trigger = (Arc<Axiom>, usize);

type Bindings = SmallVec<[Option<Value>; 4]>;

impl Axiom {
    pub fn new(head: Test, body: Vec<Test>) -> Result<Self, AxiomError> {
        let terms = || body.iter().chain([&head]).flat_map(Test::terms);
        if terms().any(|term| !term.children().is_empty()) || matches!(head, Test::Shape(..)) {
            return Err(AxiomError::CompoundTerm);
        }
        // A variable that occurs once is `_`, which a fact with `_` in that place matches too.
        let loosen = |term: &Term| match term {
            Term::Var(_) if terms().filter(|other| *other == term).count() == 1 => Term::Any,
            _ => term.clone(),
        };
        let (mut atoms, mut checks) = (Vec::new(), Vec::new());
        for test in &body {
            match test {
                Test::Holds(relation, true, arguments) => {
                    atoms.push((*relation, arguments.iter().map(loosen).collect()))
                }
                _ => checks.push(test.clone()),
            }
        }
        let mut variables = 0;
        for term in terms() {
            let Term::Var(variable) = *term else { continue };
            if !body.iter().any(|test| matches!(test, Test::Holds(_, true, terms) if terms.contains(term))) {
                return Err(AxiomError::Unbound(variable));
            }
            variables = variables.max(variable as usize + 1);
        }
        if atoms.is_empty() {
            return Err(AxiomError::NoBodyAtom);
        }
        Ok(Self { head, atoms, checks, variables })
    }
}

impl Theory {
    pub fn new(integers: Order, axioms: impl IntoIterator<Item = Axiom>) -> Self {
        let mut triggers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for axiom in axioms.into_iter().map(Arc::new) {
            for (index, (relation, _)) in axiom.atoms.iter().enumerate() {
                triggers.entry(*relation).or_default().push((axiom.clone(), index));
            }
        }
        Self {
            integers,
            names_may_be_integers: false,
            is_extended: false,
            has_costs: false,
            triggers: Arc::new(triggers),
        }
    }

    /// Adds all that the axioms derive, each fact joining once with those before it. Returns whether
    /// a comparison or a negated atom was among it. Those trigger no axiom and may satisfy one's checks,
    /// so the closure must then be closed and saturated again.
    pub(super) fn saturate(&self, closure: &mut Closure) -> bool {
        if self.triggers.is_empty() {
            return false;
        }
        let mut earlier: FxHashMap<Relation, Vec<usize>> = FxHashMap::default();
        let mut known: FxHashSet<_> = closure.facts.iter().map(|fact| key(closure, fact)).collect();
        let mut again = false;
        for next in 0.. {
            let Some(fact) = closure.facts.get(next).cloned() else { break };
            let Some(triggers) = self.triggers.get(&fact.relation).filter(|_| fact.sign) else { continue };
            earlier.entry(fact.relation).or_default().push(next);
            for (axiom, first) in triggers {
                for bindings in matches(axiom, (*first, next), &earlier, closure) {
                    match instantiate(&axiom.head, &bindings, closure) {
                        Some(Ground::Fact(fact)) if known.insert(key(closure, &fact)) => {
                            again |= !fact.sign;
                            closure.facts.push(fact);
                        }
                        Some(Ground::Compare(how, left, right))
                            if !closure.compares(how, left, right)
                                && closure.concluded.insert((how, left, right)) =>
                        {
                            closure.assume_comparison(how, left, right);
                            again = true;
                        }
                        _ => {}
                    }
                }
            }
        }
        again
    }
}

fn key(closure: &Closure, fact: &Fact) -> (Relation, bool, Bindings) {
    let arguments = fact.arguments.iter().map(|argument| argument.map(|value| closure.classes.find(value)));
    (fact.relation, fact.sign, arguments.collect())
}

/// The matches of an axiom's body in which the given atom is the given fact.
fn matches(
    axiom: &Axiom,
    (first, trigger): (usize, usize),
    earlier: &FxHashMap<Relation, Vec<usize>>,
    closure: &mut Closure,
) -> Vec<Bindings> {
    let unbound = SmallVec::from_elem(None, axiom.variables);
    let mut found: Vec<Bindings> =
        bind(&axiom.atoms[first].1, trigger, unbound, closure).into_iter().collect();
    for (_, (relation, arguments)) in axiom.atoms.iter().enumerate().filter(|(index, _)| *index != first) {
        let candidates = earlier.get(relation).map_or(&[][..], Vec::as_slice);
        let pairs = found.iter().flat_map(|bindings| candidates.iter().map(move |fact| (bindings, *fact)));
        found =
            pairs.filter_map(|(bindings, fact)| bind(arguments, fact, bindings.clone(), closure)).collect();
    }
    found.retain(|bindings| {
        axiom.checks.iter().all(|check| match instantiate(check, bindings, closure) {
            Some(Ground::Fact(fact)) => closure.knows(&fact),
            Some(Ground::Compare(how, left, right)) => closure.compares(how, left, right),
            None => false,
        })
    });
    found
}

fn bind(pattern: &[Term], fact: usize, mut bindings: Bindings, closure: &mut Closure) -> Option<Bindings> {
    for (index, term) in pattern.iter().enumerate().filter(|(_, term)| **term != Term::Any) {
        let value = (*closure.facts[fact].arguments.get(index)?)?;
        let wanted = match term {
            Term::Var(variable) => *bindings[*variable as usize].get_or_insert(value),
            _ => closure.classes.value(term, Need::Prove)?,
        };
        if !closure.classes.same(value, wanted) {
            return None;
        }
    }
    Some(bindings)
}

enum Ground {
    Fact(Fact),
    Compare(Comparison, Value, Value),
}

fn instantiate(test: &Test, bindings: &Bindings, closure: &mut Closure) -> Option<Ground> {
    let mut value = |term: &Term| match term {
        Term::Var(variable) => bindings[*variable as usize],
        Term::Any => None,
        _ => closure.classes.value(term, Need::Assume),
    };
    match test {
        Test::Holds(relation, sign, terms) => Some(Ground::Fact(Fact {
            relation: *relation,
            sign: *sign,
            arguments: terms.iter().map(value).collect(),
        })),
        Test::Compare(how, [left, right]) => Some(Ground::Compare(*how, value(left)?, value(right)?)),
        Test::Shape(..) => None,
    }
}
