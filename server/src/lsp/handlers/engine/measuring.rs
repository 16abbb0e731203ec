//! `rulesift.measure`: `optimize --measure` on the editor's text.

use std::cell::Cell;
use std::time::{Duration, Instant};

use anyhow::{Context as _, anyhow};
use ide::{Applied, Subject, Workspace};
use serde_json::Value;

use super::results::Places;
use crate::lsp::context::Context;
use crate::lsp::progress::Task;
use crate::verify::{Observer, Options, Runner};

/// Measuring optimises the program again for each step. It has a workspace of its own for that, so that the user can
/// go on typing, and every trial starts from the same text.
pub struct Measuring {
    workspace: Workspace,
    subject: Subject,
    budget: Duration,
}

/// Adds to the engine's progress how far the whole has come.
struct Trials<'a> {
    task: &'a Task,
    start: Instant,
    budget: Duration,
    count: Cell<usize>,
}

impl Measuring {
    pub fn new(cx: &Context) -> anyhow::Result<Self> {
        let subject = cx.state.workspace.subject_of(&cx.model).context("the program is no longer open")?;
        let mut workspace = Workspace::new(cx.state.workspace.settings().clone());
        for document in cx.state.documents.values() {
            workspace.set_text(document.path.clone(), document.text());
        }
        Ok(Self { workspace, subject: subject.clone(), budget: cx.state.settings.engines.budget()? })
    }

    /// Works on a thread with the stack that lowering needs.
    pub fn carry_out(self, options: Options, places: &Places, task: &Task) -> anyhow::Result<Value> {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(crate::STACK_SIZE);
            let measuring = thread.spawn_scoped(scope, || self.measure(options, places, task))?;
            measuring.join().map_err(|_| anyhow!("measuring failed; this is a fault in rulesift"))?
        })
    }

    fn measure(self, options: Options, places: &Places, task: &Task) -> anyhow::Result<Value> {
        let Self { mut workspace, subject, budget } = self;
        let cancelled = || task.is_cancelled();
        let original = super::original_of(&*workspace.analyze(&subject, &cancelled)?);
        let trials = Trials { task, start: Instant::now(), budget, count: Cell::new(0) };
        let mut optimize = |dropped: &[Applied]| {
            trials.count.set(trials.count.get() + 1);
            let is_wanted = |step: &Applied| !dropped.iter().any(|it| it.is_like(step));
            Ok(workspace.optimize(&subject, &is_wanted, &cancelled)?)
        };
        let mut runner = Runner::new(original.program.dialect, options, &trials)?;
        Ok(places.measured(&runner.measure(&original, &mut optimize, budget)?))
    }
}

impl Observer for Trials<'_> {
    fn is_cancelled(&self) -> bool {
        self.task.is_cancelled()
    }

    fn progress(&self, task: &str, elapsed: Duration) {
        let (trial, spent, budget) =
            (self.count.get().max(1), self.start.elapsed().as_secs(), self.budget.as_secs());
        self.task.progress(&format!("Trial {trial}, {spent} of {budget} s used. {task}"), elapsed);
    }
}
