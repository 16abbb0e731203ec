//! Hands the analyzer what an edit changed: clauses, roles, axioms and facts in sight.

use dialects::Program;
use filtering::{Analysis, Analyzer, Cancelled, Options, Predicate, ProgramEdit, Role};

use crate::ledger::{Ledger, News};
use crate::project::Project;
use crate::sample::Sampler;
use crate::theory::{self, Configured};

/// It must be told all the news of one ledger, in order.
#[derive(Default)]
pub(crate) struct Logic {
    analyzer: Analyzer,
    sampler: Sampler,
    is_idle: bool,
}

impl Logic {
    /// One that analyses no rule. Its models can tell only what was found while reading.
    pub fn idle() -> Self {
        Self { is_idle: true, ..Self::default() }
    }

    /// Also returns what the configuration means for the program.
    pub fn analyze(
        &mut self,
        (project, program, ledger): (&Project, &Program, &Ledger),
        news: News,
        options: &Options,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<(Analysis, Configured), Cancelled> {
        if self.is_idle {
            let analysis = self.analyzer.analyze(&filtering::Program::default(), options, cancelled)?;
            return Ok((analysis, Configured::default()));
        }
        self.analyzer.set_sample(self.sampler.sample(program, ledger, &news, project.data_files()));
        let (mut theory, configured) = theory::configured(project, program, ledger);
        theory.names_may_be_integers = program.notation.names_may_be_integers();
        theory.is_extended = true;
        theory.has_costs = ledger.costs > 0;
        let role = |predicate: Predicate| {
            let status = ledger.status(program, predicate).unwrap_or_default();
            // What pins a derived predicate, such as a choice, mostly means that facts alone do not decide it.
            let is_unsettled =
                status.pinned.is_some() && ledger.census.get(predicate).is_some_and(|it| it.heads > 0);
            Role { immovable: is_unsettled || !status.is_filter(), ..status.role() }
        };
        let roles = news.predicates.into_iter().map(|predicate| (predicate, role(predicate)));
        let analysis = if news.is_fresh {
            let clauses = news.turnover.clauses.into_iter().flat_map(|(_, clauses)| clauses).collect();
            self.analyzer.analyze(
                &filtering::Program { clauses, roles: roles.collect(), theory },
                options,
                cancelled,
            )
        } else {
            let mut edit = ProgramEdit::default();
            (edit.clauses, edit.roles, edit.theory) = (news.turnover.clauses, roles.collect(), theory);
            self.analyzer.analyze_edit(edit, options, cancelled)
        };
        Ok((analysis?, configured))
    }
}
