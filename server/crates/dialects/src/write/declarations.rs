//! Drops arguments from the declaration of a predicate, which it may share with others.

use filtering::Predicate;

use super::editor::drop_arguments;
use super::edits::{apply, indent_at, line_end};
use crate::form::{Call, Range};
use crate::{Edit, Notation, Placed, shift};

/// One name in a declaration. Ranges count from the start of its piece.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Declaration {
    pub range: Range,
    pub call: Call,
    /// The names that share its arguments, its own among them: `.decl p, q(x:number)`.
    pub names: Vec<Range>,
}

impl Declaration {
    /// `changes` says which of the names lose arguments. One that shares the declaration moves to a line of its own.
    pub fn drop_arguments(
        &self,
        notation: &dyn Notation,
        (text, placed): (&str, &Placed),
        (dropped, predicate): (&[usize], Predicate),
        changes: &dyn Fn(Range) -> bool,
    ) -> Vec<Edit> {
        let removals = drop_arguments(notation, text, placed, &self.call, dropped, predicate);
        let own = self.names.iter().position(|name| *name == self.call.name).unwrap_or(0);
        // If all names change, the first keeps the declaration.
        let keeper = self.names.iter().rposition(|name| !changes(*name)).unwrap_or(0);
        if own == keeper {
            return removals;
        }
        let at = |range: Range| shift(&range.span(), placed.start);
        let (whole, name) = (at(self.range), |index: usize| at(self.names[index]));
        let removal = if own < keeper {
            name(own).start..name(own + 1).start
        } else {
            name(own - 1).end..name(own).end
        };
        let others =
            [0..whole.start, name(0).start..name(own).start, name(own).end..name(self.names.len() - 1).end];
        let mut alone: Vec<Edit> = others.map(Edit::delete).into_iter().chain(removals).collect();
        super::put_in_order(&mut alone);
        let line = format!(
            "{}{}{}",
            apply(&text[..whole.end], &alone),
            line_end(text, whole.start),
            indent_at(text, whole.start)
        );
        vec![Edit::delete(removal), Edit::insert(whole.start, line)]
    }
}
