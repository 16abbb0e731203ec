//! Code actions for a client that takes them only as commands. The server then asks it to apply the edit.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use crate::lsp::abilities::ClientAbilities;
use crate::lsp::context::failure;

pub const COMMAND: &str = "rulesift.applyAction";

/// A client that takes neither literals nor edits from the server can be offered nothing.
pub fn for_client(client: &ClientAbilities, actions: CodeActionResponse) -> CodeActionResponse {
    if client.takes_action_literals() {
        return actions;
    }
    let command = |action| match action {
        CodeActionOrCommand::CodeAction(action) => {
            let argument = CodeAction { diagnostics: None, ..action };
            Command::new(argument.title.clone(), COMMAND.to_owned(), Some(vec![json!(argument)])).into()
        }
        command => command,
    };
    actions.into_iter().filter(|_| client.supports("/workspace/applyEdit")).map(command).collect()
}

pub async fn apply(server: &impl LanguageServer, client: &Client, arguments: &[Value]) -> Result<()> {
    let action = arguments.first().and_then(|argument| CodeAction::deserialize(argument).ok());
    let misused = || Error::invalid_params("the arguments must be those that came with the command");
    let edit = server.code_action_resolve(action.ok_or_else(misused)?).await?.edit.ok_or_else(misused)?;
    match client.apply_edit(edit).await? {
        ApplyWorkspaceEditResponse { applied: true, .. } => Ok(()),
        ApplyWorkspaceEditResponse { failure_reason, .. } => {
            let reason = failure_reason.map(|reason| format!(": {reason}")).unwrap_or_default();
            Err(failure(format!("the editor did not apply the edit{reason}")))
        }
    }
}
