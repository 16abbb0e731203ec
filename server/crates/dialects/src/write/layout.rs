//! Adds literals to a body and removes them, in the manner of those that are there.

use super::edits::{BLANKS, line_end, line_start, with_blanks};
use crate::form::{Body, Kind, Layout, Opener};
use crate::{Edit, Placed, Span, shift};

/// A body's literals, and the separators between them. Positions count from the start of the file.
pub(super) struct BodyText<'a> {
    text: &'a str,
    layout: Layout,
    range: Span,
    /// Just the whole range, unless each literal has a text of its own.
    literals: Vec<Span>,
    comments: Vec<Span>,
    /// The ends of the literals that a comma would extend, and which a semicolon follows instead.
    open_ends: Vec<usize>,
}

impl<'a> BodyText<'a> {
    pub fn new(text: &'a str, placed: &Placed, body: &Body) -> Self {
        let absolute = |span: &Span| shift(span, placed.start);
        let (range, own) = (absolute(&body.range.span()), || body.literals.iter());
        let conditional = own().filter(|literal| matches!(literal.kind, Kind::Conditional(_)));
        Self {
            text,
            layout: body.layout,
            literals: match body.layout {
                Layout::Separate => own().map(|literal| absolute(&literal.range.span())).collect(),
                _ => vec![range.clone()],
            },
            range,
            comments: placed.piece.comments.iter().map(absolute).collect(),
            open_ends: conditional.map(|literal| absolute(&literal.range.span()).end).collect(),
        }
    }

    /// Whether a literal with this very text stays.
    pub fn keeps(&self, literal: &str, removed: &[usize]) -> bool {
        let is_it =
            |(index, span): (usize, &Span)| self.text[span.clone()] == *literal && !removed.contains(&index);
        self.layout != Layout::BareCases && self.literals.iter().enumerate().any(is_it)
    }

    /// Whether a comment may speak of the literal: it stands inside it, next to it within the `rule`, or at the
    /// end of a line that the literal has to itself.
    pub fn has_remark(&self, literal: usize, rule: Span) -> bool {
        let Some(own) = self.literals.get(literal) else { return false };
        let previous = literal.checked_sub(1).map_or(rule.start, |previous| self.literals[previous].end);
        let next = self.literals.get(literal + 1).map_or(rule.end, |next| next.start);
        let is_near = |comment: &Span| match comment.start {
            start if start < previous || start >= next => false,
            // A comment at the end of a line belongs to that line, and one on a line of its own to the next.
            start if start < own.start => {
                self.starts_line(start) || line_start(self.text, own.start) <= start
            }
            start => start < own.end || !self.starts_line(start),
        };
        let rest_of_line = self.text[own.end..].split(['\r', '\n']).next().unwrap_or_default();
        let is_last_on_line = next == rule.end || next > own.end + rest_of_line.len();
        let ends_in_comment = ["%", "//", "/*"].iter().any(|mark| rest_of_line.contains(mark));
        self.comments.iter().any(is_near)
            || (self.starts_line(own.start) && is_last_on_line && ends_in_comment)
    }

    /// A literal with a comment inside it stays, and so does the first if all would go.
    pub fn edits(&self, added: &[String], removed: &[usize]) -> Vec<Edit> {
        match self.layout {
            Layout::Fixed => return Vec::new(),
            Layout::Opens(opener) => return self.opening(opener, added).into_iter().collect(),
            Layout::Separate | Layout::Merged | Layout::BareCases => {}
        }
        let can_go = |index: &usize| {
            self.layout == Layout::Separate
                && !self.comments.iter().any(|comment| self.literals[*index].contains(&comment.start))
        };
        let mut removed: Vec<usize> = removed.iter().copied().filter(can_go).collect();
        if removed.len() == self.literals.len() {
            removed.remove(0);
        }
        let last_kept = (0..self.literals.len()).rfind(|index| !removed.contains(index)).unwrap_or(0);

        let mut edits = Vec::new();
        if !added.is_empty() {
            let mut insertion = String::new();
            if self.layout == Layout::BareCases {
                edits.push(Edit::insert(self.range.start, "("));
                insertion.push(')');
            }
            let end = self.literals[last_kept].end;
            let (mut separator, gap) = (if self.open_ends.contains(&end) { ';' } else { ',' }, self.gap());
            for literal in added {
                insertion += &format!("{}{gap}{literal}", std::mem::replace(&mut separator, ','));
            }
            edits.push(Edit::insert(end, insertion));
        }
        // A literal goes with the separator after it, or with the one before it if nothing is kept after it.
        for index in removed {
            edits.extend(self.removal(index, index < last_kept).into_iter().map(Edit::delete));
        }
        edits
    }

    /// Writes the first literals of a body that has none.
    fn opening(&self, opener: Opener, added: &[String]) -> Option<Edit> {
        let sign = match opener {
            Opener::Body => " :-",
            Opener::Condition => " :",
            Opener::None => "",
        };
        (!added.is_empty()).then(|| Edit::insert(self.range.start, format!("{sign} {}", added.join(", "))))
    }

    fn removal(&self, index: usize, forwards: bool) -> Vec<Span> {
        let literal = self.literals[index].clone();
        let gap = match forwards {
            true => literal.end..self.literals[index + 1].start,
            false => self.literals[index - 1].end..literal.start,
        };
        let both = gap.start.min(literal.start)..gap.end.max(literal.end);
        if !self.comments.iter().any(|comment| gap.contains(&comment.start)) {
            // At the end of a line, the literal takes the blank before it and leaves the line break.
            let is_line_end =
                forwards && self.text[gap.clone()].contains('\n') && !self.starts_line(literal.start);
            return match self.separator(&gap).filter(|at| is_line_end && *at == gap.start) {
                Some(at) => vec![with_blanks(self.text, literal.start..at + 1)],
                None => vec![both],
            };
        }
        match self.separator(&gap) {
            Some(at) if at == literal.end => vec![with_blanks(self.text, literal.start..at + 1)],
            Some(at) => vec![at..at + 1, with_blanks(self.text, literal)],
            None => vec![literal],
        }
    }

    fn separator(&self, gap: &Span) -> Option<usize> {
        let is_code = |at: &usize| !self.comments.iter().any(|comment| comment.contains(at));
        gap.clone().filter(is_code).find(|at| matches!(self.text.as_bytes()[*at], b',' | b';'))
    }

    fn starts_line(&self, offset: usize) -> bool {
        self.text[line_start(self.text, offset)..offset].trim_matches(BLANKS).is_empty()
    }

    /// What follows a separator: a new line where each literal has its own, and else the usual blank.
    fn gap(&self) -> String {
        let (first, last) = (&self.literals[0], &self.literals[self.literals.len() - 1]);
        let others_start_lines = self.literals[1..].iter().all(|literal| self.starts_line(literal.start));
        if others_start_lines
            && self.starts_line(last.start)
            && (self.literals.len() > 2 || self.starts_line(first.start))
        {
            let indent = &self.text[line_start(self.text, last.start)..last.start];
            return format!("{}{indent}", line_end(self.text, last.start));
        }
        let is_tight =
            self.literals.len() > 1 && self.literals.windows(2).all(|pair| pair[0].end + 1 == pair[1].start);
        if is_tight { String::new() } else { " ".to_owned() }
    }
}
