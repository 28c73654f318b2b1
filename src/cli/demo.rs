//! `sglrdb demo`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use super::Status;
use super::options::presentation::ScreenArguments;
use crate::debugger::lessons::Lesson;
use crate::debugger::{self, picker, recording};
use crate::terminal::english::counted;
use crate::terminal::output::{self, output};

#[derive(Args)]
pub struct Arguments {
    /// A name from --list, or a lesson file
    name: Option<PathBuf>,
    /// Print the lessons and examples, one a line
    #[arg(long, conflicts_with = "name")]
    list: bool,
    /// Play the lesson unseen, and report the stops that do not show what they claim
    #[arg(long, requires = "name", conflicts_with = "record")]
    check: bool,
    /// Print the lesson as an animated SVG
    #[arg(long, requires = "name")]
    record: bool,
    #[command(flatten)]
    screen: ScreenArguments,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    match &arguments.name {
        _ if arguments.list => list()?,
        Some(name) if arguments.record => output::print(recording::animation(Lesson::open(name)?))?,
        Some(name) if arguments.check => return check(Lesson::open(name)?),
        name => {
            let screen = arguments.screen.options();
            let app = name.as_ref().map(|name| debugger::open_demo(name, screen)).transpose()?;
            ensure!(
                output::is_terminal(),
                "lessons need a terminal; `sglrdb demo --list` names them, \
                 and `sglrdb --help` the other commands"
            );
            debugger::interact(app, screen)?;
        }
    }
    Ok(Status::Success)
}

fn list() -> Result<()> {
    let mut out = output();
    for picker::Entry { name, kind, title } in picker::entries()? {
        writeln!(out, "{name:<18}{kind:<9}{title}")?;
    }
    Ok(out.flush()?)
}

fn check(lesson: Lesson) -> Result<Status> {
    let stops = lesson.stops.len();
    let faults = recording::faults(lesson);
    let mut out = output();
    for fault in &faults {
        writeln!(out, "{fault}")?;
    }
    writeln!(out, "{} reached, {}", counted(stops, "stop"), counted(faults.len(), "fault"))?;
    out.flush()?;
    Ok(Status::success_if(faults.is_empty()))
}
