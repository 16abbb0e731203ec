//! A variable of the rule in an aggregate's tuple, where it has one value and so tells no tuples apart.

use dialects::form::{Element, Statement};
use dialects::{Edit, Name, Piece, RuleText};

use super::checks::GLOBAL_IN_TUPLE;
use super::lint::Lint;
use super::tuples::{Total, Tuples, name_of};

pub(super) fn check(piece: &Piece, text: &RuleText, statement: &Statement, tuples: &Tuples) -> Vec<Lint> {
    let globals = tuples.globals(statement);
    let check_element = |element: &Element| {
        let mut variables =
            element.tuple.iter().flat_map(|term| term.term.variables().into_iter().map(move |it| (term, it)));
        let (term, global) = variables.clone().find(|(_, variable)| globals.contains(variable))?;
        let name = name_of(text, global)?;
        let is_constant = variables.all(|(_, variable)| globals.contains(&variable));
        let is_matched = tuples.condition(element).variables().contains(&global)
            || element.literal.iter().any(|literal| literal.variables().contains(&global));
        // With several elements, `X : p(X); Y : p(Y)` is a way to count which of some values have a property.
        if !is_constant || !is_matched || tuples.elements.len() > 1 {
            let message = format!(
                "`{name}` is global: it also stands outside the braces, so it has one value in all these tuples"
            );
            return Some(Lint::of(&GLOBAL_IN_TUPLE, term.range.span(), message).into_information());
        }
        let effect =
            if tuples.total == Total::Count { "the count is 0 or 1" } else { "there is at most one tuple" };
        let message =
            format!("`{name}` also stands outside the braces, so it has one value here and {effect}");
        let fresh = fresh_name(text, name, &[]);
        let inside = piece.symbols.iter().filter(|symbol| {
            matches!(symbol.name, Name::Variable(written, _) if written == name)
                && element.range.span().contains(&symbol.span.start)
        });
        let mut edits: Vec<Edit> = inside.map(|symbol| Edit::replace(symbol.span.clone(), &*fresh)).collect();
        edits.dedup();
        let lint = Lint::of(&GLOBAL_IN_TUPLE, term.range.span(), message);
        Some(lint.with_fix(format!("Rename `{name}` to `{fresh}` inside the braces"), edits))
    };
    tuples.elements.iter().filter_map(check_element).collect()
}

/// The stem with the first number that gives a name which the rule does not have, and which is not `taken`.
pub(crate) fn fresh_name(text: &RuleText, stem: &str, taken: &[String]) -> String {
    let is_free = |name: &String| {
        !taken.contains(name) && text.variables.iter().flatten().all(|known| known != name.as_str())
    };
    (1..).map(|number| format!("{stem}{number}")).find(is_free).unwrap_or_default()
}
