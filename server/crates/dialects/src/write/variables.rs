//! Where a statement's variables are written, and what removals leave of them.

use filtering::{Formula, Term};

use super::Editor;
use super::layout::BodyText;
use crate::form::Body;
use crate::{Name, Span};

/// A variable that removals leave once.
pub(super) struct Lone {
    pub variable: u32,
    pub span: Span,
    /// The start of its last mention that is removed.
    lost: usize,
}

impl Editor<'_> {
    /// Where the variable's name is written in the statement. Namesakes in other scopes count too.
    pub fn mentions(&self, variable: u32) -> Vec<Span> {
        let Some(name) = self.rule.variables.get(variable as usize).copied().flatten() else {
            return Vec::new();
        };
        let own =
            self.placed.piece.symbols.iter().filter(|symbol| self.rule.span.contains(&symbol.span.start));
        let spans = own
            .filter(|symbol| matches!(symbol.name, Name::Variable(..)))
            .map(|symbol| self.absolute(&symbol.span));
        let mut spans: Vec<Span> = spans.filter(|span| name == self.text[span.clone()]).collect();
        spans.sort_by_key(|span| span.start);
        spans.dedup();
        spans
    }

    /// The variables that are written just once, in a positive atom of this body, and for which `_` means the same.
    pub fn single_variables(&self, body: &Body) -> Vec<u32> {
        let mut variables = self.replaceable(body);
        variables.retain(|variable| self.mentions(*variable).len() == 1);
        variables
    }

    /// The variables that the body's positive atoms match, unless a macro may repeat them.
    fn replaceable(&self, body: &Body) -> Vec<u32> {
        let arguments = body.positive_atoms().flat_map(|atom| atom.meaning.arguments.iter());
        arguments
            .flat_map(Term::matched)
            .filter(|variable| !self.statement().fixed_variables.contains(variable))
            .collect()
    }

    pub(super) fn can_be_anonymous(&self, variable: u32) -> bool {
        self.statement().bodies().any(|body| self.replaceable(body).contains(&variable))
    }

    /// The variables that are left once when the `lost` text goes.
    pub(super) fn lone_variables(&self, lost: &[Span], is_added: &dyn Fn(u32) -> bool) -> Vec<Lone> {
        let is_lost = |span: &Span| lost.iter().any(|lost| lost.contains(&span.start));
        let lone = |variable: u32| {
            let (lost, left): (Vec<Span>, Vec<Span>) = self.mentions(variable).into_iter().partition(is_lost);
            let [span] = <[Span; 1]>::try_from(left).ok()?;
            Some(Lone { variable, span, lost: lost.last()?.start })
        };
        let variables =
            (0..self.rule.variables.len() as u32).filter(|_| lost.iter().any(|lost| !lost.is_empty()));
        variables.filter(|variable| !is_added(*variable)).filter_map(lone).collect()
    }

    /// Those of the body's literals that can go without stranding a comment or leaving a variable once.
    ///
    /// Such a variable becomes `_` where that costs nothing, or where a projection is about to drop it.
    pub fn removable(&self, mut literals: Vec<usize>, added: &Formula, is_projected: bool) -> Vec<usize> {
        let body = &self.statement().body;
        let text = BodyText::new(self.text, self.placed, body);
        let (head, rule) = (self.absolute(&self.rule.head), self.absolute(&self.rule.span));
        literals.retain(|literal| !text.has_remark(*literal, head.end..rule.end));
        let span = |literal: &usize| self.absolute(&body.literals[*literal].range.span());
        let is_added = |variable| added.tests().any(|test| test.any(|term| *term == Term::Var(variable)));
        loop {
            // The engine projects even a lone atom if the head has a tuple, as that of a weak constraint does.
            let has_tuple = self.statement().head.elements().iter().any(|element| !element.tuple.is_empty());
            let is_single = body.literals.len() - literals.len() == 1 && added.is_top() && !has_tuple;
            let is_free = is_projected || is_single || !self.notation.projects_anonymous_variables();
            let lone = self.lone_variables(&literals.iter().map(span).collect::<Vec<_>>(), &is_added);
            let named = lone.iter().filter(|lone| !(is_free && self.can_be_anonymous(lone.variable)));
            let Some(lost) = named.map(|lone| lone.lost).max() else { return literals };
            literals.retain(|literal| !span(literal).contains(&lost));
        }
    }
}
