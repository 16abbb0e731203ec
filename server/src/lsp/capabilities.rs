//! What the client and the server can do.

use ide::Unit;
use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::handlers::{action_commands, completion, semantic_tokens};

#[derive(Clone, Debug, Default)]
pub struct ClientAbilities {
    pub unit: Unit,
    capabilities: Value,
    options: Value,
}

impl ClientAbilities {
    pub fn new(params: &InitializeParams) -> Self {
        let offered =
            params.capabilities.general.as_ref().and_then(|general| general.position_encodings.as_ref());
        let unit = offered.into_iter().flatten().find_map(|offered| {
            [Unit::Byte, Unit::Utf16, Unit::Character].into_iter().find(|unit| encoding(*unit) == *offered)
        });
        Self {
            unit: unit.unwrap_or_default(),
            capabilities: serde_json::to_value(&params.capabilities).unwrap_or_default(),
            options: params.initialization_options.clone().unwrap_or_default(),
        }
    }

    /// Whether the capability at this JSON pointer is true.
    pub fn supports(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer) == Some(&Value::Bool(true))
    }

    /// Whether the list of capabilities at this JSON pointer has the item.
    pub fn lists(&self, pointer: &str, item: &str) -> bool {
        self.capabilities
            .pointer(pointer)
            .and_then(Value::as_array)
            .is_some_and(|list| list.contains(&item.into()))
    }

    /// Whether the client sent anything at this JSON pointer.
    pub fn has(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer).is_some_and(|value| !value.is_null())
    }

    /// The list of formats at this JSON pointer is in the client's order of preference.
    pub fn prefers_markdown(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer).is_some_and(|formats| formats[0] == "markdown")
    }

    /// Only literals can be resolved, so a client that resolves actions takes them too.
    pub fn takes_action_literals(&self) -> bool {
        self.has("/textDocument/codeAction/codeActionLiteralSupport")
            || self.has("/textDocument/codeAction/resolveSupport")
    }

    /// A flag among the initialization options.
    pub fn option(&self, name: &str) -> Option<bool> {
        self.options.get(name)?.as_bool()
    }
}

fn encoding(unit: Unit) -> PositionEncodingKind {
    match unit {
        Unit::Byte => PositionEncodingKind::UTF8,
        Unit::Utf16 => PositionEncodingKind::UTF16,
        Unit::Character => PositionEncodingKind::UTF32,
    }
}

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
