//! All that the server knows. Only the worker touches it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use ide::{Model, Workspace};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};

use super::abilities::ClientAbilities;
use super::document::Document;
use super::publisher::Publisher;
use super::settings::Settings;
use super::uris::{self, Folder};

pub struct State {
    pub workspace: Workspace,
    pub documents: BTreeMap<Url, Document>,
    folders: Vec<Folder>,
    pub client: ClientAbilities,
    pub settings: Settings,
    pub publisher: Publisher,
    pub symbols: ide::SymbolCache,
}

impl State {
    pub fn new(publisher: Publisher) -> Self {
        let (workspace, documents, folders, client, settings) = Default::default();
        Self { workspace, documents, folders, client, settings, publisher, symbols: Default::default() }
    }

    /// The spelling of the URI under which its document was opened.
    pub fn as_opened(&self, uri: &Url) -> Url {
        let exact = self.documents.get_key_value(uri).map(|(known, _)| known);
        exact
            .or_else(|| self.documents.keys().find(|known| uris::are_same(known, uri)))
            .unwrap_or(uri)
            .clone()
    }

    pub fn open(&mut self, item: &TextDocumentItem) {
        self.documents.remove(&self.as_opened(&item.uri));
        self.documents.insert(item.uri.clone(), Document::new(item));
        self.refresh(&[]);
        self.publisher.document_changed(&item.uri, self.documents.len());
    }

    pub fn edit(&mut self, params: &DidChangeTextDocumentParams) {
        let uri = self.as_opened(&params.text_document.uri);
        let Some(document) = self.documents.get_mut(&uri) else { return };
        params.content_changes.iter().for_each(|change| document.apply(change, self.client.unit));
        document.version = params.text_document.version;
        self.publisher.document_changed(&uri, self.documents.len());
    }

    pub fn close(&mut self, uri: &Url) {
        let Some(closed) = self.documents.remove(&self.as_opened(uri)) else { return };
        self.workspace.close(&closed.path);
        // The same file may be open under another name.
        self.documents.values_mut().for_each(|document| document.is_synced &= document.path != closed.path);
        self.publisher.everything_changed();
    }

    /// Looks at the disk again, where these files are known to have changed.
    pub fn refresh(&mut self, changed: &[Arc<Path>]) {
        if self.workspace.refresh(changed) {
            self.publisher.everything_changed();
        }
    }

    pub fn configure(&mut self, settings: Settings) {
        self.reconfigure(|workspace| settings.apply_to(workspace));
        self.settings = settings;
    }

    pub fn change_folders(&mut self, added: &[Url], removed: &[Url]) {
        self.folders.retain(|folder| !removed.iter().any(|uri| uris::are_same(uri, &folder.uri)));
        self.folders.extend(added.iter().filter_map(Folder::new));
        let paths = self.folders.iter().map(|folder| folder.path.to_path_buf()).collect();
        self.reconfigure(|workspace| workspace.folders = paths);
    }

    fn reconfigure(&mut self, change: impl FnOnce(&mut ide::Settings)) {
        let mut settings = self.workspace.settings().clone();
        change(&mut settings);
        self.workspace.configure(settings);
        self.publisher.everything_changed();
    }

    pub fn forget_caches(&mut self) {
        self.workspace = Workspace::new(self.workspace.settings().clone());
        self.documents.values_mut().for_each(|document| document.is_synced = false);
    }

    /// Hands the workspace the texts that were edited. Edits pile up in ropes until someone asks.
    pub fn sync(&mut self) {
        for document in self.documents.values_mut().filter(|document| !document.is_synced) {
            self.workspace.set_text(document.path.clone(), document.text());
            document.is_synced = true;
        }
    }

    /// The program of an open document, and that document's index in it.
    pub fn model(
        &mut self,
        uri: &Url,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Option<(Arc<Model>, usize)>, ide::Error> {
        let Some(subject) = self.documents.get(uri).and_then(Document::subject) else { return Ok(None) };
        if cancelled() {
            return Err(ide::Error::Cancelled);
        }
        self.sync();
        let model = self.workspace.analyze(&subject, cancelled)?;
        Ok(model.member(&subject.files[0]).map(|file| (model, file)))
    }

    /// The URI by which the client knows a file, and its version if it is open.
    pub fn identify(&self, path: &Path) -> Option<(Url, Option<i32>)> {
        match self.documents.iter().find(|(_, document)| *document.path == *path) {
            Some((uri, document)) => Some((uri.clone(), Some(document.version))),
            None => {
                let beside_open = || uris::under(self.documents.values().flat_map(|open| &open.folder), path);
                let spelled = uris::under(self.folders.iter(), path).or_else(beside_open);
                spelled.or_else(|| Url::from_file_path(path).ok()).map(|uri| (uri, None))
            }
        }
    }
}
