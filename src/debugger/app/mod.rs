//! The debugger's state, and what each command does to it.

mod asking;
mod editing;
mod events;
mod teaching;

use std::time::Duration;

use anyhow::{Context, Result};
use ratatui::layout::Rect;
use sglr_engine::Notation;

pub use self::teaching::Teaching;
use super::breakpoints::Breakpoint;
use super::command::Command;
use super::layout::has_room_for_all;
use super::list::ListState;
use super::origin::Origin;
use super::panes::{PaneId, Panes, Response};
use super::session::Session;
use super::travel::{Direction, Goal};
use crate::cli::{DebugArguments, ScreenArguments};
use crate::findings::{Topic, span_in};
use crate::words::{Words, counted};

/// How long a journey may run between two looks at the keyboard.
const TIME_SLICE: Duration = Duration::from_millis(40);
/// How often the screen is drawn while other threads work.
const REFRESH: Duration = Duration::from_millis(30);

/// What only the owner of the terminal can do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Quit,
    Picker,
    Suspend,
    Editor(std::path::PathBuf, usize),
}

pub struct App {
    pub session: Session,
    pub panes: Panes,
    pub focus: PaneId,
    /// The pane on request that is open.
    pub aside: Option<PaneId>,
    pub origin: Origin,
    pub zoomed: bool,
    pub help: Option<ListState>,
    pub prompt: Option<tui_input::Input>,
    pub mouse: bool,
    pub colour: bool,
    pub request: Option<Request>,
    pub teaching: Teaching,
    /// While the input is being edited: the offset of the caret.
    pub caret: Option<usize>,
    /// Where the panes were last drawn.
    pub areas: Vec<(PaneId, Rect)>,
    pub size: Rect,
}

impl App {
    pub fn open(arguments: &DebugArguments) -> Result<Self> {
        let (table, input) = arguments.subject.load()?;
        let origin = Origin::new(arguments.subject.clone(), table.grammar());
        let mut app = Self::new(
            Session::new(table, input.text, Words::new(arguments.notation.get()), arguments.all_steps),
            origin,
            arguments.screen,
        );
        app.session.notice =
            app.session.grammar().warnings().first().map(|warning| format!("Warning: {warning}.")).or(input.remark);
        app.session.inquiries.search = arguments.search.clone();
        arguments.at.map_or(Ok(()), |opening| app.open_at(opening))?;
        Ok(app)
    }

    fn new(mut session: Session, origin: Origin, screen: ScreenArguments) -> Self {
        session.words.ascii = screen.ascii;
        Self {
            session,
            origin,
            panes: Panes::default(),
            focus: PaneId::Stacks,
            aside: None,
            zoomed: false,
            help: None,
            prompt: None,
            mouse: !screen.no_mouse,
            colour: crate::report::colour_allowed(),
            request: None,
            teaching: Teaching::default(),
            caret: None,
            areas: Vec::new(),
            size: Rect::default(),
        }
    }

    /// Gives long work a slice of time, and does what is due. Tells whether the screen may have changed.
    pub fn work(&mut self) -> bool {
        let was_busy = self.is_busy() | self.reload_if_saved() | self.play();
        self.session.travel_for(TIME_SLICE);
        self.session.inquiries.poll();
        was_busy
    }

    pub fn is_busy(&self) -> bool {
        self.session.is_travelling() || self.session.inquiries.is_running()
    }

    /// How long nothing is due.
    pub fn patience(&self) -> Duration {
        let due = [
            self.session.is_travelling().then_some(Duration::ZERO),
            self.session.inquiries.is_running().then_some(REFRESH),
            self.teaching.until_next_beat(),
            self.origin.until_next_look(),
        ];
        due.into_iter().flatten().min().unwrap_or(Duration::from_secs(3600))
    }

    /// Finishes the current move, for those who have no screen to keep alive.
    pub fn arrive(&mut self) {
        while self.session.is_travelling() {
            self.session.travel_for(TIME_SLICE);
        }
    }

    /// Catches up with the session before a frame is drawn.
    pub fn follow(&mut self) {
        for &pane in self.aside.iter().chain(self.teaching.stage.iter().flatten()) {
            self.session.inquiries.prepare(pane, self.session.timeline.parser());
        }
        self.panes.follow(&mut self.session);
        self.caret.inspect(|&caret| self.panes.input.put_cursor(caret));
    }

    fn show(&mut self, pane: PaneId) {
        if self.teaching.stage.as_ref().is_some_and(|stage| pane == PaneId::Input || stage.contains(&pane))
            && self.aside.is_none()
        {
            self.focus = pane;
            return;
        }
        if self.teaching.stage.is_some() && !pane.is_aside() && pane != PaneId::Input {
            self.teaching.stage = None;
        }
        let is_beside = has_room_for_all(self.size)
            || pane == PaneId::Input
            || pane == PaneId::Stacks && self.aside.is_some_and(PaneId::goes_with_stacks);
        self.aside = if pane.is_aside() { Some(pane) } else { self.aside.filter(|_| is_beside) };
        self.focus = pane;
    }

    fn close_aside(&mut self) {
        self.aside = None;
        let first = self
            .teaching
            .stage
            .as_ref()
            .map_or(PaneId::Stacks, |stage| stage.first().copied().unwrap_or(PaneId::Input));
        self.focus = if self.focus.is_aside() { first } else { self.focus };
    }

    fn run(&mut self, command: Command) {
        if let Err(error) = self.try_to(command) {
            self.session.notice = Some(sentence(&crate::report::one_line(&error)));
        }
    }

    fn try_to(&mut self, command: Command) -> Result<()> {
        let session = &mut self.session;
        if session.is_travelling() && command != Command::Quit {
            if command == Command::Cancel {
                session.stop();
            }
            return Ok(());
        }
        session.notice = None;
        let was_asked = std::mem::take(&mut session.is_asking);
        match command {
            Command::Step(Direction::Forward)
                if self.teaching.predicts && !was_asked && session.parser().outcome().is_none() =>
            {
                session.is_asking = true
            }
            Command::Stop(Direction::Forward) if was_asked && self.teaching.lesson.is_some() => self.return_to_stop(),
            Command::Step(direction) => session.step(direction),
            Command::Character(direction) => session.step_character(direction),
            Command::Find(landmark, direction) => session.go(Goal::Next(landmark, direction)),
            Command::Continue(direction) => session.run_on(direction),
            Command::Why => self.ask(Topic::Parse),
            Command::WhyNot { span, sort } => {
                let span = match span {
                    Some(text) => span_in(session.input(), &text)?,
                    None => session
                        .marked_span()
                        .context("select a span first: press v and move, or pick a link or a tree")?,
                };
                self.ask(Topic::Phrase(span, sort));
            }
            Command::Filter(filter) => self.toggle_filter(filter)?,
            Command::Pick => self.pick()?,
            Command::Apply(number) => self.apply(number)?,
            Command::MarkSpan => {
                let response = self.panes.input.mark(session);
                self.show(PaneId::Input);
                self.respond(response);
            }
            Command::TurnFile(direction) => {
                let response = self.panes.grammar.turn_to_file(session, direction == Direction::Forward);
                self.show(PaneId::Grammar);
                self.respond(response);
            }
            Command::ToggleBreakpoint => match self.panes.get(self.focus).breakpoint(session) {
                Some(breakpoint) => session.toggle(breakpoint),
                None => self.prompt = Some("break ".into()),
            },
            Command::Break(text) => session.toggle(
                Breakpoint::parse(&text, session.parser().table(), session.input()).map_err(anyhow::Error::msg)?,
            ),
            Command::ListBreakpoints => {
                let each = (1..)
                    .zip(session.breakpoints.list())
                    .map(|(number, one)| format!("{number} {}", one.describe(session.input(), session.words)));
                let all = each.collect::<Vec<_>>().join("; ");
                session.notice = Some(if all.is_empty() {
                    "There are no breakpoints.".to_owned()
                } else {
                    format!("Breakpoints: {all}.")
                });
            }
            Command::Delete(None) => session.set_breakpoints(Vec::new()),
            Command::Delete(Some(number)) => {
                let breakpoint = number.checked_sub(1).and_then(|index| session.breakpoints.list().get(index));
                session.toggle(breakpoint.with_context(|| format!("there is no breakpoint {number}"))?.clone());
            }
            Command::Start => session.go(Goal::Step(0)),
            Command::End => session.go(Goal::Step(u64::MAX)),
            Command::GoToStep(step) => session.go(Goal::Step(step)),
            Command::GoToPlace { line, column } => self.go_to_place(line, column),
            Command::ToggleAllSteps => {
                let on = "A step is now every move of the parser.";
                let off = "A step now skips layout, the spelling of literals and the actor's bookkeeping.";
                session.notice = toggle(&mut session.all_steps, on, off);
            }
            Command::ToggleLayout => {
                session.notice =
                    toggle(&mut session.shows_layout, "The forest shows layout.", "The forest hides layout.");
            }
            Command::ToggleMouse => {
                let off = "Mouse capture is off, so the terminal can select text. Press m to turn it on.";
                session.notice = toggle(&mut self.mouse, "Mouse capture is on.", off);
            }
            Command::ToggleNotation => {
                let notation = &mut session.words.notation;
                *notation = if *notation == Notation::Written { Notation::Normal } else { Notation::Written };
            }
            Command::NextPane(direction) => {
                let panes: Vec<_> = match (&self.teaching.stage, self.aside) {
                    (Some(stage), None) => [PaneId::Input].iter().chain(stage).copied().collect(),
                    _ => PaneId::USUAL.into_iter().chain(self.aside).collect(),
                };
                let index = panes.iter().position(|&id| id == self.focus).unwrap_or(0);
                self.show(
                    panes[(index + if direction == Direction::Forward { 1 } else { panes.len() - 1 }) % panes.len()],
                );
            }
            Command::Focus(pane) if self.aside == Some(pane) && pane == self.focus => self.close_aside(),
            Command::Focus(pane) => self.show(pane),
            // A pane that was not drawn still holds the rows of an earlier step.
            Command::Move(_) | Command::Activate if self.areas.iter().all(|&(id, _)| id != self.focus) => {}
            Command::Move(motion) => {
                let response = self.panes.get(self.focus).navigate(session, motion);
                self.respond(response);
            }
            Command::Activate => {
                let response = self.panes.get(self.focus).activate(session);
                self.respond(response);
            }
            Command::FoldAmbiguities => self.panes.forest.open_ambiguities(false),
            Command::UnfoldAmbiguities => self.panes.forest.open_ambiguities(true),
            Command::Zoom => self.zoomed = !self.zoomed,
            Command::Prompt(text) => self.prompt = Some(text.into()),
            Command::Cancel if session.inquiries.stop() => {}
            Command::Cancel if self.aside == Some(self.focus) && !self.zoomed => {
                session.selection = None;
                self.close_aside();
            }
            Command::Cancel if session.selection.take().is_some() => self.panes.drop_cursors(None),
            Command::Cancel if self.zoomed => self.zoomed = false,
            Command::Cancel => self.close_aside(),
            Command::Help => self.help = Some(ListState::default()),
            Command::Quit => self.request = Some(Request::Quit),
            Command::Picker => self.request = Some(Request::Picker),
            Command::Stop(direction) => self.turn_to_stop(direction),
            Command::Return => self.return_to_stop(),
            Command::TogglePlay => self.toggle_play(),
            Command::Pace(direction) => self.change_pace(direction),
            Command::TogglePresentation => self.toggle_presentation(),
            Command::TogglePredict => {
                let on = "Predict mode: each step is asked for first, and shown at the next key.";
                session.notice = toggle(&mut self.teaching.predicts, on, "Predict mode is off.");
            }
            Command::Edit => self.request = Some(self.editor_request()?),
            Command::EditInput => self.start_editing(),
            Command::StartSort(sort) => self.change_start(sort)?,
            Command::Export { picture, path, overwrite } => self.export(picture, &path, overwrite)?,
        }
        Ok(())
    }

    fn go_to_place(&mut self, line: usize, column: usize) {
        let input = self.session.input();
        match input.offset(line, column) {
            Some(offset) => self.session.go(Goal::Position(offset)),
            None if (1..=input.line_count()).contains(&line) => {
                self.session.notice = Some(format!("Line {line} has no column {column}."));
            }
            None => self.session.notice = Some(format!("The input has {}.", counted(input.line_count(), "line"))),
        }
    }

    fn respond(&mut self, response: Response) {
        match response {
            Response::Nothing => {}
            Response::Go(goal) => self.session.go(goal),
            Response::Visit(goal) => {
                self.session.go(goal);
                if !has_room_for_all(self.size) {
                    self.close_aside();
                }
            }
            Response::Switch(declaration) => {
                self.session.notice = self.session.switch(declaration).err().map(|error| sentence(&error.to_string()))
            }
            Response::Prompt(text) => self.prompt = Some(text.into()),
            Response::Select(mut selection) => {
                // Looking at an item or a tree keeps the stack that they belong to.
                if let Some(earlier) = self.session.selection.take().filter(|_| selection.stack.is_none()) {
                    (selection.stack, selection.link) = (earlier.stack, earlier.link);
                } else if selection.stack.is_some() {
                    self.panes.drop_cursors(Some(self.focus));
                }
                self.session.selection = Some(selection);
            }
        }
    }
}

fn sentence(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default();
    let mut sentence = format!("{}.", text.trim_end_matches('.'));
    if !first_word.is_empty() && first_word.chars().all(|c| c.is_ascii_lowercase()) {
        sentence[..1].make_ascii_uppercase();
    }
    sentence
}

fn toggle(switch: &mut bool, on: &str, off: &str) -> Option<String> {
    *switch = !*switch;
    Some(if *switch { on } else { off }.to_owned())
}
