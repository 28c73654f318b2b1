//! `sglrdb normalize`

use anyhow::Result;
use clap::Args;

use super::Status;
use super::options::grammar::GrammarArguments;
use crate::terminal::output;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    output::print_input(&arguments.grammar.options().load()?.to_string())?;
    Ok(Status::Success)
}
