//! Turns structural edits of one statement into the smallest edits of its text.

use std::borrow::Cow;
use std::cell::RefCell;

use filtering::{Predicate, Term};

use super::edits::{BLANKS, apply, indent_at, line_end, line_start, put_in_order};
use super::layout::BodyText;
use super::{NewElement, NewLiteral, NewRule, RuleEdit, SpelledFilter};
use crate::form::{Body, Call, Statement};
use crate::{Edit, Notation, Placed, Printer, RuleText, Span, Style, delete_statement, shift};

/// A rule is written once per case up to this many times. Beyond that it gets what the cases share.
pub const MAX_COPIES: usize = 16;

/// One statement in its file. The edits that it gives count from the start of the file.
#[non_exhaustive]
pub struct Editor<'a> {
    pub(super) notation: &'a dyn Notation,
    pub(super) style: Style,
    pub(super) text: &'a str,
    pub(super) placed: &'a Placed,
    pub(super) rule: &'a RuleText,
    statement: Cow<'a, Statement>,
    /// The names of the variables that were made for new literals. They are numbered after the rule's own.
    fresh: RefCell<Vec<String>>,
}

/// What one body gains, as text, and the indices of the literals that it loses.
struct BodyChange<'a> {
    body: &'a Body,
    added: Vec<String>,
    removed: Vec<usize>,
}

impl<'a> Editor<'a> {
    pub fn new(
        notation: &'a dyn Notation,
        style: Style,
        text: &'a str,
        placed: &'a Placed,
        rule: &'a RuleText,
    ) -> Self {
        Self { notation, style, text, placed, rule, statement: rule.statement(), fresh: RefCell::default() }
    }

    /// The form whose parts the edits name. For a text with several instances, it is that of the first.
    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// A variable that the statement does not have. It gets this name, with a number if need be.
    pub fn fresh(&self, name: &str) -> Term {
        let mut fresh = self.fresh.borrow_mut();
        let is_free = |name: &String| {
            !fresh.contains(name)
                && !self.notation.is_macro(name)
                && !self.rule.variables.iter().flatten().any(|own| own == name)
        };
        let stem = name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '\'');
        let mut names = [name.to_owned()].into_iter().chain((1..).map(|number| format!("{stem}{number}")));
        let name = names.find(is_free).unwrap_or_default();
        fresh.push(name);
        Term::Var((self.rule.variables.len() + fresh.len() - 1) as u32)
    }

    /// Literals over the statement's variables, for people to read.
    pub fn show(&self, literals: &[NewLiteral]) -> String {
        self.printer().new_literals(literals)
    }

    /// The text edits, in order and without overlap.
    pub fn edits(&self, edits: &[RuleEdit]) -> Vec<Edit> {
        let mut result: Vec<Edit> = self.lines_before(edits).into_iter().collect();
        if edits.iter().any(|edit| matches!(edit, RuleEdit::Delete)) {
            result.push(delete_statement(self.text, self.placed, &self.rule.span));
        } else {
            let mut versions = self.versions(edits).into_iter().map(|added| self.in_statement(edits, added));
            result.extend(versions.next().into_iter().flatten());
            result.extend(self.copies(versions));
        }
        result.extend(self.lines_after(edits));
        put_in_order(&mut result);
        result
    }

    pub(super) fn printer(&self) -> Printer<'_> {
        Printer::for_rule(self.notation, &self.style, self.rule, &self.text[self.placed.span()])
            .with_variables(&self.fresh.borrow())
    }

    pub(super) fn absolute(&self, span: &Span) -> Span {
        shift(span, self.placed.start)
    }

    /// The literals that the filter adds, for each copy of the rule.
    fn versions(&self, edits: &[RuleEdit]) -> Vec<Vec<String>> {
        let Some(SpelledFilter { filter, doubly_negated }) = filter_of(edits) else {
            return vec![Vec::new()];
        };
        let mut versions = self.printer().doubly_negating(doubly_negated).alternatives(filter);
        // Entailment is approximate, and may miss that the rule says this already, to the letter.
        let (body, removed) =
            (self.body_text(&self.statement.body), removed_from(&self.statement.body, edits));
        versions.iter_mut().for_each(|added| added.retain(|literal| !body.keeps(literal, &removed)));
        if versions.iter().any(Vec::is_empty) { vec![Vec::new()] } else { versions }
    }

    /// The edits inside the statement, when its body gains these literals for the filter.
    fn in_statement(&self, edits: &[RuleEdit], filter: Vec<String>) -> Vec<Edit> {
        // The `moves` leave no variable alone.
        let (printer, mut result, mut moves) = (self.printer(), Vec::new(), Vec::new());
        let change = |body, added| BodyChange { body, added, removed: removed_from(body, edits) };
        let mut bodies = vec![change(&self.statement.body, filter)];
        for edit in edits {
            match edit {
                RuleEdit::Add(body, _) | RuleEdit::Remove(body, _) => {
                    let known = bodies.iter().position(|known| known.body.range == body.range);
                    let index = known.unwrap_or(bodies.len());
                    bodies.extend(known.is_none().then(|| change(body, Vec::new())));
                    if let RuleEdit::Add(_, literal) = edit {
                        bodies[index].added.extend(printer.new_literal(literal));
                    }
                }
                RuleEdit::Replace(body, index, literal) => {
                    let span = self.absolute(&body.literals[*index].range.span());
                    result.push(Edit::replace(span, printer.new_literal(literal).join(", ")));
                }
                RuleEdit::Reorder(body, order) => {
                    let span = |index: &usize| self.absolute(&body.literals[*index].range.span());
                    let mut places = order.clone();
                    places.sort_unstable();
                    let moved = places.iter().zip(order).filter(|(place, index)| place != index);
                    moves.extend(
                        moved.map(|(place, index)| Edit::replace(span(place), &self.text[span(index)])),
                    );
                }
                RuleEdit::ReplaceElement(element, elements) => {
                    let texts: Vec<String> = elements.iter().map(|new| weighted(&printer, new)).collect();
                    moves.push(Edit::replace(self.absolute(&element.range.span()), texts.join("; ")));
                }
                RuleEdit::Anonymize(variable) => {
                    result.extend(self.mentions(*variable).into_iter().map(|span| Edit::replace(span, "_")));
                }
                RuleEdit::DropArguments(call, dropped, predicate) => {
                    result.extend(drop_arguments(
                        self.notation,
                        self.text,
                        self.placed,
                        call,
                        dropped,
                        *predicate,
                    ));
                }
                RuleEdit::AddFilter(_)
                | RuleEdit::AddRule(_)
                | RuleEdit::AppendRule(_)
                | RuleEdit::Declare(_)
                | RuleEdit::Delete => {}
            }
        }
        for BodyChange { body, added, removed } in &bodies {
            result.extend(self.body_text(body).edits(added, removed));
        }
        let lost: Vec<Span> = result.iter().map(|edit| edit.span.clone()).collect();
        let lone = self.lone_variables(&lost, &|variable| is_added(edits, variable));
        let lone = lone.into_iter().filter(|lone| self.can_be_anonymous(lone.variable));
        result.extend(lone.map(|lone| Edit::replace(lone.span, "_")).chain(moves));
        put_in_order(&mut result);
        result
    }

    fn body_text(&self, body: &Body) -> BodyText<'a> {
        BodyText::new(self.text, self.placed, body)
    }

    /// Writes the statement again after itself, once for each further version of its edits.
    fn copies(&self, versions: impl Iterator<Item = Vec<Edit>>) -> Option<Edit> {
        let span = self.absolute(&self.rule.span);
        let copy = |edits: Vec<Edit>| {
            let relative =
                |edit: Edit| Edit { span: edit.span.start - span.start..edit.span.end - span.start, ..edit };
            let copy = apply(&self.text[span.clone()], &edits.into_iter().map(relative).collect::<Vec<_>>());
            format!("{}{}{copy}", line_end(self.text, span.end), indent_at(self.text, span.start))
        };
        let copies: String = versions.map(copy).collect();
        (!copies.is_empty()).then(|| Edit::insert(after_remark(self.text, span.end), copies))
    }

    /// The new statements. They stand above the comments that speak of this one.
    fn lines_before(&self, edits: &[RuleEdit]) -> Option<Edit> {
        let lines = |edit: &RuleEdit| match edit {
            RuleEdit::Declare(helper) => helper.lines().to_vec(),
            RuleEdit::AddRule(rule) => vec![self.new_rule(rule)],
            _ => Vec::new(),
        };
        let lines: Vec<String> = edits.iter().flat_map(lines).collect();
        let start = self.start_with_comments();
        let gap = format!("{}{}", line_end(self.text, start), indent_at(self.text, start));
        (!lines.is_empty()).then(|| Edit::insert(start, lines.join(&gap) + &gap))
    }

    fn lines_after(&self, edits: &[RuleEdit]) -> Option<Edit> {
        let span = self.absolute(&self.rule.span);
        let line = |edit: &RuleEdit| {
            let RuleEdit::AppendRule(rule) = edit else { return None };
            Some(format!(
                "{}{}{}",
                line_end(self.text, span.end),
                indent_at(self.text, span.start),
                self.new_rule(rule)
            ))
        };
        let lines: String = edits.iter().filter_map(line).collect();
        (!lines.is_empty()).then(|| Edit::insert(after_remark(self.text, span.end), lines))
    }

    /// The start of the comments on the lines directly above the statement, or else its own.
    fn start_with_comments(&self) -> usize {
        let mut start = self.absolute(&self.rule.span).start;
        for comment in self.placed.piece.comments.iter().rev().map(|comment| self.absolute(comment)) {
            let Some(between) = self.text.get(comment.end..start) else { continue };
            let starts_line = self.text[line_start(self.text, comment.start)..comment.start]
                .trim_matches(BLANKS)
                .is_empty();
            if !starts_line || !between.trim().is_empty() || between.matches('\n').count() > 1 {
                break;
            }
            start = comment.start;
        }
        start
    }

    fn new_rule(&self, NewRule { head, body }: &NewRule) -> String {
        let printer = self.printer();
        let head = head.as_ref().map(|head| printer.atom(head) + " ").unwrap_or_default();
        let body: Vec<String> = body.iter().flat_map(|literal| printer.new_literal(literal)).collect();
        // A dot that is set apart in this statement is set apart in the new one.
        let own = self.text[self.absolute(&self.rule.span)].trim_end_matches('.');
        let end = if own.ends_with(' ') { " ." } else { "." };
        if body.is_empty() {
            format!("{}{end}", head.trim_end())
        } else {
            format!("{head}:- {}{end}", body.join(", "))
        }
    }
}

/// Removes arguments with their commas, and lengthens the name if the predicate's is longer.
pub(super) fn drop_arguments(
    notation: &dyn Notation,
    text: &str,
    placed: &Placed,
    call: &Call,
    dropped: &[usize],
    predicate: Predicate,
) -> Vec<Edit> {
    let at = |range: crate::form::Range| shift(&range.span(), placed.start);
    let (name, arguments) = (at(call.name), call.arguments.iter().copied().map(at).collect::<Vec<Span>>());
    let written = &text[name.clone()];
    let suffix = predicate.name.rfind(written).map_or("", |start| &predicate.name[start + written.len()..]);
    let renaming = (!suffix.is_empty()).then(|| Edit::insert(name.end, suffix));
    let Some(last_kept) = (0..arguments.len()).rfind(|index| !dropped.contains(index)) else {
        let empty = if notation.atom(predicate, &[], "").ends_with("()") { "()" } else { "" };
        return renaming.into_iter().chain([Edit::replace(at(call.list), empty)]).collect();
    };
    let removal = |index: &usize| match *index < last_kept {
        true => arguments[*index].start..arguments[index + 1].start,
        false => arguments[index - 1].end..arguments[*index].end,
    };
    renaming.into_iter().chain(dropped.iter().map(removal).map(Edit::delete)).collect()
}

/// An element of an optimisation. Its priority is left out if that is 0.
fn weighted(printer: &Printer, NewElement { tuple, condition }: &NewElement) -> String {
    let mut terms = printer.terms(tuple);
    let priority = terms.remove(1);
    if tuple[1] != Term::Integer(0) {
        terms[0] += &format!("@{priority}");
    }
    printer.element(terms, condition)
}

fn filter_of<'a>(edits: &[RuleEdit<'a>]) -> Option<&'a SpelledFilter> {
    edits.iter().find_map(|edit| if let RuleEdit::AddFilter(filter) = edit { Some(*filter) } else { None })
}

fn removed_from(body: &Body, edits: &[RuleEdit]) -> Vec<usize> {
    let index = |edit: &RuleEdit| match edit {
        RuleEdit::Remove(from, index) if from.range == body.range => Some(*index),
        _ => None,
    };
    let mut removed: Vec<usize> = edits.iter().filter_map(index).collect();
    removed.sort_unstable();
    removed
}

/// Whether the edits write the variable into the statement.
fn is_added(edits: &[RuleEdit], variable: u32) -> bool {
    let has = |terms: &[Term]| terms.iter().any(|term| term.any(&mut |term| *term == Term::Var(variable)));
    edits.iter().any(|edit| match edit {
        RuleEdit::AddFilter(spelled) => spelled.filter.tests().any(|test| has(test.terms())),
        RuleEdit::Add(_, literal) | RuleEdit::Replace(_, _, literal) => {
            literal.variables().contains(&variable)
        }
        _ => false,
    })
}

/// A line comment after a rule stays on that rule's line.
fn after_remark(text: &str, end: usize) -> usize {
    let line = text[end..].split(['\r', '\n']).next().unwrap_or_default();
    let rest = line.trim_start_matches(BLANKS);
    let is_remark = (rest.starts_with('%') && !rest.starts_with("%*")) || rest.starts_with("//");
    if is_remark || rest.is_empty() { end + line.len() } else { end }
}
