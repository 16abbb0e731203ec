//! What the laws would do to the rules at a place.

use dialects::Fix;

use super::code_actions::is_withheld;
use crate::laws::LAWS;
use crate::{Model, Span};

/// A selection may cover a whole file, so only this many of its rules are examined.
const MAX_RULES: usize = 4;

/// The edits count from the start of the file.
#[doc(hidden)] // Internal: the server offers them as code actions.
pub fn law_actions(model: &Model, file: usize, span: Span) -> Vec<Fix> {
    let mut fixes = Vec::new();
    for rule in model.rules_in(file, span).take(MAX_RULES).filter(|_| model.is_editable(file)) {
        let editor = model.editor(&rule);
        let proposals = LAWS.iter().filter_map(|law| law(&rule, &editor));
        fixes.extend(
            proposals.map(|proposal| Fix { edits: editor.edits(&proposal.edits), title: proposal.title }),
        );
    }
    if !fixes.is_empty() && is_withheld(model) { Vec::new() } else { fixes }
}
