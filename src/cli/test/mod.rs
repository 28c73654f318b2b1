//! `sglrdb test`

mod report;
mod stored;
mod suites;
mod watch;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use self::watch::Watched;
use super::Status;
use super::options::grammar::GrammarFlags;
use super::options::presentation::ReportFormat;
use crate::project::spt::{self, TestPlace};
use crate::terminal::diagnostics;

#[derive(Args)]
pub struct Arguments {
    /// .spt files, folders of them, FILE.spt:LINE, or TOML files with cases [default: the tests of the project here]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A grammar or a project's folder [default: the project that each file belongs to]
    #[arg(long)]
    grammar: Option<PathBuf>,
    #[command(flatten)]
    flags: GrammarFlags,
    /// Let `parse succeeds` pass on an ambiguous input, as SPT did before 2020
    #[arg(long)]
    allow_ambiguity: bool,
    /// A report, one JSON object for each test, or a line for each failure
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
    /// Do not list the tests that pass
    #[arg(short, long)]
    quiet: bool,
    /// Run again whenever the grammar or a test is saved
    #[arg(long, conflicts_with = "update")]
    watch: bool,
    /// Rewrite a TOML file to expect what happens now
    #[arg(long)]
    update: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    arguments.format.apply_to_diagnostics();
    loop {
        let mut watched = Watched::default();
        let result = run_once(arguments, &mut watched);
        if !arguments.watch {
            return result;
        }
        if let Err(error) = &result {
            show_error(error, &mut watched);
        }
        diagnostics::note("waiting for a file to be saved; Ctrl-C ends this");
        watched.wait_for_change();
    }
}

fn run_once(arguments: &Arguments, watched: &mut Watched) -> Result<Status> {
    let is_spt =
        |path: &&PathBuf| path.is_dir() || spt::is_suite(path) || TestPlace::parse(path).is_some();
    let (suites, stored): (Vec<_>, Vec<_>) = arguments.paths.iter().partition(is_spt);
    let has_suites = !suites.is_empty() || stored.is_empty();
    ensure!(!(has_suites && arguments.update), "--update rewrites only TOML files of cases");
    let mut status = Status::Success;
    for path in stored {
        watched.add(path);
        let result = stored::run(path, arguments, watched);
        status = status.max(result.unwrap_or_else(|error| show_error(&error, watched)));
    }
    if has_suites {
        status = status.max(suites::run(&suites, arguments, watched)?);
    }
    Ok(status)
}

/// For an error after which the command goes on.
fn show_error(error: &anyhow::Error, watched: &mut Watched) -> Status {
    diagnostics::error(error);
    watched.add_cause_of(error);
    Status::Unusable
}
