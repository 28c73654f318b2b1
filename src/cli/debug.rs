//! `sglrdb debug`

use anyhow::{Result, ensure};
use clap::Args;

use super::Status;
use super::options::input::SubjectArguments;
use super::options::presentation::{NotationArgument, ScreenArguments};
use super::options::search::SearchArguments;
use crate::debugger;
use crate::debugger::app::App;
use crate::debugger::session::opening::{Opening, SessionOptions};
use crate::terminal::output;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: SubjectArguments,
    /// Open at `error`, `ambiguity` or LINE:COL
    #[arg(long, value_name = "PLACE")]
    at: Option<Opening>,
    #[command(flatten)]
    search: SearchArguments,
    /// Stop at every step, also those for layout and literals
    #[arg(long)]
    all_steps: bool,
    #[command(flatten)]
    notation: NotationArgument,
    #[command(flatten)]
    screen: ScreenArguments,
}

impl Arguments {
    pub fn open(&self) -> Result<App> {
        let options = SessionOptions {
            subject: self.subject.options().or_first_example(),
            at: self.at,
            search: self.search.options(self.subject.grammar_options()),
            all_steps: self.all_steps,
            notation: self.notation.get(),
        };
        App::open(&options, self.screen.options())
    }
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    ensure!(
        output::is_terminal(),
        "the debugger needs a terminal; `sglrdb trace` prints the same steps as text"
    );
    debugger::interact(Some(arguments.open()?), arguments.screen.options())?;
    Ok(Status::Success)
}
