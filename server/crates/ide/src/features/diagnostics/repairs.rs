//! Repairs for the errors that every dialect has: missing dots, misspelt names and unsafe variables.

use std::cell::LazyCell;

use dialects::{Code, Edit, Fix, Name, Problem, Usage};

use super::unsafe_variables;
use crate::lints::with_respelling;
use crate::{Diagnostic, Model};

/// Each looks through all declared names, or the rules around it. With a focus, the nearest are repaired.
const MAX_REPAIRED: usize = 50;

pub(super) fn add_repairs(model: &Model, file: usize, focus: Option<usize>, diagnostics: &mut [Diagnostic]) {
    add_all_dots(focus, diagnostics);
    let declared = LazyCell::new(|| {
        let pieces = model.members().flat_map(|file| &model.file(file).pieces);
        let symbols = pieces.flat_map(|placed| &placed.piece.symbols);
        symbols.filter(|symbol| symbol.usage == Usage::Declares).map(|symbol| symbol.name).collect::<Vec<_>>()
    });
    let codes = [Code::UnsafeVariable, Code::UndeclaredRelation, Code::UnknownComponent, Code::UnknownPrefix];
    for diagnostic in nearest(focus, diagnostics, |found| codes.contains(&found.code)) {
        let (code, start) = (diagnostic.code, diagnostic.span.start);
        if code == Code::UnsafeVariable {
            diagnostic.fixes.extend(unsafe_variables::fixes(model, file, &diagnostic.span));
            continue;
        }
        let written = model.text(file)[diagnostic.span.clone()].split(':').next().unwrap_or_default();
        let problem = Problem::new(code, start..start + written.len(), "");
        let name_of_kind = |name: &Name| match (code, name) {
            (Code::UndeclaredRelation, Name::Predicate(predicate)) => Some(predicate.name.as_str()),
            (Code::UnknownComponent, Name::Component(name)) | (Code::UnknownPrefix, Name::Prefix(name)) => {
                Some(name.as_str())
            }
            _ => None,
        };
        let repaired = with_respelling(problem, written, declared.iter().filter_map(name_of_kind));
        diagnostic.fixes.splice(0..0, repaired.fixes);
    }
}

/// Where dots are missing in several places, each error gets a second fix that adds them all.
fn add_all_dots(focus: Option<usize>, diagnostics: &mut [Diagnostic]) {
    let lacks_dots = |diagnostic: &Diagnostic| diagnostic.fixes.first().is_some_and(Fix::adds_dots);
    let lacking: Vec<&Diagnostic> = diagnostics.iter().filter(|it| lacks_dots(it)).collect();
    if lacking.len() > 1 {
        let mut edits: Vec<Edit> = lacking.iter().flat_map(|it| it.fixes[0].edits.clone()).collect();
        edits.sort_by_key(|edit| edit.span.start);
        edits.dedup();
        let all = Fix::adding_dots(edits);
        for diagnostic in nearest(focus, diagnostics, lacks_dots) {
            let own = &mut diagnostic.fixes[0];
            if own.edits.len() > 1 {
                own.title = format!("Add these {} missing dots", own.edits.len());
            }
            diagnostic.fixes.push(all.clone());
        }
    }
}

fn nearest(
    focus: Option<usize>,
    diagnostics: &mut [Diagnostic],
    is_wanted: impl Fn(&Diagnostic) -> bool,
) -> Vec<&mut Diagnostic> {
    let mut wanted: Vec<&mut Diagnostic> = diagnostics.iter_mut().filter(|it| is_wanted(it)).collect();
    wanted.sort_by_key(|it| it.span.start.abs_diff(focus.unwrap_or(0)));
    wanted.truncate(MAX_REPAIRED);
    wanted
}
