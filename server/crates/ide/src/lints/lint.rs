//! One doubt about a piece.

use dialects::{Check, Edit, Finding, Fix, Problem, Severity, Span};
use filtering::Predicate;

/// Its spans count from the start of its piece.
pub(crate) struct Lint {
    pub problem: Problem,
    /// `None` if the problem's own code names it.
    pub check: Option<&'static Check>,
    pub severity: Severity,
    /// The predicate of the atom in which a variable is used once, unless that suggests a slip.
    pub read: Option<Predicate>,
    /// The predicate that the text was probably meant to name.
    pub meant: Option<Predicate>,
}

impl Lint {
    pub fn new(problem: Problem) -> Self {
        Self { severity: problem.code.severity(), problem, check: None, read: None, meant: None }
    }

    pub fn of(check: &'static Check, span: Span, message: impl Into<String>) -> Self {
        Self { check: Some(check), ..Self::new(Finding::new(check, span, message).problem) }
    }

    pub fn with_fix(mut self, title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.problem.fixes.push(Fix { title: title.into(), edits: edits.into_iter().collect() });
        self
    }

    /// For a case of a check that is often harmless.
    pub fn into_information(self) -> Self {
        Self { severity: Severity::Information, ..self }
    }
}
