//! The language of clingo, and ASP-Core-2 as DLV reads it.

mod arithmetic;
mod axioms;
mod binders;
mod file;
mod gate;
mod lexical;
mod lexicon;
mod linear;
mod literals;
mod loader;
mod lowering;
mod meanings;
mod neighbours;
mod notation;
mod safety;
mod shields;
mod statements;
mod summary;
mod terms;

pub use axioms::{WrittenAxiom, parse_axioms};

use crate::{Dialect, Encodings};

pub static CLINGO: Dialect = Dialect {
    name: "clingo",
    language_ids: &["asp", "clingo", "gringo"],
    extensions: &["lp", "asp"],
    related_extensions: &["lp", "asp", "dlv"],
    encodings: Encodings::Unmarked,
    has_implicit_inputs: true,
    how_to_choose_outputs: "Add `#show p/2.` for each predicate that you want to see.",
    lexicon: &lexicon::LEXICON,
    foreign_language: lexical::foreign_language,
    new_loader: || Box::new(loader::AspLoader::new(Engine::Clingo)),
};

pub static DLV: Dialect = Dialect {
    name: "dlv",
    language_ids: &["dlv"],
    extensions: &["dlv"],
    encodings: Encodings::Unknown,
    new_loader: || Box::new(loader::AspLoader::new(Engine::Dlv)),
    ..CLINGO
};

/// Both are read alike. For DLV nothing is written that ASP-Core-2 lacks, such as pools.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Engine {
    Clingo,
    Dlv,
}
