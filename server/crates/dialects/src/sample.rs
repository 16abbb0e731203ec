//! A short stand-in for a generated program, which is much quicker to read for errors.

use crate::{Finding, Problem, Program, Severity};

/// A program of one file, without the rules that can have a problem only if one of the others has.
#[non_exhaustive]
pub struct Sample {
    pub text: String,
    /// The length of its start that is as in the program, and holds no rule that stands for others.
    pub(crate) intact: usize,
}

impl Sample {
    /// Whether the program has just the problems that were found on loading this sample.
    pub fn is_conclusive(&self, loaded: &Program, findings: &[(usize, Finding)]) -> bool {
        // An error may hide other problems, in any statement.
        let is_local = |problem: &Problem, start: usize| {
            problem.code.severity() != Severity::Error
                && start + problem.span.end <= self.intact
                && problem.related.iter().all(|(_, span, _)| span.end <= self.intact)
        };
        let of_files = loaded.files.iter().flat_map(|file| &file.problems);
        let mut pieces = loaded.files.iter().flat_map(|file| &file.pieces);
        of_files.chain(findings.iter().map(|(_, it)| &it.problem)).all(|problem| is_local(problem, 0))
            && pieces.all(|it| it.piece.problems.iter().all(|problem| is_local(problem, it.start)))
    }
}
