//! `sglrdb normalize`

use std::io::Write;

use anyhow::Result;

use super::GrammarArguments;
use crate::Status;
use crate::terminal::spelling::Spelling;

pub fn run(arguments: &GrammarArguments) -> Result<Status> {
    let mut out = crate::terminal::output::output();
    for line in arguments.load()?.to_string().lines() {
        writeln!(out, "{}", Spelling::default().text(line))?;
    }
    out.flush()?;
    Ok(Status::Success)
}
