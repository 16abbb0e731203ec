//! Spreads the statements of a large file over the cores.

use std::sync::LazyLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Fewer items than this are not worth waking a thread.
const BATCH: usize = 64;

/// Each thread costs address space, and the analysis that follows has only one.
const MAX_THREADS: usize = 4;

/// Lowering recurses over syntax trees, whose depth is limited.
const STACK_SIZE: usize = 32 << 20;

static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let threads = std::thread::available_parallelism().ok()?.get().min(MAX_THREADS);
    ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build().ok()
});

/// The results of `work`, in the order of the items.
pub(crate) fn map<Item: Send, Made: Send>(items: Vec<Item>, work: impl Fn(Item) -> Made + Sync) -> Vec<Made> {
    match (items.len() > BATCH).then(|| POOL.as_ref()).flatten() {
        Some(pool) => pool.install(|| items.into_par_iter().with_max_len(BATCH).map(&work).collect()),
        None => items.into_iter().map(work).collect(),
    }
}
