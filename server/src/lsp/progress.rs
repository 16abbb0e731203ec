//! Long work on a thread of its own, with progress in the editor and two ways to cancel it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Duration;

use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use crate::verify::Observer;

static NEXT_TOKEN: AtomicU64 = AtomicU64::new(1);

/// The tasks that are running.
#[derive(Clone, Default)]
pub struct Tasks(Arc<Mutex<Vec<Weak<Task>>>>);

pub struct Task {
    token: ProgressToken,
    is_cancelled: AtomicBool,
    messages: UnboundedSender<String>,
}

/// Cancels its task when the request's future is dropped: by `$/cancelRequest`, or as the server ends.
struct Wanted(Arc<Task>);

impl Tasks {
    pub fn cancel(&self, token: &ProgressToken) {
        let tasks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        tasks
            .iter()
            .filter_map(Weak::upgrade)
            .filter(|task| task.token == *token)
            .for_each(|task| task.cancel());
    }

    fn add(&self, task: &Arc<Task>) {
        let mut tasks = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        tasks.retain(|task| task.strong_count() > 0);
        tasks.push(Arc::downgrade(task));
    }

    /// Reports on the request's `token`, or else on a new one if the server `may_create` those.
    pub async fn with_progress<T>(
        &self,
        (client, may_create): (&Client, bool),
        title: &str,
        token: Option<ProgressToken>,
        work: impl AsyncFnOnce(Arc<Task>) -> Result<T>,
    ) -> Result<T> {
        let is_given = token.is_some();
        let fresh =
            || ProgressToken::String(format!("rulesift/{}", NEXT_TOKEN.fetch_add(1, Ordering::Relaxed)));
        let (token, (messages, received)) = (token.unwrap_or_else(fresh), unbounded_channel());
        let wanted = Wanted(Arc::new(Task { token: token.clone(), is_cancelled: false.into(), messages }));
        self.add(&wanted.0);

        let (client, title) = (client.clone(), title.to_owned());
        let reporter = tokio::spawn(async move {
            let params = WorkDoneProgressCreateParams { token: token.clone() };
            if is_given
                || (may_create
                    && client.send_request::<request::WorkDoneProgressCreate>(params).await.is_ok())
            {
                report(&client, token, title, received).await;
            }
        });
        let result = work(wanted.0.clone()).await;
        let was_cancelled = wanted.0.is_cancelled();
        drop(wanted);
        // A request's own token is void once the request is answered.
        if is_given {
            reporter.await.ok();
        }
        if was_cancelled { Err(Error::request_cancelled()) } else { result }
    }
}

async fn report(
    client: &Client,
    token: ProgressToken,
    title: String,
    mut messages: UnboundedReceiver<String>,
) {
    let send = |value| {
        let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(value) };
        client.send_notification::<notification::Progress>(params)
    };
    let cancellable = Some(true);
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, cancellable, ..Default::default() })).await;
    while let Some(message) = messages.recv().await {
        let report = WorkDoneProgressReport { cancellable, message: Some(message), percentage: None };
        send(WorkDoneProgress::Report(report)).await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}

impl Task {
    fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

impl Observer for Task {
    fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    fn progress(&self, task: &str, elapsed: Duration) {
        self.messages.send(format!("{task}: {} s", elapsed.as_secs())).ok();
    }
}

impl Drop for Wanted {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
