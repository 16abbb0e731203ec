//! The interface of version 0.1 for writing a rewriting, as adapters to the rule form.

use std::borrow::Cow;

use filtering::{Formula, Literal, Predicate, Relation, Rewriting, Test};

use crate::form::{self, Head, Kind, Layout, Opener, Sign, Statement};
use crate::write::{Editor, RuleEdit, SpelledFilter};
use crate::{Body, Edit, Notation, Placed, RuleText, Style};

/// Turns the rewriting of one rule into the smallest edits, once [`Notation::respell`] has spelled it.
///
/// `text` is that of the file, and the edits count from its start.
pub fn rewrite_rule(
    notation: &dyn Notation,
    style: &Style,
    text: &str,
    placed: &Placed,
    rule: &RuleText,
    rewriting: &Rewriting,
) -> Vec<Edit> {
    let editor = Editor::new(notation, style.clone(), text, placed, rule);
    let (body, filter) = (&editor.statement().body, rewriting.add.clone().into());
    let removals = rewriting.remove.iter().map(|literal| RuleEdit::Remove(body, *literal));
    editor.edits(&removals.chain([RuleEdit::AddFilter(&filter)]).collect::<Vec<_>>())
}

/// A formula has no `not not`, so [`Notation::respell`] says it as the negation of a predicate named `not p`.
pub(crate) fn respelled(SpelledFilter { filter, doubly_negated }: &SpelledFilter) -> Formula {
    let respell = |test: &Test| match test {
        Test::Holds(Relation::Input(input), true, arguments) if doubly_negated.contains(input) => {
            let negated = Predicate { name: format!("not {}", input.name).as_str().into(), ..*input };
            Test::Holds(Relation::Input(negated), false, arguments.clone())
        }
        _ => test.clone(),
    };
    Formula::new(filter.cases().iter().map(|case| case.iter().map(respell).collect()).collect())
}

impl Body {
    pub(crate) fn of(body: &form::Body) -> Option<Self> {
        let conditional = body.literals.iter().filter(|literal| matches!(literal.kind, Kind::Conditional(_)));
        Some(Self {
            literals: match body.layout {
                Layout::Fixed => return None,
                Layout::Merged | Layout::BareCases => vec![body.range.span()],
                Layout::Separate | Layout::Opens(_) => {
                    body.literals.iter().map(|literal| literal.range.span()).collect()
                }
            },
            open_ends: conditional.map(|literal| literal.range.span().end).collect(),
            needs_parentheses: body.layout == Layout::BareCases,
            occurrences: Vec::new(),
        })
    }
}

impl RuleText {
    /// The form of its first instance. A rule from a loader outside this crate has only its [`Body`] to tell.
    pub(crate) fn statement(&self) -> Cow<'_, Statement> {
        self.statements().first().map_or_else(|| Cow::Owned(self.outline()), Cow::Borrowed)
    }

    fn outline(&self) -> Statement {
        let (spans, meanings) =
            (self.body.iter().flat_map(|body| &body.literals), self.clause.rules().first());
        let literal = |(index, span): (usize, &crate::Span)| {
            let is_open = self.body.iter().any(|body| body.open_ends.contains(&span.end));
            let kind = match meanings.and_then(|rule| rule.body.get(index)) {
                _ if is_open => {
                    let condition = form::Body::new(Vec::new(), (span.end, Opener::None));
                    Kind::Conditional(Box::new(form::Element {
                        range: span.clone().into(),
                        tuple: Box::default(),
                        literal: None,
                        condition,
                    }))
                }
                Some(Literal::Atom(atom)) => {
                    Kind::Atom(Sign::Positive, form::Atom { meaning: atom.clone(), text: None })
                }
                _ => Kind::Unknown,
            };
            form::Literal::new(span.clone(), kind)
        };
        let mut body = form::Body::new(spans.enumerate().map(literal).collect(), (0, Opener::None));
        body.layout = match &self.body {
            _ if body.literals.is_empty() => Layout::Fixed,
            Some(Body { needs_parentheses: true, .. }) => Layout::BareCases,
            _ => Layout::Separate,
        };
        let is_listed = |variable: &u32| {
            self.body.iter().flat_map(|body| &body.occurrences).any(|(listed, _)| listed == variable)
        };
        let fixed_variables =
            (0..self.variables.len() as u32).filter(|variable| !is_listed(variable)).collect();
        Statement { fixed_variables, ..Statement::new(Head::Observed(Box::default()), body) }
    }
}
