//! Cuts preprocessed text into chunks, reads their statements, and sorts them into components.

pub mod chunk;
pub mod lexical;
pub mod outline;
pub mod syntax;
pub mod texts;
mod wording;
