//! A variable that occurs once, in a positive atom, becomes anonymous: `t(A,S,E), u(E)` is `t(A,_,E), u(E)`.
//!
//! It holds because such a variable is existential, and an anonymous one means just that. It pays in a join,
//! where an engine such as clingo drops the anonymous arguments of an atom before it matches the others.
//!
//! The rule must be one whose arguments can be dropped, which rules out all that counts its matches.

use dialects::{Editor, RuleEdit};
use filtering::Droppable;

use super::Proposal;
use crate::model::RuleAt;

pub(super) fn law<'a>(rule: &RuleAt, editor: &'a Editor) -> Option<Proposal<'a>> {
    if rule.text.clause.gate().droppable() == Droppable::None {
        return None;
    }
    let joins = editor.statement().bodies().filter(|body| body.literals.len() > 1);
    let variables: Vec<u32> = joins.flat_map(|body| editor.single_variables(body)).collect();
    let names = variables.iter().filter_map(|variable| rule.text.variables[*variable as usize]);
    let names: Vec<String> = names.map(|name| format!("`{name}`")).collect();
    let title = format!("Make {} anonymous", names.join(", "));
    (!variables.is_empty())
        .then(|| Proposal { title, edits: variables.into_iter().map(RuleEdit::Anonymize).collect() })
}
