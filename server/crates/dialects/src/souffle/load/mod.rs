//! Gathers a Soufflé program, together with the other programs that include some of its files.

mod linking;
mod memo;
mod pieces;
mod restrictions;
mod sharing;

use std::path::Path;
use std::sync::Arc;

use filtering::Order;

use self::memo::Memos;
use self::sharing::IncludeGraph;
use crate::souffle::declare::environment::{Environment, Site};
use crate::souffle::declare::scopes::{Obstacle, Scopes};
use crate::souffle::edit::notation::SouffleNotation;
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::parse::chunk::Chunk;
use crate::souffle::parse::outline::Outline;
use crate::souffle::parse::texts::{Documents, Texts};
use crate::souffle::preprocess::sources::Sources;
use crate::souffle::preprocess::{BranchId, Location, preprocess};
use crate::{Files, Loader, Program, Request, SharedFile};

#[derive(Default)]
pub struct SouffleLoader {
    documents: Documents,
    memos: Memos,
    includes: IncludeGraph,
    environments: Vec<Known>,
    restrictions: Restrictions,
    shared: Vec<SharedFile>,
}

struct Known {
    /// Lowered rules stay valid for as long as this is the same `Arc`.
    environment: Arc<Environment>,
    /// What it was made from, unless that met an obstacle.
    declarations: Option<Vec<(Arc<Chunk>, BranchId)>>,
}

/// What one run of Soufflé would read.
pub struct Run {
    pub outline: Outline,
    pub environment: Arc<Environment>,
    pub obstacles: Vec<(Location, Obstacle)>,
}

impl Loader for SouffleLoader {
    fn load(&mut self, request: &Request, files: &dyn Files) -> Program {
        let neighbours = [files.neighbours(), files.entry_files()].concat();
        self.includes.update(&neighbours, request, files);
        let includers =
            if request.follow_includers { self.includes.programs_with(&request.entries) } else { Vec::new() };
        let (mut sources, mut texts) =
            (Sources::new(request, files), Texts::new(std::mem::take(&mut self.documents)));
        let entries = if includers.is_empty() { &request.entries[..] } else { &includers[..1] };
        let mut runs = vec![self.run(0, entries, request, &mut sources, &mut texts)];
        // An includer may need `-I` to find the file, or include it only in text that is never read.
        if !includers.is_empty() && !request.entries.iter().all(|entry| sources.paths.contains(entry)) {
            texts = Texts::new(texts.into_documents(&sources.paths));
            sources = Sources::new(request, files);
            runs[0] = self.run(0, &request.entries, request, &mut sources, &mut texts);
        }

        let others;
        (others, self.shared) = self.includes.companions(&sources.paths);
        sources.guesses = &neighbours;
        for other in others {
            runs.push(self.run(runs.len(), &[other], request, &mut sources, &mut texts));
        }
        self.environments.truncate(runs.len());

        let mut lowered = pieces::lower_all(&runs, &texts, &mut self.memos, &mut self.restrictions);
        let chunks = || lowered.iter().flat_map(|text| &text.chunks).map(|(_, chunk)| chunk);
        let site = Site { environment: runs[0].environment.clone(), scope: 0, branch: 0, block: None };
        let spellings = chunks().flat_map(|chunk| chunk.spellings.iter().copied()).collect();
        let program = Program {
            shows_everything: !chunks().any(|chunk| chunk.has_output),
            integers: Order::Discrete,
            notation: Arc::new(SouffleNotation { site, restrictions: self.restrictions.clone(), spellings }),
            files: linking::link(&runs, &mut lowered, &sources.paths),
        };
        self.documents = texts.into_documents(&sources.paths);
        program
    }

    fn shared_files(&self) -> Vec<SharedFile> {
        self.shared.clone()
    }
}

impl SouffleLoader {
    fn run(
        &mut self,
        index: usize,
        entries: &[Arc<Path>],
        request: &Request,
        sources: &mut Sources,
        texts: &mut Texts,
    ) -> Run {
        let roots: Vec<_> = entries.iter().filter_map(|entry| sources.read(entry).ok()).collect();
        let given = macros(request);
        let outline = Outline::new(preprocess(&roots, &given, sources), texts, sources);
        let is_wide = given.contains(&("RAM_DOMAIN_SIZE", "64"));
        let known = self.environments.get(index);
        if let Some(known) = known.filter(|known| known.serves(&outline, is_wide)) {
            return Run { environment: known.environment.clone(), outline, obstacles: Vec::new() };
        }
        let (scopes, obstacles) = Scopes::new(&outline);
        let fresh = Environment::new(&outline, scopes, is_wide);
        let unchanged = known.map(|known| &known.environment).filter(|known| ***known == fresh);
        let environment = unchanged.cloned().unwrap_or_else(|| Arc::new(fresh));
        let declarations = obstacles.is_empty().then(|| outline.declarations.clone());
        let known = Known { environment: environment.clone(), declarations };
        match self.environments.get_mut(index) {
            Some(slot) => *slot = known,
            None => self.environments.push(known),
        }
        Run { outline, environment, obstacles }
    }
}

impl Known {
    fn serves(&self, outline: &Outline, is_wide: bool) -> bool {
        let identity = |(chunk, branch): &(Arc<Chunk>, BranchId)| (Arc::as_ptr(chunk), *branch);
        let is_same =
            |known: &Vec<_>| known.iter().map(identity).eq(outline.declarations.iter().map(identity));
        self.declarations.as_ref().is_some_and(is_same)
            && self.environment.agrees_with(&outline.preprocessed, is_wide)
    }
}

/// As for Soufflé, one `-M` may hold several definitions.
fn macros(request: &Request) -> Vec<(&str, &str)> {
    let definitions = request.macros.iter().flat_map(|definitions| definitions.split_whitespace());
    definitions.map(|definition| definition.split_once('=').unwrap_or((definition, "1"))).collect()
}
