//! Reads the start of a file that is no program by its name, to learn whether it includes or loads one.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use dialects::{DIALECTS, files_loaded_by_host};
use rustc_hash::FxHashMap;

use super::walk::{Kind, Listed};
use super::{Stamp, stamp};

const MAX_BYTES_OF_HOST: u64 = 1 << 20;
const MAX_BYTES_OF_UNKNOWN: u64 = 64 << 10;

#[derive(Default)]
pub(super) struct Peek {
    stamp: Option<Stamp>,
    /// How much was read.
    pub bytes: u64,
    /// The names of the dialects whose include directive it has.
    pub entry_of: Vec<&'static str>,
    /// The programs that a host names.
    pub loads: Vec<String>,
}

#[derive(Default)]
pub(super) struct Peeks(FxHashMap<PathBuf, Peek>);

impl Peeks {
    pub fn of(&mut self, file: &Listed) -> &Peek {
        self.0.entry(file.path.clone()).or_insert_with(|| peek(&file.path, file.kind).unwrap_or_default())
    }

    pub fn forget_changed(&mut self) {
        self.0.retain(|path, peek| peek.stamp.is_some() && stamp(path) == peek.stamp);
    }
}

fn peek(path: &Path, kind: Kind) -> Option<Peek> {
    // Opening a pipe may never end.
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    let bytes = metadata.len().min(if kind == Kind::Host { MAX_BYTES_OF_HOST } else { MAX_BYTES_OF_UNKNOWN });
    let mut peek =
        Peek { stamp: Some((metadata.modified().ok()?, metadata.len())), bytes, ..Peek::default() };
    let mut start = Vec::with_capacity(bytes as usize);
    File::open(path).ok()?.take(bytes).read_to_end(&mut start).ok()?;
    if start.contains(&0) {
        return Some(peek);
    }
    let text = String::from_utf8_lossy(&start);
    if kind == Kind::Host {
        peek.loads = files_loaded_by_host(&text);
    } else if text.contains("include") {
        peek.entry_of = DIALECTS
            .iter()
            .filter(|dialect| dialect.has_includes(&text))
            .map(|dialect| dialect.name)
            .collect();
    }
    Some(peek)
}
