//! The files from which a directive imports facts, for go to definition.

use std::path::{Path, PathBuf};

use dialects::{Name, Occurrence, Token};

use crate::data::nearby_folders;
use crate::model::touches;
use crate::names::{Cursor, symbol_of};
use crate::{Model, Sites, Span, Workspace};

/// The start of each existing file that the directive at the offset imports. `named` are the names at that offset.
pub(super) fn imported(model: &Model, file: usize, offset: usize, named: &[Occurrence]) -> Vec<Sites> {
    let (index, source, here) = (model.index(), model.file(file), offset..offset);
    let statement: Vec<Token> =
        Cursor::new(&index, source, offset).statement.into_iter().filter(Token::is_code).collect();
    let Some((first, last)) = statement.first().zip(statement.last()) else { return Vec::new() };
    let whole = first.start..last.span().end;
    let is_predicate = |symbol: &Occurrence| matches!(symbol.name, Name::Predicate(_));
    if !touches(&whole, &here)
        || !named.iter().all(is_predicate)
        || model.dialect().imported_file(&statement, "").is_none()
    {
        return Vec::new();
    }
    // One directive may name several predicates, and a component's stands for one in each instance.
    let mut predicates = named.to_vec();
    if predicates.is_empty() {
        let symbols = source.pieces_at(&here).iter().flat_map(|placed| index.symbols(source, placed));
        predicates
            .extend(symbols.filter(|symbol| is_predicate(symbol) && whole.contains(&symbol.span.start)));
    }
    let names =
        predicates.iter().filter_map(|it| model.dialect().imported_file(&statement, &symbol_of(it.name)));
    let mut paths: Vec<_> = names
        .flat_map(|name| places_of(model, Path::new(&name)))
        .map(|path| Workspace::name_of(&path))
        .collect();
    paths.sort();
    paths.dedup();
    // A file of data may be huge, and its start has the same position in any text.
    paths.into_iter().map(|path| Sites { path, text: "".into(), spans: vec![Span::default()] }).collect()
}

/// The file in the configured folder of facts, or else where the engine would start, or else in each folder nearby.
fn places_of(model: &Model, name: &Path) -> Vec<PathBuf> {
    let within = |folder: &Path| Some(folder.join(name)).filter(|path| path.is_absolute() && path.is_file());
    let project = &model.project;
    if let Some((config, folder)) = project.config.as_ref().zip(project.section.facts.last()) {
        return within(&config.path_of(folder)).into_iter().collect();
    }
    let own = model.members().next().and_then(|first| model.path(first).parent());
    let starts = [own, Some(&project.request.working_directory), project.root.as_deref()];
    match starts.into_iter().flatten().find_map(within) {
        Some(path) => vec![path],
        None => nearby_folders(model).iter().filter_map(|folder| within(folder)).collect(),
    }
}
