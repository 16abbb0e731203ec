//! The rewrites on offer at a place. Each is a [`Plan`], whose edits are computed when it is chosen.

use dialects::Name;
use filtering::{Predicate, Runaway};
use rustc_hash::FxHashSet;

use super::diagnostics::Spared;
use super::termination;
use crate::assumptions::HeldBack;
use crate::model::{absolute, touches};
use crate::rewrite::Projection;
use crate::{Code, Model, Plan, Span};

/// A selection may cover a whole file, so actions for single predicates are limited.
const MAX_PREDICATES: usize = 4;

pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    pub is_preferred: bool,
    pub plan: Plan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    /// It answers the diagnostics with these codes.
    QuickFix(&'static [Code]),
    Refactoring,
}

impl Action {
    fn new(title: impl Into<String>, kind: ActionKind, plan: Plan) -> Self {
        Self { title: title.into(), kind, is_preferred: false, plan }
    }
}

/// Nothing is offered unless some rule would gain a filter, or the one at the span is not needed.
pub fn code_actions(model: &Model, file: usize, span: Span) -> Vec<Action> {
    let mentioned = mentioned(model, file, &span);
    let mut actions = Vec::new();
    if mentioned.iter().any(|predicate| model.analysis.is_narrowed(*predicate)) {
        let endless = endless_at(model, file, &span);
        actions = pushes(model, &mentioned, &endless);
        // Beside a warning that it does not answer, it must not look like the fix.
        if endless.iter().any(|runaway| !runaway.is_bounded_by_rewrite) {
            let gains_here =
                model.rules_in(file, span.clone()).any(|rule| !model.analysis.gain(rule.clause).is_top());
            for action in &mut actions {
                action.is_preferred &= gains_here && assuming_actions(model, file, span.clone()).is_empty();
                action.kind = if gains_here { action.kind } else { ActionKind::Refactoring };
            }
        }
    }
    let spared = Spared::new(model, Some((file, span.start)));
    if model.rules_in(file, span).any(|rule| spared.is_removable(rule.clause)) {
        let plan = Plan { prune: true, only: Some(Vec::new()), ..Plan::default() };
        actions.push(Action::new(
            "Remove rules that no output needs",
            ActionKind::QuickFix(&[Code::UnneededRule]),
            plan,
        ));
    }
    if !actions.is_empty() && is_withheld(model) { Vec::new() } else { actions }
}

/// What is offered only to a user who asks for it.
pub fn refactorings(model: &Model, file: usize, offset: usize) -> Vec<Action> {
    let named = model.predicates_at(file, offset);
    if named.is_empty() || is_withheld(model) {
        return Vec::new();
    }
    let projection = Projection::new(model);
    let plan = Plan { project: true, only: Some(Vec::new()), ..Plan::default() };
    let action = Action::new("Drop arguments that nothing reads", ActionKind::Refactoring, plan);
    named.iter().any(|(predicate, _)| projection.changes(*predicate)).then_some(action).into_iter().collect()
}

/// The recursions without a bound that are reported at the span.
fn endless_at(model: &Model, file: usize, span: &Span) -> Vec<Runaway> {
    let runaways = termination::runaways(model, file, Some(span.start)).into_iter().map(|it| it.runaway);
    runaways.filter(|runaway| touches(&model.rule(runaway.clause).span(), span)).collect()
}

/// Internal to rulesift. It pushes filters after recording what the user vouches for.
#[non_exhaustive]
pub struct AssumingAction {
    pub title: String,
    /// What [`Workspace::rewrite_assuming`](crate::Workspace::rewrite_assuming) takes, as `name/arity`.
    pub predicate: String,
    /// It ends a recursion that is reported at the span.
    pub ends_recursion: bool,
}

/// One for each set of missing facts that holds back the filter of a predicate at the span.
#[doc(hidden)] // Internal: the server offers them as code actions.
pub fn assuming_actions(model: &Model, file: usize, span: Span) -> Vec<AssumingAction> {
    let action = |predicate: Predicate| {
        let held = model.held_back(predicate).filter(HeldBack::is_plausible)?;
        let claims: Vec<String> =
            held.conditional.assumptions.iter().map(|it| model.show_assumption(*it)).collect();
        let is_reported =
            || endless_at(model, file, &span).iter().any(|runaway| runaway.predicate == predicate);
        Some(AssumingAction {
            title: format!("Assume that {}, and push filters", claims.join(" and ")),
            predicate: predicate.to_string(),
            ends_recursion: held.conditional.ends && is_reported(),
        })
    };
    let mut actions: Vec<_> =
        mentioned(model, file, &span).into_iter().take(MAX_PREDICATES).filter_map(action).collect();
    actions.sort_by(|left, right| {
        (!left.ends_recursion, &left.title).cmp(&(!right.ends_recursion, &right.title))
    });
    actions.dedup_by(|next, first| next.title == first.title);
    if !actions.is_empty() && is_withheld(model) { Vec::new() } else { actions }
}

/// An action answers the warning on an endless recursion only if it ends all of those at its place.
fn pushes(model: &Model, mentioned: &[Predicate], endless: &[Runaway]) -> Vec<Action> {
    let fix = |title: &str, only: Option<Predicate>, plan| {
        let is_ended = |runaway: &Runaway| {
            runaway.is_bounded_by_rewrite
                && only.is_none_or(|only| model.analysis.must_change_with(only).contains(&runaway.predicate))
        };
        let codes: &[Code] = match !endless.is_empty() && endless.iter().all(is_ended) {
            true => &[Code::PushFilters, Code::UnboundedRecursion],
            false => &[Code::PushFilters],
        };
        Action::new(title, ActionKind::QuickFix(codes), plan)
    };
    let mut actions = vec![
        Action { is_preferred: true, ..fix("Push filters", None, Plan::default()) },
        fix("Push filters, keep the originals", None, Plan { keep_filters: true, ..Plan::default() }),
    ];
    let gaining = model.rules().filter(|rule| !model.analysis.gain(rule.clause).is_top());
    let gaining: FxHashSet<Predicate> =
        gaining.flat_map(|rule| rule.heads()).map(|head| head.predicate).collect();
    for predicate in mentioned.iter().filter(|predicate| gaining.contains(predicate)).take(MAX_PREDICATES) {
        let plan = Plan { only: Some(vec![predicate.to_string()]), ..Plan::default() };
        actions.push(fix(&format!("Push filters into {}", model.label(*predicate)), Some(*predicate), plan));
    }
    let project = Plan { project: true, ..Plan::default() };
    actions.push(Action::new("Push filters and drop unread arguments", ActionKind::Refactoring, project));
    actions
}

pub(crate) fn is_withheld(model: &Model) -> bool {
    !crate::unread(model).is_empty() || !model.breaches().is_empty()
}

/// The predicates in the rules and directives at the span, the one under the cursor first.
fn mentioned(model: &Model, file: usize, span: &Span) -> Vec<Predicate> {
    let mut found: Vec<Predicate> =
        model.predicates_at(file, span.start).into_iter().map(|(found, _)| found).collect();
    for rule in model.rules_in(file, span.clone()) {
        found.extend(rule.heads().map(|head| head.predicate));
        rule.text
            .clause
            .rules()
            .iter()
            .for_each(|each| each.walk_atoms(&mut |atom| found.push(atom.predicate)));
    }
    for placed in model.file(file).pieces_at(span) {
        for symbol in placed.piece.symbols.iter().map(|symbol| absolute(symbol, placed)) {
            if let (Name::Predicate(predicate), true) = (symbol.name, touches(&symbol.extent, span)) {
                found.push(predicate);
            }
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|predicate| seen.insert(*predicate));
    found
}
