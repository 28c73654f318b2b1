//! `sglrdb shrink`

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use sglr_engine::{Budget, Inquiry};

use super::Status;
use super::options::input::SubjectArguments;
use super::options::search::OUT_OF_TIME;
use crate::terminal::{diagnostics, output, progress};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: SubjectArguments,
    /// Print what has been reached after this time
    #[arg(long, value_name = "SECONDS", default_value_t = 20)]
    budget: u64,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let subject = arguments.subject.options();
    let grammar = Arc::new(subject.grammar.load()?);
    let input = subject.read_input()?;
    let budget = Budget::new(Duration::from_secs(arguments.budget));
    let inquiry = Inquiry::new(grammar, input.text, &budget);
    let small = progress::during("shrinking", || budget.progress(), || inquiry.shrink())?;
    match (&small, budget.has_cut_short()) {
        (None, false) => {
            diagnostics::note("the input parses and has one tree, so there is nothing to keep")
        }
        (None, true) => anyhow::bail!(OUT_OF_TIME),
        (Some(_), true) => {
            diagnostics::note("the search stopped early, so a smaller input may exist")
        }
        (Some(_), false) => {}
    }
    let Some(small) = small else { return Ok(Status::Failure) };
    output::print_input(&small)?;
    Ok(Status::Success)
}
