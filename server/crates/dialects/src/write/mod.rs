//! What the dialects share in writing: filters as text, and structural edits as the smallest edits of text.

mod declarations;
mod editor;
mod edits;
mod helpers;
mod layout;
mod notation;
mod patterns;
mod printer;
mod structural;
mod variables;

pub use declarations::Declaration;
pub use editor::{Editor, MAX_COPIES};
pub use edits::{Edit, apply, delete_statement, put_in_order};
pub use helpers::{Helper, NoHelper};
pub use notation::Notation;
pub use patterns::factor;
pub use printer::{Printer, Style, local_name};
pub use structural::{NewElement, NewFunction, NewLiteral, NewRule, RuleEdit, SpelledFilter};
