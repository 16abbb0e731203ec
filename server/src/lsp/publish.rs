//! Sends diagnostics, and asks the client to fetch again what a change elsewhere has outdated.

use std::collections::BTreeMap;
use std::sync::Arc;

use ide::{Code, LineIndex, Model, Reported, Severity};
use tower_lsp::lsp_types::*;

use super::context::range;
use super::publisher::Message;
use super::state::State;

type Found = BTreeMap<Url, (Vec<Reported>, Option<i32>, Option<Arc<Model>>)>;

impl State {
    pub fn publish(&mut self, cancelled: &dyn Fn() -> bool) {
        if !std::mem::take(&mut self.publisher.is_due) {
            return;
        }
        let Some(found) = self.collect(cancelled) else { return self.publisher.is_due = true };
        // Withdrawals go first, since a file that was just opened or closed may go on under another spelling.
        for (uri, (sent, version)) in self.publisher.sent.extract_if(.., |uri, _| !found.contains_key(uri)) {
            if version.is_some() || !sent.is_empty() {
                self.publisher.outbox.send(Message::Diagnostics(uri, Vec::new(), None)).ok();
            }
        }
        for (uri, (diagnostics, version, model)) in found {
            let before = self.publisher.sent.remove(&uri).unwrap_or_default();
            if before.1 != version || before.0 != diagnostics {
                let converted = self.convert_all(&diagnostics, model.as_deref());
                self.publisher.outbox.send(Message::Diagnostics(uri.clone(), converted, version)).ok();
            }
            if version.is_some() || !diagnostics.is_empty() {
                self.publisher.sent.insert(uri, (diagnostics, version));
            }
        }
        if std::mem::take(&mut self.publisher.affects_others) && !self.documents.is_empty() {
            let supports =
                |feature: &str| self.client.supports(&format!("/workspace/{feature}/refreshSupport"));
            let (hints, lenses, tokens) =
                (supports("inlayHint"), supports("codeLens"), supports("semanticTokens"));
            self.publisher.outbox.send(Message::Refresh { hints, lenses, tokens }).ok();
        }
    }

    /// All diagnostics of the open documents, and the faults in their programs' other files.
    fn collect(&mut self, cancelled: &dyn Fn() -> bool) -> Option<Found> {
        let (mut found, mut models) = (Found::new(), Vec::<Arc<Model>>::new());
        self.sync();
        for uri in self.documents.keys().cloned().collect::<Vec<_>>() {
            let (outcome, document) = (self.model(&uri, cancelled), &self.documents[&uri]);
            let (diagnostics, model) = match outcome {
                _ if !self.settings.diagnostics.enable => (Vec::new(), None),
                Err(ide::Error::Cancelled) => return None,
                Err(error) => {
                    (vec![ide::failure_diagnostic(&document.path, document.text(), &error).into()], None)
                }
                Ok(None) => (
                    ide::config_diagnostics(&document.path, document.text())
                        .into_iter()
                        .map(Into::into)
                        .collect(),
                    None,
                ),
                Ok(Some((model, file))) => (ide::reported(&model, file, Some(document.focus)), Some(model)),
            };
            models
                .extend(model.clone().filter(|model| !models.iter().any(|known| Arc::ptr_eq(known, model))));
            found.insert(uri, (diagnostics, Some(document.version), model));
        }
        for model in models {
            let is_closed =
                |file: &usize| self.identify(model.path(*file)).is_some_and(|(_, version)| version.is_none());
            let closed =
                model.members().filter(is_closed).flat_map(|file| ide::reported_while_reading(&model, file));
            for diagnostic in ide::project_diagnostics(&model).into_iter().map(Reported::from).chain(closed) {
                let Some((uri, version)) = self.identify(&diagnostic.path) else { continue };
                let (known, ..) =
                    found.entry(uri).or_insert_with(|| (Vec::new(), version, Some(model.clone())));
                if known.len() < ide::MAX_REMARKS && !known.contains(&diagnostic) {
                    known.push(diagnostic);
                }
            }
        }
        Some(found)
    }

    /// The diagnostics must be of one text. `model` is the one that their related places refer to.
    pub fn convert_all(&self, diagnostics: &[Reported], model: Option<&Model>) -> Vec<Diagnostic> {
        let Some(first) = diagnostics.first() else { return Vec::new() };
        let known = model.and_then(|model| Some(model.lines(model.member(&first.path)?)));
        let own = known.is_none().then(|| LineIndex::new(first.text.clone()));
        let lines = known.or(own.as_ref());
        let takes_tags = self.client.has("/textDocument/publishDiagnostics/tagSupport");
        let convert = |diagnostic: &Reported| {
            let related = diagnostic.related.iter().filter_map(|related| {
                let location = self.location(model?, &related.location)?;
                Some(DiagnosticRelatedInformation { location, message: related.message.clone() })
            });
            Some(Diagnostic {
                range: range(lines?, &diagnostic.span, self.client.unit),
                severity: Some(match diagnostic.severity {
                    Severity::Error => DiagnosticSeverity::ERROR,
                    Severity::Warning => DiagnosticSeverity::WARNING,
                    Severity::Information => DiagnosticSeverity::INFORMATION,
                    Severity::Hint => DiagnosticSeverity::HINT,
                }),
                code: Some(NumberOrString::String(diagnostic.id().to_owned())),
                source: Some("rulesift".to_owned()),
                message: diagnostic.message.clone(),
                tags: (takes_tags && diagnostic.code == Code::UnneededRule)
                    .then(|| vec![DiagnosticTag::UNNECESSARY]),
                related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
                ..Diagnostic::default()
            })
        };
        diagnostics.iter().filter_map(convert).collect()
    }
}
