//! Why a program was not analysed or not rewritten.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;

#[derive(Debug)]
pub enum Error {
    Cancelled,
    Unreadable(Arc<Path>, String),
    UnknownOutput(String),
    /// Part of the program could not be read, or a fact breaks an axiom, so no rewrite is safe.
    Withheld(Vec<Diagnostic>),
    /// The rewrite may move a character that is not ASCII between these files.
    MixedEncodings([Arc<Path>; 2]),
    /// A fault of rulesift's: its own rewrite has errors that the program had not.
    Unsound(Vec<Diagnostic>),
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Cancelled => write!(formatter, "the analysis was cancelled"),
            Self::Unreadable(path, reason) => write!(formatter, "cannot read {}: {reason}", path.display()),
            Self::UnknownOutput(name) => {
                write!(formatter, "the program has no predicate `{name}` to make an output")
            }
            Self::Withheld(causes)
                if causes.iter().any(|cause| cause.code == dialects::Code::Configuration) =>
            {
                write!(formatter, "nothing was rewritten, because a fact breaks an axiom")
            }
            Self::Withheld(_) => {
                write!(formatter, "nothing was rewritten, because part of the program could not be read")
            }
            Self::MixedEncodings([source, target]) => write!(
                formatter,
                "nothing was rewritten, because {} and {} differ in their encoding, so a string would change \
                 on its way; save both as UTF-8",
                source.display(),
                target.display()
            ),
            Self::Unsound(_) => write!(
                formatter,
                "nothing was rewritten, because the result has errors; this is a fault in rulesift"
            ),
        }
    }
}

impl std::error::Error for Error {}
