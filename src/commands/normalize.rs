//! `sglrdb normalize`

use std::io::Write;

use anyhow::Result;

use crate::Status;
use crate::cli::GrammarArguments;
use crate::words::Words;

pub fn run(arguments: &GrammarArguments) -> Result<Status> {
    let mut out = super::output();
    for line in arguments.load()?.to_string().lines() {
        writeln!(out, "{}", Words::default().text(line))?;
    }
    out.flush()?;
    Ok(Status::Success)
}
