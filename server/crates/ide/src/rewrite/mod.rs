//! Rewrites a program until nothing is left to push, and checks each result by reading it again.

mod compose;
mod errors;
mod optimize;
mod project;
mod rounds;
mod sites;

use std::path::Path;
use std::sync::Arc;

use dialects::{Edit, RuleEdit, Target, delete_statement, put_in_order};
use filtering::{Algorithm, Options, Predicate};
use rustc_hash::FxHashMap;

pub(crate) use self::optimize::optimize;
pub use self::optimize::{Applied, Optimized};
pub(crate) use self::project::Projection;
use self::rounds::Rounds;
use crate::change::Change;
use crate::error::Error;
use crate::features::Spared;
use crate::model::Model;
use crate::problems::unread;

/// A filter written into a rule can narrow what that rule negates, which the next round pushes on.
const MAX_ROUNDS: usize = 32;

#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Plan {
    /// Add filters, and remove none.
    pub keep_filters: bool,
    /// Delete the rules and facts that no output needs.
    pub prune: bool,
    /// Once filters are pushed, drop the arguments that nothing reads.
    pub project: bool,
    /// Push filters into these predicates alone, as `name/arity`, and into what must change with them.
    pub only: Option<Vec<String>>,
}

pub(crate) type Texts = FxHashMap<Arc<Path>, Arc<str>>;

/// Analyses the program with some texts replaced.
pub(crate) type Reanalyze<'a> = dyn FnMut(&Texts, &Options) -> Result<Model, Error> + 'a;

pub(crate) fn rewrite(
    original: &Model,
    plan: &Plan,
    algorithm: Algorithm,
    reanalyze: &mut Reanalyze,
) -> Result<Change, Error> {
    check_is_safe(original)?;
    let editable = plan.only.as_ref().map(|names| {
        let named = names.iter().flat_map(|name| original.named(name));
        named.flat_map(|predicate| original.analysis.must_change_with(predicate)).collect()
    });
    // An analysis that prunes takes all unneeded rules to be gone, which is wrong if some are spared.
    let prune = plan.prune && !Spared::new(original, None).has_any();
    let options = Options { algorithm, prune, editable };

    let mut rounds = Rounds::new(original, options, reanalyze);
    if plan.prune || plan.only.is_some() {
        rounds.read_again()?;
    }
    push_filters(&mut rounds, plan)?;
    Ok(rounds.into_change())
}

/// Gives the number of rules that gained a filter in the first round, which is 0 only if nothing changed.
fn push_filters(rounds: &mut Rounds, plan: &Plan) -> Result<usize, Error> {
    let mut rules = 0;
    for _ in 0..MAX_ROUNDS {
        let mut round = round(rounds.model(), plan);
        if plan.project && round.iter().all(Vec::is_empty) {
            round = Projection::new(rounds.model()).edits();
        }
        if round.iter().all(Vec::is_empty) {
            break;
        }
        if rules == 0 {
            rules = crate::gaining_rules(rounds.model()).max(1);
        }
        rounds.apply(round)?;
    }
    Ok(rules)
}

/// Fails if part of the program could not be read, or if any fact in sight breaks an axiom.
fn check_is_safe(model: &Model) -> Result<(), Error> {
    let mut causes = unread(model);
    if causes.is_empty() {
        causes.extend(
            model.breaches_within(usize::MAX).iter().filter_map(|breach| breach.in_configuration(model)),
        );
    }
    if causes.is_empty() { Ok(()) } else { Err(Error::Withheld(causes)) }
}

/// The edits of one admissible rewriting, for each file.
fn round(model: &Model, plan: &Plan) -> Vec<Vec<Edit>> {
    let mut edits = vec![Vec::new(); model.program.files.len()];
    for rewriting in model.analysis.rewritings(plan.keep_filters) {
        let rule = model.rule(rewriting.clause);
        let editor = model.editor(&rule);
        let is_recursive = rule
            .heads()
            .any(|head| model.analysis.filter(head.predicate).is_some_and(|filter| filter.recursive));
        let (filter, implied) =
            model.program.notation.spell(rule.text.clause.rules(), is_recursive, &rewriting);
        let removed = editor.removable(implied, &filter.filter, plan.project).into_iter();
        let removals = removed.map(|literal| RuleEdit::Remove(&editor.statement().body, literal));
        edits[rule.file]
            .extend(editor.edits(&removals.chain([RuleEdit::AddFilter(&filter)]).collect::<Vec<_>>()));
    }
    if plan.prune {
        let spared = Spared::new(model, None);
        let is_deleted = |clause| model.analysis.is_deleted(clause) || spared.is_removable(clause);
        for rule in model.rules().filter(|rule| is_deleted(rule.clause)) {
            edits[rule.file].extend(model.editor(&rule).edits(&[RuleEdit::Delete]));
        }
        model.members().for_each(|file| edits[file].extend(prune_facts(model, file, &spared)));
    }
    for (file, edits) in edits.iter_mut().enumerate() {
        edits.retain(|_| model.is_editable(file));
        put_in_order(edits);
    }
    edits
}

fn prune_facts(model: &Model, file: usize, spared: &Spared) -> Vec<Edit> {
    let is_filtered =
        |predicate: Predicate| model.analysis.filter(predicate).is_some_and(|flt| !flt.formula.is_top());
    let mut edits = Vec::new();
    for placed in &model.file(file).pieces {
        if placed
            .piece
            .marks
            .iter()
            .any(|mark| matches!(mark.target, Target::Predicate(of) if is_filtered(of)))
        {
            let placed = dialects::Placed {
                start: placed.start,
                piece: model.program.detail(model.file(file), placed),
            };
            // A statement may stand for several facts, one for each instance of its component.
            for facts in placed.piece.facts.chunk_by(|(_, left), (_, right)| left == right) {
                if !facts
                    .iter()
                    .any(|(fact, _)| model.analysis.needs(fact) || spared.has_predicate(fact.predicate))
                {
                    edits.push(delete_statement(model.text(file), &placed, &facts[0].1));
                }
            }
        }
    }
    edits
}
