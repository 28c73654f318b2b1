//! `sglrdb normalize`

use std::io::Write;

use anyhow::Result;
use clap::Args;

use super::Status;
use super::options::grammar::GrammarArguments;
use crate::terminal::output::output;
use crate::terminal::spelling::Spelling;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let mut out = output();
    for line in arguments.grammar.options().load()?.to_string().lines() {
        writeln!(out, "{}", Spelling::default().text(line))?;
    }
    out.flush()?;
    Ok(Status::Success)
}
