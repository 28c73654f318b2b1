//! `sglrdb export`

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Status;
use super::options::input::SubjectArguments;
use super::options::presentation::NotationArgument;
use crate::debugger::panes;
use crate::debugger::panes::forest::ForestPane;
use crate::debugger::session::Session;
use crate::debugger::session::opening::{Opening, SessionOptions};
use crate::debugger::session::travel::Goal;
use crate::explain::syntax_error::within_limit;
use crate::pictures::{self, Picture, PictureFormat, PictureKind};
use crate::project::files;
use crate::terminal::output;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: SubjectArguments,
    /// What to draw
    #[arg(long, default_value = "forest", value_parser = one_of(PictureKind::NAMED))]
    picture: PictureKind,
    /// At this step instead of the last
    #[arg(long, value_name = "NUMBER", conflicts_with = "at")]
    step: Option<u64>,
    /// At `error`, `ambiguity` or LINE:COL
    #[arg(long, value_name = "PLACE")]
    at: Option<Opening>,
    /// Draw the automaton around this state
    #[arg(long, value_name = "NUMBER")]
    state: Option<usize>,
    /// Fold the ambiguity nodes
    #[arg(long)]
    fold: bool,
    /// By default that of the output's name, else svg
    #[arg(long, value_parser = one_of(PictureFormat::NAMED))]
    format: Option<PictureFormat>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Overwrite that file if it exists
    #[arg(long, requires = "output")]
    force: bool,
    #[command(flatten)]
    notation: NotationArgument,
}

fn one_of<T: Copy + Send + Sync>(
    named: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(named.iter().map(|&(name, _)| name)).try_map(move |chosen| {
        let found = named.iter().find(|(name, _)| *name == chosen);
        found.map(|&(_, value)| value).ok_or("there is no such value")
    })
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let format = match (arguments.format, &arguments.output) {
        (Some(format), _) => format,
        (None, Some(path)) => PictureFormat::of_path(path)?,
        (None, None) => PictureFormat::Svg,
    };
    let text = picture(arguments)?.write(format);
    match &arguments.output {
        Some(path) => files::create(path, &text, arguments.force, "--force overwrites it")?,
        None => output::print(text)?,
    }
    Ok(Status::Success)
}

fn picture(arguments: &Arguments) -> Result<Picture> {
    let mut session = Session::open(&SessionOptions {
        subject: arguments.subject.options(),
        at: arguments.at,
        notation: arguments.notation.get(),
        ..SessionOptions::default()
    })?;
    if arguments.at.is_none() {
        session.go(Goal::Step(arguments.step.unwrap_or(u64::MAX)));
    }
    session.finish_journey();
    let parser = session.parser();
    within_limit(parser.outcome(), parser.grammar(), parser.input())?;
    let steps = parser.steps();
    ensure!(arguments.step.is_none_or(|step| step == steps), "the parse has only {steps} steps");
    if let Some(number) = arguments.state {
        let state = super::table::state(parser.table(), number)?;
        return Ok(pictures::automaton(parser.table(), state, session.spelling));
    }
    let mut forest = ForestPane::default();
    if arguments.fold {
        forest.open_ambiguities(false);
    }
    Ok(panes::picture(arguments.picture, &mut session, &forest))
}
