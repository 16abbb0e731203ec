//! Gathers the files of an ASP program, and lowers each chunk with what the others say of its names.

use std::path::Path;
use std::sync::Arc;

use filtering::{Order, Symbol};
use rustc_hash::FxHashMap;

use super::Engine;
use super::file::{File, with_includes};
use super::lowering::{Lowered, Meaning, lower, meanings_of};
use super::meanings::{meanings, sizes};
use super::neighbours::{find_includer, relate};
use super::notation::AspNotation;
use crate::syntax::Parsed;
use crate::{Code, FileRole, Files, Loader, Placed, Problem, Program, Request, SourceFile, Span};

pub(super) struct AspLoader {
    engine: Engine,
    files: FxHashMap<Arc<Path>, File>,
}

impl AspLoader {
    pub fn new(engine: Engine) -> Self {
        Self { engine, files: FxHashMap::default() }
    }

    /// Brings these files and all that they include up to date, and forgets the others.
    fn refresh(&mut self, mut pending: Vec<Arc<Path>>, request: &Request, files: &dyn Files) {
        let mut before = std::mem::take(&mut self.files);
        while let Some(path) = pending.pop() {
            let Some(text) = files.read(&path).ok().filter(|_| !self.files.contains_key(&path)) else {
                continue;
            };
            let mut file = before.remove(&path).unwrap_or_else(|| File::new(self.engine));
            file.update(&text, self.engine);
            for (written, _, found) in &mut file.includes {
                *found = find_include(written, &path, request, files);
                pending.extend(found.clone());
            }
            self.files.insert(path, file);
        }
    }

    fn source_file(
        &mut self,
        path: &Arc<Path>,
        role: FileRole,
        meanings: &FxHashMap<Symbol, Meaning>,
    ) -> Option<SourceFile> {
        let file = self.files.get_mut(path)?;
        if role != FileRole::Instance {
            let news = |_, lowered: &Lowered| {
                Some(meanings_of(&lowered.names, meanings)).filter(|assumed| *assumed != lowered.assumed)
            };
            file.document.revise(news, |text, lowered, assumed| {
                // Its declarations stay those of its text alone, so that they do not depend on past edits.
                let declared = std::mem::take(&mut lowered.declared);
                *lowered = Lowered {
                    declared,
                    ..lower(&Parsed::new(self.engine.syntax(), text), self.engine, assumed)
                };
            });
        }
        let placed =
            |(span, lowered): &(Span, Lowered)| Placed { start: span.start, piece: lowered.piece.clone() };
        let pieces = file.document.chunks().iter().map(placed).collect();
        Some(SourceFile::new(path.clone(), file.document.text().clone(), role, pieces))
    }
}

impl Loader for AspLoader {
    fn load(&mut self, request: &Request, files: &dyn Files) -> Program {
        let neighbours = files.neighbours();
        self.refresh([&neighbours[..], &request.entries].concat(), request, files);
        let includer =
            request.follow_includers.then(|| find_includer(&self.files, &request.entries, &neighbours));
        let entries = includer.flatten().map_or_else(|| request.entries.clone(), |includer| vec![includer]);
        let members = with_includes(&self.files, &entries);
        let related = relate(&self.files, &members, &neighbours);

        let meanings = meanings(&self.files, &related);
        let index: FxHashMap<Arc<Path>, usize> =
            related.iter().map(|related| related.path.clone()).zip(0..).collect();
        let mut sources = Vec::new();
        for related in related {
            let Some(mut source) = self.source_file(&related.path, related.role, &meanings) else { continue };
            for (written, span, found) in &self.files[&related.path].includes {
                match found {
                    Ok(path) => source.includes.extend(index.get(path).map(|index| (*written, *index))),
                    Err(reason) => {
                        source.problems.push(Problem::new(Code::MissingInclude, span.clone(), reason))
                    }
                }
            }
            sources.push(SourceFile { marks: related.marks, ..source });
        }
        let others = self.files.iter().filter(|(path, _)| !members.contains(path));
        let others = others.map(|(_, file)| file.summary().clone()).collect();
        Program {
            files: sources,
            shows_everything: !members.iter().any(|path| self.files[path].chooses_outputs),
            integers: Order::Discrete,
            notation: Arc::new(AspNotation {
                engine: self.engine,
                meanings,
                sizes: sizes(&self.files),
                others,
            }),
        }
    }
}

/// clingo looks in its working directory first, and then beside the file that includes.
fn find_include(
    written: &str,
    from: &Path,
    request: &Request,
    files: &dyn Files,
) -> Result<Arc<Path>, String> {
    let folders = [Some(request.working_directory.as_path()), from.parent()].into_iter().flatten();
    let mut folders = folders.chain(request.include_paths.iter().map(|folder| folder.as_path()));
    let path = folders.find_map(|folder| files.resolve(&folder.join(written)));
    let path = path.ok_or_else(|| format!("cannot find `{written}`"))?;
    files.read(&path).map(|_| path).map_err(|reason| format!("cannot read `{written}`: {reason}"))
}
