//! What was found while reading a program. A rewrite checks these, and the diagnostics start with them.

use dialects::{Code, Problem};

use crate::diagnostic::{Diagnostic, diagnostic};
use crate::ledger::Ledger;
use crate::model::Model;

/// What was found while reading the program and its configuration, even if its code is turned off.
pub fn problems(model: &Model) -> Vec<Diagnostic> {
    project_problems(model)
        .into_iter()
        .chain(model.members().flat_map(|file| read_problems(model, file)))
        .collect()
}

/// Those of the [`problems`] that withhold the rewrite.
pub fn unread(model: &Model) -> Vec<Diagnostic> {
    problems(model).into_iter().filter(|problem| problem.code.withholds_rewrite()).collect()
}

pub(crate) fn project_problems(model: &Model) -> Vec<Diagnostic> {
    let Some(config) = &model.project.config else { return Vec::new() };
    let problems = model.project.problems.iter().chain(&model.configured.problems);
    problems.map(|problem| diagnostic(&config.path, &config.text, problem, 0)).collect()
}

pub(crate) fn read_problems(model: &Model, file: usize) -> Vec<Diagnostic> {
    let source = model.file(file);
    let Ledger { pieces, faulty, .. } = &model.ledger;
    let faulty = pieces.in_file(file, faulty.iter().copied()).into_iter().map(|id| model.placed(id).1);
    let in_pieces =
        faulty.flat_map(|placed| placed.piece.problems.iter().map(|problem| (problem, placed.start)));
    let all: Vec<(&Problem, usize)> =
        in_pieces.chain(source.problems.iter().map(|problem| (problem, 0))).collect();
    if all.iter().any(|(problem, _)| problem.code == Code::Syntax)
        && let Some(language) = (model.dialect().foreign_language)(&source.text)
    {
        let message = format!(
            "this is {language}, not a {} program, so rulesift leaves it alone",
            model.dialect().name
        );
        return vec![in_file(
            model,
            file,
            &Problem::new(Code::OtherLanguage, model.lines(file).line_span(0), message),
            0,
        )];
    }
    all.into_iter().map(|(problem, start)| in_file(model, file, problem, start)).collect()
}

/// `start` is the offset in the file that the problem's spans count from.
pub(crate) fn in_file(model: &Model, file: usize, problem: &Problem, start: usize) -> Diagnostic {
    diagnostic(model.path(file), model.text(file), problem, start)
}
