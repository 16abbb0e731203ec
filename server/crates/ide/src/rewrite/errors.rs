//! Tells the errors that a rewrite caused from those that the program had already.

use std::path::Path;
use std::sync::Arc;

use dialects::{Edit, Severity};
use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::problems::{in_file, problems};

/// The errors of `rewritten` that `original` does not have. `edits` lead from one to the other.
///
/// An error is old if the original has its code at the same place, or its code and message in the same rule.
/// The second case covers a faulty rule that is written once for each case of a filter.
pub(super) fn new_errors(
    original: &Model,
    rewritten: &Model,
    edits: &FxHashMap<Arc<Path>, Vec<Edit>>,
) -> Vec<Diagnostic> {
    let (known, found) = (errors(original), errors(rewritten));
    let rule_starts = |path: &Path| -> Vec<usize> {
        let rules = original.rules().filter(|rule| **original.path(rule.file) == *path);
        rules.map(|rule| rule.placed.start + rule.text.span.start).collect()
    };
    let mut starts: FxHashMap<Arc<Path>, Vec<usize>> = FxHashMap::default();
    let mut is_new = |error: &Diagnostic| {
        let starts = starts.entry(error.path.clone()).or_insert_with(|| rule_starts(&error.path));
        let rule_at = |offset: usize| starts.partition_point(|start| *start <= offset);
        let origin = origin(edits.get(&error.path).map_or(&[], Vec::as_slice), error.span.start);
        !known.iter().filter(|old| old.code == error.code && old.path == error.path).any(|old| {
            old.span.start == origin
                || (old.message == error.message && rule_at(old.span.start) == rule_at(origin))
        })
    };
    found.into_iter().filter(|error| is_new(error)).collect()
}

fn errors(model: &Model) -> Vec<Diagnostic> {
    let findings = model.findings.iter().map(|(file, finding)| in_file(model, *file, &finding.problem, 0));
    problems(model)
        .into_iter()
        .chain(findings)
        .filter(|problem| problem.severity == Severity::Error)
        .collect()
}

/// The offset before the edits of the text at this offset after them. Text that an edit wrote counts as part of
/// what precedes it.
pub(super) fn origin(edits: &[Edit], offset: usize) -> usize {
    let mut origin = offset;
    for edit in edits {
        if origin < edit.span.start {
            break;
        }
        if origin < edit.span.start + edit.text.len() {
            return edit.span.start.saturating_sub(usize::from(edit.span.is_empty()));
        }
        origin = origin - edit.text.len() + edit.span.len();
    }
    origin
}

#[cfg(test)]
mod tests {
    use dialects::{Dialect, apply};

    use super::*;
    use crate::{Settings, Subject, Workspace};

    /// The text of each new error, once each `(old, new)` pair has replaced its text.
    fn caused_by(text: &str, replacements: &[(&str, &str)]) -> Vec<String> {
        caused_in("a.lp", text, replacements)
    }

    fn caused_in(name: &str, text: &str, replacements: &[(&str, &str)]) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join(name);
        let analyze = |text: &str| {
            std::fs::write(&file, text).unwrap();
            let dialect = Dialect::by_path(&file).unwrap();
            let subject = Subject { dialect, files: vec![Workspace::name_of(&file)], is_document: true };
            Workspace::new(Settings::default()).analyze(&subject, &|| false).unwrap()
        };
        let edit = |(old, new): &(&str, &str)| {
            let start = text.find(old).unwrap();
            match new.strip_prefix(old) {
                Some(added) => Edit::insert(start + old.len(), added.to_owned()),
                None => Edit { span: start..start + old.len(), text: new.to_string() },
            }
        };
        let edits: Vec<Edit> = replacements.iter().map(edit).collect();
        let (original, rewritten) = (analyze(text), analyze(&apply(text, &edits)));
        let edits = FxHashMap::from_iter([(Workspace::name_of(&file), edits)]);
        let errors = new_errors(&original, &rewritten, &edits);
        errors.iter().map(|error| error.text[error.span.clone()].to_owned()).collect()
    }

    const FAULTY: &str = "p(X) :- d(X), e(Y), Y < 3.\nq(X) :- d(X), not e(Y).\n";

    #[test]
    fn an_error_is_new_although_another_rule_has_the_same() {
        assert_eq!(caused_by(FAULTY, &[("e(Y), ", "")]), ["Y"]);
    }

    #[test]
    fn an_error_is_new_although_its_rule_has_one_with_the_same_code() {
        assert_eq!(caused_by(FAULTY, &[("not e(Y)", "not e(Y), Z < 3")]), ["Z"]);
    }

    #[test]
    fn a_fault_of_types_is_an_error_too() {
        let text = ".decl p, q(x:number)\nq(\"a\").\np(x) :- q(x).\n";
        assert_eq!(caused_in("a.dl", text, &[("q(x)", "q(x), x = 1.5")]), ["1.5"]);
        assert!(caused_in("a.dl", text, &[("q(x)", "q(x), x = 1")]).is_empty());
    }

    #[test]
    fn an_error_that_moved_or_was_copied_with_its_rule_is_old() {
        assert!(caused_by(FAULTY, &[("Y < 3", "Y < 3, X = 1")]).is_empty());
        assert!(caused_by(FAULTY, &[(", Y < 3", "")]).is_empty());
        assert!(caused_by(FAULTY, &[("not e(Y).", "not e(Y).\nq(X) :- d(X), not e(Y), X > 7.")]).is_empty());
    }
}
