//! `rulesift/rewrite`: the whole rewrite, for a client to preview or apply.

use ide::{Applied, FileChange, Plan};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::TextDocumentIdentifier;

use crate::lsp::context::Context;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    plan: Plan,
    /// Apply the laws too. The plan then counts for nothing.
    #[serde(default)]
    optimize: bool,
}

pub fn handle(cx: &mut Context, params: &Params) -> Result<Option<Value>> {
    let (change, steps) = match params.optimize {
        true => cx.optimize().map(|optimized| (optimized.change, optimized.steps))?,
        false => (cx.rewrite(&params.plan)?, Vec::new()),
    };
    let step = |step: &Applied| {
        let uri = step.place.as_ref().and_then(|(path, _)| cx.state.identify(path)).map(|(uri, _)| uri);
        json!({ "law": step.law, "title": step.title, "uri": uri, "line": step.place.as_ref().map(|(_, line)| line) })
    };
    let describe = |file: &FileChange| {
        let uri = cx.state.identify(&file.path).map(|(uri, _)| uri);
        json!({ "uri": uri, "before": *file.before, "after": file.after() })
    };
    Ok(Some(json!({
        "edit": cx.state.workspace_edit(&change)?,
        "files": change.files.iter().map(describe).collect::<Vec<_>>(),
        "steps": steps.iter().map(step).collect::<Vec<_>>(),
        "rules": ide::gaining_rules(&cx.model),
    })))
}
