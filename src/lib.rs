//! `sglrdb`: a terminal debugger for scannerless generalized LR grammars.
//!
//! This is the whole program. To parse from Rust, use the crate `sglr-engine`.
//!
//! The folders are layers. docs/architecture.md has their order, and tests/layers.rs enforces it.

#[cfg(feature = "benchmark")]
mod benchmark;
mod cli;
mod debugger;
mod explain;
mod pictures;
mod project;
mod terminal;
mod trees;

use std::process::ExitCode;

use cli::{Cli, Status};

fn run() -> anyhow::Result<Status> {
    #[cfg(feature = "benchmark")]
    if std::env::args_os().nth(1).is_some_and(|command| command == "benchmark") {
        return benchmark::run();
    }
    Cli::from_arguments().run()
}

/// Does what the process's arguments ask for.
pub fn main() -> ExitCode {
    let status = run().unwrap_or_else(|error| {
        terminal::diagnostics::error(&error);
        Status::Unusable
    });
    ExitCode::from(status as u8)
}
