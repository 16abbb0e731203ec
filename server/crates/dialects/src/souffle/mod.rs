//! The language of Soufflé 2.5.
//!
//! Text passes through these stages, each of which uses only the earlier ones:
//!
//! 1. `preprocess` expands macros and follows `#include`.
//! 2. `parse` reads statements, and sorts them into components.
//! 3. `declare` instantiates the components, and gathers declarations and types.
//! 4. `lower` says what each statement means.
//! 5. `check` finds the faults of types and declarations.
//! 6. `edit` says which edits each rule can take, and spells them.
//!
//! `load` runs the stages, and keeps their results from one keystroke to the next. `sample` shortens a generated
//! program before them, for a check of a folder.

mod check;
mod declare;
mod edit;
mod lexicon;
mod load;
mod lower;
mod parse;
mod preprocess;
mod sample;
pub(crate) mod spacing;

pub use preprocess::stringify::MacroDefinition;

pub(crate) use self::lexicon::imported_file;
use crate::{Dialect, Encodings};

pub static SOUFFLE: Dialect = Dialect {
    name: "souffle",
    language_ids: &["souffle"],
    extensions: &["dl"],
    related_extensions: &["dl"],
    encodings: Encodings::Unmarked,
    has_implicit_inputs: false,
    how_to_choose_outputs: "Add `.output p` for each relation that you want to see.",
    lexicon: &lexicon::LEXICON,
    foreign_language: parse::lexical::foreign_language,
    new_loader: || Box::new(load::SouffleLoader::default()),
};

/// What the loader reports as findings.
pub(crate) const CHECKS: &[&crate::Check] = check::CHECKS;
