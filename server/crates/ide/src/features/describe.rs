//! What hover says besides filters: declarations, comments, and a line on each directive and built-in.

use dialects::{Name, Token};

use super::variable_types::of_variable;
use crate::markdown::block;
use crate::model::touches;
use crate::names::documentation;
use crate::{Hover, Model};

/// Puts what the program or the dialect says of the word at the offset before `filter`.
pub(super) fn with_description(
    model: &Model,
    file: usize,
    offset: usize,
    filter: Option<Hover>,
) -> Option<Hover> {
    let about = [of_name, of_variable, of_word].iter().find_map(|describe| describe(model, file, offset));
    match (about, filter) {
        (Some(about), Some(filter)) => {
            Some(Hover { markdown: format!("{}\n\n---\n\n{}", about.markdown, filter.markdown), ..filter })
        }
        (about, filter) => about.or(filter),
    }
}

fn of_name(model: &Model, file: usize, offset: usize) -> Option<Hover> {
    let index = model.index();
    let found = index.at(model.file(file), offset);
    let names: Vec<Name> =
        found.iter().map(|symbol| symbol.name).filter(|name| !matches!(name, Name::Variable(..))).collect();
    names.first()?;
    let documents = documentation(&index, &names);
    let mut paragraphs = Vec::new();
    for paragraph in names.iter().flat_map(|name| documents[name].paragraphs(model.dialect().language_ids[0]))
    {
        if !paragraphs.contains(&paragraph) {
            paragraphs.push(paragraph);
        }
    }
    (!paragraphs.is_empty()).then(|| Hover { span: found[0].span.clone(), markdown: paragraphs.join("\n\n") })
}

fn of_word(model: &Model, file: usize, offset: usize) -> Option<Hover> {
    let (index, source, here) = (model.index(), model.file(file), offset..offset);
    let tokens = source.pieces_at(&here).iter().flat_map(|placed| index.tokens(source, placed.span()));
    let token: Token = tokens.filter(|token| token.is_word() && touches(&token.span(), &here)).last()?;
    let word = index.lexicon.word(&token)?;
    let usage = block(model.dialect().language_ids[0], &word.usage());
    Some(Hover { span: token.span(), markdown: format!("{usage}\n\n{}", word.documentation) })
}
