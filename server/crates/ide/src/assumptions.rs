//! The filters that a missing fact holds back, such as the sign of a weight, and what the facts in sight say of it.

use filtering::{Assumption, Conditional, Predicate, Sign, Term};

use crate::Model;
use crate::facts::WHILE_TYPING;
use crate::findings::Evidence;

const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];

/// A filter that only missing facts hold back.
pub(crate) struct HeldBack {
    pub conditional: Conditional,
    /// One for each assumption.
    evidence: Vec<Evidence>,
}

impl Model {
    /// `None` unless assuming some signs gives the predicate a stronger filter.
    pub(crate) fn held_back(&self, predicate: Predicate) -> Option<HeldBack> {
        let conditional = self.analysis.conditional(predicate, &|assumption| self.may_assume(assumption))?;
        let evidence = conditional.assumptions.iter().map(|assumption| self.evidence(*assumption)).collect();
        Some(HeldBack { conditional, evidence })
    }

    /// Whether an axiom can say it. Few weights are never positive, so that is asked only if the facts suggest it.
    fn may_assume(&self, assumption: Assumption) -> bool {
        let (predicate, at) = assumption.position;
        let has_facts = self.status(predicate).is_some_and(|status| status.role().open);
        let is_likely = || match assumption.sign {
            Sign::NeverNegative => true,
            _ => matches!(self.evidence(assumption), Evidence::Holds(1.., _)),
        };
        self.program.notation.value_in(predicate, at, &Term::Integer(0)).is_some()
            && (has_facts || self.analysis.filter(predicate).is_none())
            && is_likely()
    }

    fn evidence(&self, assumption: Assumption) -> Evidence {
        let find = || {
            let facts = self.facts(&[assumption.position.0], WHILE_TYPING);
            let axiom = assumption.axiom(self.program.integers);
            match axiom.and_then(|axiom| axiom.counterexample(&self.bare_theory(), &facts.atoms)).as_deref() {
                Some(&[fact]) => {
                    Evidence::Fails(self.show_fact(&facts.atoms[fact]), facts.locations[fact].clone())
                }
                _ => Evidence::Holds(facts.atoms.len(), !facts.is_cut_short),
            }
        };
        self.evidence
            .lock()
            .map_or_else(|_| find(), |mut known| known.entry(assumption).or_insert_with(find).clone())
    }

    /// "road's third argument is never negative".
    pub(crate) fn show_assumption(&self, assumption: Assumption) -> String {
        let (predicate, at) = assumption.position;
        let label = self.label(predicate);
        let name = label.strip_suffix(&format!("/{}", predicate.arity)).unwrap_or(&label);
        let subject = match ORDINALS.get(at) {
            _ if predicate.arity == 1 => format!("{name}'s argument"),
            Some(ordinal) => format!("{name}'s {ordinal} argument"),
            None => format!("argument {} of {name}", at + 1),
        };
        format!(
            "{subject} is never {}",
            if assumption.sign == Sign::NeverNegative { "negative" } else { "positive" }
        )
    }
}

impl HeldBack {
    /// Whether no fact in sight speaks against it.
    pub fn is_plausible(&self) -> bool {
        self.evidence.iter().all(|evidence| matches!(evidence, Evidence::Holds(..)))
    }

    /// "if road's third argument is never negative; true of all 8 facts in sight".
    pub fn condition(&self, model: &Model, from: Option<usize>) -> String {
        let claims = self.conditional.assumptions.iter().map(|assumption| model.show_assumption(*assumption));
        let (mut count, mut is_all) = (0, true);
        let failure = self.evidence.iter().find_map(|evidence| match evidence {
            Evidence::Fails(fact, location) => {
                Some(format!("false of `{fact}` on {}", model.show_location(location, from)))
            }
            Evidence::Holds(facts, is_whole) => {
                (count, is_all) = (count + facts, is_all && *is_whole);
                None
            }
        });
        let evidence = failure.unwrap_or_else(|| match (count, is_all) {
            (0, true) => "no fact for it is in sight".to_owned(),
            (0, false) => "its facts are too many to check while you type".to_owned(),
            (1, true) => "true of the one fact in sight".to_owned(),
            (_, true) => format!("true of all {count} facts in sight"),
            (_, false) => format!("true of the first {count} facts in sight"),
        });
        format!("if {}; {evidence}", claims.collect::<Vec<_>>().join(" and "))
    }
}

/// The axiom as `rulesift.toml` has it: `W >= 0 :- road(_,_,W).`
pub(crate) fn written(assumption: Assumption) -> String {
    let (predicate, at) = assumption.position;
    let arguments: Vec<&str> =
        (0..predicate.arity as usize).map(|own| if own == at { "W" } else { "_" }).collect();
    let comparison = if assumption.sign == Sign::NeverNegative { ">=" } else { "<=" };
    format!("W {comparison} 0 :- {}({}).", predicate.name, arguments.join(","))
}
