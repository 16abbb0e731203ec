//! Lowers each chunk of a Nemo program with what the others declare and demand.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use filtering::{Order, Predicate, Symbol};
use rustc_hash::FxHashMap;

use super::builtins::Builtin;
use super::checks;
use super::lexical::{SYNTAX, prefixes};
use super::lowering::{Context, Lowered, lower};
use super::names::Environment;
use super::notation::NemoNotation;
use super::outline::{Outline, Place};
use super::restrictions::ProgramRestrictions;
use crate::syntax::{Document, Parsed, Source, data_piece};
use crate::{FileRole, Files, Loader, Placed, Program, Request, SourceFile, Span, Target};

#[derive(Default)]
pub(super) struct NemoLoader {
    files: Vec<(Arc<Path>, Document<Lowered>)>,
    environment: Arc<Environment>,
}

impl Loader for NemoLoader {
    fn load(&mut self, request: &Request, files: &dyn Files) -> Program {
        let before = self.environment.clone();
        self.refresh(request, files);
        self.resolve_names(before);

        let mut outline = Outline::default();
        self.chunks().for_each(|(place, chunk)| outline.add(place, chunk));
        let mut problems = checks::stratification(&outline);
        let arities = checks::arities(&outline, &mut problems);
        let (all_restrictions, shows_everything) =
            (ProgramRestrictions::new(&outline), outline.outputs().next().is_none());
        self.restrict(&all_restrictions, &arities);

        let mut sources: Vec<SourceFile> = self.files.iter().map(source_file).collect();
        problems.into_iter().for_each(|(file, problem)| sources[file].problems.push(problem));
        all_restrictions.marks.into_iter().for_each(|(file, mark)| sources[file].marks.push(mark));
        let notation =
            Arc::new(NemoNotation::new(self.environment.clone(), self.chunks().map(|(_, chunk)| chunk)));
        Program { files: sources, shows_everything, integers: Order::Dense, notation }
    }
}

impl NemoLoader {
    fn chunks(&self) -> impl DoubleEndedIterator<Item = (Place, &Lowered)> {
        self.files.iter().enumerate().flat_map(|(file, (_, document))| {
            document.chunks().iter().map(move |(span, chunk)| (Place { file, start: span.start }, chunk))
        })
    }

    /// Lowers what changed with the declarations met so far, which as a rule are all that it needs.
    fn refresh(&mut self, request: &Request, files: &dyn Files) {
        let mut before: FxHashMap<_, _> = std::mem::take(&mut self.files).into_iter().collect();
        let met = Mutex::new(self.environment.clone());
        let met = || met.lock().unwrap_or_else(PoisonError::into_inner);
        for (path, text) in request.entries.iter().filter_map(|path| Some((path, files.read(path).ok()?))) {
            let mut document = before.remove(path).unwrap_or_else(|| Document::new(&SYNTAX));
            document.update(&text, |source| match source {
                Source::Statements(parsed) => {
                    let environment = met().clone();
                    let lowered = lower(parsed, Context { environment, ..Context::default() });
                    lowered.declarations.iter().for_each(|it| Arc::make_mut(&mut met()).declare(*it));
                    lowered
                }
                Source::Data(len, predicates) => Lowered {
                    piece: data_piece(len, predicates).into(),
                    is_unresolved: true,
                    ..Lowered::default()
                },
            });
            self.files.push((path.clone(), document));
        }
        self.environment = met().clone();
    }

    /// Lowers again what was lowered with other declarations than the program's.
    fn resolve_names(&mut self, before: Arc<Environment>) {
        let mut declared = Environment::default();
        self.chunks().flat_map(|(_, chunk)| &chunk.declarations).for_each(|it| declared.declare(*it));
        if declared == *before {
            self.environment = before;
        } else if declared != *self.environment {
            self.environment = Arc::new(declared);
        }
        let environment = &self.environment;
        // `Arc`s of a type that is `Eq` are compared by address first.
        let news = |_, chunk: &Lowered| {
            let is_stale =
                chunk.is_unresolved || (chunk.uses_environment && chunk.context.environment != *environment);
            is_stale.then(|| Context { environment: environment.clone(), ..chunk.context.clone() })
        };
        self.files.iter_mut().for_each(|(_, document)| document.revise(news, lower_again));
    }

    fn restrict(&mut self, all_restrictions: &ProgramRestrictions, arities: &FxHashMap<Symbol, u32>) {
        for (file, (_, document)) in self.files.iter_mut().enumerate() {
            let news = |start, chunk: &Lowered| {
                let restrictions =
                    all_restrictions.chunks.get(&Place { file, start }).copied().unwrap_or_default();
                let names = chunk.transfers.iter().map(|transfer| transfer.name);
                let listed = names.filter_map(|name| Some(Predicate { name, arity: *arities.get(&name)? }));
                let is_stale = restrictions != chunk.context.restrictions
                    || !listed.clone().eq(chunk.context.listed.iter().copied());
                is_stale.then(|| Context {
                    environment: self.environment.clone(),
                    listed: listed.collect(),
                    restrictions,
                })
            };
            document
                .revise(news, |text, chunk, context| *chunk = lower(&Parsed::new(&SYNTAX, text), context));
        }
    }
}

fn lower_again(text: &str, chunk: &mut Lowered, context: Context) {
    let data = chunk.piece.is_data.then(|| resolve_data(text, chunk, &context)).flatten();
    *chunk = data.unwrap_or_else(|| lower(&Parsed::new(&SYNTAX, text), context));
}

/// Gives a run of facts its predicates' canonical names. `None` if it has a fault to report.
fn resolve_data(text: &str, chunk: &Lowered, context: &Context) -> Option<Lowered> {
    let mut piece = (*chunk.piece).clone();
    let mut uses_environment = false;
    for mark in &mut piece.marks {
        let (Target::Predicate(predicate), written) = (&mut mark.target, &text[mark.span.clone()]) else {
            continue;
        };
        if Builtin::find(written).is_some() {
            return None;
        }
        predicate.name = context.environment.canonical(written);
        uses_environment |= written.starts_with('<');
    }
    for prefix in prefixes(text) {
        uses_environment = context.environment.has_prefix(prefix).then_some(true)?;
    }
    Some(Lowered { piece: piece.into(), context: context.clone(), uses_environment, ..Lowered::default() })
}

fn source_file((path, document): &(Arc<Path>, Document<Lowered>)) -> SourceFile {
    let placed = |(span, chunk): &(Span, Lowered)| Placed { start: span.start, piece: chunk.piece.clone() };
    SourceFile::new(
        path.clone(),
        document.text().clone(),
        FileRole::Member,
        document.chunks().iter().map(placed).collect(),
    )
}
