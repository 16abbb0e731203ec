//! What rulesift knows of each engine: how to find it, how to start it, and how to read its output.

mod answer_sets;
mod arguments;
mod clingo;
mod dlv;
mod nemo;
mod souffle;
mod supply;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, bail, ensure};
use ide::{Dialect, Outline, Workspace};

use super::job::Job;
use super::output::{Output, Sampling, decode};
use super::process::{Streams, Watcher};
use super::tally::Tally;
pub use arguments::Arguments;
use supply::Supply;

static ENGINES: [&Engine; 4] = [&clingo::ENGINE, &dlv::ENGINE, &souffle::ENGINE, &nemo::ENGINE];

pub struct Engine {
    pub name: &'static str,
    /// The id of its dialect, and its key in the settings.
    pub id: &'static str,
    /// The commands to try, in order. One with arguments must also answer `--version`.
    candidates: &'static [&'static [&'static str]],
    /// A word in the `--help` of another program that has the same name as a candidate.
    namesake: Option<&'static str>,
    installation: &'static str,
    /// A sentence for a user whose run had no data.
    pub how_to_give_facts: &'static str,
    /// What a row of its output is.
    pub row: &'static str,
    /// What [`Output::derived`] counts.
    pub derived: &'static str,
    /// Computes the whole output. The job's last process is the one that is timed.
    pub evaluate: fn(&mut Job) -> anyhow::Result<Output>,
    /// Runs the program with the user's arguments, and gives its output as text.
    pub show: fn(&mut Job) -> anyhow::Result<String>,
    /// Compares some rows of two versions that were evaluated, if their outputs are too large to list.
    pub sample: Option<Sampler>,
    pub supply: Supply,
    /// What a profile counts, in the singular.
    pub cost: &'static str,
    /// Runs the [tagged](Outline::tagged) program. If it gives no counts, the sizes of predicates are taken.
    pub profile: Option<Profiler>,
    /// The name of the table for a chosen output, if any predicate can be one.
    pub table_of: Option<fn(&str) -> String>,
    /// For an engine whose programs may have no answer.
    pub has_answer: Option<fn(&mut Job) -> anyhow::Result<bool>>,
}

type Profiler = fn(&mut Job, &Outline) -> anyhow::Result<Tally>;

type Sampler = fn([&mut Job; 2]) -> anyhow::Result<Option<Sampling>>;

impl Engine {
    pub fn of(dialect: &Dialect) -> anyhow::Result<&'static Engine> {
        let engine = ENGINES.into_iter().find(|engine| dialect.language_ids.contains(&engine.id));
        engine.with_context(|| format!("rulesift cannot run {} programs", dialect.name))
    }

    /// The command to run, its program as an absolute path: `given`, the environment's, or one that is found.
    pub fn locate(&self, given: &[String], folder: &Path, watcher: &Watcher) -> anyhow::Result<Vec<String>> {
        let variable = format!("RULESIFT_{}", self.id.to_uppercase());
        let named = match std::env::var(&variable) {
            Ok(line) if given.is_empty() && !line.is_empty() => {
                split_command(&line).context(variable.clone())?
            }
            _ => given.to_vec(),
        };
        let found = if named.is_empty() {
            self.search(folder, watcher)?
        } else {
            resolve(&named, &path_folders()).next()
        };
        let Some(command) = found else {
            bail!(
                "cannot find {}. {} To name its command, use --engine, the variable {variable} or the \
                 editor setting rulesift.engines.{}.",
                named.first().map_or(self.name.to_owned(), |program| format!("`{program}`")),
                self.installation,
                self.id,
            );
        };
        Ok(command)
    }

    fn search(&self, folder: &Path, watcher: &Watcher) -> anyhow::Result<Option<Vec<String>>> {
        let streams = Streams::in_folder(folder);
        let folders = search_folders();
        for command in self.candidates.iter().flat_map(|candidate| resolve(candidate, &folders)) {
            let answers = |flag: &str| {
                let mut probe = Command::new(&command[0]);
                probe.args(&command[1..]).arg(flag).current_dir(folder);
                anyhow::Ok(watcher.run(probe, &streams)?.status.is_ok_and(|status| status.success()))
            };
            if let Some(word) = self.namesake {
                answers("--help")?;
                let printed = [&streams.output, &streams.errors].into_iter().flat_map(fs::read);
                if printed.map(decode).any(|text| text.contains(word)) {
                    continue;
                }
            }
            if command.len() == 1 || answers("--version")? {
                return Ok(Some(command));
            }
        }
        Ok(None)
    }
}

/// Only the absolute folders count, so that a project cannot supply the engine.
fn path_folders() -> Vec<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&folders).filter(|folder| folder.is_absolute()).collect()
}

/// The virtual environment that rulesift is installed in comes before `PATH`, since its extras bring the engines.
/// pipx and uv put only a link to rulesift on `PATH`, and activate nothing.
fn search_folders() -> Vec<PathBuf> {
    let own = std::env::current_exe().ok().map(|program| Workspace::name_of(&program));
    let own = own.as_deref().and_then(Path::parent);
    let is_environment = |folder: &&Path| folder.with_file_name("pyvenv.cfg").is_file();
    own.filter(is_environment).map(Path::to_owned).into_iter().chain(path_folders()).collect()
}

/// The command with each program that its first word can mean. A bare name is looked up in the folders.
fn resolve(command: &[impl AsRef<str>], folders: &[PathBuf]) -> impl Iterator<Item = Vec<String>> {
    let name = command[0].as_ref();
    let places: Vec<PathBuf> = if Path::new(name).file_name().is_some_and(|file| file == name) {
        folders.iter().map(|folder| folder.join(name)).collect()
    } else {
        vec![name.into()]
    };
    places.into_iter().filter_map(|place| {
        let (program, words) = (which::which(place).ok()?, command[1..].iter().map(AsRef::as_ref));
        Some(std::iter::once(program.to_str()?).chain(words).map(str::to_owned).collect())
    })
}

/// Splits words as a shell would, and expands nothing. The path of a file is one word as it is.
pub fn split_command(line: &str) -> anyhow::Result<Vec<String>> {
    if Path::new(line).is_file() {
        return Ok(vec![line.to_owned()]);
    }
    let escaped = if cfg!(windows) { line.replace('\\', "\\\\") } else { line.to_owned() };
    let words = shlex::split(&escaped).with_context(|| format!("`{line}` has an unclosed quote"))?;
    ensure!(!words.is_empty(), "the engine's command is empty");
    Ok(words)
}
