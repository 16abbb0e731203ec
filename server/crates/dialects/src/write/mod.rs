//! What the dialects share in writing: filters as text, and rewritings as the smallest edits.

mod edits;
mod notation;
mod patterns;
mod printer;
mod removals;
mod rule;

pub use edits::{Edit, apply, delete_statement, put_in_order};
pub use notation::Notation;
pub use patterns::factor;
pub use printer::{Printer, Style, local_name};
pub use removals::spare_literals;
pub use rule::{MAX_COPIES, rewrite_rule};
