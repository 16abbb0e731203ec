//! A problem as it is reported: in its file, with all spans counting from the file's start.

use std::path::Path;
use std::sync::Arc;

use dialects::{Code, Edit, Fix, Problem, Severity, Span, shift};

use crate::location::Location;

/// Spans count from the start of their files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub path: Arc<Path>,
    /// The text that the span is in.
    pub text: Arc<str>,
    pub span: Span,
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub related: Vec<Related>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related {
    pub location: Location,
    pub message: String,
}

/// A diagnostic, a finding or the hint of a law. Programs may match on all of [`Code`], so newer ids are kept beside it.
#[doc(hidden)] // Internal: the server shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reported {
    pub name: Option<&'static str>,
    pub diagnostic: Diagnostic,
}

impl Reported {
    pub fn is_law(&self) -> bool {
        crate::law_ids().any(|law| self.name == Some(law))
    }

    /// The code that users see.
    pub fn id(&self) -> &'static str {
        self.name.unwrap_or(self.diagnostic.code.id())
    }
}

impl From<Diagnostic> for Reported {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { name: None, diagnostic }
    }
}

impl std::ops::Deref for Reported {
    type Target = Diagnostic;

    fn deref(&self) -> &Diagnostic {
        &self.diagnostic
    }
}

/// `start` is the offset in the text that the problem's spans count from.
pub(crate) fn diagnostic(path: &Arc<Path>, text: &Arc<str>, problem: &Problem, start: usize) -> Diagnostic {
    let related = |(file, span, message): &(usize, Span, String)| Related {
        location: Location { file: *file, span: span.clone() },
        message: message.clone(),
    };
    let fix = |fix: &Fix| Fix {
        title: fix.title.clone(),
        edits: fix.edits.iter().cloned().map(|edit: Edit| edit.shifted(start)).collect(),
    };
    Diagnostic {
        path: path.clone(),
        text: text.clone(),
        span: shift(&problem.span, start),
        code: problem.code,
        severity: problem.code.severity(),
        message: problem.message.clone(),
        related: problem.related.iter().map(related).collect(),
        fixes: problem.fixes.iter().map(fix).collect(),
    }
}
