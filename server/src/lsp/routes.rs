//! Receives each message of the protocol and hands it to the worker.

use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::abilities::ClientAbilities;
use super::backend::Backend;
use super::capabilities;
use super::context::Context;
use super::fallbacks;
use super::handlers::{
    self, action_commands, call_hierarchy, completion, formatting, navigation, semantic_tokens, structure,
};
use super::uris::path_of;

pub fn service() -> (LspService<Backend>, ClientSocket) {
    let service = LspService::build(Backend::new);
    let service = service.custom_method("window/workDoneProgress/cancel", Backend::cancel_task);
    #[cfg(debug_assertions)]
    let service = service.custom_method("rulesift/panic", Backend::panic);
    let service = service.custom_method("rulesift/graph", Backend::graph);
    service.custom_method("rulesift/rewrite", Backend::rewrite).finish()
}

impl Backend {
    async fn rewrite(&self, params: handlers::rewrite::Params) -> Result<Option<Value>> {
        self.on_document(params.text_document.uri.clone(), move |cx| handlers::rewrite::handle(cx, &params))
            .await
    }

    async fn graph(&self, params: handlers::graph::Params) -> Result<Option<Value>> {
        self.on_document(params.text_document.uri.clone(), move |cx| {
            Ok(Some(handlers::graph::handle(cx, &params)))
        })
        .await
    }

    async fn cancel_task(&self, params: WorkDoneProgressCancelParams) {
        self.tasks.cancel(&params.token);
    }

    /// Lets the tests see that the server survives a panic, on the worker or on the protocol's task.
    #[cfg(debug_assertions)]
    async fn panic(&self, params: Value) -> Result<()> {
        assert!(params["onWorker"] == true, "asked to panic");
        self.worker.ask(|_, _| panic!("asked to panic")).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = self.abilities.get_or_init(|| ClientAbilities::new(&params)).clone();
        let capabilities = capabilities::of_server(&abilities);
        let folders = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        let folders: Vec<Url> = folders.chain(&params.root_uri).cloned().collect();
        self.worker.tell(move |state| {
            state.client = abilities;
            state.change_folders(&folders, &[]);
        });
        params.initialization_options.iter().for_each(|options| self.take_settings(options));
        let info = ServerInfo { name: "rulesift".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities, server_info: Some(info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.pull_settings();
        self.watch_files();
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.worker.tell(move |state| state.open(&params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.worker.change(move |state| state.edit(&params));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.worker.tell(|state| state.refresh(&[]));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.tell_in_time(move |state| state.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let changed: Vec<_> = params.changes.iter().map(|change| path_of(&change.uri)).collect();
        self.worker.tell(move |state| state.refresh(&changed));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let uris =
            |folders: Vec<WorkspaceFolder>| folders.into_iter().map(|folder| folder.uri).collect::<Vec<_>>();
        let (added, removed) = (uris(params.event.added), uris(params.event.removed));
        self.worker.tell(move |state| state.change_folders(&added, &removed));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.take_settings(&params.settings);
        self.pull_settings();
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if params.command == action_commands::COMMAND {
            return action_commands::apply(self, &self.client, &params.arguments).await.map(|()| None);
        }
        handlers::engine::handle(self, params).await.map(Some)
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        let find = move |cx: &mut Context| {
            Ok(navigation::locations(cx, at.position, ide::definition).map(Into::into))
        };
        self.on_document(at.text_document.uri, find).await
    }

    async fn goto_declaration(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let at = params.text_document_position_params;
        let find = move |cx: &mut Context| {
            Ok(navigation::locations(cx, at.position, ide::declaration).map(Into::into))
        };
        self.on_document(at.text_document.uri, find).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let (at, all) = (params.text_document_position, params.context.include_declaration);
        let find = move |reader: &mut ide::Reader, file, offset| ide::references(reader, file, offset, all);
        self.on_document(at.text_document.uri, move |cx| Ok(navigation::locations(cx, at.position, find)))
            .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let at = params.text_document_position_params;
        self.on_document(at.text_document.uri, move |cx| Ok(Some(navigation::highlights(cx, at.position))))
            .await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        let at = params.text_document_position_params;
        self.on_document(at.text_document.uri, move |cx| Ok(call_hierarchy::prepare(cx, at.position))).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        let Some(origin) = call_hierarchy::Origin::of(&params.item) else { return Ok(None) };
        self.on_document(origin.uri.clone(), move |cx| Ok(Some(call_hierarchy::incoming(cx, &origin)))).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        let Some(origin) = call_hierarchy::Origin::of(&params.item) else { return Ok(None) };
        self.on_document(origin.uri.clone(), move |cx| {
            Ok(Some(call_hierarchy::outgoing(cx, &origin, &params.item.uri)))
        })
        .await
    }

    async fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.on_document(at.text_document.uri, move |cx| handlers::rename::prepare(cx, at.position)).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let at = params.text_document_position;
        let rename =
            move |cx: &mut Context| handlers::rename::handle(cx, at.position, &params.new_name).map(Some);
        let Some((edit, notice)) = self.on_document(at.text_document.uri, rename).await? else {
            return Ok(None);
        };
        if let Some(notice) = notice {
            let client = self.client.clone();
            tokio::spawn(async move { client.show_message(MessageType::INFO, notice).await });
        }
        Ok(Some(edit))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let uri = params.text_document_position.text_document.uri.clone();
        self.on_document(uri, move |cx| {
            let list = completion::handle(cx, &params);
            Ok(Some(fallbacks::completions(&cx.state.client, list).into()))
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let at = params.text_document_position_params;
        self.on_document(at.text_document.uri, move |cx| {
            Ok(completion::signature_help(cx, at.position)
                .map(|help| fallbacks::signature_help(&cx.state.client, help)))
        })
        .await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.on_document(params.text_document.uri, |cx| Ok(Some(structure::document_symbols(cx)))).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.worker
            .ask(move |state, cancelled| {
                structure::workspace_symbols(state, &params.query, cancelled).map(Some)
            })
            .await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.on_document(params.text_document.uri, |cx| Ok(Some(structure::folding_ranges(cx)))).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.on_document(params.text_document.uri, move |cx| {
            Ok(Some(structure::selection_ranges(cx, &params.positions)))
        })
        .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.on_document(params.text_document.uri, |cx| Ok(Some(semantic_tokens::handle(cx, None).into())))
            .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.on_document(params.text_document.uri, move |cx| {
            Ok(Some(semantic_tokens::handle(cx, Some(params.range)).into()))
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.worker.ask(move |state, _| formatting::handle(state, &params.text_document.uri, None)).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let (uri, range) = (params.text_document.uri, params.range);
        self.worker.ask(move |state, _| formatting::handle(state, &uri, Some(range))).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let at = params.text_document_position_params;
        self.on_document(at.text_document.uri, move |cx| {
            Ok(handlers::hover::handle(cx, at.position)
                .map(|hover| fallbacks::hover(&cx.state.client, hover)))
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.on_document(params.text_document.uri, move |cx| {
            Ok(Some(handlers::inlay_hints::handle(cx, params.range)))
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.on_document(params.text_document.uri.clone(), move |cx| {
            let actions = handlers::code_actions::list(cx, &params)?;
            Ok(Some(action_commands::for_client(&cx.state.client, actions)))
        })
        .await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        let Some(pending) = handlers::code_actions::Pending::of(&action) else { return Ok(action) };
        let resolve =
            |cx: &mut Context, pending| handlers::code_actions::resolve(cx, action, &pending).map(Some);
        let resolved = self.on_document(pending.uri.clone(), move |cx| resolve(cx, pending)).await?;
        resolved.ok_or_else(tower_lsp::jsonrpc::Error::content_modified)
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.on_document(params.text_document.uri, |cx| Ok(Some(handlers::code_lens::handle(cx)))).await
    }
}
