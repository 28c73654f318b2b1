//! `sglrdb`: a terminal debugger for scannerless generalized LR grammars.

#[cfg(feature = "benchmark")]
mod benchmark;
mod cli;
mod debugger;
mod explain;
mod pictures;
mod project;
mod terminal;
mod trees;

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
        Command::Completions { shell } => cli::manual::completions(shell),
        Command::Man => cli::manual::page(),
        Command::Parse(arguments) => cli::parse::run(&arguments),
        Command::Why(arguments) => cli::why::run(&arguments),
        Command::Check(arguments) => cli::check::run(&arguments),
        Command::Test(arguments) => cli::test::run(&arguments),
        Command::Trace(arguments) => cli::trace::run(&arguments),
        Command::Normalize(arguments) => cli::normalize::run(&arguments),
        Command::Table(arguments) => cli::table::run(&arguments),
        Command::Profile(arguments) => cli::profile::run(&arguments),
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
        terminal::diagnostics::error(&error);
        Status::Unusable
    });
    ExitCode::from(status as u8)
}
