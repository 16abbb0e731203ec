//! The findings of a Nemo program. Each chunk notes what its own text tells, and the loader adds the rest.

use std::path::Path;

use rustc_hash::FxHashSet;

use crate::nearest::suggesting;
use crate::{Check, Files, Finding, Fix, Problem, Severity, Span, shift};

pub(super) static UNSUPPORTED: Check = Check { id: "unsupported", severity: Severity::Error };
pub(super) static INVALID_OPTION: Check = Check { id: "invalid-option", severity: Severity::Error };
/// The data may be elsewhere when the program is run, so this is no error.
pub(super) static MISSING_DATA: Check = Check { id: "missing-data", severity: Severity::Information };

/// Spans count from the start of the chunk.
#[derive(Clone)]
pub(super) enum Note {
    Finding(Box<Finding>),
    /// Something that can be declared only once, as messages name it.
    Declares(String, Span),
    /// An import reads this file. `is_written` says that the span holds its name, in quotes.
    Reads {
        file: String,
        span: Span,
        is_written: bool,
    },
}

impl From<Finding> for Note {
    fn from(finding: Finding) -> Self {
        Self::Finding(finding.into())
    }
}

/// A finding that offers the word which is `meant` at its span.
pub(super) fn misspelt(check: &'static Check, span: Span, message: String, meant: Option<&str>) -> Finding {
    Finding { check, problem: suggesting(Finding::new(check, span, message).problem, meant) }
}

/// The findings of one file. Each note comes with the start of its chunk, and data is looked for in the `folders`.
pub(super) fn findings<'a>(
    notes: impl Iterator<Item = (usize, &'a Note)>,
    folders: &[&Path],
    files: &dyn Files,
) -> Vec<Finding> {
    let exists = |name: &String| folders.iter().any(|folder| files.resolve(&folder.join(name)).is_some());
    let mut declared = FxHashSet::default();
    let finding = |(start, note): (usize, &'a Note)| match note {
        Note::Finding(finding) => {
            Some(Finding { check: finding.check, problem: shifted(&finding.problem, start) })
        }
        Note::Declares(what, span) => (!declared.insert(what)).then(|| {
            Finding::new(&UNSUPPORTED, shift(span, start), format!("{what} is declared a second time"))
        }),
        Note::Reads { file, .. } if exists(file) => None,
        Note::Reads { file, span, is_written } => {
            let message =
                format!("there is no file `{file}` here; Nemo stops unless it is run where that is");
            let meant =
                namesakes(file).find(exists).filter(|_| *is_written).map(|name| format!("\"{name}\""));
            Some(misspelt(&MISSING_DATA, shift(span, start), message, meant.as_deref()))
        }
    };
    notes.filter_map(finding).collect()
}

/// The names that a data file is most often found under instead.
fn namesakes(file: &str) -> impl Iterator<Item = String> {
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let bare = file.rsplit('/').next().unwrap_or(file);
    [format!("{file}.gz"), format!("{file}.csv"), stem.to_owned(), format!("data/{file}"), bare.to_owned()]
        .into_iter()
        .filter(|name| name.contains('.'))
}

fn shifted(problem: &Problem, by: usize) -> Problem {
    let fix = |fix: &Fix| Fix {
        title: fix.title.clone(),
        edits: fix.edits.iter().map(|it| it.clone().shifted(by)).collect(),
    };
    Problem {
        span: shift(&problem.span, by),
        fixes: problem.fixes.iter().map(fix).collect(),
        ..problem.clone()
    }
}
