//! Gathers a Soufflé program, together with the other programs that include some of its files.
//!
//! Every keystroke runs all stages. Those after the preprocessor take whole stretches of chunks at once, or scan
//! a row with a few bytes for each chunk. Only the chunks that changed or have something to report are looked into.

mod caches;
mod claims;
mod drift;
mod environments;
mod findings;
mod linking;
mod pieces;
mod plan;
mod sharing;
mod survey;

use std::path::Path;
use std::sync::Arc;

use filtering::Order;
use rustc_hash::FxHashMap;

use self::caches::Caches;
use self::drift::Drift;
use self::environments::Environments;
use self::findings::Findings;
use self::plan::Plan;
use self::sharing::IncludeGraph;
use self::survey::{GraphFacts, Survey};
use crate::changes::Patcher;
use crate::souffle::check::variables::ReadFile;
use crate::souffle::declare::environment::{Environment, Site};
use crate::souffle::declare::scopes::Obstacle;
use crate::souffle::edit::notation::SouffleNotation;
use crate::souffle::lower::restrictions::Restrictions;
use crate::souffle::parse::outline::Outline;
use crate::souffle::parse::texts::{Documents, Texts};
use crate::souffle::preprocess::sources::Sources;
use crate::souffle::preprocess::{Location, preprocess};
use crate::souffle::sample::sample;
use crate::{Changes, Files, Finding, Loader, Program, Request, Sample, SharedFile, Span};

#[derive(Default)]
pub struct SouffleLoader {
    documents: Documents,
    caches: Caches,
    includes: IncludeGraph,
    environments: Environments,
    drift: Drift,
    graph: GraphFacts,
    findings: Findings,
    restrictions: Restrictions,
    shared: Vec<SharedFile>,
}

/// What one run of Soufflé would read.
pub struct Run {
    pub outline: Outline,
    pub environment: Arc<Environment>,
    /// Environments have the same lineage if they differ only in their relations and functors.
    pub lineage: u64,
    /// Runs have the same stamp if their declaring chunks are the same.
    pub stamp: u64,
    pub obstacles: Vec<(Location, Obstacle)>,
}

impl Run {
    /// Whether text that could not be read affects only the names that it mentions.
    fn is_read_in_full(&self) -> bool {
        let Outline { unknown, unread, .. } = &self.outline;
        unknown.is_none() && [".comp", ".init"].iter().all(|word| !unread.contains_key(&(*word).into()))
    }
}

impl Loader for SouffleLoader {
    fn load(&mut self, request: &Request, files: &dyn Files) -> Program {
        self.program(request, files, &mut Patcher::default())
    }

    fn update(&mut self, program: &mut Program, request: &Request, files: &dyn Files) -> Changes {
        Patcher::update(program, |patcher| self.program(request, files, patcher))
    }

    fn findings(&mut self, _: &Program, _: &dyn Files) -> Vec<(usize, Finding)> {
        self.findings.last.clone()
    }

    fn shared_files(&self) -> Vec<SharedFile> {
        self.shared.clone()
    }

    fn sample(&self, request: &Request, text: &str) -> Option<Sample> {
        request.macros.is_empty().then(|| sample(text))?
    }
}

impl SouffleLoader {
    fn program(&mut self, request: &Request, files: &dyn Files, patcher: &mut Patcher) -> Program {
        let (mut runs, texts) = self.runs(request, files);
        let plans = plan::plans(&runs, &texts);
        let changed = std::mem::take(&mut self.environments.changed);
        self.drift.note(&changed, &texts, &plans, &mut self.caches);
        self.caches.renew(&plans, &self.restrictions, self.drift.generation);

        // The chunks are lowered with the previous restrictions, and again if those or their gates are outdated.
        let mut survey = Survey::new(&plans, &self.caches, &mut self.graph);
        let needed = survey.restrictions(&self.graph);
        let outdated = self.drift.outdated_gates(&plans, &self.caches, survey.gist, files.may_have_axioms());
        if needed != self.restrictions || !outdated.is_empty() {
            self.restrictions = needed;
            outdated.into_iter().for_each(|(text, chunk)| self.caches.forget(text, chunk));
            self.caches.renew(&plans, &self.restrictions, self.drift.generation);
            survey = Survey::new(&plans, &self.caches, &mut self.graph);
        }

        let site = Site { environment: runs[0].environment.clone(), scope: 0, branch: 0, block: None };
        let spellings = survey.notes.iter().flat_map(|(.., notes)| notes.spellings.iter().copied()).collect();
        self.findings.update(&runs[0], &texts, &survey, &self.graph);
        let (shows_everything, files) =
            (!survey.has_output, linking::link(&runs, &survey, &self.graph, patcher));
        let scopes = plans.iter().map(|plan| (plan.index, scopes_of(plan, &runs[0]))).collect();
        let read = read_files(&mut runs[0].outline, scopes);
        let program = Program {
            shows_everything,
            integers: Order::Discrete,
            notation: Arc::new(SouffleNotation {
                site,
                restrictions: self.restrictions.clone(),
                spellings,
                files: read,
            }),
            files,
        };
        self.documents = texts.into_documents();
        program
    }

    /// The first run is that of the program which was asked for.
    fn runs(&mut self, request: &Request, files: &dyn Files) -> (Vec<Run>, Texts) {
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
            self.caches.follow(&mut texts);
            texts = Texts::new(texts.into_documents());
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
        self.caches.follow(&mut texts);
        (runs, texts)
    }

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
        self.environments.run(index, outline, texts, given.contains(&("RAM_DOMAIN_SIZE", "64")))
    }
}

type ScopeRuns = Vec<(Span, Vec<usize>)>;

/// The runs of a plan's text, each with the scopes in which this run of Soufflé reads it.
fn scopes_of(plan: &Plan, run: &Run) -> ScopeRuns {
    let spans = plan.text.spans();
    let own = plan.segments.iter().map(|segment| {
        let sites = segment.readings.iter().map(|reading| &reading.site);
        let scopes =
            sites.filter(|site| Arc::ptr_eq(&site.environment, &run.environment)).map(|site| site.scope);
        (spans[segment.chunks.start].start..spans[segment.chunks.end - 1].end, scopes.collect())
    });
    own.collect()
}

/// Takes the units out of the outline: one for each file, which is given by the index of its text.
fn read_files(outline: &mut Outline, files: Vec<(usize, ScopeRuns)>) -> Vec<Option<ReadFile>> {
    let units = outline.texts.iter().zip(std::mem::take(&mut outline.preprocessed.units));
    let mut units: FxHashMap<_, _> = units.rev().collect();
    files.into_iter().map(|(text, scopes)| Some(ReadFile { unit: units.remove(&text)?, scopes })).collect()
}

/// As for Soufflé, one `-M` may hold several definitions.
fn macros(request: &Request) -> Vec<(&str, &str)> {
    let definitions = request.macros.iter().flat_map(|definitions| definitions.split_whitespace());
    definitions.map(|definition| definition.split_once('=').unwrap_or((definition, "1"))).collect()
}
