//! Lowers each chunk of a Nemo program with what the others declare and demand.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use filtering::{Order, Predicate};
use rustc_hash::FxHashMap;

use super::file::{Edited, File};
use super::lowered::{Demands, Lowered};
use super::names::Environment;
use super::notation::NemoNotation;
use super::outline::{ChunkAt, Outline};
use super::restrictions::ProgramRestrictions;
use super::{checks, notes};
use crate::changes::Patcher;
use crate::{Changes, FileRole, Files, Finding, Loader, Mark, Problem, Program, Request, SourceFile};

#[derive(Default)]
pub(super) struct NemoLoader {
    files: Vec<(Arc<Path>, File)>,
    environment: Arc<Environment>,
    /// `None` until the first program is read.
    findings: Option<Findings>,
    notation: Option<Arc<NemoNotation>>,
    working_directory: PathBuf,
}

/// What the checks of the whole program found. Each problem and mark comes with the index of its file.
struct Findings {
    problems: Vec<(usize, Problem)>,
    marks: Vec<(usize, Mark)>,
    shows_everything: bool,
}

impl Loader for NemoLoader {
    fn load(&mut self, request: &Request, files: &dyn Files) -> Program {
        self.read(request, files, &mut Patcher::default())
    }

    fn update(&mut self, program: &mut Program, request: &Request, files: &dyn Files) -> Changes {
        Patcher::update(program, |patcher| self.read(request, files, patcher))
    }

    fn findings(&mut self, _: &Program, files: &dyn Files) -> Vec<(usize, Finding)> {
        let of_file = |(index, (path, file)): (usize, &(Arc<Path>, File))| {
            let folders: Vec<&Path> = path.parent().into_iter().chain([&*self.working_directory]).collect();
            notes::findings(file.notes(), &folders, files).into_iter().map(move |finding| (index, finding))
        };
        self.files.iter().enumerate().flat_map(of_file).collect()
    }
}

impl NemoLoader {
    fn read(&mut self, request: &Request, files: &dyn Files, patcher: &mut Patcher) -> Program {
        self.working_directory.clone_from(&request.working_directory);
        let before = self.environment.clone();
        let (findings, notation) = (self.findings.take(), self.notation.take());
        let edits = self.refresh(request, files).filter(|edits| edits.iter().all(|(_, edit)| !edit.declares));
        let (findings, notation) = match edits {
            Some(edits) => self.follow(&edits, findings, notation),
            None => {
                self.resolve_names(before);
                (None, None)
            }
        };
        let findings = findings.unwrap_or_else(|| self.check());
        let notation = notation.unwrap_or_else(|| {
            Arc::new(NemoNotation::new(self.environment.clone(), self.chunks().map(|(_, chunk)| chunk)))
        });

        let source = |(path, file): &(Arc<Path>, File)| {
            let mut source = SourceFile::new(path.clone(), file.text().clone(), FileRole::Member, Vec::new());
            patcher.fill(&mut source, file);
            source
        };
        let mut sources: Vec<SourceFile> = self.files.iter().map(source).collect();
        findings.problems.iter().for_each(|(file, problem)| sources[*file].problems.push(problem.clone()));
        findings.marks.iter().for_each(|(file, mark)| sources[*file].marks.push(mark.clone()));
        let shows_everything = findings.shows_everything;
        (self.findings, self.notation) = (Some(findings), Some(notation.clone()));
        Program { files: sources, shows_everything, integers: Order::Dense, notation }
    }

    fn chunks(&self) -> impl DoubleEndedIterator<Item = (ChunkAt, &Lowered)> {
        self.files.iter().enumerate().flat_map(|(file, (_, own))| {
            own.chunks().map(move |(start, chunk)| (ChunkAt { file, start }, chunk))
        })
    }

    /// Lowers what changed with the declarations met so far, which as a rule are all that it needs.
    ///
    /// Returns the edits, each with the index of its file, unless the program has other files than before.
    fn refresh(&mut self, request: &Request, files: &dyn Files) -> Option<Vec<(usize, Edited)>> {
        let paths: Vec<Arc<Path>> = self.files.iter().map(|(path, _)| path.clone()).collect();
        let mut before: FxHashMap<_, _> = std::mem::take(&mut self.files).into_iter().collect();
        let (met, mut edits) = (Mutex::new(self.environment.clone()), Vec::new());
        for (path, text) in request.entries.iter().filter_map(|path| Some((path, files.read(path).ok()?))) {
            let mut file = before.remove(path).unwrap_or_else(File::new);
            edits.extend(file.update(&text, &met).map(|edited| (self.files.len(), edited)));
            self.files.push((path.clone(), file));
        }
        self.environment = met.into_inner().unwrap_or_else(PoisonError::into_inner);
        self.files.iter().map(|(path, _)| path).eq(&paths).then_some(edits)
    }

    /// Follows edits that leave the declarations alone. Returns those of the last results that still hold.
    fn follow(
        &mut self,
        edits: &[(usize, Edited)],
        mut findings: Option<Findings>,
        mut notation: Option<Arc<NemoNotation>>,
    ) -> (Option<Findings>, Option<Arc<NemoNotation>>) {
        for (file, edited) in edits {
            let file = &mut self.files[*file].1;
            file.resolve_names(edited.added.clone(), &self.environment);
            // Problems and marks have spans, which any edit may move.
            findings.take_if(|found| {
                !(found.problems.is_empty()
                    && found.marks.is_empty()
                    && file.inherit_demands(edited, &self.environment))
            });
            notation.take_if(|notation| {
                notation.has_spellings() || file.spells_its_own_way(edited.added.clone())
            });
        }
        (findings, notation)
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
        self.files.iter_mut().for_each(|(_, file)| file.resolve_names(file.all(), &self.environment));
    }

    /// Checks the whole program, and lowers each chunk with the restrictions and arities that this finds.
    fn check(&mut self) -> Findings {
        let mut outline = Outline::default();
        self.chunks().for_each(|(at, chunk)| outline.add(at, chunk));
        let mut problems = checks::stratification(&outline);
        let arities = checks::arities(&outline, &mut problems);
        let (ProgramRestrictions { chunks, marks }, shows_everything) =
            (ProgramRestrictions::new(&outline), outline.outputs().next().is_none());
        for (index, (_, file)) in self.files.iter_mut().enumerate() {
            file.restrict(file.all(), &self.environment, |start, chunk| {
                let names = chunk.transfers.iter().map(|transfer| transfer.name);
                let listed = names.filter_map(|name| Some(Predicate { name, arity: *arities.get(&name)? }));
                let restrictions = chunks.get(&ChunkAt { file: index, start }).copied().unwrap_or_default();
                Demands { listed: listed.collect(), restrictions }
            });
        }
        Findings { problems, marks, shows_everything }
    }
}
