use ide::{Call, CallItem, Callable};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::*;

use super::structure::{role, symbol_kind};
use crate::lsp::context::{Context, range};
use crate::lsp::uris::path_of;

/// What an item stands for, and the open document whose program it is from.
#[derive(Serialize, Deserialize)]
pub struct Origin {
    pub uri: Url,
    callable: Callable,
}

impl Origin {
    pub fn of(item: &CallHierarchyItem) -> Option<Self> {
        Self::deserialize(item.data.as_ref()?).ok()
    }
}

pub fn prepare(cx: &Context, position: Position) -> Option<Vec<CallHierarchyItem>> {
    let items = ide::call_items(&cx.model, cx.file, cx.offset(position));
    Some(items.into_iter().filter_map(|item| convert(cx, item)).collect::<Vec<_>>())
        .filter(|items| !items.is_empty())
}

pub fn incoming(cx: &Context, origin: &Origin) -> Vec<CallHierarchyIncomingCall> {
    let call = |Call { item, spans }| {
        let from_ranges = ranges(cx, item.location.file, &spans);
        Some(CallHierarchyIncomingCall { from: convert(cx, item)?, from_ranges })
    };
    ide::incoming_calls(&cx.model, &origin.callable).into_iter().filter_map(call).collect()
}

/// `uri` is that of the caller's item.
pub fn outgoing(cx: &Context, origin: &Origin, uri: &Url) -> Vec<CallHierarchyOutgoingCall> {
    let file = cx.model.file_index(&path_of(uri));
    let call = |Call { item, spans }| {
        let from_ranges = file.map(|file| ranges(cx, file, &spans)).unwrap_or_default();
        Some(CallHierarchyOutgoingCall { to: convert(cx, item)?, from_ranges })
    };
    ide::outgoing_calls(&cx.model, &origin.callable, file).into_iter().filter_map(call).collect()
}

fn ranges(cx: &Context, file: usize, spans: &[ide::Span]) -> Vec<Range> {
    spans.iter().map(|span| range(cx.model.lines(file), span, cx.state.client.unit)).collect()
}

fn convert(cx: &Context, item: CallItem) -> Option<CallHierarchyItem> {
    let Location { uri, range: selection_range } = cx.state.location(&cx.model, &item.location)?;
    Some(CallHierarchyItem {
        name: item.name,
        kind: symbol_kind(item.kind),
        detail: role(item.kind),
        uri,
        range: range(cx.model.lines(item.location.file), &item.statement, cx.state.client.unit),
        selection_range,
        data: serde_json::to_value(Origin { uri: cx.uri.clone(), callable: item.callable }).ok(),
        tags: None,
    })
}
