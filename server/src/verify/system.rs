//! What running an engine needs of the operating system.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, Signal, System};

/// A process and all that it started. Dropping it kills them.
pub struct Family {
    root: Pid,
    system: System,
}

impl Family {
    pub fn of(child: &Child) -> Self {
        Self { root: Pid::from_u32(child.id()), system: System::new() }
    }

    /// Their resident memory.
    pub fn bytes(&mut self) -> u64 {
        self.members().map(Process::memory).sum()
    }

    /// Does to the first process what Ctrl+C would. It is false where the system cannot.
    pub fn interrupt(&mut self) -> bool {
        let root = self.root;
        self.members()
            .any(|process| process.pid() == root && process.kill_with(Signal::Interrupt) == Some(true))
    }

    fn members(&mut self) -> impl Iterator<Item = &Process> {
        let memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
        self.system.refresh_processes_specifics(ProcessesToUpdate::All, true, memory);
        let (root, all) = (self.root, self.system.processes());
        // Windows keeps the id of a parent that has ended, and may give it to a younger process.
        let parent = |child: &&Process| {
            all.get(&child.parent()?).filter(|parent| parent.start_time() <= child.start_time())
        };
        all.values().filter(move |process| {
            std::iter::successors(Some(*process), parent).take(all.len()).any(|elder| elder.pid() == root)
        })
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        // The descendants include those that left the group, and the group those whose parent has ended.
        self.members().for_each(|process| _ = process.kill());
        #[cfg(unix)]
        if let Some(group) = rustix::process::Pid::from_raw(self.root.as_u32().cast_signed()) {
            rustix::process::kill_process_group(group, rustix::process::Signal::KILL).ok();
        }
    }
}

#[cfg(unix)]
pub fn isolate(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Resource, Rlimit, setrlimit};

    let prepare = || {
        // An engine that aborts must leave no core file in the user's folder.
        setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) }).ok();
        // The engine ends even if rulesift is killed outright.
        #[cfg(target_os = "linux")]
        rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL)).ok();
        Ok(())
    };
    // SAFETY: `prepare` only makes system calls, which is allowed between fork and exec.
    unsafe { command.process_group(0).pre_exec(prepare) };
}

#[cfg(windows)]
pub fn isolate(command: &mut Command) {
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    const CREATE_NO_WINDOW: u32 = 0x0800_0000;
    std::os::windows::process::CommandExt::creation_flags(
        command,
        CREATE_NEW_PROCESS_GROUP | CREATE_NO_WINDOW,
    );
}

/// Also returns the processor time of the process and of those that it waited for.
#[cfg(unix)]
pub fn wait(child: Child) -> io::Result<(ExitStatus, Option<Duration>)> {
    // SAFETY: `rusage` holds only numbers.
    let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
    // SAFETY: both pointers are valid during the call, and nothing else waits for this child.
    while unsafe { libc::wait4(child.id().cast_signed(), &mut status, 0, &mut usage) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let processor = duration(usage.ru_utime) + duration(usage.ru_stime);
    Ok((std::os::unix::process::ExitStatusExt::from_raw(status), Some(processor)))
}

#[cfg(windows)]
pub fn wait(mut child: Child) -> io::Result<(ExitStatus, Option<Duration>)> {
    Ok((child.wait()?, None))
}
