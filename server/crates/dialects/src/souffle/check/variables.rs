//! Works out the types of a variable when someone asks, from the text of its statement.

use filtering::Symbol;

use super::types;
use crate::souffle::declare::environment::Site;
use crate::souffle::parse::chunk::Chunk;
use crate::souffle::parse::syntax::Statement;
use crate::souffle::preprocess::Unit;
use crate::{Span, shift};

/// What it takes to read a statement of one file again.
pub struct ReadFile {
    pub unit: Unit,
    /// Runs of the unit's text in order, each with the scopes that read it.
    pub scopes: Vec<(Span, Vec<usize>)>,
}

impl ReadFile {
    /// Each type of the variable that is written at `name` in this piece, with what gives it that type.
    pub fn variable_types(&self, top: &Site, piece: &Span, name: &Span) -> Vec<(Symbol, String)> {
        let span = self.unit.offset_in_text(piece.start)..self.unit.offset_in_text(piece.end);
        let (Some(text), mut found) = (self.unit.text.get(span.clone()), Vec::new()) else {
            return Vec::new();
        };
        for (statement, _) in &Chunk::parse(text).statements {
            let Statement::Clause(clause) = statement else { continue };
            let mut starts = Vec::new();
            clause.walk_terms(&mut |term| {
                let origin = term.variable().and_then(|_| self.unit.origin(&shift(&term.bare, span.start)));
                starts.extend(origin.filter(|origin| origin.span() == *name).map(|_| term.bare.start));
            });
            let run = self.scopes.iter().find(|(run, _)| run.contains(&(span.start + clause.span.start)));
            for (start, scope) in
                starts.first().into_iter().cycle().zip(run.iter().flat_map(|(_, scopes)| scopes))
            {
                found.extend(types::of_variable(
                    clause,
                    &Site { scope: *scope, ..top.clone() },
                    text,
                    *start,
                ));
            }
        }
        found
    }
}
