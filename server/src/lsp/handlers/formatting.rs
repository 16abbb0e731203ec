//! Format Document and Format Selection. The editor's options are ignored, so that it agrees with `rulesift fmt`.

use ide::{Formatter, LineIndex};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Position, Range, TextEdit, Url};

use crate::lsp::context::{from_ide, range};
use crate::lsp::document::Document;
use crate::lsp::state::State;

/// With a selection, only the lines that it touches change.
pub fn handle(state: &mut State, uri: &Url, selection: Option<Range>) -> Result<Option<Vec<TextEdit>>> {
    let Some(subject) = state.documents.get(&state.as_opened(uri)).and_then(Document::subject) else {
        return Ok(None);
    };
    state.sync();
    let file =
        Formatter::default().format(&mut state.workspace, &subject).map_err(|error| from_ide(&error))?;
    let (lines, unit) = (LineIndex::new(file.before.clone()), state.client.unit);
    let offset = |position: Position| lines.offset(position.line as usize, position.character as usize, unit);
    let edits = file.edits(selection.map_or(0..file.before.len(), |it| offset(it.start)..offset(it.end)));
    Ok(Some(
        edits.into_iter().map(|edit| TextEdit::new(range(&lines, &edit.span, unit), edit.text)).collect(),
    ))
}
