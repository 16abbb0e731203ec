//! Takes a program or an edit of it, and runs the passes on what that changed.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::graph::{Graph, LinkedClause, LinkedRule};
use crate::passes::{Agenda, Passes, Results};
use crate::{Analysis, Clause, Predicate, Program, Role, Sample, Splice, Theory};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Algorithm 1 under a budget of steps, and CASF for the predicates that exceed it.
    #[default]
    Auto,
    /// Algorithm 1, however long it takes.
    General,
    Casf,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub algorithm: Algorithm,
    /// The clauses that nothing needs will be deleted.
    pub prune: bool,
    /// If given, only the rules for these predicates gain filters.
    pub editable: Option<FxHashSet<Predicate>>,
}

impl Options {
    pub(crate) fn may_edit(&self, graph: &Graph, rule: &LinkedRule) -> bool {
        let is_listed = |listed: &FxHashSet<Predicate>| {
            rule.head.is_some_and(|head| listed.contains(&graph.predicates[head].predicate))
        };
        self.editable.as_ref().is_none_or(is_listed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Holds the results of the last analysis. They never change what the next one finds, and it is quickest
/// if that [`Analysis`] has been dropped.
#[derive(Default)]
pub struct Analyzer {
    theory: Theory,
    options: Options,
    sample: Arc<Sample>,
    /// The facts in sight at the last analysis.
    last_sample: Arc<Sample>,
    /// An analysis shares the graph and the results, which are copied only if it is still in use at the next one.
    graph: Arc<Graph>,
    results: Arc<Results>,
    agenda: Agenda,
}

/// Internal to rulesift. How a program differs from the one that was analysed last.
#[derive(Default)]
#[non_exhaustive]
pub struct ProgramEdit {
    pub clauses: Vec<Splice<Arc<Clause>>>,
    /// The predicates whose role may differ, each with the one that it has now.
    pub roles: Vec<(Predicate, Role)>,
    /// The theory as it is now.
    pub theory: Theory,
}

impl Analyzer {
    /// Sets the facts in sight, from which the next analyses estimate what is worth writing.
    #[doc(hidden)] // Internal: `ide` reads the facts.
    pub fn set_sample(&mut self, sample: Arc<Sample>) {
        self.sample = sample;
    }

    pub fn analyze(
        &mut self,
        program: &Program,
        options: &Options,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Analysis, Cancelled> {
        let mut edit = self.edit_that_clears();
        edit.clauses[0].1.clone_from(&program.clauses);
        edit.roles.retain(|(predicate, _)| !program.roles.contains_key(predicate));
        edit.roles.extend(program.roles.iter().map(|(predicate, role)| (*predicate, *role)));
        edit.theory = program.theory.clone();
        self.analyze_edit(edit, options, cancelled)
    }

    /// Internal to rulesift. The edit that removes all clauses in one splice, and all roles.
    #[doc(hidden)]
    pub fn edit_that_clears(&self) -> ProgramEdit {
        ProgramEdit {
            clauses: vec![(0..self.graph.clauses.len(), Vec::new())],
            roles: self.graph.roles.keys().map(|predicate| (*predicate, Role::default())).collect(),
            theory: Theory::default(),
        }
    }

    /// Internal to rulesift. Analyses the last program after an edit, which counts even if this is cancelled.
    ///
    /// A clause that a splice removes and puts back keeps its results.
    #[doc(hidden)]
    pub fn analyze_edit(
        &mut self,
        ProgramEdit { clauses, roles, theory }: ProgramEdit,
        options: &Options,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Analysis, Cancelled> {
        let graph = Arc::make_mut(&mut self.graph);
        let splices = clauses.into_iter().flat_map(|(replaced, clauses)| {
            let splice = (replaced, clauses.into_iter().map(LinkedClause::new).collect());
            graph.clauses.narrow(splice, |linked| Arc::as_ptr(&linked.clause))
        });
        let delta = graph.edit(splices.collect(), &roles, &theory, theory != self.theory);
        self.theory = theory;

        let mut passes = Passes {
            theory: &self.theory,
            graph,
            sample: &self.sample,
            options,
            cancelled,
            results: Arc::make_mut(&mut self.results),
            agenda: &mut self.agenda,
        };
        passes.follow(&delta);
        drop(delta);
        if !Arc::ptr_eq(&self.sample, &self.last_sample) {
            passes.follow_sample(&self.last_sample);
            self.last_sample = self.sample.clone();
        }
        if self.options != *options {
            self.options = options.clone();
            passes.follow_options();
        }
        passes.run()?;
        Ok(Analysis::new(
            self.graph.clone(),
            self.theory.clone(),
            self.results.clone(),
            self.sample.clone(),
            options.prune,
        ))
    }
}
