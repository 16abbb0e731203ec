//! The command line: one module for each command.

mod check;
mod completions;
mod engine;
mod explain;
mod filters;
mod fmt;
mod formats;
mod notes;
mod optimize;
mod output;
mod picture;
mod program;
mod report;
mod rewrite;
mod run;
mod verify;

use std::io::ErrorKind;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

const FOUND_SOMETHING: u8 = 1;
pub const COULD_NOT_RUN: u8 = 2;

/// Works out which facts of a Datalog or ASP program can matter, and rewrites it to derive only those.
#[derive(Parser)]
#[command(name = "rulesift", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print flt(p), the facts that can matter, for each derived predicate
    Filters(filters::Arguments),
    /// Push the filters into the rules
    Rewrite(rewrite::Arguments),
    /// Make a program smaller and faster, with the same output: apply the laws that pay, and push filters
    Optimize(optimize::Arguments),
    /// Print the diagnostics that an editor would show
    Check(check::Arguments),
    /// Format programs: change white space, and nothing else
    Fmt(fmt::Arguments),
    /// Run the program and its rewrite on the engine, and compare outputs and times
    Verify(verify::Arguments),
    /// Run the program on its engine, with its data
    Run(run::Arguments),
    /// Say what each rule costs on the engine
    Profile(run::Question),
    /// Say why there is no answer set, or why an output is empty
    Why(run::Question),
    /// Print a script that makes a shell complete rulesift's commands and flags
    Completions { shell: clap_complete::Shell },
    /// Serve the Language Server Protocol on standard input and output
    Lsp {
        /// Accepted for clients that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
    },
}

pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Filters(arguments) => filters::run(&arguments),
        Command::Optimize(arguments) => optimize::run(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Profile(arguments) => run::profile(&arguments),
        Command::Why(arguments) => run::why(&arguments),
        Command::Rewrite(arguments) => rewrite::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Completions { shell } => completions::run(shell),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Lsp { .. } => crate::lsp::serve(),
    };
    outcome.unwrap_or_else(|error| {
        if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        report::failure(&error);
        COULD_NOT_RUN.into()
    })
}
