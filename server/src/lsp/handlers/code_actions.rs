use std::collections::HashSet;

use ide::{ActionKind, Change, Code, FileChange, Plan, Reported, Severity};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use crate::lsp::context::Context;

/// A rewrite that was offered. Clients ask for actions at every cursor move, so its edits wait.
#[derive(Serialize, Deserialize)]
pub struct Pending {
    pub uri: Url,
    version: Option<i32>,
    #[serde(flatten)]
    work: Work,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Work {
    plan: Plan,
    /// The predicate whose missing facts are recorded first.
    #[serde(skip_serializing_if = "Option::is_none")]
    assume: Option<String>,
    /// It applies the laws too, and has no plan.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    optimize: bool,
}

/// An action whose edits are not computed yet.
struct Offer {
    title: String,
    kind: ActionKind,
    is_preferred: bool,
    work: Work,
}

impl Pending {
    pub fn of(action: &CodeAction) -> Option<Self> {
        Self::deserialize(action.data.as_ref()?).ok()
    }
}

impl Work {
    fn change(&self, cx: &mut Context) -> Result<Change> {
        match &self.assume {
            Some(predicate) => cx.rewrite_assuming(&self.plan, predicate),
            None if self.optimize => Ok(cx.optimize()?.change),
            None => cx.rewrite(&self.plan),
        }
    }
}

pub fn list(cx: &mut Context, params: &CodeActionParams) -> Result<CodeActionResponse> {
    let is_wanted = |kind: &CodeActionKind| {
        params
            .context
            .only
            .as_ref()
            .is_none_or(|only| only.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str())))
    };
    let span = cx.span(params.range);
    let mut reported = ide::reported(&cx.model, cx.file, Some(span.start));
    let has_laws = reported.iter().any(|diagnostic| diagnostic.is_law());
    reported.retain(|diagnostic| span.start <= diagnostic.span.end && diagnostic.span.start <= span.end);
    // The fix for an error stands first. Editors move a preferred action up, so no other is preferred beside it.
    reported.sort_by_key(|diagnostic| diagnostic.severity);
    let mends_error = reported.iter().any(|it| it.severity == Severity::Error && !it.fixes.is_empty());
    let mut actions = if is_wanted(&CodeActionKind::QUICKFIX) { fixes(cx, &reported)? } else { Vec::new() };
    let can_wait = cx.state.client.lists("/textDocument/codeAction/resolveSupport/properties", "edit")
        || !cx.state.client.takes_action_literals();
    // A client from before LSP 3.17 does not say why it asks.
    let is_invoked = params.context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC);
    let is_asked =
        (is_invoked || params.context.only.is_some()) && is_wanted(&CodeActionKind::REFACTOR_REWRITE);
    let is_at_law = reported.iter().any(|diagnostic| diagnostic.is_law());
    let optimizing = (is_at_law || (has_laws && is_asked)).then(|| Offer {
        title: "Optimize the program".to_owned(),
        kind: if is_at_law { ActionKind::QuickFix(&[]) } else { ActionKind::Refactoring },
        is_preferred: false,
        work: Work { optimize: true, ..Work::default() },
    });
    for offer in optimizing.into_iter().chain(offers(cx, &span, is_asked)) {
        let (kind, codes) = match offer.kind {
            ActionKind::QuickFix(codes) => (CodeActionKind::QUICKFIX, codes),
            ActionKind::Refactoring => (CodeActionKind::REFACTOR_REWRITE, &[][..]),
        };
        if !is_wanted(&kind) {
            continue;
        }
        let laws = ide::law_ids().filter(|_| offer.work.optimize);
        let codes: Vec<_> = codes.iter().map(|code| code.id()).chain(laws).collect();
        let answered = params.context.diagnostics.iter().filter(|diagnostic| {
            matches!(&diagnostic.code, Some(NumberOrString::String(code)) if codes.contains(&code.as_str()))
        });
        let action = CodeAction {
            title: offer.title,
            kind: Some(kind),
            diagnostics: Some(answered.cloned().collect()),
            is_preferred: (offer.is_preferred && !mends_error).then_some(true),
            ..CodeAction::default()
        };
        let pending = Pending { uri: cx.uri.clone(), version: cx.version(), work: offer.work };
        if can_wait {
            actions.push(CodeAction { data: serde_json::to_value(pending).ok(), ..action });
            continue;
        }
        let change = pending.work.change(cx)?;
        if !change.files.is_empty() {
            actions.push(CodeAction { edit: Some(cx.state.workspace_edit(&change)?), ..action });
        }
    }
    if is_wanted(&CodeActionKind::REFACTOR_REWRITE) {
        for fix in ide::law_refactorings(&cx.model, cx.file, span) {
            let (path, before) = (cx.model.path(cx.file).clone(), cx.model.text(cx.file).clone());
            let change = Change { files: vec![FileChange { path, before, edits: fix.edits }] };
            actions.push(CodeAction {
                title: fix.title,
                kind: Some(CodeActionKind::REFACTOR_REWRITE),
                edit: Some(cx.state.workspace_edit(&change)?),
                ..CodeAction::default()
            });
        }
    }
    Ok(actions.into_iter().map(Into::into).collect())
}

/// The refactorings are among them only if the user `is_asking` for them.
fn offers(cx: &Context, span: &ide::Span, is_asking: bool) -> Vec<Offer> {
    let assuming = |action: ide::AssumingAction| Offer {
        title: action.title,
        kind: ActionKind::QuickFix(if action.ends_recursion { &[Code::UnboundedRecursion] } else { &[] }),
        // An editor may apply a preferred fix unseen, and nothing is assumed silently.
        is_preferred: false,
        work: Work { assume: Some(action.predicate), ..Work::default() },
    };
    let plain = |ide::Action { title, kind, is_preferred, plan }| Offer {
        title,
        kind,
        is_preferred,
        work: Work { plan, ..Work::default() },
    };
    // A document that was never saved cannot be named in the configuration.
    let is_saved = cx.model.path(cx.file).is_file();
    let assumptions =
        ide::assuming_actions(&cx.model, cx.file, span.clone()).into_iter().filter(|_| is_saved);
    let refactorings = if is_asking { ide::refactorings(&cx.model, cx.file, span.start) } else { Vec::new() };
    let rewrites = ide::code_actions(&cx.model, cx.file, span.clone()).into_iter().chain(refactorings);
    assumptions.map(assuming).chain(rewrites.map(plain)).collect()
}

pub fn resolve(cx: &mut Context, action: CodeAction, pending: &Pending) -> Result<CodeAction> {
    if pending.version != cx.version() {
        return Err(Error::content_modified());
    }
    let change = pending.work.change(cx)?;
    Ok(CodeAction { edit: Some(cx.state.workspace_edit(&change)?), ..action })
}

/// The repairs that come with the diagnostics.
fn fixes(cx: &Context, diagnostics: &[Reported]) -> Result<Vec<CodeAction>> {
    let (mut actions, mut offered) = (Vec::new(), HashSet::new());
    for diagnostic in diagnostics {
        for fix in &diagnostic.fixes {
            // A selection may hold many errors that offer the same fix for all of them.
            if !offered.insert((&fix.title, fix.edits.first().map(|edit| edit.span.start))) {
                continue;
            }
            let file = FileChange {
                path: diagnostic.path.clone(),
                before: diagnostic.text.clone(),
                edits: fix.edits.clone(),
            };
            actions.push(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(cx.state.convert_all(std::slice::from_ref(diagnostic), Some(&cx.model))),
                edit: Some(cx.state.workspace_edit(&Change { files: vec![file] })?),
                ..CodeAction::default()
            });
        }
    }
    Ok(actions)
}
