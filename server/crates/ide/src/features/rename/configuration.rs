//! Renames predicates in the lists of `rulesift.toml`.

use dialects::{Edit, Name};

use super::Refusal;
use super::checks::is_renamed;
use crate::config::Entry;
use crate::names::{Search, whole_words};
use crate::{FileChange, Model};

pub(super) fn edits(
    model: &Model,
    search: &Search,
    old: &str,
    new: &str,
) -> Result<Option<FileChange>, Refusal> {
    let section = &model.project.section;
    let Some(config) = model.project.config.as_ref().filter(|_| search.query.scope.is_none()) else {
        return Ok(None);
    };
    let refuse = |reason| Err(Refusal::Outside(old.to_owned(), reason));
    // An axiom that came to speak of another predicate would make rewrites wrong.
    let has_either =
        |axiom: &Entry| whole_words(&axiom.text, old).chain(whole_words(&axiom.text, new)).next().is_some();
    if section.axioms.iter().any(has_either) {
        return refuse("an axiom in rulesift.toml has the old or the new name");
    }
    let is_instance = search.query.names.iter().any(|name| matches!(name, Name::Instance(_)));
    let mut edits = Vec::new();
    for entry in
        [&section.outputs, &section.open, &section.filters, &section.not_filters].into_iter().flatten()
    {
        let (renamed, others): (Vec<_>, Vec<_>) =
            model.named(&entry.text).partition(|named| is_renamed(search, *named));
        if renamed.is_empty() {
            continue;
        }
        if !others.is_empty() {
            return refuse("rulesift.toml names it together with another arity");
        }
        let mut starts =
            whole_words(&config.text[entry.span.clone()], old).map(|start| entry.span.start + start);
        let start = if is_instance { starts.next() } else { starts.last() };
        edits.extend(start.map(|start| Edit { span: start..start + old.len(), text: new.to_owned() }));
    }
    edits.sort_by_key(|edit| edit.span.start);
    Ok((!edits.is_empty()).then(|| FileChange {
        path: config.path.clone(),
        before: config.text.clone(),
        edits,
    }))
}
