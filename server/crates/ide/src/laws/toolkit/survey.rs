//! What the laws need to know of the whole program. Each answer is worked out when it is first asked for.

use std::cell::OnceCell;
use std::ops::Range;

use dialects::form::{Function, Head, Kind, ReadInFull, Statement};
use filtering::{Estimator, Literal, Predicate, Relation, Test};

use crate::model::{Model, RuleAt};

/// What a ground rule takes, in the numbers of the grounder's output. The costs below are in the same unit.
pub(super) const GROUND_RULE: f64 = 8.0;

/// What one ground element of an aggregate or a choice takes.
const GROUND_ELEMENT: f64 = 4.0;

/// An instance of a rule over facts leaves at most a fact, and so costs mostly time.
const SETTLED_INSTANCE: f64 = 0.5;

/// A rule that costs more could hardly be grounded, so its estimate is taken to be wrong and hides no other saving.
const MAX_BELIEVED: f64 = 1e8;

pub(crate) struct Survey<'a> {
    pub(in crate::laws) model: &'a Model,
    /// The clauses against whose cost a saving is held.
    clauses: Range<usize>,
    total: OnceCell<f64>,
    is_grounding_observed: OnceCell<bool>,
    is_order_observed: OnceCell<bool>,
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a Model, clauses: Range<usize>) -> Self {
        let (total, is_grounding_observed, is_order_observed) = Default::default();
        Self { model, clauses, total, is_grounding_observed, is_order_observed }
    }

    pub fn of_all(model: &'a Model) -> Self {
        Self::new(model, 0..model.ledger.pieces.clause_count())
    }

    pub(in crate::laws) fn is_settled(&self, predicate: Predicate) -> bool {
        self.model.analysis.is_settled(predicate)
    }

    /// Whether the predicate holds just what the program's rules derive.
    pub(in crate::laws) fn is_closed(&self, predicate: Predicate) -> bool {
        let role = self.model.status(predicate).unwrap_or_default().role();
        self.model.analysis.filter(predicate).is_some() && !role.open && !role.immovable
    }

    /// Whether it matters which atoms the grounder finds possible, though they are true in no answer set.
    ///
    /// So it does for a theory atom, and for an atom from outside that a rule may define or a guess may declare.
    pub(in crate::laws) fn is_grounding_observed(&self) -> bool {
        let is_external = |predicate| self.model.status(predicate).is_some_and(|status| status.immovable);
        let observes = |rule: RuleAt| {
            let mut found = rule.heads().any(|head| is_external(head.predicate));
            if rule.text.noun == "#external" {
                let rules = rule.text.clause.rules().iter();
                rules.for_each(|rule| rule.walk_atoms(&mut |atom| found |= !self.is_settled(atom.predicate)));
            }
            found || rule.text.statements().iter().any(has_theory_atom)
        };
        *self.is_grounding_observed.get_or_init(|| self.model.rules().any(observes))
    }

    /// Whether some result may depend on the order in which facts are derived or visited.
    pub(in crate::laws) fn is_order_observed(&self) -> bool {
        let observes = |rule: RuleAt| {
            let is_pinned =
                |predicate| self.model.status(predicate).is_some_and(|status| status.pinned.is_some());
            rule.text.statements().iter().any(|statement| statement.read_in_full == ReadInFull::All)
                || rule.heads().any(|head| is_pinned(head.predicate))
        };
        *self.is_order_observed.get_or_init(|| self.model.rules().any(observes))
    }

    pub(super) fn total(&self) -> f64 {
        let costs = self.clauses.clone().map(|clause| self.cost_of_clause(clause));
        *self.total.get_or_init(|| costs.filter(|cost| *cost < MAX_BELIEVED).sum())
    }

    pub(in crate::laws) fn cost_of_clause(&self, clause: usize) -> f64 {
        let estimator = self.model.analysis.estimator();
        let rules = self.model.rule(clause).text.clause.rules();
        let cost = |rule: &filtering::Rule| {
            let is_settled = rule.head.as_ref().is_some_and(|head| self.is_settled(head.predicate));
            self.cost(&estimator, &rule.body) * if is_settled { SETTLED_INSTANCE / GROUND_RULE } else { 1.0 }
        };
        rules.iter().map(cost).fold(0.0, f64::max)
    }

    /// What grounding a rule with this body costs.
    pub(in crate::laws) fn cost(&self, estimator: &Estimator, body: &[Literal]) -> f64 {
        let size = estimator.size(&self.with_tests(body));
        let cost = size.instances * GROUND_RULE + size.nested * GROUND_ELEMENT;
        if cost.is_finite() { cost } else { 0.0 }
    }

    /// The grounder decides a negated atom that is settled, as it does a comparison.
    pub(in crate::laws) fn with_tests(&self, body: &[Literal]) -> Vec<Literal> {
        let decided = |literal: &Literal| match literal {
            Literal::Not(atom) if self.is_settled(atom.predicate) => {
                Test::Holds(Relation::Input(atom.predicate), false, atom.arguments.clone()).into()
            }
            _ => literal.clone(),
        };
        body.iter().map(decided).collect()
    }
}

fn has_theory_atom(statement: &Statement) -> bool {
    let mut found = matches!(&statement.head, Head::Guessed(guess) if guess.function == Function::Theory);
    statement.body.walk(&mut |literal| {
        found |=
            matches!(&literal.kind, Kind::Aggregate(aggregate) if aggregate.function == Function::Theory);
    });
    found
}
