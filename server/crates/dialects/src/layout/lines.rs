//! Finds the lines of a page, and the bracket, body or statement that each stands in.

use std::ops::Range;

use super::page::Page;
use super::token::{Role, has_line_end};

pub struct Line {
    pub tokens: Range<usize>,
    pub place: Place,
    /// The innermost frame at its first token of code.
    pub frame: usize,
    /// Lines have the same number if no blank line parts them.
    pub paragraph: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    /// It starts a statement inside this many components.
    Statement(u16),
    /// It starts a literal, an element or an argument.
    Item,
    /// It starts with the comma or the semicolon before an item.
    Separator,
    /// It starts with a closing bracket or the final dot.
    Closer,
    /// It goes on with the item of the line before.
    Continued,
    /// It holds only comments.
    Comment,
    /// Its indentation stays.
    Kept,
}

/// A statement, or a part of one whose lines are indented alike.
pub struct Frame {
    /// The token that opens it. A statement's is its first one.
    pub opener: usize,
    /// The opener's line, which is the first line of the statement for a body.
    pub line: usize,
    /// The first token inside it, if that is on the opener's line.
    pub anchor: Option<usize>,
    /// A statement has none.
    pub parent: Option<usize>,
}

impl Line {
    /// Lines with the same family get the same indentation, so their tokens can be aligned.
    pub fn family(&self) -> Option<(usize, Place, usize)> {
        match self.place {
            Place::Statement(_) => Some((self.paragraph, self.place, 0)),
            Place::Item | Place::Separator => Some((self.paragraph, self.place, self.frame)),
            _ => None,
        }
    }
}

pub fn lines(page: &Page) -> (Vec<Line>, Vec<Frame>) {
    let (mut lines, mut nesting) =
        (Vec::<Line>::new(), Nesting { page, frames: Vec::new(), open: Vec::new() });
    let (mut previous, mut paragraph) = (Role::End, 0);
    for (index, token) in page.tokens.iter().enumerate() {
        if index == 0 || page.cells[index].starts_line {
            paragraph += usize::from(page.follows_blank_line(index));
            let is_movable = page.cells[index].starts_line
                && page.has_plain_gap(index)
                && token.role != Role::Kept
                && !(token.role == Role::Comment && has_line_end(page.token(index)));
            let place = if is_movable { Place::Comment } else { Place::Kept };
            lines.push(Line { tokens: index..index, place, frame: 0, paragraph });
        }
        let number = lines.len() - 1;
        let line = &mut lines[number];
        line.tokens.end = index + 1;
        if !token.is_code() {
            continue;
        }
        nesting.close_before(index, number);
        if line.place == Place::Comment {
            line.frame = nesting.open[nesting.open.len() - 1];
            line.place = match (token.role, previous) {
                _ if token.starts_statement => Place::Statement(token.depth),
                (Role::Close | Role::End, _) => Place::Closer,
                (Role::Comma | Role::Semicolon, _) => Place::Separator,
                (_, Role::Open | Role::Lead | Role::Condition | Role::Comma | Role::Semicolon) => Place::Item,
                _ => Place::Continued,
            };
        }
        nesting.pass(index, number);
        previous = token.role;
    }
    (lines, nesting.frames)
}

struct Nesting<'a> {
    page: &'a Page<'a>,
    frames: Vec<Frame>,
    /// The statement comes first.
    open: Vec<usize>,
}

impl Nesting<'_> {
    /// Leaves the frames that the token does not belong to.
    fn close_before(&mut self, index: usize, line: usize) {
        let token = &self.page.tokens[index];
        if token.starts_statement || self.open.is_empty() {
            self.open.clear();
            self.open.push(self.frames.len());
            self.frames.push(Frame { opener: index, line, anchor: None, parent: None });
        }
        if token.role == Role::Lead {
            self.open.truncate(1);
        }
        let is_condition = |frame: &mut usize| {
            let frame = &self.frames[*frame];
            frame.parent.is_some() && self.page.tokens[frame.opener].role == Role::Condition
        };
        if matches!(token.role, Role::Close | Role::Semicolon | Role::End) {
            while self.open.pop_if(is_condition).is_some() {}
        }
    }

    /// Opens or closes the frame that the token stands for.
    fn pass(&mut self, index: usize, line: usize) {
        match self.page.tokens[index].role {
            Role::Close => self.open.truncate((self.open.len() - 1).max(1)),
            Role::End => self.open.truncate(1),
            role @ (Role::Open | Role::Lead | Role::Condition) => {
                let rest = (index + 1..self.page.tokens.len())
                    .take_while(|next| !self.page.cells[*next].starts_line);
                let anchor = rest.into_iter().find(|next| self.page.tokens[*next].is_code());
                let line = if role == Role::Lead { self.frames[self.open[0]].line } else { line };
                let parent = self.open.last().copied();
                self.open.push(self.frames.len());
                self.frames.push(Frame { opener: index, line, anchor, parent });
            }
            _ => {}
        }
    }
}
