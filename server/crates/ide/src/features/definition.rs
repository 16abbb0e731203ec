//! Go to definition: a name's declaration, its rules, and its first fact in each file; an import's data file.

use dialects::{Name, Occurrence, Usage};

use crate::names::{Query, Search};
use crate::{Model, Reader, Sites};

pub fn definition(reader: &mut Reader, file: usize, offset: usize) -> Vec<Sites> {
    go_to(reader, file, offset, &[Usage::Declares, Usage::Defines, Usage::Fact])
}

/// The declaration alone, or the definition of what has none.
pub fn declaration(reader: &mut Reader, file: usize, offset: usize) -> Vec<Sites> {
    let declarations = go_to(reader, file, offset, &[Usage::Declares]);
    if declarations.is_empty() { definition(reader, file, offset) } else { declarations }
}

fn go_to(reader: &mut Reader, file: usize, offset: usize, usages: &[Usage]) -> Vec<Sites> {
    let model = reader.model.clone();
    let (index, source) = (model.index(), model.file(file));
    let found = index.at(source, offset);
    if usages.contains(&Usage::Fact) {
        let files = super::data_files::imported(&model, file, offset, &found);
        if !files.is_empty() {
            return files;
        }
    }
    let Some(query) = Query::new(source, &found, 1) else { return Vec::new() };
    if let Name::File(written) = found[0].name {
        return source
            .includes
            .get(&written)
            .map(|included| start_of(&model, *included))
            .into_iter()
            .collect();
    }
    let mut search = Search::within(&index, source, query);
    if let Name::Variable(..) = found[0].name {
        let binding = binding(&model, file, &search);
        return search.sites(|symbol| Some(symbol) == binding);
    }
    let is_wanted = |symbol: &Occurrence| usages.contains(&symbol.usage);
    if !search.occurrences().any(is_wanted) {
        search.widen(reader, &index);
    }
    for (_, symbols) in search.found.values_mut() {
        let mut has_fact = false;
        symbols.retain(|symbol| symbol.usage != Usage::Fact || !std::mem::replace(&mut has_fact, true));
    }
    search.sites(is_wanted)
}

fn start_of(model: &Model, file: usize) -> Sites {
    Sites {
        path: model.path(file).clone(),
        text: model.text(file).clone(),
        spans: vec![crate::Span::default()],
    }
}

/// Where a variable gets its values: the first atom that reads it, or else its first place after the head.
fn binding<'a>(model: &Model, file: usize, search: &'a Search) -> Option<&'a Occurrence> {
    let first = search.occurrences().next()?;
    let rule = model.rules_in(file, first.span.clone()).find(|rule| rule.span().contains(&first.span.start));
    let Some(rule) = rule else { return Some(first) };
    let body = rule.text.clause.rules().iter().flat_map(|rule| &rule.body);
    let positive: Vec<usize> = body
        .filter_map(|literal| {
            if let filtering::Literal::Atom(atom) = literal { Some(atom.place as usize) } else { None }
        })
        .collect();
    let is_in_atom = |symbol: &&Occurrence| {
        let atoms = rule.placed.piece.symbols.iter().filter(|atom| positive.contains(&atom.span.start));
        atoms.into_iter().any(|atom| atom.extent.contains(&(symbol.span.start - rule.placed.start)))
    };
    let is_in_body = |symbol: &&Occurrence| symbol.span.start >= rule.head().end;
    search.occurrences().find(is_in_atom).or_else(|| search.occurrences().find(is_in_body)).or(Some(first))
}
