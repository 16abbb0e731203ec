//! Carries messages between standard input and output and the service.
//!
//! It stands in for tower-lsp's `Server`, which ends at a malformed message or a panic, lets handlers
//! overtake each other, and outlives `exit`.

use std::io::{BufRead, Read, Write};
use std::panic::AssertUnwindSafe;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use futures::future::poll_fn;
use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc;
use tower::Service;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

const CLIENT_CHECK_INTERVAL: Duration = Duration::from_secs(1);

enum Incoming {
    Request(Request),
    Response(Response),
    Malformed(Response),
}

/// `None` closes the stream.
type Outbox = Sender<Option<Vec<u8>>>;

/// Serves until `exit`, the end of input or the client's death. Returns whether `shutdown` came first.
pub async fn serve<S: LanguageServer>(mut service: LspService<S>, socket: ClientSocket) -> bool {
    let (inbox, mut incoming) = mpsc::channel(64);
    let (outbox, outgoing) = channel();
    let (flushed, is_flushed) = channel::<()>();
    std::thread::spawn(move || read_all(&mut std::io::stdin().lock(), &inbox));
    std::thread::spawn(move || (write_all(outgoing.into_iter().map_while(|body| body)), flushed));
    let (requests, mut responses) = socket.split();
    let to_client = outbox.clone();
    tokio::spawn(requests.for_each(move |request| {
        send(&to_client, &request);
        std::future::ready(())
    }));

    let (mut client, mut was_shut_down) = (None, false);
    let mut clock = tokio::time::interval(CLIENT_CHECK_INTERVAL);
    loop {
        let message = tokio::select! {
            message = incoming.recv() => message,
            _ = clock.tick() => if client.is_none_or(is_alive) { continue } else { break },
        };
        match message {
            None => break,
            Some(Incoming::Malformed(reply)) => send(&outbox, &reply),
            Some(Incoming::Response(response)) => drop(responses.send(response).await),
            Some(Incoming::Request(request)) if request.method() == "exit" => break,
            Some(Incoming::Request(request)) => {
                was_shut_down |= request.method() == "shutdown";
                // A process that cannot be seen from here, as from inside a container, is not watched.
                let process = request
                    .params()
                    .filter(|_| request.method() == "initialize")
                    .map(|params| &params["processId"]);
                client = client.or(process.and_then(Value::as_i64).filter(|process| is_alive(*process)));
                dispatch(&mut service, request, &outbox).await;
            }
        }
    }
    // A client that has stopped reading must not keep the server alive.
    outbox.send(None).ok();
    is_flushed.recv_timeout(CLIENT_CHECK_INTERVAL).ok();
    was_shut_down
}

/// Runs a handler up to its first wait before the next message is looked at, which keeps edits in order.
async fn dispatch<S: LanguageServer>(service: &mut LspService<S>, request: Request, outbox: &Outbox) {
    if poll_fn(|context| service.poll_ready(context)).await.is_err() {
        return;
    }
    let (id, outbox) = (request.id().cloned(), outbox.clone());
    let method = request.method().to_owned();
    let call = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut reply = Box::pin(call.map(move |outcome| {
        let response = match outcome {
            // tower-lsp drops all unknown `$/` messages, where the protocol allows that only for notifications.
            Ok(response) => response.ok().flatten().or_else(|| {
                Some(Response::from_error(
                    id?,
                    Error { data: Some(method.into()), ..Error::method_not_found() },
                ))
            }),
            Err(_panic) => id.map(|id| Response::from_error(id, Error::internal_error())),
        };
        response.inspect(|response| send(&outbox, response));
    }));
    if futures::poll!(&mut reply).is_pending() {
        tokio::spawn(reply);
    }
}

fn send(outbox: &Outbox, message: &impl Serialize) {
    if let Ok(body) = serde_json::to_vec(message) {
        outbox.send(Some(body)).ok();
    }
}

fn write_all(bodies: impl Iterator<Item = Vec<u8>>) -> std::io::Result<()> {
    for body in bodies {
        let mut out = std::io::stdout().lock();
        write!(out, "Content-Length: {}\r\n\r\n", body.len())?;
        out.write_all(&body)?;
        out.flush()?;
    }
    Ok(())
}

fn read_all(input: &mut impl BufRead, inbox: &mpsc::Sender<Incoming>) {
    while let Some(body) = read_body(input) {
        if inbox.blocking_send(parse(&body)).is_err() {
            return;
        }
    }
}

/// Whatever stands before a `Content-Length` is skipped, so that the stream recovers from a bad header.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, value)), _) => length = value.trim().parse().ok(),
            (None, Some(length)) if line.trim().is_empty() => {
                let mut body = Vec::new();
                return input.take(length).read_to_end(&mut body).ok().map(|_| body);
            }
            _ => {}
        }
    }
}

fn parse(body: &[u8]) -> Incoming {
    let Ok(mut message) = serde_json::from_slice::<Value>(body) else {
        return Incoming::Malformed(Response::from_error(Id::Null, Error::parse_error()));
    };
    let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
    let is_request = message.get("method").is_some();
    if message["method"] == "shutdown" || message["params"].is_null() {
        message.as_object_mut().and_then(|fields| fields.remove("params"));
    }
    let parsed = match is_request {
        true => serde_json::from_value(message).map(Incoming::Request),
        false => serde_json::from_value(message).map(Incoming::Response),
    };
    parsed.unwrap_or_else(|_| Incoming::Malformed(Response::from_error(id, Error::invalid_request())))
}

#[cfg(unix)]
fn is_alive(process: i64) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let process = i32::try_from(process).ok().filter(|process| *process > 0).and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere the server learns of the client's death when its input ends.
#[cfg(not(unix))]
fn is_alive(_: i64) -> bool {
    false
}
