//! What the server offers to a client.

use tower_lsp::lsp_types::*;

use super::abilities::{ClientAbilities, encoding};
use super::handlers::{action_commands, completion, semantic_tokens};

pub fn of_server(client: &ClientAbilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..TextDocumentSyncOptions::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE]),
        resolve_provider: Some(true),
        ..CodeActionOptions::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let mut commands = super::handlers::engine::COMMANDS.map(str::to_owned).to_vec();
    commands.extend((!client.takes_action_literals()).then(|| action_commands::COMMAND.to_owned()));
    let rename =
        RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let can_prepare = client.supports("/textDocument/rename/prepareSupport");
    ServerCapabilities {
        position_encoding: Some(encoding(client.unit)),
        text_document_sync: Some(sync.into()),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands,
            work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
        }),
        definition_provider: Some(OneOf::Left(true)),
        declaration_provider: Some(DeclarationCapability::Simple(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        rename_provider: Some(if can_prepare { OneOf::Right(rename) } else { OneOf::Left(true) }),
        completion_provider: Some(completion::options()),
        signature_help_provider: Some(completion::signature_options()),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(semantic_tokens::options().into()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(if client.takes_action_literals() { actions.into() } else { true.into() }),
        code_lens_provider: client
            .option("previewCommand")
            .and_then(|wanted| wanted.then_some(CodeLensOptions { resolve_provider: None })),
        ..ServerCapabilities::default()
    }
}
