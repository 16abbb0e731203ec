//! `rulesift/rewrite`: the whole rewrite, for a client to preview or apply.

use ide::{Applied, FileChange, Optimized, Plan};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{TextDocumentIdentifier, Url};

use crate::lsp::context::Context;
use crate::lsp::uris::path_of;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub text_document: TextDocumentIdentifier,
    #[serde(flatten)]
    plan: Plan,
    /// Apply the laws too. The plan then counts for nothing.
    #[serde(default)]
    optimize: bool,
    #[serde(default)]
    without: Vec<StepName>,
}

/// A step of an earlier result, as the client hands it back.
#[derive(Clone, Deserialize)]
pub struct StepName {
    law: String,
    uri: Option<Url>,
    line: Option<usize>,
}

pub fn optimize_without(cx: &mut Context, left_out: &[StepName]) -> Result<Optimized> {
    let place = |name: &StepName| name.uri.as_ref().map(path_of).zip(name.line);
    let left_out: Vec<_> = left_out.iter().map(|name| (&*name.law, place(name))).collect();
    cx.optimize_where(&|step| !left_out.iter().any(|(law, place)| step.law == *law && step.place == *place))
}

pub fn handle(cx: &mut Context, params: &Params) -> Result<Option<Value>> {
    let (change, steps) = match params.optimize {
        true => optimize_without(cx, &params.without).map(|optimized| (optimized.change, optimized.steps))?,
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
