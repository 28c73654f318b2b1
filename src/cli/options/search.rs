//! How to look for causes and fixes.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Args;

use crate::explain::question::{Detail, SearchOptions};
use crate::project::grammar::GrammarOptions;

pub const OUT_OF_TIME: &str =
    "the time ran out before the input was parsed; --budget gives it more";

/// Reads the value of `--budget`.
pub fn seconds(text: &str) -> Result<Duration> {
    let time = Duration::try_from_secs_f64(text.parse()?)?;
    ensure!(!time.is_zero(), "the search needs some time");
    Ok(time)
}

#[derive(Args)]
pub struct SearchArguments {
    /// The inputs are right, so blame only the grammar
    #[arg(long)]
    valid: bool,
    /// Drop the fixes that break a case of this test file, and put first those that make more cases pass
    #[arg(long, value_name = "FILE")]
    tests: Option<PathBuf>,
    /// A file, or a folder of files, that are meant to have one tree. They rank and veto fixes as tests do
    #[arg(long, value_name = "PATH")]
    examples: Vec<PathBuf>,
    /// Show every cause and fix, also the doubtful ones
    #[arg(long)]
    all: bool,
    /// Stop looking for causes and fixes after this time [default: 20]
    #[arg(long, value_name = "SECONDS")]
    budget: Option<u64>,
}

impl SearchArguments {
    pub fn options(&self, grammar: GrammarOptions) -> SearchOptions {
        let usual = SearchOptions::default();
        SearchOptions {
            tests: self.tests.clone(),
            examples: self.examples.clone(),
            grammar: Some(grammar),
            detail: if self.all { Detail::All } else { usual.detail },
            time: self.budget.map_or(usual.time, Duration::from_secs),
            is_valid: self.valid,
        }
    }
}
