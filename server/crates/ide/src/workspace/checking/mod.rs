//! Checks many programs in one run. All of this is internal to rulesift.
//!
//! `includes` finds which file includes which, `plan` makes a job of each entry file, and `worker` runs the jobs on
//! all cores. This module joins their outcomes, so that each diagnostic is given once.

mod includes;
mod plan;
mod worker;

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dialects::{Code, Dialect, Severity};
use rustc_hash::FxHashSet;

use self::plan::{Job, Planner};
use self::worker::Outcome;
pub use self::worker::Repaired;
use super::{Subject, Workspace};
use crate::{Error, Reported};

/// The files of one program with their texts, by the index that a related place has.
pub type Sources = Arc<[(Arc<Path>, Arc<str>)]>;

#[derive(Default)]
pub struct CheckRequest {
    /// Each is checked just as it is given.
    pub programs: Vec<Subject>,
    /// Each is checked as part of what includes it, or else by itself.
    pub files: Vec<(Arc<Path>, &'static Dialect)>,
    /// Each stands for the program files below it.
    pub folders: Vec<Arc<Path>>,
    /// In the folders, only the files of this dialect count.
    pub dialect: Option<&'static Dialect>,
    /// The codes that are neither reported nor repaired.
    pub allowed: Vec<String>,
    pub wants_repairs: bool,
}

#[derive(Default)]
#[non_exhaustive]
pub struct Checked {
    pub diagnostics: Vec<(Reported, Sources)>,
    /// They are not saved, and the diagnostics are those from before them.
    pub repaired: Vec<Repaired>,
    pub failures: Vec<Error>,
    pub unchecked: Vec<(Arc<Path>, Unchecked)>,
    pub file_count: usize,
}

/// Why a file was not checked.
#[derive(Clone, PartialEq, Eq)]
pub enum Unchecked {
    Unreadable(String),
    /// It is not valid by itself, and is included only under macros that were not given.
    Fragment,
}

/// The first file of a program in a folder.
#[non_exhaustive]
pub struct Entry {
    pub path: Arc<Path>,
    pub dialect: &'static Dialect,
    /// The further folders in which its includes are found.
    pub include_paths: Vec<PathBuf>,
}

impl Workspace {
    pub fn check(&mut self, request: &CheckRequest) -> Checked {
        let mut planner = Planner::new(self, request);
        let mut jobs: Vec<Job> = request.programs.iter().cloned().map(Job::as_given).collect();
        jobs.extend(planner.entry_jobs(self));
        let mut gathering = Gathering::default();
        gathering.add(self.run_jobs(jobs, request), &planner);
        // An include directive may stand in a comment, or in text that the preprocessor leaves out.
        let jobs = planner.leftover_jobs(self, &gathering.reached);
        gathering.add(self.run_jobs(jobs, request), &planner);
        gathering.finish(planner)
    }

    /// The programs below a folder. Files of facts alone are none.
    pub fn entries_in(&mut self, folder: &Arc<Path>, dialect: Option<&'static Dialect>) -> Vec<Entry> {
        let request = CheckRequest { folders: vec![folder.clone()], dialect, ..CheckRequest::default() };
        Planner::new(self, &request).entries(self)
    }
}

#[derive(Default)]
struct Gathering {
    kept: Vec<(Job, Outcome)>,
    /// The files that some job has read, or has failed at.
    reached: FxHashSet<Arc<Path>>,
    checked: Checked,
}

impl Gathering {
    fn add(&mut self, results: Vec<(Job, Result<Outcome, Error>)>, planner: &Planner) {
        for (job, result) in results {
            self.reached.extend(job.subject.files.iter().cloned());
            match result {
                Ok(outcome) if !planner.is_no_program(&job, &outcome) => {
                    self.reached.extend(outcome.members.iter().cloned());
                    self.kept.push((job, outcome));
                }
                Ok(_) => {}
                Err(error) => self.checked.failures.push(error),
            }
        }
    }

    /// Drops each entry that turned out to be part of a larger program, as by `#include MACRO`.
    fn drop_parts(&mut self) {
        let mut order: Vec<&(Job, Outcome)> = self.kept.iter().collect();
        order.sort_by_key(|(job, outcome)| (!job.is_given, Reverse(outcome.members.len())));
        let (mut members, mut parts) = (FxHashSet::default(), FxHashSet::default());
        for (job, outcome) in order {
            match &job.subject.files[..] {
                [entry] if !job.is_given && members.contains(entry) => drop(parts.insert(entry.clone())),
                _ => members.extend(&outcome.members),
            }
        }
        self.kept.retain(|(job, _)| {
            job.is_given || !matches!(&job.subject.files[..], [entry] if parts.contains(entry))
        });
    }

    fn finish(mut self, planner: Planner) -> Checked {
        self.drop_parts();
        let Self { mut kept, mut checked, .. } = self;
        kept.sort_by_key(|(job, _)| (!job.is_given).then(|| job.subject.files[0].clone()));
        let (mut seen, mut files, mut repaired) =
            (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
        for (job, outcome) in kept {
            let entry = &job.subject.files[0];
            if job.may_be_fragment && outcome.diagnostics.iter().any(|it| it.severity == Severity::Error) {
                checked.unchecked.push((entry.clone(), Unchecked::Fragment));
                continue;
            }
            let is_whole = job.is_given || job.subject.files.iter().any(|file| planner.is_asked_for(file));
            let is_shown = |path: &Arc<Path>| {
                is_whole || planner.is_asked_for(path) || path.ends_with(crate::CONFIG_FILE)
            };
            // One program may say two things of one place, so only those of earlier programs are repetitions.
            let key = |it: &Reported| (it.path.clone(), it.span.clone(), it.id());
            let mut new = outcome.diagnostics;
            new.retain(|it| is_shown(&it.path) && !seen.contains(&key(it)));
            seen.extend(new.iter().map(key));
            checked.diagnostics.extend(new.into_iter().map(|it| (it, outcome.sources.clone())));
            files.extend(outcome.members.into_iter().filter(is_shown));
            let is_new = |it: &Repaired| is_shown(&it.change.path) && repaired.insert(it.change.path.clone());
            checked.repaired.extend(outcome.repaired.into_iter().filter(is_new));
        }
        checked.unchecked.extend(planner.unchecked);
        Checked { file_count: files.len(), ..checked }
    }
}

impl Planner<'_> {
    /// Whether a file that the user did not name has turned out to be in another language.
    fn is_no_program(&self, job: &Job, outcome: &Outcome) -> bool {
        let entry = &job.subject.files[0];
        // A text with any extension may quote an include directive.
        let is_sign =
            |code| code == Code::OtherLanguage || (code == Code::Syntax && !self.is_program_file(entry));
        !job.is_given && !self.is_named(entry) && outcome.first_codes.iter().copied().any(is_sign)
    }
}
