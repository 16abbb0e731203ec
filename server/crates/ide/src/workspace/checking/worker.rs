//! Runs the jobs on all cores. Each thread keeps its loaders, so it parses a neighbour of many programs once.

use std::cmp::Reverse;
use std::num::NonZero;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use dialects::{Code, Edit, apply};
use filtering::Options;
use rustc_hash::FxHashMap;

use super::plan::Job;
use super::{CheckRequest, Sources};
use crate::features::plain_repairs;
use crate::project::Project;
use crate::workspace::Workspace;
use crate::workspace::session::Session;
use crate::workspace::view::View;
use crate::{Error, FileChange, Model, Reported};

/// Each thread holds the files under a root in memory.
const MAX_THREADS: usize = 8;

/// Lowering recurses over syntax trees, whose depth is limited.
const STACK_SIZE: usize = 64 << 20;

pub(super) struct Outcome {
    pub members: Vec<Arc<Path>>,
    pub diagnostics: Vec<Reported>,
    /// The codes of what was found while reading the first file, even if they are turned off.
    pub first_codes: Vec<Code>,
    pub sources: Sources,
    pub repaired: Vec<Repaired>,
}

/// A file with all its plain repairs.
#[non_exhaustive]
pub struct Repaired {
    pub change: FileChange,
    pub edit_count: usize,
}

impl Workspace {
    /// The results are in the order of the jobs.
    pub(super) fn run_jobs(
        &self,
        jobs: Vec<Job>,
        request: &CheckRequest,
    ) -> Vec<(Job, Result<Outcome, Error>)> {
        // The programs of one root follow each other, so that its files stay loaded. The largest come first.
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        let root = |job: &Job| job.found.as_ref().and_then(|found| found.searched.clone());
        order.sort_by_cached_key(|index| (root(&jobs[*index]), Reverse(jobs[*index].rules)));
        let next = AtomicUsize::new(0);
        let work = |workspace: Workspace| {
            let mut worker = Worker { workspace, sessions: FxHashMap::default(), request };
            let taken = std::iter::from_fn(|| order.get(next.fetch_add(1, Ordering::Relaxed)));
            taken.map(|index| (*index, worker.run(&jobs[*index]))).collect::<Vec<_>>()
        };
        let threads =
            thread::available_parallelism().map_or(1, NonZero::get).min(MAX_THREADS).min(jobs.len());
        let mut results = thread::scope(|scope| {
            let spawn = |_| {
                let workspace = self.fork();
                thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, || work(workspace)).ok()
            };
            let others: Vec<_> = (1..threads).filter_map(spawn).collect();
            let mut results = work(self.fork());
            for other in others {
                results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            results
        });
        results.sort_by_key(|(index, _)| *index);
        jobs.into_iter().zip(results.into_iter().map(|(_, result)| result)).collect()
    }

    /// A workspace with the same settings and open texts, which reads the disk anew.
    fn fork(&self) -> Self {
        Self { settings: self.settings.clone(), files: self.files.fork(), ..Self::default() }
    }
}

struct Worker<'a> {
    workspace: Workspace,
    sessions: Sessions,
    request: &'a CheckRequest,
}

/// By the dialect's name, and by whether its programs are analysed.
type Sessions = FxHashMap<(&'static str, bool), Session>;

fn session<'a>(sessions: &'a mut Sessions, job: &Job, project: &Project) -> &'a mut Session {
    sessions.entry((project.dialect.name, job.is_analysed)).or_insert_with(|| Session::new(project.dialect))
}

type Texts = FxHashMap<Arc<Path>, Arc<str>>;

impl Worker<'_> {
    fn run(&mut self, job: &Job) -> Result<Outcome, Error> {
        let project = Arc::new(self.project(job)?);
        let sampled = self.sampled(job, &project);
        // A sample has no error to repair, and must never be saved.
        let wants_repairs = self.request.wants_repairs && sampled.is_none();
        let model = sampled.map_or_else(|| self.first_model(job, &project, &Texts::default()), Ok)?;
        self.workspace.require_outputs(&model)?;
        let diagnostics = self.diagnostics(job, &model);
        let first =
            model.member(&job.subject.files[0]).map(|file| crate::problems::read_problems(&model, file));
        let files = model.program.files.iter().map(|file| (file.path.clone(), file.text.clone()));
        let mut outcome = Outcome {
            members: model.members().map(|file| model.path(file).clone()).collect(),
            first_codes: first.into_iter().flatten().map(|problem| problem.code).collect(),
            sources: files.filter(|_| diagnostics.iter().any(|it| !it.related.is_empty())).collect(),
            diagnostics,
            repaired: Vec::new(),
        };
        if wants_repairs {
            outcome.repaired = self.repair(job, &project, model, outcome.diagnostics.clone())?;
        }
        if !job.is_analysed {
            self.workspace.files.forget(&job.subject.files[0]);
        }
        Ok(outcome)
    }

    /// The includes of an entry that rulesift has found count from its own folder first, as in an editor.
    fn project(&mut self, job: &Job) -> Result<Project, Error> {
        let found = if job.is_analysed { job.found.clone() } else { Some(Arc::default()) };
        let mut project = self.workspace.project(&job.subject, found)?;
        let has_includes = !project.dialect.related_extensions.is_empty();
        if let Some(folder) = job.subject.files[0].parent().filter(|_| !job.is_given && has_includes) {
            let request = &mut project.request;
            let here = std::mem::replace(&mut request.working_directory, folder.to_owned());
            request.include_paths.extend([here].into_iter().chain(job.guessed_paths.iter().cloned()));
        }
        Ok(project)
    }

    /// The model of a sample of a generated program, if that tells all that reading the program would.
    fn sampled(&mut self, job: &Job, project: &Arc<Project>) -> Option<Arc<Model>> {
        let ([entry], false) = (&project.request.entries[..], job.is_analysed) else { return None };
        let text = self.workspace.files.read(entry).ok()?;
        let sample = session(&mut self.sessions, job, project).loader.sample(&project.request, &text)?;
        let replaced = Texts::from_iter([(entry.clone(), sample.text.as_str().into())]);
        let model = self.first_model(job, project, &replaced).ok()?;
        sample.is_conclusive(&model.program, &model.findings).then_some(model)
    }

    fn first_model(
        &mut self,
        job: &Job,
        project: &Arc<Project>,
        replaced: &Texts,
    ) -> Result<Arc<Model>, Error> {
        session(&mut self.sessions, job, project).restart(job.is_analysed);
        self.model(job, project, replaced)
    }

    fn model(&mut self, job: &Job, project: &Arc<Project>, replaced: &Texts) -> Result<Arc<Model>, Error> {
        let session = session(&mut self.sessions, job, project);
        session.invalidate();
        let options = Options { algorithm: self.workspace.settings.algorithm, ..Options::default() };
        session
            .analyze(project, &View { files: &self.workspace.files, project, replaced }, &options, &|| false)
    }

    fn diagnostics(&self, job: &Job, model: &Model) -> Vec<Reported> {
        let mut all: Vec<Reported> = match job.is_analysed {
            true => crate::project_diagnostics(model).into_iter().map(Reported::from).collect(),
            false => crate::problems::project_problems(model).into_iter().map(Reported::from).collect(),
        };
        all.retain(|it| !model.project.allows(it.id()));
        for file in model.members() {
            if job.is_analysed {
                all.extend(crate::reported(model, file, None));
            } else {
                let mut found = crate::reported_while_reading(model, file);
                found.sort_by_key(|it| (it.span.start, it.severity));
                all.extend(found);
            }
        }
        all.retain(|it| !self.request.allowed.iter().any(|code| code == it.id()));
        all
    }

    /// Repairs in rounds, since one fault hides the next. Each repair removes its own cause, so the rounds end.
    fn repair(
        &mut self,
        job: &Job,
        project: &Arc<Project>,
        mut model: Arc<Model>,
        mut diagnostics: Vec<Reported>,
    ) -> Result<Vec<Repaired>, Error> {
        let may_edit = |path: &Arc<Path>| {
            project.request.entries.contains(path)
                || project.root.as_ref().is_some_and(|root| path.starts_with(root))
        };
        let (mut texts, mut repaired) = (Texts::default(), Vec::<Repaired>::new());
        loop {
            let files = model.members().filter(|file| may_edit(model.path(*file)));
            let mut round: Vec<_> =
                files.map(|file| (file, plain_repairs(&model, file, &diagnostics))).collect();
            round.retain(|(_, edits)| !edits.is_empty());
            if round.is_empty() {
                return Ok(repaired);
            }
            for (file, edits) in round {
                let (path, text) = (model.path(file).clone(), apply(model.text(file), &edits));
                let known =
                    repaired.iter().position(|it| it.change.path == path).map(|at| repaired.remove(at));
                let (before, count) = known
                    .map_or_else(|| (model.text(file).clone(), 0), |it| (it.change.before, it.edit_count));
                texts.insert(path.clone(), text.as_str().into());
                let change = FileChange { path, edits: vec![Edit::replace(0..before.len(), text)], before };
                repaired.push(Repaired { change, edit_count: count + edits.len() });
            }
            drop(model);
            model = self.model(job, project, &texts)?;
            diagnostics = self.diagnostics(job, &model);
        }
    }
}
