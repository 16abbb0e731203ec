//! A new test can become what binds a variable in clingo, ahead of the literal that did so before.
//!
//! If an aggregate was to bind that variable, or mentions it, the aggregate is then grounded once for each
//! value. A script function is called on such values before the atom that kept them away is checked.
//! What no spelling makes harmless is held back here.

use filtering::{Bindings, Comparison, Literal, Obstacle, Term, Test};
use rustc_hash::FxHashSet;

use super::Engine;
use super::linear::negates_variable;
use crate::checks::refuse_part;

#[derive(Default)]
pub(super) struct Binders {
    /// In a rule with an aggregate or a condition: the variables that no atom binds.
    loose: FxHashSet<u32>,
    /// Those, and all that comparisons relate to them.
    linked: FxHashSet<u32>,
    /// The variables that reach a script function.
    called: FxHashSet<u32>,
    /// Some comparison has a term `-X`.
    negates: bool,
}

impl Binders {
    /// `None` for a rule in which any test is harmless.
    pub fn of(body: &[Literal], variables: usize, called: &[u32]) -> Option<Box<Self>> {
        let (mut has_scope, mut comparisons, mut this) = (false, Vec::new(), Self::default());
        for literal in body {
            literal.walk(&mut |inner| match inner {
                Literal::Scope(_) => has_scope = true,
                Literal::Test(test) => this.negates |= negates_variable(test),
                _ => {}
            });
        }
        if !has_scope && !this.negates && called.is_empty() {
            return None;
        }
        body.iter().for_each(|literal| collect_comparisons(literal, &mut comparisons));
        let by_atoms = Bindings::by_atoms(body).bound;
        this.loose.extend((0..variables as u32).filter(|variable| has_scope && !by_atoms.contains(variable)));
        this.linked = related(this.loose.clone(), &comparisons);
        this.called = related(called.iter().copied().collect(), &comparisons);
        Some(Box::new(this))
    }

    pub fn check(&self, test: &Test, engine: Engine) -> Result<(), Obstacle> {
        let refuse = |variables: &FxHashSet<u32>, obstacle| {
            refuse_part(
                test,
                |term| matches!(term, Term::Var(variable) if variables.contains(variable)),
                obstacle,
            )
        };
        if !can_bind(test) {
            return Ok(());
        }
        refuse(&self.called, Obstacle::ReachesScript as fn(Term) -> Obstacle)?;
        match test {
            Test::Holds(..) if engine == Engine::Dlv => refuse(&self.loose, Obstacle::BindsEarly),
            Test::Compare(Comparison::Equal, sides) if sides.iter().all(Term::has_variables) => {
                refuse(&self.linked, Obstacle::BindsEarly)
            }
            _ => Ok(()),
        }
    }

    /// Refuses a test that could bind a variable ahead of its aggregate. Only the aggregate's range is checked then.
    pub fn check_total(&self, test: &Test) -> Result<(), Obstacle> {
        let is_total = |term: &Term| matches!(term, Term::Var(variable) if self.linked.contains(variable));
        if can_bind(test) { refuse_part(test, is_total, Obstacle::MayAddCost) } else { Ok(()) }
    }

    /// A test that is implied may still be what keeps a value from a script function, or a symbol from `-X`.
    pub fn allow_removal(&self) -> bool {
        self.called.is_empty() && !self.negates
    }
}

fn can_bind(test: &Test) -> bool {
    !matches!(test, Test::Compare(Comparison::NotEqual, _) | Test::Holds(_, false, _))
}

fn mentions(test: &Test, variables: &FxHashSet<u32>) -> bool {
    test.any(|term| matches!(term, Term::Var(variable) if variables.contains(variable)))
}

/// The variables, and all that a chain of comparisons leads to.
fn related(mut variables: FxHashSet<u32>, comparisons: &[&Test]) -> FxHashSet<u32> {
    // A wider rule is never edited.
    let mut pending: Vec<&Test> = comparisons.iter().copied().take(filtering::MAX_WIDTH).collect();
    while let Some(found) = pending.iter().position(|test| mentions(test, &variables)) {
        for term in pending.swap_remove(found).terms() {
            term.walk(&mut |term| {
                if let Term::Var(variable) = term {
                    variables.insert(*variable);
                }
            });
        }
    }
    variables
}

/// Those in aggregates and conditions bind no global variable, and `!=` binds none at all.
fn collect_comparisons<'a>(literal: &'a Literal, found: &mut Vec<&'a Test>) {
    match literal {
        Literal::Test(test @ Test::Compare(how, _)) if *how != Comparison::NotEqual => found.push(test),
        Literal::Either(cases) => {
            cases.iter().flatten().for_each(|literal| collect_comparisons(literal, found))
        }
        _ => {}
    }
}
