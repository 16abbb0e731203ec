//! What the client has been sent, and the task that sends more.

use std::collections::BTreeMap;

use ide::Reported;
use tokio::sync::mpsc::{UnboundedSender, unbounded_channel};
use tower_lsp::Client;
use tower_lsp::lsp_types::*;

pub enum Message {
    Diagnostics(Url, Vec<Diagnostic>, Option<i32>),
    Refresh { hints: bool, lenses: bool, tokens: bool },
}

pub struct Publisher {
    pub outbox: UnboundedSender<Message>,
    /// What the client has for each file, and for which version.
    pub sent: BTreeMap<Url, (Vec<Reported>, Option<i32>)>,
    pub is_due: bool,
    /// Whether documents that were not edited may look different now.
    pub affects_others: bool,
}

impl Publisher {
    /// Requests to the client get tasks of their own, so that no answer is ever waited for.
    pub fn spawn(client: Client) -> Self {
        let (outbox, mut messages) = unbounded_channel();
        tokio::spawn(async move {
            while let Some(message) = messages.recv().await {
                let client = client.clone();
                match message {
                    Message::Diagnostics(uri, list, version) => {
                        client.publish_diagnostics(uri, list, version).await
                    }
                    Message::Refresh { hints, lenses, tokens } => drop(tokio::spawn(async move {
                        tokio::join!(
                            async { hints && client.inlay_hint_refresh().await.is_ok() },
                            async { lenses && client.code_lens_refresh().await.is_ok() },
                            async { tokens && client.semantic_tokens_refresh().await.is_ok() },
                        )
                    })),
                }
            }
        });
        Self { outbox, sent: BTreeMap::new(), is_due: false, affects_others: false }
    }

    pub fn document_changed(&mut self, uri: &Url, open_documents: usize) {
        self.sent.entry(uri.clone()).or_default().1 = None;
        self.is_due = true;
        self.affects_others |= open_documents > 1;
    }

    pub fn everything_changed(&mut self) {
        (self.is_due, self.affects_others) = (true, true);
    }

    /// In a file with very many remarks, the client has only those near the focus.
    pub fn focus_moved(&mut self, uri: &Url) {
        self.is_due |= self.sent.get(uri).is_some_and(|(sent, _)| sent.len() >= ide::MAX_REMARKS);
    }
}
