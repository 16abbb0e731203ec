//! Rename. It reads the result again, and requires the new name to stand exactly where the old one did.

mod checks;
mod configuration;
mod macros;
mod refusal;

use std::path::Path;

use dialects::{Edit, FileRole, Name, Occurrence, Program, Severity};

pub use refusal::{Line, Refusal};

use crate::names::{Index, Query, Search};
use crate::text::shorten;
use crate::{Change, FileChange, Kind, Model, Reader, Sites, Span};

/// What may stand before a name to tell its kind. It stays.
const SIGILS: [char; 3] = ['?', '!', '$'];

pub struct Renaming {
    pub change: Change,
    /// What the user must now change elsewhere.
    pub notice: Option<String>,
}

/// The text to be replaced, unless no new name would do.
pub fn prepare_rename(reader: &mut Reader, file: usize, offset: usize) -> Result<Span, Refusal> {
    let model = reader.model.clone();
    let (target, _) = renamable(reader, &model, file, offset, 1)?;
    Ok(without_sigil(&model, model.text(file), &target.span))
}

pub fn rename(reader: &mut Reader, file: usize, offset: usize, new_name: &str) -> Result<Renaming, Refusal> {
    let model = reader.model.clone();
    let (target, search) = renamable(reader, &model, file, offset, usize::MAX)?;
    let span = without_sigil(&model, model.text(file), &target.span);
    let (sigil, old_name) = (&model.text(file)[target.span.start..span.start], &model.text(file)[span]);
    let new_name = new_name.trim().strip_prefix(sigil).unwrap_or(new_name.trim());
    if new_name == old_name {
        return Ok(Renaming { change: Change::default(), notice: None });
    }
    (model.dialect().lexicon.check_name)(target.name, new_name)
        .map_err(|rule| Refusal::Invalid(new_name.to_owned(), rule))?;

    macros::check(&model.index(), &search, new_name)?;

    let replace = |sites: Sites| {
        let edit = |span| Edit { span: without_sigil(&model, &sites.text, span), text: new_name.to_owned() };
        FileChange {
            edits: sites.spans.iter().map(edit).collect(),
            before: sites.text.clone(),
            path: sites.path,
        }
    };
    let mut files: Vec<FileChange> = search.sites(|_| true).into_iter().map(replace).collect();
    reader.replaced = files.iter().map(|file| (file.path.clone(), file.after().into())).collect();
    let verdict = verify(reader, &files, model.path(file), &target, new_name);
    reader.replaced.clear();
    verdict?;

    files.extend(configuration::edits(&model, &search, old_name, new_name)?);
    let notice = notice(&model, &target, &search, &files, (old_name, new_name));
    Ok(Renaming { change: Change { files }, notice })
}

/// The name under the cursor, and all that would change with it.
fn renamable(
    reader: &mut Reader,
    model: &Model,
    file: usize,
    offset: usize,
    runs: usize,
) -> Result<(Occurrence, Search), Refusal> {
    let index = model.index();
    let (target, search) = trace(reader, &index, model.path(file), offset, runs).ok_or(Refusal::NoName)?;
    checks::all(model, &target, &search)?;
    Ok((target, search))
}

fn trace(
    reader: &mut Reader,
    index: &Index,
    path: &Path,
    offset: usize,
    runs: usize,
) -> Option<(Occurrence, Search)> {
    let file = index.program.files.iter().find(|file| *file.path == *path)?;
    let found = index.at(file, offset);
    let query = Query { follows_ties: true, ..Query::new(file, &found, runs)? };
    let mut search = Search::within(index, file, query);
    search.widen(reader, index);
    Some((found.into_iter().next()?, search))
}

fn without_sigil(model: &Model, text: &str, span: &Span) -> Span {
    // Where variables have no sigil, `?` is a letter like any other.
    let has_sigil = !model.dialect().lexicon.has_plain_variables && text[span.clone()].starts_with(SIGILS);
    span.start + usize::from(has_sigil)..span.end
}

/// `reader` gives the texts after the change.
fn verify(
    reader: &mut Reader,
    files: &[FileChange],
    origin: &Path,
    target: &Occurrence,
    new_name: &str,
) -> Result<(), Refusal> {
    let (model, program) = (reader.model.clone(), reader.own_program());
    let index = Index::new(&program, model.dialect().lexicon);
    let edits_of =
        |path: &Path| files.iter().find(|file| *file.path == *path).map_or(&[][..], |file| &file.edits);
    let changed = || Refusal::ChangesMeaning(new_name.to_owned());
    let position = edits_of(origin).iter().position(|edit| edit.span.end == target.span.end);
    let end = position.and_then(|position| new_ends(edits_of(origin)).nth(position)).ok_or_else(changed)?;
    let (_, search) = trace(reader, &index, origin, end - 1, usize::MAX).ok_or_else(changed)?;

    let sites = search.sites(|_| true);
    for found in &sites {
        let ends: Vec<usize> = new_ends(edits_of(&found.path)).collect();
        if let Some(other) = found.spans.iter().find(|span| ends.binary_search(&span.end).is_err()) {
            return Err(Refusal::Clash(
                new_name.to_owned(),
                Line::new(&found.path, &found.text, other.start),
            ));
        }
    }
    checks::one_namespace(&index, &search, new_name)?;
    let is_complete =
        sites.iter().map(|found| found.spans.len()).eq(files.iter().map(|file| file.edits.len()));
    let is_same_kind = search.occurrences().all(|symbol| Kind::of(symbol.name) == Kind::of(target.name));
    if is_complete && is_same_kind && errors(&program) <= errors(&model.program) {
        Ok(())
    } else {
        Err(changed())
    }
}

/// Where each edit's text ends once all are made.
fn new_ends(edits: &[Edit]) -> impl Iterator<Item = usize> {
    edits.iter().scan((0, 0), |(added, removed), edit| {
        (*added, *removed) = (*added + edit.text.len(), *removed + edit.span.len());
        Some(edit.span.end + *added - *removed)
    })
}

fn errors(program: &Program) -> usize {
    let members = program.files.iter().filter(|file| file.role == FileRole::Member);
    let problems = members
        .flat_map(|file| file.pieces.iter().flat_map(|placed| &placed.piece.problems).chain(&file.problems));
    problems.filter(|problem| problem.code.severity() == Severity::Error).count()
}

fn notice(
    model: &Model,
    target: &Occurrence,
    search: &Search,
    files: &[FileChange],
    (old, new): (&str, &str),
) -> Option<String> {
    let option = model.dialect().lexicon.constant_option;
    let is_open = |predicate| model.status(predicate).is_some_and(|status| status.open.is_some());
    let setting = match target.name {
        Name::Constant(_) | Name::Macro(_) => {
            Some(format!("A command line that sets `{old}` with {option} must now set `{new}`."))
        }
        Name::Predicate(predicate) if model.dialect().lexicon.runs_with_neighbours && is_open(predicate) => {
            Some(format!("Whatever supplies `{old}` from outside the project must now supply `{new}`."))
        }
        _ => None,
    };
    let others = files.iter().filter(|file| model.member(&file.path).is_none());
    let others: Vec<_> =
        others.filter_map(|file| file.path.file_name()).map(|name| name.to_string_lossy()).collect();
    let others = (!others.is_empty())
        .then(|| format!("`{old}` was also renamed in {}.", shorten(&others.join(", "), 200)));
    let left: Vec<String> = search.doubtful.iter().map(|path| model.show_path(path)).collect();
    let left = (!left.is_empty()).then(|| {
        format!(
            "`{old}` was not renamed in {}, which may belong to another program.",
            shorten(&left.join(", "), 200)
        )
    });
    Some([setting, others, left].into_iter().flatten().collect::<Vec<_>>().join(" "))
        .filter(|notice| !notice.is_empty())
}
