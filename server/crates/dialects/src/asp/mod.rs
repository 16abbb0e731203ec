//! The language of clingo, and ASP-Core-2 as DLV reads it.

mod arithmetic;
mod axioms;
mod binders;
mod details;
mod dlv;
mod file;
mod gate;
mod includes;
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
pub(crate) mod spacing;
mod statements;
mod summary;
mod terms;
mod wording;

pub use axioms::{WrittenAxiom, parse_axioms};

use crate::syntax::Syntax;
use crate::{Dialect, Encodings};

pub static CLINGO: Dialect = Dialect {
    name: "clingo",
    language_ids: &["asp", "clingo", "gringo"],
    extensions: &["lp", "asp", "cl", "clingo", "ilp", "lp4"],
    related_extensions: &["lp", "asp", "cl", "clingo", "ilp", "lp4", "dlv"],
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
    lexicon: &lexicon::DLV_LEXICON,
    new_loader: || Box::new(loader::AspLoader::new(Engine::Dlv)),
    ..CLINGO
};

/// Both have one grammar. For DLV nothing is written that ASP-Core-2 lacks, such as pools.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Engine {
    Clingo,
    Dlv,
}

impl Engine {
    fn syntax(self) -> &'static Syntax {
        match self {
            Self::Clingo => &lexical::SYNTAX,
            Self::Dlv => &dlv::SYNTAX,
        }
    }
}

impl Dialect {
    /// The dialect of a program with these texts, which its name says is in this one. Only DLV has queries.
    ///
    /// Internal: it exists for the `ide` crate.
    #[doc(hidden)]
    pub fn of_texts(&'static self, mut texts: impl Iterator<Item = impl AsRef<str>>) -> &'static Dialect {
        if self.name == CLINGO.name && texts.any(|text| dlv::has_query(text.as_ref())) { &DLV } else { self }
    }
}

/// What the loader reports as findings.
pub(crate) const CHECKS: &[&crate::Check] = &[];
