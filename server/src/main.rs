//! rulesift: static filtering for Datalog and ASP, from the command line and as a language server.

mod cli;
mod lsp;
mod verify;

use std::process::ExitCode;

/// Lowering recurses over syntax trees. Their depth is limited, and this leaves that limit ample room.
const STACK_SIZE: usize = 64 << 20;

/// glibc grows a thread's heap by one page at a time, with a system call that stalls the other threads.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn grow_heaps_in_large_steps() {
    // SAFETY: no other thread runs yet.
    unsafe { libc::mallopt(libc::M_TOP_PAD, 64 << 20) };
}

fn main() -> ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    grow_heaps_in_large_steps();
    let run = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(cli::run);
    run.ok().and_then(|run| run.join().ok()).unwrap_or(cli::COULD_NOT_RUN.into())
}
