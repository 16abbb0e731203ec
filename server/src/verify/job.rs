//! One program, copied into a folder of its own, and the means to start its engine there.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, anyhow};
use ide::{Predicate, Runnable};

use super::Options;
use super::given::Given;
use super::output::{Search, decode};
use super::process::{Stop, Streams, Times, Watcher};

/// A failure shows this many lines of the engine's message.
const MAX_MESSAGE_LINES: usize = 40;

pub struct Job<'a> {
    pub program: &'a Runnable,
    /// The user's arguments for the engine, with copies in place of the files that lead to the program.
    pub arguments: Vec<String>,
    /// The inputs of which the engine's module is to find out whether they get facts.
    pub inputs: &'a [(Predicate, String)],
    /// Left by clingo's module, for the sampling that may follow.
    pub search: Option<Search>,
    /// The text of each of the program's files. [`Job::write_files`] puts them on disk.
    pub texts: Vec<String>,
    /// Of the last process.
    pub times: Times,
    command: Vec<String>,
    given: Given,
    folder: PathBuf,
    watcher: Watcher<'a>,
    status: Option<ExitStatus>,
}

impl<'a> Job<'a> {
    /// Every version gets the same `folder`, in case a program can see its own path.
    pub fn new(
        program: &'a Runnable,
        rival: &Runnable,
        options: &Options,
        folder: PathBuf,
        watcher: Watcher<'a>,
    ) -> anyhow::Result<Self> {
        if folder.exists() {
            fs::remove_dir_all(&folder).context("cannot empty the temporary folder")?;
        }
        let given = Given::new(program, rival, options);
        let (command, arguments, inputs, texts, times, search, status) = Default::default();
        let mut job = Self {
            program,
            arguments,
            inputs,
            search,
            texts,
            times,
            command,
            given,
            folder,
            watcher,
            status,
        };
        fs::create_dir_all(job.results()).context("cannot write to the temporary folder")?;
        job.texts = program.files.iter().map(|file| file.text(|included| job.copy_of(included))).collect();
        job.command = options.command.iter().map(|word| job.redirected(word)).collect();
        job.arguments = options.arguments.iter().map(|word| job.redirected(word)).collect();
        Ok(job)
    }

    pub fn time_limit(&self) -> Duration {
        self.watcher.limits.time
    }

    /// From now on, a process that meets a limit is interrupted, and has this long to report what it has done.
    pub fn allow_last_words(&mut self, grace: Duration) {
        self.watcher.grace = Some(grace);
    }

    /// Sets what the progress says from now on.
    pub fn announce(&mut self, task: String) {
        self.watcher.task = task;
    }

    /// For each input, whether a file among the arguments has facts or rules for it.
    pub fn inputs_in_given_files(&self) -> BTreeMap<String, bool> {
        let is_given = |input: &Predicate| self.given.read.may_give_facts(*input);
        self.inputs.iter().map(|(input, label)| (label.clone(), is_given(input))).collect()
    }

    /// The texts of the files among the arguments, and of those that they include.
    pub fn given_texts(&self) -> impl Iterator<Item = String> {
        (0..self.given.read.files.len()).map(|file| self.given_text(file))
    }

    /// The same, each with its path.
    pub fn given_files(&self) -> impl Iterator<Item = (Arc<Path>, String)> {
        self.given.read.files.iter().map(|file| file.path.clone()).zip(self.given_texts())
    }

    fn given_text(&self, file: usize) -> String {
        let real = |file: usize| self.given.read.files[file].path.to_string_lossy();
        let escaped = |file: usize| real(file).replace('\\', "\\\\").replace('"', "\\\"");
        self.given.read.files[file]
            .text(|included| self.stand_in(included).unwrap_or_else(|| escaped(included)))
    }

    /// The copy that the engine reads in place of a given file, if it must not read the file itself.
    fn stand_in(&self, file: usize) -> Option<String> {
        let own_copy = || self.given.needs_copy(file).then(|| self.copy_of(self.program.files.len() + file));
        self.given.stand_ins[file].map(|member| self.copy_of(member)).or_else(own_copy)
    }

    fn redirected(&self, word: &str) -> String {
        let stand_in = self.given.named_by(word, self.program).and_then(|file| self.stand_in(file));
        stand_in.unwrap_or_else(|| word.to_owned())
    }

    /// An empty folder for the files that the engine writes.
    pub fn results(&self) -> PathBuf {
        self.folder.join("results")
    }

    /// The user's file names are not kept, because Soufflé hands them to a shell.
    fn copy_of(&self, file: usize) -> String {
        self.path(&format!("{file}.{}", self.program.dialect.extensions[0]))
    }

    /// With slashes, which need no escape in an include.
    fn path(&self, name: &str) -> String {
        self.folder.join(name).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    }

    /// Returns the paths of the files that the engine is to be given.
    pub fn write_files(&self) -> anyhow::Result<Vec<String>> {
        for (index, (file, text)) in self.program.files.iter().zip(&self.texts).enumerate() {
            fs::write(self.copy_of(index), ide::as_saved(&file.path, text))
                .with_context(|| format!("cannot copy {} to the temporary folder", file.path.display()))?;
        }
        for (index, file) in self.given.read.files.iter().enumerate() {
            if let Some(copy) = self.stand_in(index).filter(|_| self.given.needs_copy(index)) {
                fs::write(copy, ide::as_saved(&file.path, &self.given_text(index))).with_context(|| {
                    format!("cannot copy {} to the temporary folder", file.path.display())
                })?;
            }
        }
        Ok(self.program.entries.iter().map(|entry| self.copy_of(*entry)).collect())
    }

    /// Writes a file that is not the user's, and returns its path.
    pub fn write(&self, name: &str, text: &str) -> anyhow::Result<String> {
        fs::write(self.path(name), text).context("cannot write to the temporary folder")?;
        Ok(self.path(name))
    }

    /// Starts the engine in `directory` and waits for it. Returns its exit code, if it has one.
    pub fn execute(
        &mut self,
        directory: &Path,
        arguments: &[impl AsRef<OsStr>],
    ) -> anyhow::Result<Option<i32>> {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).args(arguments);
        command.env("PYTHONDONTWRITEBYTECODE", "1").env("NO_COLOR", "1");
        // A document that was never saved has no folder.
        command.current_dir(if directory.is_dir() { directory } else { &self.folder });
        let ending = self.watcher.run(command, &Streams::in_folder(&self.folder))?;
        self.times = ending.times;
        Ok(self.status.insert(ending.status?).code())
    }

    /// As [`Job::execute`], for an engine whose exit code is 0 unless it fails.
    pub fn succeed(&mut self, directory: &Path, arguments: &[impl AsRef<OsStr>]) -> anyhow::Result<()> {
        if self.execute(directory, arguments)? == Some(0) { Ok(()) } else { Err(self.failure()) }
    }

    /// The standard output of the last process.
    pub fn printed(&self) -> anyhow::Result<String> {
        Ok(decode(self.printed_bytes()?))
    }

    pub fn printed_reader(&self) -> anyhow::Result<BufReader<fs::File>> {
        Ok(BufReader::new(fs::File::open(Streams::in_folder(&self.folder).output)?))
    }

    pub fn printed_bytes(&self) -> anyhow::Result<Vec<u8>> {
        Ok(fs::read(Streams::in_folder(&self.folder).output)?)
    }

    /// The standard error of the last process, naming the user's files instead of their copies.
    pub fn messages(&self) -> String {
        let errors = fs::read(Streams::in_folder(&self.folder).errors).unwrap_or_default();
        self.with_real_names(&decode(errors))
    }

    pub fn with_real_names(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for (index, file) in self.program.files.iter().chain(&self.given.read.files).enumerate() {
            let (copy, real) = (self.copy_of(index), file.path.display().to_string());
            let bare = copy.rsplit('/').next().unwrap_or_default();
            text = text.replace(&copy, &real).replace(&format!("file {bare}"), &format!("file {real}"));
        }
        text
    }

    /// The [`Stop`] for a process that gave no result.
    pub fn failure(&self) -> anyhow::Error {
        let mut message = self.messages();
        if message.trim().is_empty() {
            message = self.with_real_names(&self.printed().unwrap_or_default());
        }
        let lines: Vec<&str> = message.trim().lines().collect();
        // A warning may come first and a traceback last; the error lies between them.
        let is_error = |line: &&str| line.to_lowercase().contains("error");
        let first =
            lines.iter().position(is_error).unwrap_or(0).min(lines.len().saturating_sub(MAX_MESSAGE_LINES));
        let status = self.status.map(|status| format!("({status})")).unwrap_or_default();
        let shown = lines[first..].iter().copied().take(MAX_MESSAGE_LINES).chain([&*status]);
        anyhow!(Stop::Failed(shown.collect::<Vec<_>>().join("\n")))
    }
}
