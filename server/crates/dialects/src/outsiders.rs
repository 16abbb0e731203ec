//! Files that are no part of a program and yet bear on it. All of this is internal to rulesift.

use std::path::Path;
use std::sync::Arc;

use crate::includes::includes;
use crate::{Dialect, FileRole, SourceFile, Token, asp, nemo, souffle};

/// A member that is left as it is for the sake of another program.
#[derive(Clone)]
#[non_exhaustive]
pub struct SharedFile {
    pub path: Arc<Path>,
    /// One of the programs that include it.
    pub includer: Arc<Path>,
}

impl SourceFile {
    /// Internal to rulesift. Whether the file may or may not belong with the program. It then has marks and no pieces,
    /// so it can hold a filter back, but none of its text reaches a rewrite, a hover or a rename.
    #[doc(hidden)]
    pub fn is_doubtful(&self) -> bool {
        self.role == FileRole::Instance && self.pieces.is_empty()
    }
}

impl Dialect {
    /// Internal to rulesift. Whether a text has an include directive as this dialect writes it.
    #[doc(hidden)]
    pub fn has_includes(&self, text: &str) -> bool {
        // ASP ends the directive with a full stop, and Soufflé does not.
        let (is_asp, is_souffle) =
            (self.related_extensions == asp::CLINGO.related_extensions, self.name == souffle::SOUFFLE.name);
        includes(text).any(|(_, after)| if after.trim_start().starts_with('.') { is_asp } else { is_souffle })
    }

    /// Internal to rulesift. The environment variable that lists further folders for the engine's includes.
    #[doc(hidden)]
    pub fn include_path_variable(&self) -> Option<&'static str> {
        (self.name == asp::CLINGO.name).then_some("CLINGOPATH")
    }

    /// Internal to rulesift. The path, as the engine takes it, from which a statement imports this predicate's facts.
    #[doc(hidden)]
    pub fn imported_file(&self, statement: &[Token], predicate: &str) -> Option<String> {
        if self.name == souffle::SOUFFLE.name {
            souffle::imported_file(statement, predicate)
        } else if self.name == nemo::NEMO.name {
            nemo::imported_file(statement, predicate)
        } else {
            None
        }
    }
}

/// The paths of the programs that Python or C++ source names, if it also uses the library of an engine.
pub fn files_loaded_by_host(source: &str) -> Vec<String> {
    if !source.lines().any(uses_library) {
        return Vec::new();
    }
    // A notebook has a backslash before each quote.
    let quoted = source.split(['"', '\'']).map(|literal| literal.trim_end_matches('\\'));
    let paths = quoted.filter(|path| !path.contains('\n') && Dialect::by_path(Path::new(path)).is_some());
    // A compiled Soufflé program is known by the stem of its file.
    let instances = source.split("newInstance(\"").skip(1).filter_map(|rest| rest.split_once('"'));
    paths.map(str::to_owned).chain(instances.map(|(stem, _)| format!("{stem}.dl"))).collect()
}

fn uses_library(line: &str) -> bool {
    const LIBRARIES: [&str; 6] = ["clingo", "clorm", "clyngor", "souffle", "SwigInterface", "nmo_python"];
    let statement = line.trim_start_matches([' ', '\t', '"']);
    let is_import = ["import ", "from ", "#include"].iter().any(|keyword| statement.starts_with(keyword));
    (is_import && LIBRARIES.iter().any(|library| line.contains(library)))
        || ["Clingo::", "souffle::"].iter().any(|namespace| line.contains(namespace))
}
