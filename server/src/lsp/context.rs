//! What a handler works with, and the conversions between byte ranges and the protocol's positions.

use std::sync::Arc;

use ide::{Applied, Change, FileChange, LineIndex, Model, Optimized, Plan, Span, Unit};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::state::State;

/// The code that LSP 3.17 gives to a request that was understood and could not be met.
const REQUEST_FAILED: i64 = -32803;

/// A request about one open document.
pub struct Context<'a> {
    pub state: &'a mut State,
    pub uri: Url,
    pub model: Arc<Model>,
    /// The document's index in the model.
    pub file: usize,
    pub cancelled: &'a dyn Fn() -> bool,
}

impl Context<'_> {
    pub fn offset(&self, position: Position) -> usize {
        self.model.lines(self.file).offset(
            position.line as usize,
            position.character as usize,
            self.state.client.unit,
        )
    }

    pub fn span(&self, range: Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    /// Of a span in the document itself.
    pub fn range(&self, span: &Span) -> Range {
        range(self.model.lines(self.file), span, self.state.client.unit)
    }

    pub fn version(&self) -> Option<i32> {
        self.state.documents.get(&self.uri).map(|document| document.version)
    }

    pub fn reader(&mut self) -> Option<ide::Reader<'_>> {
        let subject = self.state.documents.get(&self.uri)?.subject()?;
        Some(self.state.workspace.reader(&subject, self.model.clone()))
    }

    /// Files that are not open are read again first, since their edits can carry no version.
    fn fresh_subject(&mut self) -> Result<ide::Subject> {
        self.state.refresh(&[]);
        self.state.documents[&self.uri].subject().ok_or_else(Error::invalid_request)
    }

    /// Records the facts that hold back the predicate's filter, and rewrites the program under them.
    pub fn rewrite_assuming(&mut self, plan: &Plan, predicate: &str) -> Result<Change> {
        let subject = self.fresh_subject()?;
        let assumed =
            self.state.workspace.rewrite_assuming(&subject, (plan, Some(predicate)), self.cancelled);
        assumed.map(|assumed| assumed.change).map_err(|error| from_ide(&error))
    }

    pub fn optimize(&mut self) -> Result<Optimized> {
        self.optimize_where(&|_| true)
    }

    pub fn optimize_where(&mut self, is_wanted: &dyn Fn(&Applied) -> bool) -> Result<Optimized> {
        let subject = self.fresh_subject()?;
        self.state.workspace.optimize(&subject, is_wanted, self.cancelled).map_err(|error| from_ide(&error))
    }

    pub fn rewrite(&mut self, plan: &Plan) -> Result<Change> {
        let subject = self.fresh_subject()?;
        self.state.workspace.rewrite(&subject, plan, self.cancelled).map_err(|error| from_ide(&error))
    }
}

impl State {
    pub fn location(&self, model: &Model, location: &ide::Location) -> Option<Location> {
        let (uri, _) = self.identify(model.path(location.file))?;
        Some(Location { uri, range: range(model.lines(location.file), &location.span, self.client.unit) })
    }

    /// With the version of each open document, so that the client never applies it to a newer one.
    pub fn workspace_edit(&self, change: &Change) -> Result<WorkspaceEdit> {
        let convert = |file: &FileChange| {
            let unknown = || failure(format!("{} has no URI", file.path.display()));
            let ((uri, version), lines) =
                (self.identify(&file.path).ok_or_else(unknown)?, LineIndex::new(file.before.clone()));
            let edit = |edit: &ide::Edit| {
                TextEdit::new(range(&lines, &edit.span, self.client.unit), edit.text.clone())
            };
            Ok((
                OptionalVersionedTextDocumentIdentifier { uri, version },
                file.edits.iter().map(edit).collect::<Vec<_>>(),
            ))
        };
        let files = change.files.iter().map(convert).collect::<Result<Vec<_>>>()?.into_iter();
        if !self.client.supports("/workspace/workspaceEdit/documentChanges") {
            return Ok(WorkspaceEdit::new(files.map(|(document, edits)| (document.uri, edits)).collect()));
        }
        let versioned = files.map(|(text_document, edits)| TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        let is_new = |file: &&FileChange| {
            file.before.is_empty()
                && !file.path.exists()
                && self.documents.values().all(|open| open.path != file.path)
        };
        let create = |file: &FileChange| {
            let creation =
                CreateFile { uri: self.identify(&file.path)?.0, options: None, annotation_id: None };
            Some(DocumentChangeOperation::Op(ResourceOp::Create(creation)))
        };
        let mut operations: Vec<_> = change.files.iter().filter(is_new).filter_map(create).collect();
        let changes = if operations.is_empty() {
            DocumentChanges::Edits(versioned.collect())
        } else {
            operations.extend(versioned.map(DocumentChangeOperation::Edit));
            DocumentChanges::Operations(operations)
        };
        Ok(WorkspaceEdit { document_changes: Some(changes), ..WorkspaceEdit::default() })
    }
}

pub fn range(lines: &LineIndex, span: &Span, unit: Unit) -> Range {
    let position = |offset| {
        let (line, column) = lines.position(offset, unit);
        Position::new(line as u32, column as u32)
    };
    Range::new(position(span.start), position(span.end))
}

/// An error whose message is meant for the user.
pub fn failure(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into().into(), data: None }
}

pub fn from_ide(error: &ide::Error) -> Error {
    match error {
        ide::Error::Cancelled => Error::content_modified(),
        ide::Error::Withheld(causes) | ide::Error::Unsound(causes) if !causes.is_empty() => {
            let line = LineIndex::new(causes[0].text.clone()).line(causes[0].span.start) + 1;
            let name = causes[0].path.file_name().unwrap_or_default().display();
            failure(format!("{error} ({name}, line {line}: {})", causes[0].message))
        }
        _ => failure(error.to_string()),
    }
}
