//! Symbols, folding and selection ranges.

#![allow(deprecated, reason = "the protocol's symbols cannot be built without their field `deprecated`")]

use ide::{Kind, LineIndex};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::context::{Context, from_ide, range};
use crate::lsp::document::Document;
use crate::lsp::fallbacks;
use crate::lsp::state::State;

const IN_DOCUMENT: &str = "/textDocument/documentSymbol";
const IN_WORKSPACE: &str = "/workspace/symbol";

pub fn document_symbols(cx: &Context) -> DocumentSymbolResponse {
    let symbols = ide::document_symbols(&cx.model, cx.file);
    if cx.state.client.supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        return DocumentSymbolResponse::Nested(
            symbols.into_iter().map(|symbol| nested(cx, symbol)).collect(),
        );
    }
    let mut flat = Vec::new();
    flatten(cx, symbols, None, &mut flat);
    DocumentSymbolResponse::Flat(flat)
}

fn nested(cx: &Context, symbol: ide::Symbol) -> DocumentSymbol {
    DocumentSymbol {
        name: symbol.name,
        detail: role(symbol.kind),
        kind: fallbacks::symbol_kind(&cx.state.client, IN_DOCUMENT, symbol_kind(symbol.kind)),
        range: cx.range(&symbol.extent),
        selection_range: cx.range(&symbol.span),
        children: Some(symbol.children.into_iter().map(|child| nested(cx, child)).collect()),
        tags: None,
        deprecated: None,
    }
}

fn flatten(
    cx: &Context,
    symbols: Vec<ide::Symbol>,
    container: Option<&str>,
    flat: &mut Vec<SymbolInformation>,
) {
    for symbol in symbols {
        let location = Location::new(cx.uri.clone(), cx.range(&symbol.extent));
        flat.push(SymbolInformation {
            container_name: container.map(String::from),
            ..information(cx.state, IN_DOCUMENT, &symbol, location)
        });
        flatten(cx, symbol.children, Some(&symbol.name), flat);
    }
}

fn information(state: &State, request: &str, symbol: &ide::Symbol, location: Location) -> SymbolInformation {
    let (name, kind) =
        (symbol.name.clone(), fallbacks::symbol_kind(&state.client, request, symbol_kind(symbol.kind)));
    SymbolInformation { name, kind, location, container_name: None, tags: None, deprecated: None }
}

pub fn workspace_symbols(
    state: &mut State,
    query: &str,
    cancelled: &dyn Fn() -> bool,
) -> Result<Vec<SymbolInformation>> {
    state.sync();
    let documents: Vec<_> = state.documents.values().filter_map(Document::subject).collect();
    let files =
        ide::workspace_symbols(&mut state.workspace, &mut state.symbols, &documents, query, cancelled);
    let mut found = Vec::new();
    for file in files.map_err(|error| from_ide(&error))? {
        let Some((uri, _)) = state.identify(&file.path) else { continue };
        let lines = LineIndex::new(file.text);
        let locate =
            |symbol: &ide::Symbol| Location::new(uri.clone(), range(&lines, &symbol.span, state.client.unit));
        found.extend(
            file.symbols.iter().map(|symbol| information(state, IN_WORKSPACE, symbol, locate(symbol))),
        );
    }
    Ok(found)
}

pub(super) fn role(kind: Kind) -> Option<String> {
    match kind {
        Kind::Input => Some("input".into()),
        Kind::Output => Some("output".into()),
        _ => None,
    }
}

pub(super) fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Variable => SymbolKind::VARIABLE,
        Kind::Input => SymbolKind::STRUCT,
        Kind::Derived | Kind::BuiltIn => SymbolKind::FUNCTION,
        Kind::Output => SymbolKind::EVENT,
        Kind::Constant | Kind::Macro => SymbolKind::CONSTANT,
        Kind::Type => SymbolKind::CLASS,
        Kind::Component => SymbolKind::MODULE,
        Kind::Instance => SymbolKind::OBJECT,
        Kind::Prefix => SymbolKind::NAMESPACE,
        Kind::Function => SymbolKind::CONSTRUCTOR,
        Kind::File => SymbolKind::FILE,
        Kind::Keyword | Kind::Option | Kind::Comment | Kind::String | Kind::Number => SymbolKind::KEY,
    }
}

pub fn folding_ranges(cx: &Context) -> Vec<FoldingRange> {
    let convert = |fold: ide::Fold| FoldingRange {
        start_line: fold.first_line as u32,
        end_line: fold.last_line as u32,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    };
    ide::folds(&cx.model, cx.file).into_iter().map(convert).collect()
}

pub fn selection_ranges(cx: &Context, positions: &[Position]) -> Vec<SelectionRange> {
    let chain = |position: &Position| {
        let spans = ide::selection_ranges(&cx.model, cx.file, cx.offset(*position));
        let link = |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: cx.range(span), parent: parent.map(Box::new) })
        };
        spans.iter().rev().fold(None, link).unwrap_or_default()
    };
    positions.iter().map(chain).collect()
}
