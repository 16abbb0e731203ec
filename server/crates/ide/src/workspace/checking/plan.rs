//! Decides which files are the entries of programs, and how much work each is worth.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::Dialect;
use rustc_hash::FxHashSet;

use super::includes::IncludeGraph;
use super::{CheckRequest, Entry, Unchecked};
use crate::files::{Found, Scope, programs_under};
use crate::project::Project;
use crate::workspace::{Subject, Workspace};

/// A file in a folder that has more rules than this is taken to be generated, and is only read for errors.
const MAX_WRITTEN_RULES: usize = 1_000;

/// One program to check.
pub(super) struct Job {
    pub subject: Subject,
    /// The user has said that these files are the program.
    pub is_given: bool,
    /// Otherwise only what is found while reading is reported.
    pub is_analysed: bool,
    /// Its errors may come from being read without the program that includes it.
    pub may_be_fragment: bool,
    pub guessed_paths: Vec<PathBuf>,
    /// The neighbours, if no search from the program's own folder is needed.
    pub found: Option<Arc<Found>>,
    pub rules: usize,
}

impl Job {
    pub fn as_given(subject: Subject) -> Self {
        Self {
            subject,
            is_given: true,
            is_analysed: true,
            may_be_fragment: false,
            guessed_paths: Vec::new(),
            found: None,
            rules: 0,
        }
    }
}

pub(super) struct Planner<'a> {
    request: &'a CheckRequest,
    /// The files that were named, or that lie in a folder that was.
    targets: BTreeMap<Arc<Path>, &'static Dialect>,
    named: FxHashSet<&'a Arc<Path>>,
    /// The targets and all that they include.
    covered: FxHashSet<Arc<Path>>,
    graph: IncludeGraph,
    /// The first files of each program that has a job.
    planned: FxHashSet<Vec<Arc<Path>>>,
    /// What the instances include that are analysed for the sake of their encoding.
    analysed_includes: FxHashSet<Vec<Arc<Path>>>,
    pub unchecked: Vec<(Arc<Path>, Unchecked)>,
}

impl<'a> Planner<'a> {
    pub fn new(workspace: &mut Workspace, request: &'a CheckRequest) -> Self {
        let listed = request.folders.iter().flat_map(|folder| programs_under(folder));
        let with_dialect = |path: PathBuf| {
            let own = Dialect::by_path(&path)?;
            let fits = |wanted: &&Dialect| wanted.name == own.name || wanted.is_related(&path);
            let dialect = request.dialect.map_or(Some(own), |wanted| Some(wanted).filter(fits))?;
            Some((Arc::from(path), dialect))
        };
        let mut planner = Self {
            request,
            targets: listed.filter_map(with_dialect).chain(request.files.iter().cloned()).collect(),
            named: request.files.iter().map(|(path, _)| path).collect(),
            covered: FxHashSet::default(),
            graph: IncludeGraph::default(),
            planned: FxHashSet::default(),
            analysed_includes: FxHashSet::default(),
            unchecked: Vec::new(),
        };
        planner.scan(workspace);
        planner
    }

    /// Scans the targets, and then the other files under their roots, which may include them.
    fn scan(&mut self, workspace: &mut Workspace) {
        let mut roots: Vec<(Arc<Found>, Project)> = Vec::new();
        for (path, dialect) in &self.targets {
            // Its job meets the same failure, and reports it.
            let Some(project) = workspace.bare_project(path, dialect) else { continue };
            self.graph.add(vec![path.clone()], &project, &mut workspace.files);
            let found = workspace.search_from_root(&project, path);
            if roots.iter().rev().all(|(known, _)| !Arc::ptr_eq(known, &found)) {
                roots.push((found, project));
            }
        }
        for (found, project) in roots {
            self.graph.add([&found.files[..], &found.entry_files].concat(), &project, &mut workspace.files);
        }
        let scanned = self.targets.keys().filter(|path| self.graph.has(path));
        self.covered = self.graph.with_includes(scanned).into_iter().cloned().collect();
    }

    pub fn is_named(&self, path: &Arc<Path>) -> bool {
        self.named.contains(path)
    }

    pub fn is_program_file(&self, path: &Arc<Path>) -> bool {
        self.targets.contains_key(path) || Dialect::by_path(path).is_some()
    }

    pub fn is_asked_for(&self, path: &Arc<Path>) -> bool {
        self.covered.contains(path) || self.request.folders.iter().any(|folder| path.starts_with(folder))
    }

    /// The files that nothing includes, and that are a target or include one.
    fn entry_files(&self) -> BTreeMap<Arc<Path>, &'static Dialect> {
        let mut entries = BTreeMap::new();
        for (path, dialect) in self.targets.iter().filter(|(path, _)| self.graph.has(path)) {
            for entry in self.graph.entries_of(path) {
                let own = self.targets.get(entry).copied().or_else(|| Dialect::by_path(entry));
                entries.insert(entry.clone(), own.unwrap_or(dialect));
            }
        }
        entries
    }

    pub fn entries(&self, workspace: &Workspace) -> Vec<Entry> {
        let is_program = |(path, dialect): &(Arc<Path>, &Dialect)| {
            let scanned = self.graph.get(path);
            (!scanned.is_data || !scanned.included.is_empty())
                && workspace.files.read(path).is_ok_and(|text| (dialect.foreign_language)(&text).is_none())
        };
        let entry = |(path, dialect): (Arc<Path>, _)| Entry {
            include_paths: self.graph.guessed_paths(std::slice::from_ref(&path)),
            path,
            dialect,
        };
        self.entry_files().into_iter().filter(is_program).map(entry).collect()
    }

    pub fn entry_jobs(&mut self, workspace: &mut Workspace) -> Vec<Job> {
        self.jobs(workspace, self.entry_files())
    }

    /// A job for each target that no program has read.
    pub fn leftover_jobs(&mut self, workspace: &mut Workspace, reached: &FxHashSet<Arc<Path>>) -> Vec<Job> {
        let unreadable: FxHashSet<&Arc<Path>> = self.unchecked.iter().map(|(path, _)| path).collect();
        let mut left = self.targets.clone();
        left.retain(|path, _| !reached.contains(path) && !unreadable.contains(path));
        self.jobs(workspace, left)
    }

    fn jobs(
        &mut self,
        workspace: &mut Workspace,
        entries: BTreeMap<Arc<Path>, &'static Dialect>,
    ) -> Vec<Job> {
        entries.into_iter().filter_map(|(path, dialect)| self.job(workspace, path, dialect)).collect()
    }

    fn job(&mut self, workspace: &mut Workspace, path: Arc<Path>, dialect: &'static Dialect) -> Option<Job> {
        let Some(project) = workspace.bare_project(&path, dialect) else {
            if let (false, Err(reason)) = (self.is_named(&path), workspace.files.read(&path)) {
                self.unchecked.push((path, Unchecked::Unreadable(reason)));
                return None;
            }
            return Some(Job::as_given(Subject { dialect, files: vec![path], is_document: false }));
        };
        // The files of one `[[program]]` table all lead to the same program.
        let files = project.request.entries.clone();
        if !self.planned.insert(files.clone()) {
            return None;
        }
        self.graph.add(files.clone(), &project, &mut workspace.files);
        workspace.files.forget(&path);
        let scanned = self.graph.get(&path);
        let is_instance = files.len() == 1
            && scanned.is_data
            && (scanned.included.is_empty() || !self.analysed_includes.insert(scanned.included.clone()));
        Some(Job {
            is_given: false,
            is_analysed: !is_instance && !self.is_generated(&files),
            may_be_fragment: !dialect.has_implicit_inputs
                && files.len() == 1
                && self.graph.may_be_included(&path),
            guessed_paths: self.graph.guessed_paths(&files),
            found: self.neighbours(workspace, &project, &path),
            rules: self.graph.with_includes(&files).into_iter().map(|path| self.graph.get(path).rules).sum(),
            subject: Subject { dialect, files, is_document: false },
        })
    }

    /// `None` if the search from the root does not serve, because it skipped the file or reached a limit.
    fn neighbours(&self, workspace: &Workspace, project: &Project, path: &Arc<Path>) -> Option<Arc<Found>> {
        let found = workspace.search_from_root(project, path);
        if !found.is_cut_short {
            return (found.files.is_empty() || found.files.contains(path)).then_some(found);
        }
        // Where programs meet only by includes, one that shares no file has no use for neighbours.
        let is_alone = !project.dialect.has_implicit_inputs && !self.graph.shares_files(path);
        is_alone.then(|| Found { searched: project.root.clone(), ..Found::default() }.into())
    }

    /// A program with a file that the user has named never counts as generated.
    fn is_generated(&self, files: &[Arc<Path>]) -> bool {
        let members = self.graph.with_includes(files);
        members.iter().any(|path| self.graph.get(path).rules > MAX_WRITTEN_RULES)
            && !members.iter().any(|path| self.is_named(path))
    }
}

impl Workspace {
    /// A file's project without its neighbours.
    fn bare_project(&mut self, path: &Arc<Path>, dialect: &'static Dialect) -> Option<Project> {
        let subject = Subject { dialect, files: vec![path.clone()], is_document: false };
        self.project(&subject, Some(Arc::default())).ok()
    }

    /// All programs under one root share this search, where each folder would otherwise have its own.
    fn search_from_root(&self, project: &Project, path: &Path) -> Arc<Found> {
        let scope = project.root.as_ref().map(|root| Scope::new(root, root, project.dialect, path));
        scope.map(|scope| self.files.search(scope)).unwrap_or_default()
    }
}
