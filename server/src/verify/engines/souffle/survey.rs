//! What `souffle --show=transformed-ast` tells of a program: each statement starts a line.

use std::collections::BTreeSet;
use std::path::{Component, Path};

#[derive(Default)]
pub struct Survey(pub String);

impl Survey {
    /// The names of the files that the outputs ask for, which default to their relations' names.
    pub fn files(&self) -> BTreeSet<&str> {
        let outputs = self.0.lines().filter(|line| is_output(line));
        outputs
            .flat_map(|line| ["filename", "dbname", "name"].map(|key| parameter(line, key)))
            .flatten()
            .collect()
    }

    pub fn escaping_files(&self) -> impl Iterator<Item = &str> {
        let stays = |part: Component| matches!(part, Component::Normal(_) | Component::CurDir);
        let folders = self.0.lines().filter_map(|line| parameter(line, "output-dir"));
        self.files().into_iter().chain(folders).filter(move |file| !Path::new(file).components().all(stays))
    }

    /// Whether this string is used by outputs alone, and not by an input or a rule.
    pub fn only_writes(&self, file: &str) -> bool {
        let quoted = format!("\"{file}\"");
        self.0.lines().all(|line| is_output(line) || !line.contains(&quoted))
    }

    pub fn pragma(&self, key: &str) -> Option<&str> {
        self.0
            .lines()
            .rev()
            .find_map(|line| line.strip_prefix(".pragma ")?.strip_prefix(key)?.strip_prefix(' '))
    }

    /// The user's relations that still have rules after Soufflé's own optimisations.
    pub fn derived_relations(&self) -> BTreeSet<&str> {
        let is_in_name = |character: char| character.is_ascii_alphanumeric() || "_?.".contains(character);
        let heads = self.0.lines().filter(|line| line.trim_end().ends_with(":-"));
        let names = heads.filter_map(|line| Some(line.split_once('(')?.0));
        names.filter(|name| name.chars().all(is_in_name) && !name.starts_with("__")).collect()
    }

    /// The relations whose size the program itself prints.
    pub fn sized_relations(&self) -> BTreeSet<&str> {
        self.0.lines().filter_map(|line| line.strip_prefix(".printsize ")?.split('(').next()).collect()
    }

    pub fn input_relations(&self) -> BTreeSet<&str> {
        self.0.lines().filter_map(|line| line.strip_prefix(".input ")?.split('(').next()).collect()
    }

    /// The derived relations and the inputs whose size the program does not print.
    pub fn unsized_relations(&self) -> impl Iterator<Item = &str> {
        (&(&self.derived_relations() | &self.input_relations()) - &self.sized_relations()).into_iter()
    }

    /// How many output files start with a line of column names.
    pub fn headers(&self) -> usize {
        let has_header =
            |line: &&str| parameter(line, "headers") == Some("true") && parameter(line, "IO") == Some("file");
        self.0.lines().filter(|line| is_output(line)).filter(has_header).count()
    }
}

fn is_output(line: &str) -> bool {
    line.starts_with(".output ") || parameter(line, "operation") == Some("output")
}

fn parameter<'a>(directive: &'a str, key: &str) -> Option<&'a str> {
    let after = |before: char| directive.split_once(&format!("{before}{key}=\""));
    directive.starts_with('.').then(|| after('(').or_else(|| after(','))?.1.split('"').next())?
}
