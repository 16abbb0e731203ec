//! The commands `rulesift.verify` and `rulesift.run`, which start the user's engine on the editor's text.

use std::sync::Arc;

use ide::Plan;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use crate::lsp::backend::Backend;
use crate::lsp::context::{Context, failure, from_ide};
use crate::lsp::progress::Task;
use crate::lsp::state::State;
use crate::verify::{Options, Report, Runner, Version};

const VERIFY: &str = "rulesift.verify";
const RUN: &str = "rulesift.run";
pub const COMMANDS: [&str; 2] = [VERIFY, RUN];

#[derive(Clone, Deserialize)]
struct Argument {
    uri: Url,
    /// Verify the result of the laws, and not just that of pushing filters.
    #[serde(default)]
    optimize: bool,
}

/// All that the engine's thread needs, so that the worker is free while it runs.
struct Order {
    options: Options,
    original: Version,
    /// `None` to run the original alone.
    rewritten: Option<Version>,
}

pub async fn handle(backend: &Backend, params: ExecuteCommandParams) -> Result<Value> {
    let (title, compares) = match params.command.as_str() {
        VERIFY => ("Verifying the rewrite", true),
        RUN => ("Running the program", false),
        other => return Err(Error::invalid_params(format!("there is no command `{other}`"))),
    };
    let argument = params.arguments.first().and_then(|argument| Argument::deserialize(argument).ok());
    let argument = argument.ok_or_else(|| Error::invalid_params(r#"the arguments must be [{"uri": …}]"#))?;
    let work = async move |task: Arc<Task>| {
        let order = loop {
            let argument = argument.clone();
            match backend
                .worker
                .ask(move |state, cancelled| prepare(state, argument, compares, cancelled))
                .await
            {
                // A keystroke stopped the analysis; the command then applies to the newer text.
                Err(error) if error.code == ErrorCode::ContentModified => {}
                order => break order?,
            }
        };
        // The runtime waits for this thread as the server ends, so the engine is gone by then.
        let outcome = tokio::task::spawn_blocking(move || carry_out(order, &task)).await;
        outcome.map_err(|_| Error::internal_error())?.map_err(for_user)
    };
    Ok(json!(backend.with_progress(title, params.work_done_progress_params.work_done_token, work).await?))
}

fn prepare(
    state: &mut State,
    argument: Argument,
    compares: bool,
    cancelled: &dyn Fn() -> bool,
) -> Result<Order> {
    let Argument { uri, optimize } = argument;
    if state.client.option("trusted") == Some(false) {
        return Err(failure("rulesift starts no engine in a workspace that is not trusted"));
    }
    state.refresh(&[]);
    let found = state.model(&uri, cancelled).map_err(|error| from_ide(&error))?;
    let (model, file) =
        found.ok_or_else(|| failure(format!("{uri} is not an open Datalog or ASP document")))?;
    let options = state.settings.engines.options(model.dialect()).map_err(for_user)?;
    let mut cx = Context { state, uri, model, file, cancelled };
    let mut change = || if optimize { Ok(cx.optimize()?.change) } else { cx.rewrite(&Plan::default()) };
    let change = compares.then(&mut change).transpose()?;
    let mut original = Version::original(&cx.model);
    let program = &mut original.program;
    // Whichever of its files is open, a program runs in the folder of its first one.
    let folder = program.files[program.entries[0]].path.parent();
    program.working_directory = folder.map(Into::into).unwrap_or_default();
    // The rewrite reads the disk again, and its edits must fit the texts that are run.
    let is_current = |changed: &ide::FileChange| {
        cx.model.member(&changed.path).is_some_and(|file| *cx.model.text(file) == changed.before)
    };
    if !change.iter().flat_map(|change| &change.files).all(is_current) {
        return Err(Error::content_modified());
    }
    Ok(Order { options, rewritten: change.map(|change| original.rewritten(&change)), original })
}

fn carry_out(order: Order, task: &Task) -> anyhow::Result<Report> {
    let runner = Runner::new(order.original.program.dialect, order.options, task)?;
    match &order.rewritten {
        Some(rewritten) => Ok(runner.verify(&order.original, rewritten)?.report()),
        None => runner.run(&order.original.program),
    }
}

fn for_user(error: anyhow::Error) -> Error {
    failure(format!("{error:#}"))
}
