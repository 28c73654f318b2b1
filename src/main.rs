//! `sglrdb`: a terminal debugger for scannerless generalized LR grammars.

mod bundled;
mod cli;
mod commands;
mod debugger;
mod load;
mod narration;
mod report;
mod trees;
mod words;

use std::io::ErrorKind;
use std::process::ExitCode;

use cli::{Cli, Command};

/// How a command ended. The numbers are the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    NoParse = 1,
    Unusable = 2,
}

fn main() -> ExitCode {
    let result = match Cli::from_arguments().command {
        Command::Debug(arguments) => debugger::run(&arguments),
        Command::Parse(arguments) => commands::parse::run(&arguments),
        Command::Trace(arguments) => commands::trace::run(&arguments),
        Command::Normalize(arguments) => commands::normalize::run(&arguments),
        Command::Table(arguments) => commands::table::run(&arguments),
    };
    let status = result.unwrap_or_else(|error| {
        if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) {
            return Status::Success;
        }
        report::error(&error);
        Status::Unusable
    });
    ExitCode::from(status as u8)
}
