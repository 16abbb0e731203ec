//! The rules that only a slip makes unneeded. They are not called so, and pruning leaves them.

use std::cell::OnceCell;

use dialects::Code;
use filtering::Predicate;
use rustc_hash::FxHashSet;

use super::{review, undefined};
use crate::Model;

/// While the user types, the search from the slips ends after this many predicates.
const MAX_PREDICATES: usize = 1000;

/// It looks for slips only when it is asked about a rule that no output needs.
pub(crate) struct Spared<'a> {
    model: &'a Model,
    /// A file, and the offset in it that the user is at.
    focus: Option<(usize, usize)>,
    behind: OnceCell<Behind>,
}

struct Behind {
    slips: FxHashSet<usize>,
    predicates: FxHashSet<Predicate>,
}

impl<'a> Spared<'a> {
    pub fn new(model: &'a Model, focus: Option<(usize, usize)>) -> Self {
        Self { model, focus, behind: OnceCell::new() }
    }

    /// With the focus at the predicate's first rule.
    pub fn at(model: &'a Model, predicate: Predicate) -> Self {
        let first = model.analysis.clauses_for(predicate).first().map(|clause| model.rule(*clause));
        Self::new(model, first.map(|rule| (rule.file, rule.span().start)))
    }

    /// Whether no output needs the rule, no slip is to blame for that, and its text can go.
    pub fn is_removable(&self, clause: usize) -> bool {
        self.is_prunable(clause) && !self.has_rule(clause)
    }

    /// Whether pruning leaves a rule that it would otherwise delete.
    pub fn has_any(&self) -> bool {
        self.model.rules().any(|rule| self.is_prunable(rule.clause) && self.has_rule(rule.clause))
    }

    fn is_prunable(&self, clause: usize) -> bool {
        !self.model.analysis.is_needed(clause) && self.model.rule(clause).text.clause.gate().can_delete()
    }

    /// For a rule that no output needs. If it derives an output, that is because it contradicts itself.
    pub fn has_rule(&self, clause: usize) -> bool {
        let is_output = |head| self.model.status(head).is_some_and(|status| status.output.is_some());
        self.behind().slips.contains(&clause)
            || self
                .model
                .rule(clause)
                .heads()
                .any(|head| is_output(head.predicate) || self.has_predicate(head.predicate))
    }

    pub fn has_predicate(&self, predicate: Predicate) -> bool {
        self.behind().predicates.contains(&predicate)
    }

    fn behind(&self) -> &Behind {
        self.behind.get_or_init(|| {
            let (model, review) = (self.model, review::near(self.model, self.focus));
            let mut slips: Vec<usize> = review.slips.iter().copied().chain(contradictory(model)).collect();
            // A rule whose head nothing reads is unneeded with its slip or without.
            let is_read =
                |head: Predicate| model.analysis.filter(head).is_some_and(|it| !it.formula.is_bottom());
            slips.retain(|clause| {
                let mut rules = model.rule(*clause).text.clause.rules().iter();
                rules.any(|rule| rule.head.as_ref().is_none_or(|head| is_read(head.predicate)))
            });
            slips.sort_unstable();
            let undefined = undefined::found(model).iter().chain(&review.found);
            let mut pending: Vec<Predicate> = undefined.filter_map(|(.., lint)| lint.meant).collect();
            slips.iter().for_each(|clause| add_reads(model, *clause, &mut pending));
            let (mut predicates, mut next) = (FxHashSet::default(), 0);
            let is_in_time = |count: usize| review.window.is_none() || count < MAX_PREDICATES;
            while let Some(predicate) = pending.get(next).copied().filter(|_| is_in_time(predicates.len())) {
                next += 1;
                if predicates.insert(predicate) {
                    let clauses = model.analysis.clauses_for(predicate).into_iter();
                    clauses.for_each(|clause| add_reads(model, clause, &mut pending));
                }
            }
            Behind { slips: slips.into_iter().collect(), predicates }
        })
    }
}

fn add_reads(model: &Model, clause: usize, reads: &mut Vec<Predicate>) {
    for rule in model.rule(clause).text.clause.rules() {
        rule.walk_atoms(&mut |atom| reads.push(atom.predicate));
    }
}

/// The clauses that have the warning `contradiction`.
fn contradictory(model: &Model) -> Vec<usize> {
    let (linter, mut clauses) = (model.linter(), Vec::new());
    for id in linter.doubtful_pieces() {
        for lint in linter
            .lints_of(id)
            .iter()
            .filter(|it| it.check.is_none() && it.problem.code == Code::Contradiction)
        {
            let (file, placed) = model.placed(id);
            let rules = model.rules_in(file, dialects::shift(&lint.problem.span, placed.start));
            clauses.extend(rules.map(|rule| rule.clause));
        }
    }
    clauses
}
