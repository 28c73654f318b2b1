//! `sglrdb`: a terminal debugger for scannerless generalized LR grammars.

#[cfg(feature = "benchmark")]
mod benchmark;
mod bundled;
mod cli;
mod commands;
mod debugger;
mod files;
mod findings;
mod grammar_tests;
mod hot_spots;
mod job;
mod limits;
mod load;
mod narration;
mod progress;
mod report;
mod stored;
mod theme;
mod trees;
mod words;

use std::io::ErrorKind;
use std::process::ExitCode;

use cli::{Cli, Command};

/// How a command ended. The numbers are the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    /// The input does not parse, or a check or test has failed.
    Failure = 1,
    Unusable = 2,
}

fn run(command: Command) -> anyhow::Result<Status> {
    match command {
        Command::Debug(arguments) => debugger::run(&arguments),
        Command::Demo(arguments) => debugger::demo(&arguments),
        Command::Export(arguments) => debugger::export(&arguments),
        Command::Completions { shell } => commands::manual::completions(shell),
        Command::Man => commands::manual::page(),
        Command::Parse(arguments) => commands::parse::run(&arguments),
        Command::Why(arguments) => commands::why::run(&arguments),
        Command::Check(arguments) => commands::check::run(&arguments),
        Command::Test(arguments) => commands::test::run(&arguments),
        Command::Trace(arguments) => commands::trace::run(&arguments),
        Command::Normalize(arguments) => commands::normalize::run(&arguments),
        Command::Table(arguments) => commands::table::run(&arguments),
        Command::Profile(arguments) => commands::profile::run(&arguments),
        #[cfg(feature = "benchmark")]
        Command::Benchmark(arguments) => benchmark::run(&arguments),
    }
}

fn main() -> ExitCode {
    let cli = Cli::from_arguments();
    cli.limits.put_in_force();
    let status = run(cli.command).unwrap_or_else(|error| {
        if error
            .downcast_ref::<std::io::Error>()
            .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
        {
            return Status::Success;
        }
        report::error(&error);
        Status::Unusable
    });
    ExitCode::from(status as u8)
}
