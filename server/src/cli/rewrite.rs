//! `rulesift rewrite`.

use std::io::Write;
use std::process::ExitCode;

use anyhow::ensure;
use ide::{Change, Plan};
use similar::TextDiff;

use super::program::{Program, ProgramArguments};
use super::report::shown;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArguments,
    #[command(flatten)]
    plan: PlanArguments,
    /// Replace the files of the program: all that change, or none
    #[arg(long, conflicts_with = "diff")]
    write: bool,
    /// Print the changes to all files as a unified diff
    #[arg(long)]
    diff: bool,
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
    ensure!(
        !(arguments.write && arguments.program.reads_standard_input()),
        "--write cannot replace standard input"
    );
    let mut program = arguments.program.analyze()?;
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
    if arguments.write {
        program.workspace.save(&change)?;
        change
            .files
            .iter()
            .for_each(|file| drop(writeln!(std::io::stderr(), "rewrote {}", shown(&file.path))));
    } else if arguments.diff {
        print_diff(&change)?;
    } else {
        print_first_file(&program, &change)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn print_diff(change: &Change) -> std::io::Result<()> {
    for file in &change.files {
        let (name, after) = (shown(&file.path), file.after());
        let diff = TextDiff::from_lines(&*file.before, &*after);
        diff.unified_diff().header(&name, &name).to_writer(std::io::stdout().lock())?;
    }
    Ok(())
}

fn print_first_file(program: &Program, change: &Change) -> anyhow::Result<()> {
    let first = &program.subject.files[0];
    let others: Vec<String> =
        change.files.iter().filter(|file| file.path != *first).map(|file| shown(&file.path)).collect();
    ensure!(
        others.is_empty(),
        "the rewrite also changes {}, so one file alone would be wrong; use --write or --diff",
        others.join(", ")
    );
    let text = match change.files.first() {
        Some(file) => file.after(),
        None => {
            program.model.member(first).map(|file| program.model.text(file).to_string()).unwrap_or_default()
        }
    };
    let mut out = std::io::stdout().lock();
    out.write_all(&program.workspace.encode(first, &text))?;
    Ok(out.flush()?)
}
