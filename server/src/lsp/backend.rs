//! The server as the protocol's task holds it: the client, the worker, and the settings.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use serde_json::{Value, json};
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::abilities::ClientAbilities;
use super::context::{Context, from_ide};
use super::progress::Tasks;
use super::publisher::Publisher;
use super::settings::{Algorithm, Settings};
use super::state::State;
use super::worker::Worker;

#[derive(Clone)]
pub struct Backend {
    pub client: Client,
    pub worker: Worker,
    pub tasks: Tasks,
    pub abilities: Arc<OnceLock<ClientAbilities>>,
    /// The last ones that were sent to the worker.
    settings: Arc<Mutex<Settings>>,
}

impl Backend {
    pub fn new(client: Client) -> Self {
        let worker = Worker::spawn(State::new(Publisher::spawn(client.clone())));
        Self { client, worker, tasks: Tasks::default(), abilities: Arc::default(), settings: Arc::default() }
    }

    /// Runs a handler on the worker, with the program of an open document. Any other has no answer.
    pub async fn on_document<T: Send + 'static>(
        &self,
        uri: Url,
        handler: impl FnOnce(&mut Context) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        let job = move |state: &mut State, cancelled: &dyn Fn() -> bool| {
            let uri = state.as_opened(&uri);
            match state.model(&uri, cancelled) {
                Ok(Some((model, file))) => handler(&mut Context { state, uri, model, file, cancelled }),
                Err(error @ ide::Error::Cancelled) => Err(from_ide(&error)),
                // A program that cannot be analysed has a diagnostic that says why.
                Ok(None) | Err(_) => Ok(None),
            }
        };
        self.worker.ask(job).await
    }

    pub fn supports(&self, capability: &str) -> bool {
        self.abilities.get().is_some_and(|client| client.supports(capability))
    }

    pub fn last_settings(&self) -> MutexGuard<'_, Settings> {
        self.settings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets the analysis ahead of the job finish, unless the algorithm is one that may never do so.
    pub fn tell_in_time(&self, job: impl FnOnce(&mut State) + Send + 'static) {
        match self.last_settings().algorithm {
            Algorithm::General => self.worker.change(job),
            Algorithm::Auto | Algorithm::Casf => self.worker.tell(job),
        }
    }

    pub fn take_settings(&self, value: &Value) {
        match Settings::parse(value) {
            Some(Ok(settings)) if *self.last_settings() != settings => {
                let sent = settings.clone();
                self.tell_in_time(|state| state.configure(sent));
                *self.last_settings() = settings;
            }
            Some(Err(error)) => {
                let (client, message) =
                    (self.client.clone(), format!("rulesift keeps its last settings: {error}"));
                tokio::spawn(async move { client.show_message(MessageType::WARNING, message).await });
            }
            _ => {}
        }
    }

    pub fn pull_settings(&self) {
        let (this, section) =
            (self.clone(), ConfigurationItem { scope_uri: None, section: Some("rulesift".into()) });
        if self.supports("/workspace/configuration") {
            tokio::spawn(async move {
                let answer = this.client.configuration(vec![section]).await.unwrap_or_default();
                answer.iter().for_each(|value| this.take_settings(value));
            });
        }
    }

    pub fn watch_files(&self) {
        let extensions = ide::DIALECTS
            .iter()
            .flat_map(|dialect| dialect.extensions)
            .map(|ending| format!("**/*.{ending}"));
        let patterns = extensions.chain([format!("**/{}", ide::CONFIG_FILE)]);
        let watchers: Vec<Value> = patterns.map(|pattern| json!({ "globPattern": pattern })).collect();
        let registration = Registration {
            id: "files".into(),
            method: "workspace/didChangeWatchedFiles".into(),
            register_options: Some(json!({ "watchers": watchers })),
        };
        if self.supports("/workspace/didChangeWatchedFiles/dynamicRegistration") {
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }
}
