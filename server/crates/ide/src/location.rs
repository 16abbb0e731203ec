//! Where something is written in a program.

use dialects::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: usize,
    pub span: Span,
}
