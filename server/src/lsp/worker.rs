//! The thread that owns the state. It runs jobs in order, and publishes diagnostics when none is waiting.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};

use super::settings::Algorithm;
use super::state::State;

/// When idle, the worker looks at the disk this often, or so much less that it takes 1% of the time.
const POLL_INTERVAL: Duration = Duration::from_secs(2);

/// How long a request may hold up a waiting change under the general algorithm, which may never finish.
const PATIENCE: Duration = Duration::from_secs(2);

type Job = Box<dyn FnOnce(&mut State) + Send>;

#[derive(Clone)]
pub struct Worker {
    jobs: Sender<Job>,
    /// The queued jobs that will outdate whatever is being computed.
    waiting_changes: Arc<AtomicUsize>,
}

impl Worker {
    pub fn spawn(state: State) -> Self {
        let (jobs, queue) = channel();
        let waiting_changes = Arc::new(AtomicUsize::new(0));
        let waiting = waiting_changes.clone();
        let thread = std::thread::Builder::new().name("analysis".into()).stack_size(crate::STACK_SIZE);
        thread.spawn(move || run(state, &queue, &waiting)).expect("the system refused a thread");
        Self { jobs, waiting_changes }
    }

    pub fn tell(&self, job: impl FnOnce(&mut State) + Send + 'static) {
        self.jobs.send(Box::new(job)).ok();
    }

    /// Like `tell`, and stops the analysis for diagnostics that the change would outdate.
    pub fn change(&self, job: impl FnOnce(&mut State) + Send + 'static) {
        let waiting = self.waiting_changes.clone();
        waiting.fetch_add(1, Ordering::SeqCst);
        self.tell(move |state| {
            waiting.fetch_sub(1, Ordering::SeqCst);
            job(state);
        });
    }

    /// The job is told when to give up: the request was cancelled, or has outlasted [`PATIENCE`]. A waiting
    /// change alone is no reason, since the protocol leaves it to the client whether an older answer is of use.
    pub async fn ask<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut State, &dyn Fn() -> bool) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        let (waiting, asked) = (self.waiting_changes.clone(), Instant::now());
        self.tell(move |state| {
            let may_not_end = state.settings.algorithm == Algorithm::General;
            let is_in_the_way =
                || may_not_end && waiting.load(Ordering::SeqCst) > 0 && asked.elapsed() > PATIENCE;
            if !reply.is_closed() {
                let result = job(state, &|| reply.is_closed() || is_in_the_way());
                reply.send(result).ok();
            }
        });
        answer.await.unwrap_or_else(|_| Err(Error::internal_error()))
    }
}

fn run(mut state: State, queue: &Receiver<Job>, waiting_changes: &AtomicUsize) {
    let mut interval = POLL_INTERVAL;
    loop {
        let job = queue.try_recv().or_else(|_| {
            guarded(&mut state, |state| state.publish(&|| waiting_changes.load(Ordering::SeqCst) > 0));
            state.workspace.tidy();
            queue.recv_timeout(interval)
        });
        match job {
            Ok(job) => guarded(&mut state, job),
            Err(RecvTimeoutError::Timeout) => {
                let start = Instant::now();
                guarded(&mut state, |state| state.refresh(&[]));
                interval = POLL_INTERVAL.max(start.elapsed() * 100);
            }
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

/// A panic may leave a cache half updated, so all of them are dropped. The documents stay.
fn guarded(state: &mut State, job: impl FnOnce(&mut State)) {
    if catch_unwind(AssertUnwindSafe(|| job(state))).is_err() {
        state.forget_caches();
    }
}
