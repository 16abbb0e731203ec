//! What the client can do.

use ide::Unit;
use serde_json::Value;
use tower_lsp::lsp_types::*;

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

pub fn encoding(unit: Unit) -> PositionEncodingKind {
    match unit {
        Unit::Byte => PositionEncodingKind::UTF8,
        Unit::Utf16 => PositionEncodingKind::UTF16,
        Unit::Character => PositionEncodingKind::UTF32,
    }
}
