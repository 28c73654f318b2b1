//! How to look for causes and fixes.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::explain::question::SearchOptions;

#[derive(Args)]
pub struct SearchArguments {
    /// Drop the fixes that break a case of this test file
    #[arg(long, value_name = "FILE")]
    tests: Option<PathBuf>,
    /// Stop looking for causes and fixes after this time [default: 20]
    #[arg(long, value_name = "SECONDS")]
    budget: Option<u64>,
}

impl SearchArguments {
    pub fn options(&self) -> SearchOptions {
        let usual = SearchOptions::default();
        SearchOptions {
            tests: self.tests.clone(),
            time: self.budget.map_or(usual.time, Duration::from_secs),
        }
    }
}
