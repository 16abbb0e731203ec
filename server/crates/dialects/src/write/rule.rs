//! Turns the rewriting of one rule into the smallest edits.

use filtering::{Formula, Rewriting, Term};

use super::edits::{BLANKS, apply, line_end, line_start, put_in_order, with_blanks};
use crate::{Body, Edit, Notation, Placed, Printer, RuleText, Span, Style, shift};

/// A rule is written once per case up to this many times. Beyond that it gets what the cases share.
pub const MAX_COPIES: usize = 16;

/// `text` is that of the file, and the edits count from its start.
pub fn rewrite_rule(
    notation: &dyn Notation,
    style: &Style,
    text: &str,
    placed: &Placed,
    rule: &RuleText,
    rewriting: &Rewriting,
) -> Vec<Edit> {
    let Some(body) = &rule.body else { return Vec::new() };
    let printer = Printer::for_rule(notation, style, rule, &text[placed.span()]);
    let layout = Layout::new(text, placed, body, &rewriting.add);
    let mut versions = printer.alternatives(&rewriting.add);
    // Entailment is approximate, and may miss that the rule says this already, to the letter.
    versions.iter_mut().for_each(|added| added.retain(|literal| !layout.keeps(literal, &rewriting.remove)));
    if versions.iter().any(Vec::is_empty) {
        return layout.edits(&[], &rewriting.remove);
    }

    let span = shift(&rule.span, placed.start);
    let mut versions = versions.iter().map(|added| layout.edits(added, &rewriting.remove));
    let mut edits = versions.next().unwrap_or_default();
    let before = &text[line_start(text, span.start)..span.start];
    let indent = &before[..before.len() - before.trim_start_matches(BLANKS).len()];
    let copies = versions.map(|edits| {
        let relative =
            |edit: Edit| Edit { span: edit.span.start - span.start..edit.span.end - span.start, ..edit };
        let copy = apply(&text[span.clone()], &edits.into_iter().map(relative).collect::<Vec<_>>());
        format!("{}{indent}{copy}", line_end(text, span.end))
    });
    let copies = Some(copies.collect::<String>()).filter(|copies| !copies.is_empty());
    edits.extend(copies.map(|copies| Edit::insert(after_remark(text, span.end), copies)));
    edits
}

/// A line comment after a rule stays on that rule's line.
fn after_remark(text: &str, end: usize) -> usize {
    let line = text[end..].split(['\r', '\n']).next().unwrap_or_default();
    let rest = line.trim_start_matches(BLANKS);
    let is_remark = (rest.starts_with('%') && !rest.starts_with("%*")) || rest.starts_with("//");
    if is_remark || rest.is_empty() { end + line.len() } else { end }
}

/// A body's literals, and the separators between them.
struct Layout<'a> {
    text: &'a str,
    literals: Vec<Span>,
    comments: Vec<Span>,
    open_ends: Vec<usize>,
    needs_parentheses: bool,
    /// Of the variables that may become `_`, and that the new filter does not use.
    occurrences: Vec<(u32, Span)>,
}

impl<'a> Layout<'a> {
    fn new(text: &'a str, placed: &Placed, body: &Body, added: &Formula) -> Self {
        let is_used = |variable: u32| added.tests().any(|test| test.any(|term| *term == Term::Var(variable)));
        let unused = body.occurrences.iter().filter(|(variable, _)| !is_used(*variable));
        let absolute = |spans: &[Span]| spans.iter().map(|span| shift(span, placed.start)).collect();
        Self {
            text,
            literals: absolute(&body.literals),
            comments: absolute(&placed.piece.comments),
            open_ends: body.open_ends.iter().map(|end| end + placed.start).collect(),
            needs_parentheses: body.needs_parentheses,
            occurrences: unused.map(|(variable, span)| (*variable, shift(span, placed.start))).collect(),
        }
    }

    fn keeps(&self, literal: &str, removed: &[usize]) -> bool {
        let is_it =
            |(index, span): (usize, &Span)| self.text[span.clone()] == *literal && !removed.contains(&index);
        !self.needs_parentheses && self.literals.iter().enumerate().any(is_it)
    }

    fn edits(&self, added: &[String], removed: &[usize]) -> Vec<Edit> {
        let (Some(first), Some(last)) = (self.literals.first(), self.literals.last()) else {
            return Vec::new();
        };
        let has_comment =
            |literal: &Span| self.comments.iter().any(|comment| literal.contains(&comment.start));
        let mut removed: Vec<usize> =
            removed.iter().copied().filter(|index| !has_comment(&self.literals[*index])).collect();
        if removed.len() == self.literals.len() {
            removed.remove(0);
        }
        let last_kept = (0..self.literals.len()).rfind(|index| !removed.contains(index)).unwrap_or(0);

        let mut edits = self.wildcards(&removed);
        if !added.is_empty() {
            let mut insertion = String::new();
            if self.needs_parentheses {
                edits.push(Edit::insert(first.start, "("));
                insertion.push(')');
            }
            let end = if self.needs_parentheses { last.end } else { self.literals[last_kept].end };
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
        put_in_order(&mut edits);
        edits
    }

    /// Replaces each variable that the removals leave alone, of which the engine would warn.
    fn wildcards(&self, removed: &[usize]) -> Vec<Edit> {
        let stays = |span: &Span| !removed.iter().any(|index| self.literals[*index].contains(&span.start));
        let wildcard = |occurrences: &[(u32, Span)]| {
            let mut left = occurrences.iter().map(|(_, span)| span).filter(|span| stays(span));
            let only = left.next().filter(|_| left.next().is_none() && occurrences.len() > 1)?;
            Some(Edit::replace(only.clone(), "_"))
        };
        self.occurrences.chunk_by(|(left, _), (right, _)| left == right).filter_map(wildcard).collect()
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
