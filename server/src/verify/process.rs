//! Starts one process without a shell, holds it to its limits, and leaves nothing of it running.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};

use super::Observer;
use super::system::{self, Family};

/// How often the limits are checked. The end of a process is noticed at once.
const INTERVAL: Duration = Duration::from_millis(100);
/// An engine that prints more is stopped, before it fills the disk.
const MAX_PRINTED_MEBIBYTES: u64 = 512;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub(super) time: Duration,
    mebibytes: u64,
}

impl Limits {
    pub const DEFAULT_SECONDS: f64 = 60.0;
    pub const DEFAULT_MEBIBYTES: u64 = 4096;

    pub fn new(seconds: f64, mebibytes: u64) -> anyhow::Result<Self> {
        let time = Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero());
        let time = time.context("the time limit must be a positive number of seconds")?;
        ensure!(mebibytes > 0, "the memory limit must be a positive number of MiB");
        Ok(Self { time, mebibytes })
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Duration::from_secs_f64(Self::DEFAULT_SECONDS), mebibytes: Self::DEFAULT_MEBIBYTES }
    }
}

/// Why a run gave no output. It is a finding to report, where any other error ends the command.
#[derive(Debug)]
pub enum Stop {
    OutOfTime(Duration),
    OutOfMemory(u64),
    TooMuchOutput,
    /// With the engine's message.
    Failed(String),
}

#[derive(Debug)]
pub struct Cancelled;

impl Stop {
    /// Tells a stop from the other errors.
    pub fn sort<T>(result: anyhow::Result<T>) -> anyhow::Result<Result<T, Stop>> {
        result.map(Ok).or_else(|error| error.downcast().map(Err))
    }
}

pub struct Watcher<'a> {
    pub limits: Limits,
    pub observer: &'a dyn Observer,
    pub task: String,
    /// At a limit, the process is interrupted and has this long to report, before it is killed.
    pub grace: Option<Duration>,
}

/// The files that take what a process prints. Unlike pipes, they never make it wait.
pub struct Streams {
    pub output: PathBuf,
    pub errors: PathBuf,
}

impl Streams {
    pub fn in_folder(folder: &Path) -> Self {
        Self { output: folder.join("stdout"), errors: folder.join("stderr") }
    }

    fn mebibytes(&self) -> u64 {
        [&self.output, &self.errors].into_iter().flat_map(fs::metadata).map(|file| file.len()).sum::<u64>()
            >> 20
    }
}

pub struct Ending {
    pub status: Result<ExitStatus, Stop>,
    pub times: Times,
}

#[derive(Clone, Copy, Default)]
pub struct Times {
    pub wall: Duration,
    /// Depends less on what else the machine is doing. It is not known on Windows.
    pub processor: Option<Duration>,
}

impl Watcher<'_> {
    /// Fails if the process cannot be started, or with [`Cancelled`].
    pub fn run(&self, mut command: Command, streams: &Streams) -> anyhow::Result<Ending> {
        ensure!(!self.observer.is_cancelled(), Cancelled);
        // Containers often set this. clingo under Python then writes each token by itself, over ten times as slowly.
        command.env_remove("PYTHONUNBUFFERED").stdin(Stdio::null());
        command.stdout(File::create(&streams.output)?).stderr(File::create(&streams.errors)?);
        system::isolate(&mut command);
        self.observer.progress(&self.task, Duration::ZERO);

        let start = Instant::now();
        let child =
            command.spawn().with_context(|| format!("cannot start `{}`", command.get_program().display()))?;
        let (mut family, (sender, ended)) = (Family::of(&child), mpsc::channel());
        std::thread::spawn(move || sender.send((system::wait(child), start.elapsed())));
        let (ending, interruption) = match self.watch(&mut family, &ended, streams, start) {
            Ok(ending) => (Some(ending), Ok(())),
            Err(error) => {
                let grace = self.grace.filter(|_| error.is::<Stop>() && family.interrupt());
                (grace.and_then(|grace| ended.recv_timeout(grace).ok()), Err(error))
            }
        };
        drop(family);
        let (waited, wall) = ending.map_or_else(|| ended.recv(), Ok)?;
        let (status, processor) = waited?;
        Ok(Ending { status: Stop::sort(interruption.map(|()| status))?, times: Times { wall, processor } })
    }

    /// Waits for the end, or fails at a limit.
    fn watch<T>(
        &self,
        family: &mut Family,
        ended: &Receiver<T>,
        streams: &Streams,
        start: Instant,
    ) -> anyhow::Result<T> {
        let mut reported = 0;
        loop {
            match ended.recv_timeout(INTERVAL) {
                Err(RecvTimeoutError::Timeout) => self.check(family, streams, start.elapsed())?,
                ending => return Ok(ending?),
            }
            if start.elapsed().as_secs() > reported {
                reported = start.elapsed().as_secs();
                self.observer.progress(&self.task, start.elapsed());
            }
        }
    }

    fn check(&self, family: &mut Family, streams: &Streams, elapsed: Duration) -> anyhow::Result<()> {
        let Limits { time, mebibytes } = self.limits;
        ensure!(!self.observer.is_cancelled(), Cancelled);
        ensure!(elapsed < time, Stop::OutOfTime(time));
        ensure!(family.bytes() >> 20 < mebibytes, Stop::OutOfMemory(mebibytes));
        ensure!(streams.mebibytes() < MAX_PRINTED_MEBIBYTES, Stop::TooMuchOutput);
        Ok(())
    }
}

/// Finishes a sentence that starts with the program's name.
impl std::fmt::Display for Stop {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::OutOfTime(limit) => write!(formatter, "did not finish in {} s", limit.as_secs_f64()),
            Self::OutOfMemory(limit) => write!(formatter, "needed more than {limit} MiB of memory"),
            Self::TooMuchOutput => write!(formatter, "printed more than {MAX_PRINTED_MEBIBYTES} MiB"),
            Self::Failed(_) => write!(formatter, "failed"),
        }
    }
}

impl std::fmt::Display for Cancelled {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "cancelled; the engine was stopped")
    }
}

impl std::error::Error for Stop {}

impl std::error::Error for Cancelled {}
