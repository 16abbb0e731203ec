//! A name that is written only once, where nothing tells which values can occur, and that is near another.

use dialects::{Edit, Name, Span};
use filtering::Symbol;

use super::site::{Reviewer, Site};
use crate::features::diagnostics::undefined::is_another_word;
use crate::lints::checks::MISSPELT_CONSTANT;
use crate::lints::{Lint, is_slip_among};

/// Among all the names of a program, shorter ones are often a letter apart.
const MIN_LETTERS: usize = 5;

/// A program with more names, or with more text in its files, is not searched.
const MAX_NAMES: usize = 200;
const MAX_BYTES: usize = 1 << 20;

pub(super) fn check(reviewer: &Reviewer, site: &Site, name: Symbol, span: &Span) -> Option<Lint> {
    let written = &reviewer.uses.written_constants;
    if written.get(&name) != Some(&1) || written.len() > MAX_NAMES || site.source[span.clone()] != *name {
        return None;
    }
    let is_meant = |(other, count): &(&Symbol, &i32)| {
        **count > 1 && is_slip_among(&name, other, MIN_LETTERS) && !is_another_word(&name, other)
    };
    let lint = match written.iter().filter(is_meant).map(|(other, _)| other).min() {
        Some(meant) => {
            let message = format!("`{name}` is written only here; did you mean `{meant}`?");
            respelling(Lint::of(&MISSPELT_CONSTANT, span.clone(), message), meant)
        }
        None => {
            let meant = variable(site, name, span)?;
            let message = format!(
                "`{name}` is a constant, and is written only here; did you mean the variable `{meant}`?"
            );
            respelling(Lint::of(&MISSPELT_CONSTANT, span.clone(), message).into_information(), &meant)
        }
    };
    (!reviewer.constants.is_set(name) && !is_in_data(reviewer, &name)).then_some(lint)
}

fn respelling(lint: Lint, meant: &str) -> Lint {
    let edit = Edit::replace(lint.problem.span.clone(), meant);
    lint.with_fix(format!("Change to `{meant}`"), [edit])
}

/// The variable of the statement that differs from a name in an atom only by its case or sigil.
///
/// In the same atom, as in `value(x,X)`, the name is a label for it.
fn variable(site: &Site, name: Symbol, span: &Span) -> Option<Symbol> {
    let symbols = || site.piece.symbols.iter();
    let atom =
        symbols().find(|it| matches!(it.name, Name::Predicate(_)) && it.extent.contains(&span.start))?;
    let mut alike = symbols().filter_map(|symbol| match symbol.name {
        Name::Variable(variable, _) if variable.trim_start_matches('?').eq_ignore_ascii_case(&name) => {
            Some((variable, atom.extent.contains(&symbol.span.start)))
        }
        _ => None,
    });
    let (variable, _) = alike.clone().next().filter(|_| atom.usage == dialects::Usage::Reads)?;
    alike.all(|(_, is_beside)| !is_beside).then_some(variable)
}

/// Runs of plain facts have no index of their names, so their text is searched.
fn is_in_data(reviewer: &Reviewer, name: &str) -> bool {
    let files = &reviewer.model.program.files;
    let has_word = |text: &str| {
        let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        text.match_indices(name).any(|(at, _)| {
            !text[..at].ends_with(is_in_word) && !text[at + name.len()..].starts_with(is_in_word)
        })
    };
    files.iter().map(|file| file.text.len()).sum::<usize>() > MAX_BYTES
        || files
            .iter()
            .any(|file| file.pieces.iter().any(|it| it.piece.is_data && has_word(&file.text[it.span()])))
}
