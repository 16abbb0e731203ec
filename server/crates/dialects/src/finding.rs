//! Problems whose codes are newer than version 0.1. Programs may match on all of [`Code`], so that cannot grow.

use crate::{Code, Problem, Severity, Span};

/// A kind of problem. Each has an entry in `docs/diagnostics.md`, and its id never changes.
#[derive(Debug, PartialEq, Eq)]
pub struct Check {
    pub id: &'static str,
    pub severity: Severity,
}

/// A problem with its check. The problem's own code only stands in for the check's severity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub check: &'static Check,
    pub problem: Problem,
}

impl Finding {
    pub fn new(check: &'static Check, span: Span, message: impl Into<String>) -> Self {
        let code = match check.severity {
            Severity::Error => Code::WrongArity,
            Severity::Warning => Code::Contradiction,
            Severity::Information => Code::MissingMacro,
            Severity::Hint => Code::NoOutputs,
        };
        Self { check, problem: Problem::new(code, span, message) }
    }
}

/// The checks of all loaders.
pub fn checks() -> impl Iterator<Item = &'static Check> {
    [crate::asp::CHECKS, crate::nemo::CHECKS, crate::souffle::CHECKS].into_iter().flatten().copied()
}
