//! A file that is open in the editor.

use std::path::Path;
use std::sync::Arc;

use ide::{Dialect, Subject, Unit};
use ropey::Rope;
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent, TextDocumentItem};

use super::uris::{Folder, path_of};

pub struct Document {
    pub path: Arc<Path>,
    pub folder: Option<Folder>,
    /// `None` for what is no program, such as `rulesift.toml`.
    pub dialect: Option<&'static Dialect>,
    pub version: i32,
    /// The offset of the user's last edit or view.
    pub focus: usize,
    rope: Rope,
    /// Whether the workspace has this text.
    pub is_synced: bool,
}

impl Document {
    pub fn new(item: &TextDocumentItem) -> Self {
        let path = path_of(&item.uri);
        let (by_id, by_path) =
            (Dialect::by_id(&item.language_id), Dialect::by_path(Path::new(item.uri.path())));
        // Editors have one language for all of ASP, so there the extension tells the engine.
        let dialect = by_path.filter(|_| by_id.is_none_or(|by_id| by_id.is_related(&path))).or(by_id);
        Self {
            path,
            folder: Folder::of_file(&item.uri),
            dialect,
            version: item.version,
            focus: 0,
            rope: Rope::from_str(&item.text),
            is_synced: false,
        }
    }

    pub fn subject(&self) -> Option<Subject> {
        Some(Subject { dialect: self.dialect?, files: vec![self.path.clone()], is_document: true })
    }

    pub fn text(&self) -> Arc<str> {
        String::from(&self.rope).into()
    }

    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent, unit: Unit) {
        self.is_synced = false;
        let Some(range) = change.range else { return self.rope = Rope::from_str(&change.text) };
        let (start, end) = (self.character_at(range.start, unit), self.character_at(range.end, unit));
        let (start, end) = (start.min(end), start.max(end));
        self.rope.remove(start..end);
        self.rope.insert(start, &change.text);
        self.focus = self.rope.char_to_byte(start);
    }

    /// A position past the end of its line, or of the text, stands for that end.
    fn character_at(&self, position: Position, unit: Unit) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else { return self.rope.len_chars() };
        let line_end =
            line.chars_at(line.len_chars()).reversed().take_while(|last| matches!(last, '\r' | '\n')).count();
        let (line, column) = (line.slice(..line.len_chars() - line_end), position.character as usize);
        let within = match unit {
            Unit::Byte => line.byte_to_char(column.min(line.len_bytes())),
            Unit::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
            Unit::Character => column.min(line.len_chars()),
        };
        self.rope.line_to_char(position.line as usize) + within
    }
}
