//! Gathers the files of an ASP program, and lowers each chunk with what the others say of its names.

use std::path::Path;
use std::sync::Arc;

use filtering::Order;
use rustc_hash::FxHashMap;

use super::Engine;
use super::file::{File, Loaded, with_includes};
use super::includes::{find_includer, link_member, link_other};
use super::lowering::Meaning;
use super::meanings::{meanings, sizes};
use super::neighbours::{Relations, relate};
use super::notation::AspNotation;
use crate::changes::Patcher;
use crate::{Changes, Code, FileRole, Files, Loader, Problem, Program, Request, SharedFile, SourceFile};

pub(super) struct AspLoader {
    engine: Engine,
    files: Loaded,
    shared: Vec<SharedFile>,
}

impl AspLoader {
    pub fn new(engine: Engine) -> Self {
        Self { engine, files: Loaded::default(), shared: Vec::new() }
    }

    /// Brings the entries, the others and all that they include up to date, and forgets the rest.
    ///
    /// Returns the members of the entries' program.
    fn gather(
        &mut self,
        entries: &[Arc<Path>],
        others: &[Arc<Path>],
        request: &Request,
        files: &dyn Files,
    ) -> Vec<Arc<Path>> {
        let mut before = std::mem::take(&mut self.files);
        self.read(entries, &mut before, files, |file, path| link_member(file, path, request, files));
        let members = with_includes(&self.files, entries);
        self.read(others, &mut before, files, |file, path| link_other(file, path, &members, request, files));
        members
    }

    fn read(
        &mut self,
        paths: &[Arc<Path>],
        before: &mut Loaded,
        files: &dyn Files,
        link: impl Fn(&mut File, &Path),
    ) {
        let mut pending = paths.to_vec();
        while let Some(path) = pending.pop() {
            let Some(text) = files.read(&path).ok().filter(|_| !self.files.contains_key(&path)) else {
                continue;
            };
            let mut file = before.remove(&path).unwrap_or_else(|| File::new(self.engine));
            file.update(&text);
            link(&mut file, &path);
            pending.extend(file.included().cloned());
            self.files.insert(path, file);
        }
    }

    /// The program of an open document is that of a file which includes it, if there is one.
    fn members(&mut self, others: &[Arc<Path>], request: &Request, files: &dyn Files) -> Vec<Arc<Path>> {
        let own = self.gather(&request.entries, others, request, files);
        let includer = request.follow_includers.then(|| find_includer(&self.files, &request.entries, others));
        let Some(includer) = includer.flatten() else { return own };
        let members = self.gather(&[includer], &[others, &request.entries].concat(), request, files);
        // The includer may find the document only from a folder that is not known.
        match request.entries.iter().all(|entry| members.contains(entry)) {
            true => members,
            false => self.gather(&request.entries, others, request, files),
        }
    }

    fn program(&mut self, request: &Request, files: &dyn Files, patcher: &mut Patcher) -> Program {
        let (neighbours, entry_files) = (files.neighbours(), files.entry_files());
        let members = self.members(&[&neighbours[..], &entry_files].concat(), request, files);
        let Relations { related, in_play, shared } = relate(&self.files, &members, &neighbours, &entry_files);
        let own_sizes = sizes(&members.iter().filter_map(|path| self.files.get(path)).collect::<Vec<_>>());
        let (mut meanings, sizes) = (meanings(&self.files, &related, &in_play), sizes(&in_play));
        for name in request.macros.iter().filter_map(|definition| definition.split('=').next()) {
            meanings.entry(name.into()).or_insert(Meaning::Parameter);
        }
        self.shared = shared;
        let assumed = Arc::new(meanings.clone());

        let index: FxHashMap<Arc<Path>, usize> =
            related.iter().map(|related| related.path.clone()).zip(0..).collect();
        let mut sources = Vec::new();
        for related in related {
            let Some(file) = self.files.get_mut(&related.path) else { continue };
            let mut source = SourceFile::new(related.path, file.text().clone(), related.role, Vec::new());
            source.marks = related.marks;
            if related.is_doubtful {
                patcher.fill(&mut source, &[][..]);
                sources.push(source);
                continue;
            }
            if related.role != FileRole::Instance {
                file.assume(&assumed);
            }
            patcher.fill(&mut source, file);
            for (written, span, found) in &file.includes {
                match found {
                    Ok(path) => source.includes.extend(index.get(path).map(|index| (*written, *index))),
                    Err(reason) => {
                        source.problems.push(Problem::new(Code::MissingInclude, span.clone(), reason))
                    }
                }
            }
            sources.push(source);
        }
        let others = self.files.iter().filter(|(path, _)| !members.contains(path));
        let others = others.map(|(_, file)| file.summary().clone()).collect();
        Program {
            files: sources,
            shows_everything: !members.iter().any(|path| self.files[path].chooses_outputs),
            integers: Order::Discrete,
            notation: Arc::new(AspNotation { engine: self.engine, meanings, sizes, own_sizes, others }),
        }
    }
}

impl Loader for AspLoader {
    fn load(&mut self, request: &Request, files: &dyn Files) -> Program {
        self.program(request, files, &mut Patcher::default())
    }

    fn update(&mut self, program: &mut Program, request: &Request, files: &dyn Files) -> Changes {
        Patcher::update(program, |patcher| self.program(request, files, patcher))
    }

    fn shared_files(&self) -> Vec<SharedFile> {
        self.shared.clone()
    }
}
