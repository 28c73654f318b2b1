//! `sglrdb export`

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::Status;
use super::options::input::SubjectArguments;
use super::options::presentation::NotationArgument;
use crate::debugger::lessons::Lesson;
use crate::debugger::panes;
use crate::debugger::panes::forest::{ForestPane, Target};
use crate::debugger::session::Session;
use crate::debugger::session::opening::{Opening, SessionOptions};
use crate::debugger::session::travel::Goal;
use crate::explain::syntax_error::within_limit;
use crate::pictures::{self, Picture, PictureFormat, PictureKind};
use crate::project::files;
use crate::terminal::output;
use crate::terminal::places::span_in;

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
    /// Instead of a grammar, name a lesson, and draw its stop with this number; by default the last
    #[arg(long, value_name = "NUMBER")]
    stop: Option<usize>,
    /// Draw only one node of the forest: `ambiguity` for the first, or the smallest around A..B
    #[arg(long, value_name = "NODE")]
    select: Option<String>,
    /// Draw the abstract syntax tree instead of the forest
    #[arg(long)]
    ast: bool,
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
    let mut session = open(arguments)?;
    session.finish_survey();
    session.finish_move();
    let parser = session.parser();
    within_limit(parser.outcome(), parser.grammar(), parser.input())?;
    let steps = parser.steps();
    ensure!(arguments.step.is_none_or(|step| step == steps), "the parse has only {steps} steps");
    if let Some(number) = arguments.state {
        let state = super::table::state(parser.table(), number)?;
        return Ok(pictures::automaton(parser.table(), state, session.spelling));
    }
    let mut forest = ForestPane::default();
    if arguments.ast {
        forest.toggle_abstract(&session);
    }
    if arguments.fold {
        forest.open_ambiguities(&session, false);
    }
    if let Some(text) = &arguments.select {
        forest.reveal(target(&session, text)?);
        forest.catch_up(&mut session);
        ensure!(session.selection.is_some(), "the forest has no node around {text}");
    }
    panes::picture(arguments.picture, &mut session, &forest)
}

/// A session that is on its way to the step that is to be drawn.
fn open(arguments: &Arguments) -> Result<Session> {
    let mut subject = arguments.subject.options();
    let has_input = subject.input.text.is_some() || subject.input.path.is_some();
    let mut session = if Lesson::is_named(&subject.grammar.path) {
        ensure!(!has_input, "a lesson has its own input");
        let lesson = Lesson::open(&subject.grammar.path)?;
        let stops = lesson.stops.len();
        let stop = arguments.stop.unwrap_or(stops);
        ensure!((1..=stops).contains(&stop), "the lesson has stops 1 to {stops}");
        lesson.session_at(stop - 1)
    } else {
        ensure!(arguments.stop.is_none(), "--stop needs a lesson; `sglrdb demo --list` names them");
        if !has_input
            && (arguments.picture == PictureKind::WholeAutomaton || arguments.state.is_some())
        {
            subject.input.text = Some(String::new());
        }
        let mut session = Session::open(&SessionOptions { subject, ..SessionOptions::default() })?;
        session.go(Goal::END);
        session
    };
    session.spelling.notation = arguments.notation.get();
    if let Some(opening) = arguments.at {
        session.open_at(opening)?;
    }
    if let Some(step) = arguments.step {
        session.go(Goal::Step(step));
    }
    Ok(session)
}

fn target(session: &Session, text: &str) -> Result<Target> {
    if text != "ambiguity" {
        return Ok(Target::Text(span_in(session.input(), text)?));
    }
    let first = session.trees().and_then(|trees| trees.ambiguities.first());
    Ok(Target::Node(*first.context("the input is not ambiguous")?))
}
