//! The rule language of Nemo 0.10.

mod bindings;
mod builtins;
mod checks;
mod file;
mod formats;
mod gate;
mod lexical;
mod lexicon;
mod loader;
mod lowered;
mod lowering;
mod names;
mod notation;
mod notes;
mod outline;
mod refusals;
mod restrictions;
mod rules;
pub(crate) mod spacing;
mod terms;
mod values;
mod wording;
mod written;

pub(crate) use self::lexicon::imported_file;
use crate::{Dialect, Encodings};

pub static NEMO: Dialect = Dialect {
    name: "nemo",
    language_ids: &["nemo"],
    extensions: &["rls"],
    related_extensions: &[],
    encodings: Encodings::Utf8,
    has_implicit_inputs: false,
    how_to_choose_outputs: "Add `@output p .` or an `@export` for each predicate that you want to see.",
    lexicon: &lexicon::LEXICON,
    foreign_language: lexical::foreign_language,
    new_loader: || Box::<loader::NemoLoader>::default(),
};

/// What the loader reports as findings.
pub(crate) const CHECKS: &[&crate::Check] =
    &[&notes::UNSUPPORTED, &notes::INVALID_OPTION, &notes::MISSING_DATA];
