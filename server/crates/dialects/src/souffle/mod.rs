//! The language of Soufflé 2.5.
//!
//! Each load runs the `preprocessor`, cuts its `texts` into chunks, sorts them into an `outline`,
//! instantiates the components into `scopes` and gathers an `environment` of declarations. Only
//! the chunks whose text or surroundings have changed then go through `lowering`.

mod caution;
mod chunk;
mod copies;
mod effects;
mod environment;
mod gate;
mod grounding;
mod joins;
mod lexical;
mod lexicon;
mod linking;
mod loader;
mod lowering;
mod memo;
mod notation;
mod outline;
mod pieces;
mod preprocessor;
mod scopes;
mod sharing;
mod sources;
mod syntax;
mod texts;
mod types;
mod typing;
mod values;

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
    foreign_language: lexical::foreign_language,
    new_loader: || Box::new(loader::SouffleLoader::default()),
};
