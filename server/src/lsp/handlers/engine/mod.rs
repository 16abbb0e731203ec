//! The commands that start the user's engine on the editor's text, and the one that lists the data to choose from.

mod measuring;
mod results;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::ensure;
use ide::{Model, Outline, Plan};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{ExecuteCommandParams, Url};

use self::measuring::Measuring;
use self::results::Places;
use super::rewrite::{StepName, optimize_without};
use crate::lsp::backend::Backend;
use crate::lsp::context::{Context, failure, from_ide};
use crate::lsp::progress::Task;
use crate::lsp::state::State;
use crate::verify::{Choice, Options, Runner, Version};

const VERIFY: &str = "rulesift.verify";
const RUN: &str = "rulesift.run";
const PROFILE: &str = "rulesift.profile";
const WHY: &str = "rulesift.why";
const MEASURE: &str = "rulesift.measure";
const DATA: &str = "rulesift.data";
pub const COMMANDS: [&str; 6] = [VERIFY, RUN, PROFILE, WHY, MEASURE, DATA];

#[derive(Clone, Deserialize)]
struct Argument {
    uri: Url,
    /// Verify the result of the laws, and not just that of pushing filters.
    #[serde(default)]
    optimize: bool,
    /// The steps that this result leaves out.
    #[serde(default)]
    without: Vec<StepName>,
    /// Instance files or a folder of facts, in place of the program's own data.
    #[serde(default)]
    data: Vec<PathBuf>,
}

/// All that the engine's thread needs, so that the worker is free while it runs.
struct Order {
    options: Options,
    choice: Choice,
    original: Version,
    /// Only `rulesift.verify` has one.
    rewritten: Option<Version>,
    /// Only `rulesift.measure` has one.
    measuring: Option<Measuring>,
    outline: Outline,
    places: Places,
}

pub async fn handle(backend: &Backend, params: ExecuteCommandParams) -> Result<Value> {
    let (command, title) = match params.command.as_str() {
        VERIFY => (VERIFY, "Verifying the rewrite"),
        RUN => (RUN, "Running the program"),
        PROFILE => (PROFILE, "Profiling the program"),
        WHY => (WHY, "Looking for the cause"),
        MEASURE => (MEASURE, "Measuring each step"),
        DATA => (DATA, "Looking for data"),
        other => return Err(Error::invalid_params(format!("there is no command `{other}`"))),
    };
    let argument = params.arguments.first().and_then(|argument| Argument::deserialize(argument).ok());
    let argument = argument.ok_or_else(|| Error::invalid_params(r#"the arguments must be [{"uri": …}]"#))?;
    let work = async move |task: Arc<Task>| {
        let order = loop {
            let argument = argument.clone();
            match backend
                .worker
                .ask(move |state, cancelled| prepare(state, argument, command, cancelled))
                .await
            {
                // A keystroke stopped the analysis; the command then applies to the newer text.
                Err(error) if error.code == ErrorCode::ContentModified => {}
                order => break order?,
            }
        };
        // The runtime waits for this thread as the server ends, so the engine is gone by then.
        let outcome = tokio::task::spawn_blocking(move || carry_out(command, order, &task)).await;
        outcome.map_err(|_| Error::internal_error())?.map_err(for_user)
    };
    let client = (&backend.client, backend.supports("/window/workDoneProgress"));
    backend.tasks.with_progress(client, title, params.work_done_progress_params.work_done_token, work).await
}

fn prepare(
    state: &mut State,
    argument: Argument,
    command: &str,
    cancelled: &dyn Fn() -> bool,
) -> Result<Order> {
    let Argument { uri, optimize, without, data } = argument;
    if state.client.option("trusted") == Some(false) {
        return Err(failure("rulesift starts no engine in a workspace that is not trusted"));
    }
    state.refresh(&[]);
    let uri = state.as_opened(&uri);
    let found = state.model(&uri, cancelled).map_err(|error| from_ide(&error))?;
    let (model, file) =
        found.ok_or_else(|| failure(format!("{uri} is not an open Datalog or ASP document")))?;
    let mut options = state.settings.engines.options(model.dialect()).map_err(for_user)?;
    let mut cx = Context { state, uri, model, file, cancelled };
    let mut change = || {
        if optimize { Ok(optimize_without(&mut cx, &without)?.change) } else { cx.rewrite(&Plan::default()) }
    };
    let change = (command == VERIFY).then(&mut change).transpose()?;
    let original = original_of(&cx.model);
    // The rewrite reads the disk again, and its edits must fit the texts that are run.
    let is_current = |changed: &ide::FileChange| {
        cx.model.member(&changed.path).is_some_and(|file| *cx.model.text(file) == changed.before)
    };
    if !change.iter().flat_map(|change| &change.files).all(is_current) {
        return Err(Error::content_modified());
    }
    let choice = options.supply(&cx.model, &original.program.working_directory, &data).map_err(for_user)?;
    let (outline, places) = (Outline::new(&cx.model), Places::new(&cx, &original.program));
    let rewritten = change.map(|change| original.rewritten(&change));
    let measuring = (command == MEASURE).then(|| Measuring::new(&cx)).transpose().map_err(for_user)?;
    Ok(Order { options, choice, original, rewritten, measuring, outline, places })
}

/// Whichever of its files is open, a program runs in the folder of its first one.
fn original_of(model: &Model) -> Version {
    let mut original = Version::original(model);
    let program = &mut original.program;
    let folder = program.files[program.entries[0]].path.parent();
    program.working_directory = folder.map(Into::into).unwrap_or_default();
    original
}

fn carry_out(command: &str, order: Order, task: &Task) -> anyhow::Result<Value> {
    let Order { options, choice, original, rewritten, measuring, outline, places } = order;
    if command == DATA {
        return Ok(places.candidates(&choice, &original.program));
    }
    let runner = |options| Runner::new(original.program.dialect, options, task);
    let mut result = match (command, rewritten, measuring) {
        (_, Some(rewritten), _) => json!(runner(options)?.verify(&original, &rewritten)?.report()),
        (_, _, Some(measuring)) => {
            let is_chosen = !matches!(choice, Choice::Several(_));
            ensure!(
                is_chosen,
                "several places could supply the program's inputs; choose the data to measure with"
            );
            measuring.carry_out(options, &places, task)?
        }
        (PROFILE, ..) => places.profile(&runner(options)?.profile(&original, &outline)?),
        (WHY, ..) => places.explanation(&runner(options)?.why(&original, &outline)?),
        _ => {
            let runner = runner(options)?;
            let ran = runner.run(&original.program)?;
            // The run has its result, whatever becomes of the search for the cause.
            match ran.lacks_answer.then(|| runner.why(&original, &outline).ok()).flatten() {
                Some(why) => places.explained_run(&ran.report, &why),
                None => json!(ran.report),
            }
        }
    };
    if let Some(sentence) = choice.sentence(|path| places.shown(path)) {
        result["report"] =
            format!("{}\nNote: {sentence}.\n", result["report"].as_str().unwrap_or_default()).into();
        result["note"] = sentence.into();
    }
    Ok(result)
}

fn for_user(error: anyhow::Error) -> Error {
    failure(format!("{error:#}"))
}
