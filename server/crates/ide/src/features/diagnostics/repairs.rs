//! Repairs for the errors that every dialect has: respelling a name, and `_` under negation.

use std::cell::LazyCell;

use dialects::{Code, Name, Problem, Span, Usage, shift};
use filtering::{Literal, Term};

use crate::lints::{with_anonymous, with_respelling};
use crate::model::RuleAt;
use crate::{Diagnostic, Model};

/// Each looks through all declared names. A file with more such errors lacks more than a letter.
const MAX_REPAIRED: usize = 50;

pub(super) fn add_repairs(model: &Model, file: usize, diagnostics: &mut [Diagnostic]) {
    let declared = LazyCell::new(|| {
        let pieces = model.members().flat_map(|file| &model.file(file).pieces);
        let symbols = pieces.flat_map(|placed| &placed.piece.symbols);
        symbols.filter(|symbol| symbol.usage == Usage::Declares).map(|symbol| symbol.name).collect::<Vec<_>>()
    });
    let codes = [Code::UnsafeVariable, Code::UndeclaredRelation, Code::UnknownComponent, Code::UnknownPrefix];
    for diagnostic in diagnostics.iter_mut().filter(|found| codes.contains(&found.code)).take(MAX_REPAIRED) {
        let (code, start) = (diagnostic.code, diagnostic.span.start);
        let written = model.text(file)[diagnostic.span.clone()].split(':').next().unwrap_or_default();
        let problem = Problem::new(code, start..start + written.len(), "");
        let name_of_kind = |name: &Name| match (code, name) {
            (Code::UndeclaredRelation, Name::Predicate(predicate)) => Some(predicate.name.as_str()),
            (Code::UnknownComponent, Name::Component(name)) | (Code::UnknownPrefix, Name::Prefix(name)) => {
                Some(name.as_str())
            }
            _ => None,
        };
        let repaired = match code {
            Code::UnsafeVariable => with_variable_repairs(model, file, problem),
            _ => with_respelling(problem, written, declared.iter().filter_map(name_of_kind)),
        };
        diagnostic.fixes.splice(0..0, repaired.fixes);
    }
}

fn with_variable_repairs(model: &Model, file: usize, problem: Problem) -> Problem {
    let (text, start) = (model.text(file), problem.span.start);
    let written = &text[problem.span.clone()];
    let mut spans: Vec<Span> = Vec::new();
    for placed in model.file(file).pieces_at(&(start + 1..start + 1)) {
        let variables =
            placed.piece.symbols.iter().filter(|symbol| matches!(symbol.name, Name::Variable(..)));
        spans.extend(variables.map(|symbol| shift(&symbol.span, placed.start)));
    }
    let is_single = spans.iter().all(|span| text[span.clone()] != *written || *span == problem.span);
    let is_negated = model.rules_in(file, problem.span.clone()).any(|rule| is_negated(&rule, written));
    let problem = with_respelling(problem, written, spans.iter().map(|span| &text[span.clone()]));
    if is_single && is_negated { with_anonymous(problem, written) } else { problem }
}

/// Whether the variable is an argument of an atom under default negation, and not under classical too.
fn is_negated(rule: &RuleAt, name: &str) -> bool {
    let number = rule.text.variables.iter().position(|known| known.is_some_and(|known| known == name));
    let Some(variable) = number.map(|number| Term::Var(number as u32)) else { return false };
    let mut found = false;
    for literal in rule.text.clause.rules().iter().flat_map(|rule| &rule.body) {
        literal.walk(&mut |literal| {
            if let Literal::Not(atom) = literal {
                found |= !atom.predicate.name.starts_with('-') && atom.arguments.contains(&variable);
            }
        });
    }
    found
}
