//! The cheap path for ground facts, which never reach tree-sitter unless someone looks at them.
//!
//! It takes only plain facts that are certainly valid. Anything else is left to the grammar.

use filtering::Predicate;
use smallvec::SmallVec;

use crate::{Mark, MarkKind, Piece, Span};

const MAX_NESTING: usize = 16;

/// Each function takes the text and an offset, and gives the offset after what it recognises.
pub struct FactSyntax {
    /// Skips white space, and whichever comments may stand between facts.
    pub blank: fn(&[u8], usize) -> usize,
    /// The name of a predicate or, if `has_functions`, of a function.
    pub name: fn(&[u8], usize) -> Option<usize>,
    /// A number, string or symbolic constant.
    pub constant: fn(&[u8], usize) -> Option<usize>,
    pub has_functions: bool,
    /// `p(1,2;3)` stands for a fact with each list of arguments.
    pub has_pools: bool,
}

type Arities = SmallVec<[usize; 2]>;

pub(crate) struct Fact {
    pub name: Span,
    /// One for each list of arguments, without repetitions.
    pub arities: Arities,
    pub end: usize,
}

impl FactSyntax {
    pub(crate) fn scan(&self, text: &[u8], start: usize) -> Option<Fact> {
        let start = (self.blank)(text, start);
        let name = start..(self.name)(text, start)?;
        let (end, arities) = self.arguments(text, name.end, 0)?;
        let dot = spaces(text, end);
        let ends_here =
            text.get(dot + 1).is_none_or(|next| next.is_ascii_whitespace() || next.is_ascii_lowercase());
        (text.get(dot) == Some(&b'.') && ends_here).then_some(Fact { name, arities, end: dot + 1 })
    }

    fn arguments(&self, text: &[u8], open: usize, depth: usize) -> Option<(usize, Arities)> {
        if text.get(open) != Some(&b'(') || depth > MAX_NESTING {
            return None;
        }
        let (mut at, mut arity, mut arities) = (open, 0, Arities::new());
        loop {
            arity += 1;
            let start = spaces(text, at + 1);
            let function =
                (self.name)(text, start).filter(|end| self.has_functions && text.get(*end) == Some(&b'('));
            let end = match function {
                Some(open) => self.arguments(text, open, depth + 1)?.0,
                None => (self.constant)(text, start)?,
            };
            at = spaces(text, end);
            match text.get(at)? {
                b',' => continue,
                b';' if self.has_pools => {}
                b')' => {}
                _ => return None,
            }
            arities.extend((!arities.contains(&arity)).then_some(arity));
            if text[at] == b')' {
                return Some((at + 1, arities));
            }
            arity = 0;
        }
    }
}

fn spaces(text: &[u8], start: usize) -> usize {
    start + text[start..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
}

pub fn data_piece(len: usize, predicates: Vec<(Predicate, Span)>) -> Piece {
    let marks =
        predicates.into_iter().map(|(predicate, span)| Mark::new(predicate, MarkKind::Facts, span)).collect();
    Piece { len, marks, is_data: true, ..Piece::default() }
}
