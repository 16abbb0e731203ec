//! The place where a statement first goes wrong, and the means to test a guess at why.

use std::cell::Cell;

use super::stop::Stop;
use super::tokens::{is_in_word, line_end, tokens};
use crate::syntax::Syntax;
use crate::{Code, Edit, Fix, Problem, Span, apply};

/// Each guess is tested by parsing the statement again, so only this many bytes are parsed for all of them.
const MAX_TESTED: usize = 16 << 10;

/// What a dialect's messages say of it, and of the habits that people bring to it.
pub struct Wording {
    pub engine: &'static str,
    pub line_comment: &'static str,
    pub block_comment: [&'static str; 2],
    /// With their sigils.
    pub directives: &'static [&'static str],
    /// The directives of other languages, without their sigils, and what to do instead.
    pub foreign_directives: &'static [(&'static [&'static str], &'static str)],
    /// A rule may start with its neck.
    pub has_constraints: bool,
    pub spellings: &'static [Spelling],
    /// Explains the faults that are peculiar to the dialect.
    pub explain: fn(&Fault) -> Option<Problem>,
}

/// How other languages write something, how this one does, and what it means.
pub type Spelling = (&'static [&'static str], &'static str, &'static str);

pub struct Fault<'a> {
    pub text: &'a str,
    pub(super) syntax: &'static Syntax,
    pub(super) stop: Stop,
    /// The tokens of the statement that were accepted.
    pub before: Vec<Span>,
    /// The token that did not fit. It is empty at the end of the text.
    pub found: Span,
    /// The indices in `before` of the brackets that are open, the outermost first.
    pub open: Vec<usize>,
    tested: Cell<usize>,
}

impl<'a> Fault<'a> {
    pub(super) fn new(syntax: &'static Syntax, text: &'a str, stop: Stop) -> Self {
        let (mut before, mut open, mut found) = (Vec::new(), Vec::new(), text.len()..text.len());
        for token in tokens(syntax, text, 0) {
            if token.end > stop.offset {
                found = token;
                break;
            }
            match &text[token.clone()] {
                "(" | "[" | "{" => open.push(before.len()),
                ")" | "]" | "}" => drop(open.pop()),
                _ => {}
            }
            // The weight of a weak constraint follows its dot.
            let is_weak = before.first().is_some_and(|first: &Span| &text[first.clone()] == ":~");
            if &text[token.clone()] == "." && open.is_empty() && !is_weak {
                before.clear();
            } else {
                before.push(token);
            }
        }
        Self { text, syntax, stop, before, found, open, tested: Cell::new(0) }
    }

    pub fn engine(&self) -> &'static str {
        self.syntax.wording.engine
    }

    pub fn source(&self, span: &Span) -> &'a str {
        &self.text[span.clone()]
    }

    pub fn found(&self) -> &'a str {
        self.source(&self.found)
    }

    /// The last token that was accepted. It is empty if the statement has none.
    pub fn last(&self) -> Span {
        self.before.last().cloned().unwrap_or(self.found.start..self.found.start)
    }

    pub fn previous(&self) -> &'a str {
        self.source(&self.last())
    }

    /// The statement's first token.
    pub fn first(&self) -> Span {
        self.before.first().unwrap_or(&self.found).clone()
    }

    /// The accepted tokens, and the one that did not fit.
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = &Span> {
        self.before.iter().chain([&self.found])
    }

    /// The accepted token before the one with this index, or "".
    pub fn preceding(&self, index: usize) -> &'a str {
        index.checked_sub(1).map_or("", |index| self.source(&self.before[index]))
    }

    /// The innermost bracket that is open, or "".
    pub fn bracket(&self) -> &'a str {
        self.open.last().map_or("", |index| self.source(&self.before[*index]))
    }

    pub fn is_in_body(&self) -> bool {
        self.before.iter().any(|token| matches!(self.source(token), ":-" | ":~"))
    }

    /// Whether the token that did not fit is the first of its line, or there is none.
    pub fn is_at_line_end(&self) -> bool {
        self.found.is_empty() || self.text[self.last().end..self.found.start].contains('\n')
    }

    /// The text from this offset to the end of its line.
    pub fn line_from(&self, offset: usize) -> &'a str {
        self.text[offset..line_end(self.text, offset)].trim_end()
    }

    /// The sign that starts a comment after the last token, if that comment ends with the dot which the rule lacks.
    pub fn operator_in_comment(&self, sign: &str) -> Option<Span> {
        let (end, rest) = (self.last().end, self.line_from(self.last().end));
        let start = end + rest.len() - rest.trim_start().len();
        (rest.trim_start().starts_with(sign) && rest.ends_with('.')).then_some(start..start + sign.len())
    }

    /// A problem at the token that did not fit. What is missing at the end of a line is that line's fault.
    pub fn here(&self, message: impl Into<String>) -> Problem {
        let is_line_at_fault = self.is_at_line_end() && !self.before.is_empty();
        Problem::new(Code::Syntax, if is_line_at_fault { self.last() } else { self.found.clone() }, message)
    }

    /// Whether the parser gets past the fault and past these edits, once they are made.
    pub fn is_mended_by(&self, edits: &[Edit]) -> bool {
        let Some(last) = edits.last() else { return false };
        let (start, passed) =
            (self.first().start.min(edits[0].span.start), self.found.start.max(last.span.end));
        let end = self.text.ceil_char_boundary(passed + 1024);
        self.tested.set(self.tested.get() + passed - start + 256);
        if self.tested.get() > MAX_TESTED {
            return false;
        }
        let mended = apply(&self.text[..end], edits);
        let (mended, passed) = (&mended[start..], mended.len() - start - (end - passed));
        let next = tokens(self.syntax, mended, 0).find(|token| token.end > passed);
        Stop::find(self.syntax, mended).is_none_or(|stop| next.is_some_and(|next| next.start < stop.offset))
    }

    /// The problem with this fix, if that mends it.
    pub fn mended(&self, problem: Problem, title: impl Into<String>, edits: Vec<Edit>) -> Option<Problem> {
        self.is_mended_by(&edits)
            .then(|| Problem { fixes: vec![Fix { title: title.into(), edits }], ..problem })
    }

    /// A problem at the span, if it is mended by writing `new` there.
    pub fn respelt(&self, span: Span, new: &str, message: impl Into<String>) -> Option<Problem> {
        let title = if new.is_empty() {
            format!("Remove the `{}`", self.source(&span).trim())
        } else {
            format!("Change to `{new}`")
        };
        self.mended(Problem::new(Code::Syntax, span.clone(), message), title, vec![Edit::replace(span, new)])
    }

    /// Where one of these habits stands in the statement, and the edits that write `own` for it, if they mend it.
    pub fn habit(&self, habits: &[&str], own: &str) -> Option<(Span, Vec<Edit>)> {
        habits.iter().take_while(|_| self.found.start - self.first().start < MAX_TESTED).find_map(|habit| {
            let spans: Vec<Span> = self.tokens().filter_map(|token| self.occurrence(token, habit)).collect();
            let mut edits: Vec<Edit> = spans.iter().map(|span| self.respelling(span.clone(), own)).collect();
            crate::put_in_order(&mut edits);
            if !self.is_mended_by(&edits) {
                edits = edits.split_off(edits.len().checked_sub(1).filter(|last| *last > 0)?);
                self.is_mended_by(&edits).then_some(())?;
            }
            Some((spans[spans.len() - edits.len()].clone(), edits))
        })
    }

    /// A problem without a fix at one of these habits, if the statement could be read with the `stand_in` there.
    pub fn lacking(&self, habits: &[&str], stand_in: &str, message: &str) -> Option<Problem> {
        self.habit(habits, stand_in).map(|(span, _)| Problem::new(Code::Syntax, span, message))
    }

    /// The habit, if it starts at this token and is no part of a longer word or sign.
    fn occurrence(&self, token: &Span, habit: &str) -> Option<Span> {
        let (span, bytes) = (token.start..token.start + habit.len(), self.text.as_bytes());
        let extends = |at: Option<usize>, end: u8| {
            at.and_then(|at| bytes.get(at))
                .is_some_and(|next| b"=<>".contains(next) || (*next == end && b"&|".contains(next)))
        };
        let is_whole = match *habit.as_bytes() {
            [.., last] if is_in_word(last) => span == *token,
            [first, ..] => !extends(span.start.checked_sub(1), first) && !extends(Some(span.end), first),
            [] => false,
        };
        (is_whole && self.text.get(span.clone())?.eq_ignore_ascii_case(habit)).then_some(span)
    }

    /// Writes `own` with the blanks that it usually has around it.
    fn respelling(&self, span: Span, own: &str) -> Edit {
        let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
        let without_blanks = before.trim_end_matches([' ', '\t']);
        match own {
            "," | ";" if !without_blanks.ends_with('\n') => {
                Edit::replace(without_blanks.len()..span.end, own)
            }
            "!" | "~" => {
                Edit::replace(span.start..self.text.len() - after.trim_start_matches(' ').len(), own)
            }
            "not" if !after.starts_with(' ') => Edit::replace(span, "not "),
            _ => Edit::replace(span, own),
        }
    }
}
