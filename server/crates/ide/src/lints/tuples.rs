//! The aggregates and optimisation statements of a rule, each as a set of tuples.

use dialects::form::{Aggregate, Body, Element, Function, Head, Kind, Sign, Statement};
use dialects::{RuleText, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Total {
    Count,
    Sum,
    /// `#sum+`.
    PositiveSum,
    Min,
    Max,
    /// `#minimize`, `#maximize` or a weak constraint. Each tuple has its priority after its weight.
    Cost,
}

pub(crate) struct Tuples<'a> {
    pub total: Total,
    pub span: Span,
    pub elements: &'a [Element],
    /// `None` for a cost.
    pub aggregate: Option<&'a Aggregate>,
    /// The body of a weak constraint, which is the condition of its only element.
    weak_body: Option<&'a Body>,
}

impl<'a> Tuples<'a> {
    pub fn all_in(text: &RuleText, statement: &'a Statement, source: &str) -> Vec<Self> {
        let of = |aggregate: &'a Aggregate, span: Span| {
            let total = total_of(aggregate, &source[span.clone()])?;
            Some(Self {
                total,
                span,
                elements: &aggregate.elements,
                aggregate: Some(aggregate),
                weak_body: None,
            })
        };
        let in_head = match (&statement.head, text.noun) {
            (Head::Guessed(guess), _) => of(guess, text.head.clone()),
            (Head::Observed(elements), "optimisation" | "weak constraint") => Some(Self {
                total: Total::Cost,
                span: text.span.clone(),
                elements,
                aggregate: None,
                weak_body: Some(&statement.body).filter(|body| !body.literals.is_empty()),
            }),
            _ => None,
        };
        let in_body = statement.body.literals.iter().filter_map(|literal| match &literal.kind {
            Kind::Aggregate(aggregate) => of(aggregate, literal.range.span()),
            _ => None,
        });
        in_head.into_iter().chain(in_body).collect()
    }

    pub fn condition(&self, element: &'a Element) -> &'a Body {
        self.weak_body.unwrap_or(&element.condition)
    }

    /// The atoms that must hold for the element to give a tuple.
    pub fn atoms(&self, element: &'a Element) -> impl Iterator<Item = &'a dialects::form::Atom> + use<'a> {
        let literals = self.condition(element).literals.iter().chain(&element.literal);
        literals.filter_map(|literal| match &literal.kind {
            Kind::Atom(Sign::Positive, atom) => Some(atom),
            _ => None,
        })
    }

    /// Whether the first term of each tuple is added up.
    pub fn adds(&self) -> bool {
        matches!(self.total, Total::Sum | Total::PositiveSum | Total::Cost)
    }

    /// The variables that have one value for all the tuples. A cost is one set for the whole program, so it has none.
    pub fn globals(&self, statement: &Statement) -> Vec<u32> {
        let in_bounds = |aggregate: &Aggregate| -> Vec<u32> {
            aggregate.bounds.iter().flat_map(|bound| bound.term.variables()).collect()
        };
        let in_head = match &statement.head {
            _ if self.total == Total::Cost => return Vec::new(),
            Head::Guessed(guess) => in_bounds(guess),
            head => head.variables(),
        };
        let in_body = statement.body.literals.iter().flat_map(|literal| match &literal.kind {
            Kind::Aggregate(aggregate) => in_bounds(aggregate),
            Kind::Conditional(_) => Vec::new(),
            _ => literal.variables(),
        });
        in_head.into_iter().chain(in_body).collect()
    }
}

fn total_of(aggregate: &Aggregate, written: &str) -> Option<Total> {
    let before_brace = written.split('{').next().unwrap_or_default().trim_end();
    match aggregate.function {
        Function::Count => Some(Total::Count),
        Function::Sum => Some(Total::Sum),
        Function::Other => [("#sum+", Total::PositiveSum), ("#min", Total::Min), ("#max", Total::Max)]
            .into_iter()
            .find_map(|(name, total)| before_brace.ends_with(name).then_some(total)),
        _ => None,
    }
}

/// `None` for a variable that stands for a term.
pub(crate) fn name_of(text: &RuleText, variable: u32) -> Option<&'static str> {
    Some(text.variables.get(variable as usize)?.as_ref()?.as_str())
}
