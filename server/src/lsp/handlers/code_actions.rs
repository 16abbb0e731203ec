use ide::{ActionKind, Change, FileChange, Plan};
use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use crate::lsp::context::Context;

/// A rewrite that was offered. Clients ask for actions at every cursor move, so its edits wait.
#[derive(Serialize, Deserialize)]
pub struct Pending {
    pub uri: Url,
    version: Option<i32>,
    plan: Plan,
}

impl Pending {
    pub fn of(action: &CodeAction) -> Option<Self> {
        Self::deserialize(action.data.as_ref()?).ok()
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
    let mut actions = if is_wanted(&CodeActionKind::QUICKFIX) { fixes(cx, &span)? } else { Vec::new() };
    let can_wait = cx.state.client.lists("/textDocument/codeAction/resolveSupport/properties", "edit");
    let mut offers = ide::code_actions(&cx.model, cx.file, span.clone());
    let is_invoked = params.context.trigger_kind == Some(CodeActionTriggerKind::INVOKED);
    if (is_invoked || params.context.only.is_some()) && is_wanted(&CodeActionKind::REFACTOR_REWRITE) {
        offers.extend(ide::refactorings(&cx.model, cx.file, span.start));
    }
    for offer in offers {
        let (kind, codes) = match offer.kind {
            ActionKind::QuickFix(codes) => (CodeActionKind::QUICKFIX, codes),
            ActionKind::Refactoring => (CodeActionKind::REFACTOR_REWRITE, &[][..]),
        };
        if !is_wanted(&kind) {
            continue;
        }
        let answered = params.context.diagnostics.iter().filter(|diagnostic| {
            codes.iter().any(|code| diagnostic.code == Some(NumberOrString::String(code.id().into())))
        });
        let action = CodeAction {
            title: offer.title,
            kind: Some(kind),
            diagnostics: Some(answered.cloned().collect()),
            is_preferred: offer.is_preferred.then_some(true),
            ..CodeAction::default()
        };
        let pending = Pending { uri: cx.uri.clone(), version: cx.version(), plan: offer.plan };
        if can_wait {
            actions.push(CodeAction { data: serde_json::to_value(pending).ok(), ..action });
            continue;
        }
        let change = cx.rewrite(&pending.plan)?;
        if !change.files.is_empty() {
            actions.push(CodeAction { edit: Some(cx.state.workspace_edit(&change)?), ..action });
        }
    }
    if is_wanted(&CodeActionKind::REFACTOR_REWRITE) {
        for fix in ide::law_actions(&cx.model, cx.file, span) {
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

pub fn resolve(cx: &mut Context, action: CodeAction, pending: &Pending) -> Result<CodeAction> {
    if pending.version != cx.version() {
        return Err(Error::content_modified());
    }
    let change = cx.rewrite(&pending.plan)?;
    Ok(CodeAction { edit: Some(cx.state.workspace_edit(&change)?), ..action })
}

/// The repairs of the diagnostics at the span.
fn fixes(cx: &Context, span: &ide::Span) -> Result<Vec<CodeAction>> {
    let mut actions = Vec::new();
    for diagnostic in ide::diagnostics(&cx.model, cx.file, Some(span.start)) {
        if diagnostic.span.end < span.start || span.end < diagnostic.span.start {
            continue;
        }
        for fix in &diagnostic.fixes {
            let file = FileChange {
                path: diagnostic.path.clone(),
                before: diagnostic.text.clone(),
                edits: fix.edits.clone(),
            };
            actions.push(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(cx.state.convert_all(std::slice::from_ref(&diagnostic), Some(&cx.model))),
                edit: Some(cx.state.workspace_edit(&Change { files: vec![file] })?),
                ..CodeAction::default()
            });
        }
    }
    Ok(actions)
}
