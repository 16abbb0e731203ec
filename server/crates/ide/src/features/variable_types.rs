//! Hover on a variable, in a dialect that has types.

use dialects::Name;

use crate::markdown::{code, with_code};
use crate::model::touches;
use crate::{Hover, Model, Span};

/// The instances and cases of a rule may each give a variable another type. This many are listed.
const MAX_TYPES: usize = 8;

pub(super) fn of_variable(model: &Model, file: usize, offset: usize) -> Option<Hover> {
    let here = offset..offset;
    let (placed, name, span) = model.file(file).pieces_at(&here).iter().find_map(|placed| {
        placed.piece.symbols.iter().find_map(|symbol| {
            let span: Span = dialects::shift(&symbol.span, placed.start);
            let Name::Variable(name, _) = symbol.name else { return None };
            touches(&span, &here).then_some((placed, name, span))
        })
    })?;
    let mut types = model.program.notation.variable_types(file, &placed.span(), &span);
    types.sort_by_key(|(name, _)| name.as_str());
    types.dedup_by_key(|(name, _)| *name);
    let markdown = match &types[..] {
        [] => return None,
        [(only, reason)] => {
            format!("{}\n\nThat is because {}.", code(&format!("{name}: {only}")), with_code(reason))
        }
        several => {
            let lines = several
                .iter()
                .take(MAX_TYPES)
                .map(|(it, reason)| format!("- {}: {}", code(it), with_code(reason)));
            format!(
                "{} has one of {} types:\n\n{}",
                code(&name),
                several.len(),
                lines.collect::<Vec<_>>().join("\n")
            )
        }
    };
    Some(Hover { span, markdown })
}
