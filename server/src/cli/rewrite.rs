//! `rulesift rewrite`.

use std::io::Write;
use std::process::ExitCode;

use ide::Plan;

use super::output::OutputArguments;
use super::program::ProgramArguments;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    plan: PlanArguments,
    #[command(flatten)]
    output: OutputArguments,
    /// Take the facts that hold a filter back for granted, such as the sign of a weight, and record them in rulesift.toml
    #[arg(long)]
    assume: bool,
}

#[derive(clap::Args)]
pub struct PlanArguments {
    /// Add filters, and remove none
    #[arg(long)]
    keep_filters: bool,
    /// Also delete the rules and facts that no output needs
    #[arg(long)]
    prune: bool,
    /// Also drop the arguments that nothing reads
    #[arg(long)]
    project: bool,
}

impl PlanArguments {
    pub fn plan(&self) -> Plan {
        Plan { keep_filters: self.keep_filters, prune: self.prune, project: self.project, only: None }
    }
}

pub fn run(arguments: &Arguments) -> anyhow::Result<ExitCode> {
    let mut program = arguments.output.analyze(&arguments.program)?;
    let (workspace, plan) = (&mut program.workspace, arguments.plan.plan());
    let (change, assumptions) = match arguments.assume {
        true => workspace
            .rewrite_assuming(&program.subject, (&plan, None), &|| false)
            .map(|it| (it.change, it.assumptions))?,
        false => (workspace.rewrite(&program.subject, &plan, &|| false)?, Vec::new()),
    };
    assumptions.iter().for_each(|claim| drop(writeln!(std::io::stderr(), "assuming that {claim}")));
    if assumptions.is_empty() {
        super::notes::print(&program.model)
    } else {
        super::notes::print_files(&program.model)
    }
    if change.files.is_empty() {
        writeln!(
            std::io::stderr(),
            "nothing was pushed, because {}",
            ide::why_nothing_is_pushed(&program.model)
        )
        .ok();
    }
    arguments.output.deliver(&mut program, &change)
}
