//! `sglrdb completions` and `sglrdb man`

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, Status};
use crate::terminal::output::{output, print};

pub fn completions(shell: clap_complete::Shell) -> Result<Status> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "sglrdb", &mut script);
    print(script)?;
    Ok(Status::Success)
}

/// One page, with a section for each command.
pub fn page() -> Result<Status> {
    let mut command = Cli::command().disable_help_subcommand(true);
    let mut out = output();
    command.build();
    Man::new(command.clone()).render(&mut out)?;
    for subcommand in command.get_subcommands() {
        let mut options = Vec::new();
        Man::new(subcommand.clone()).render_options_section(&mut options)?;
        let heading = format!(".SH \"SGLRDB {}\"", subcommand.get_name().to_uppercase());
        out.write_all(String::from_utf8(options)?.replace(".SH OPTIONS", &heading).as_bytes())?;
    }
    out.flush()?;
    Ok(Status::Success)
}
