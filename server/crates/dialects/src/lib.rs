//! The languages of rulesift: for each engine, syntax trees to rules and rewritings to text edits.
//!
//! A dialect is a [`Dialect`] in [`DIALECTS`]. Its [`Loader`] turns files into a [`Program`], which
//! has the same form for all of them. `syntax` holds what they share in reading, `write` in writing.

mod asp;
mod cache;
mod changes;
mod checks;
mod dialect;
mod finding;
#[doc(hidden)] // Internal: the rewrites in `ide` read it.
pub mod form;
mod formatting;
mod includes;
mod layout;
mod lexicon;
mod nearest;
mod nemo;
mod outsiders;
mod parallel;
mod problem;
mod program;
mod released;
mod sample;
mod souffle;
mod symbols;
mod syntax;
mod write;

pub use asp::{WrittenAxiom, parse_axioms};
#[doc(hidden)] // Internal: `ide` follows edits with it.
pub use changes::{Changes, Splice};
pub use dialect::{DIALECTS, Dialect, Encodings, Files, Loader, Request};
#[doc(hidden)] // Internal: `ide` reports them.
pub use finding::{Check, Finding, checks};
#[doc(hidden)] // Internal: `ide` formats files with these.
pub use formatting::included_names;
#[doc(hidden)] // Internal: `ide` finds the entry files of a folder.
pub use includes::has_computed_include;
#[doc(hidden)] // Internal: `ide` formats files with these.
pub use layout::Formatted;
pub use lexicon::{
    Bracket, Context, DefaultFile, Lexicon, Namespaces, Place, Scanner, Token, TokenKind, Word,
};
#[doc(hidden)] // Internal: `ide` judges other files with these.
pub use outsiders::{SharedFile, files_loaded_by_host};
pub use problem::{Code, Fix, Problem, Severity};
pub use program::{
    Body, FileRole, Mark, MarkKind, Piece, Placed, Program, RuleText, SourceFile, Span, Target, shift,
};
pub use released::rewrite_rule;
#[doc(hidden)] // Internal: `ide` checks generated programs with it.
pub use sample::Sample;
#[doc(hidden)] // Internal: `ide` formats files with these.
pub use souffle::MacroDefinition;
pub use symbols::{Name, Occurrence, Usage};
#[doc(hidden)] // Internal: the rewrites in `ide` edit with these.
pub use write::{
    Declaration, Editor, Helper, NewElement, NewFunction, NewLiteral, NewRule, NoHelper, RuleEdit,
    SpelledFilter,
};
pub use write::{Edit, Notation, Printer, Style, apply, delete_statement, put_in_order};
