//! The language server: the only part that knows tower-lsp or an LSP position.
//!
//! `transport` reads messages in order and `routes` receives them, both on the protocol's task.
//! All work on programs is a job for `worker`, a thread that owns the `state`.

mod abilities;
mod backend;
mod capabilities;
mod context;
mod document;
mod fallbacks;
mod handlers;
mod progress;
mod publish;
mod publisher;
mod routes;
mod settings;
mod state;
mod transport;
mod uris;
mod worker;

use std::process::ExitCode;

pub fn serve() -> anyhow::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build()?;
    let was_shut_down = runtime.block_on(async {
        let (service, socket) = routes::service();
        transport::serve(service, socket).await
    });
    Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
