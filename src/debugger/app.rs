//! Turns keys and clicks into changes of the session and the screen.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};
use sglr_engine::{BatchParser, Notation, Parsed, Phrase, Table};
use tui_input::backend::crossterm::EventHandler;

use super::breakpoints::Breakpoint;
use super::command::Command;
use super::inquiries::Pending;
use super::keys;
use super::layout::has_room_for_all;
use super::list::ListState;
use super::origin::Origin;
use super::panes::{PaneId, Panes, Response};
use super::session::Session;
use super::travel::{Direction, Goal};
use crate::cli::{DebugArguments, Opening};
use crate::findings::span_in;
use crate::words::{Words, counted};

/// How long a journey may run between two looks at the keyboard.
const TIME_SLICE: Duration = Duration::from_millis(40);
const WHEEL_ROWS: isize = 2;

pub struct App {
    pub session: Session,
    pub title: String,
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
    pub has_quit: bool,
    /// Where the panes were last drawn.
    pub areas: Vec<(PaneId, Rect)>,
    pub size: Rect,
}

impl App {
    pub fn open(arguments: &DebugArguments) -> Result<Self> {
        let (table, input) = arguments.subject.load()?;
        let words = Words { notation: arguments.notation.get(), ascii: arguments.ascii };
        let title = words.text(&table.grammar().files()[0].path().file_name().unwrap_or_default().to_string_lossy());
        let warning = table.grammar().warnings().first().map(|warning| format!("Warning: {warning}."));
        let mut session = Session::new(table, input.text, words, arguments.all_steps);
        session.notice = warning;
        session.inquiries.search = arguments.search.clone();
        let mut app = Self {
            aside: None,
            size: Rect::default(),
            origin: Origin::new(arguments.subject.clone()),
            session,
            title,
            panes: Panes::default(),
            focus: PaneId::Stacks,
            zoomed: false,
            help: None,
            prompt: None,
            mouse: !arguments.no_mouse,
            colour: crate::report::colour_allowed(),
            has_quit: false,
            areas: Vec::new(),
        };
        arguments.at.map_or(Ok(()), |opening| app.open_at(opening))?;
        Ok(app)
    }

    fn open_at(&mut self, opening: Opening) -> Result<()> {
        let parser = self.session.parser();
        if let Opening::Place(line, column) = opening {
            let offset = parser
                .input()
                .offset(line, column)
                .with_context(|| format!("the input has no place {line}:{column}"))?;
            self.session.go(Goal::Position(offset));
            return Ok(());
        }
        let (mut goal, mut notice) = (Goal::Step(u64::MAX), None);
        match (opening, BatchParser::new(Arc::clone(parser.table().grammar())).parse(parser.input())?) {
            (Opening::Ambiguity, Parsed::Accepted(forest, root)) => match forest.ambiguities(root).first() {
                Some(&Phrase { node, .. }) => {
                    goal = Goal::Ambiguity(forest.symbol(node), forest.span(node).start, forest.span(node).end)
                }
                None => notice = Some("The input is not ambiguous."),
            },
            (_, Parsed::Accepted(..)) => notice = Some("The input has no error."),
            _ => {}
        }
        self.session.go(goal);
        self.session.notice = notice.map(str::to_owned);
        Ok(())
    }

    /// Gives long work a slice of time.
    pub fn work(&mut self) {
        self.session.travel_for(TIME_SLICE);
        self.session.inquiries.poll();
    }

    /// Catches up with the session before a frame is drawn.
    pub fn follow(&mut self) {
        let Session { inquiries, timeline, .. } = &mut self.session;
        match self.aside {
            Some(PaneId::Grammar) => inquiries.want_interventions(timeline.parser()),
            Some(PaneId::Profile) => inquiries.want_profile(timeline.parser()),
            Some(PaneId::Why) if matches!(inquiries.why, Pending::Unasked) => inquiries.ask(timeline.parser(), None),
            _ => {}
        }
        self.panes.follow(&mut self.session);
    }

    fn show(&mut self, pane: PaneId) {
        let is_beside = has_room_for_all(self.size)
            || pane == PaneId::Input
            || pane == PaneId::Stacks && self.aside.is_some_and(PaneId::goes_with_stacks);
        self.aside = if pane.is_aside() { Some(pane) } else { self.aside.filter(|_| is_beside) };
        self.focus = pane;
    }

    fn close_aside(&mut self) {
        self.aside = None;
        self.focus = if self.focus.is_aside() { PaneId::Stacks } else { self.focus };
    }

    pub fn handle(&mut self, event: &Event) {
        match *event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.key(key),
            Event::Mouse(mouse) if self.mouse && !self.session.is_travelling() => self.mouse(mouse),
            _ => {}
        }
    }

    fn key(&mut self, key: KeyEvent) {
        let command = keys::command_for(key);
        if command == Some(Command::Quit) && key.code != KeyCode::Char('q') {
            self.has_quit = true;
        } else if self.prompt.is_some() {
            self.edit_prompt(key);
        } else if let Some(help) = &mut self.help {
            match command {
                Some(Command::Move(motion)) => help.scroll(motion.rows(20)),
                _ => self.help = None,
            }
        } else if let Some(command) = command {
            self.run(command);
        }
    }

    fn edit_prompt(&mut self, key: KeyEvent) {
        let Some(mut prompt) = self.prompt.take() else { return };
        match key.code {
            KeyCode::Esc => {}
            KeyCode::Enter | KeyCode::Backspace if prompt.value().is_empty() => {}
            KeyCode::Enter => match Command::parse(prompt.value()) {
                Ok(command) => self.run(command),
                Err(complaint) => self.session.notice = Some(complaint),
            },
            _ => {
                prompt.handle_event(&Event::Key(key));
                self.prompt = Some(prompt);
            }
        }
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
        match command {
            Command::Step(direction) => session.step(direction),
            Command::Character(direction) => session.step_character(direction),
            Command::Find(landmark, direction) => session.go(Goal::Next(landmark, direction)),
            Command::Continue(direction) => session.run_on(direction),
            Command::Why => self.ask(None),
            Command::WhyNot { span, sort } => {
                let span = match span {
                    Some(text) => span_in(session.input(), &text)?,
                    None => session
                        .marked_span()
                        .context("select a span first: press v and move, or pick a link or a tree")?,
                };
                self.ask(Some((span, sort)));
            }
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
                self.show(self.focus.neighbour(direction == Direction::Forward, self.aside))
            }
            Command::Focus(pane) if pane.is_aside() && pane == self.focus => self.close_aside(),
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
            Command::Cancel if self.focus.is_aside() && !self.zoomed => {
                session.selection = None;
                self.close_aside();
            }
            Command::Cancel if session.selection.take().is_some() => self.panes.drop_cursors(None),
            Command::Cancel if self.zoomed => self.zoomed = false,
            Command::Cancel => self.close_aside(),
            Command::Help => self.help = Some(ListState::default()),
            Command::Quit => self.has_quit = true,
        }
        Ok(())
    }

    fn ask(&mut self, about: Option<(Range<usize>, String)>) {
        self.session.inquiries.ask(self.session.timeline.parser(), about);
        self.show(PaneId::Why);
    }

    fn apply(&mut self, number: usize) -> Result<()> {
        let found = self.session.inquiries.why.get().and_then(|found| found.as_ref().ok());
        let fix = found.and_then(|found| found.fixes().get(number.checked_sub(1)?));
        let place =
            self.origin.apply(&fix.with_context(|| format!("there is no fix {number}; w looks for fixes"))?.edits)?;
        self.session.replace(Table::new(self.origin.grammar()?)?, Arc::clone(self.session.parser().input()));
        self.panes.grammar = Default::default();
        self.session.notice = Some(format!("Fix {number} is {place}."));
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

    fn mouse(&mut self, mouse: MouseEvent) {
        let position = Position::new(mouse.column, mouse.row);
        let (down, right) = match mouse.kind {
            MouseEventKind::ScrollUp => (-WHEEL_ROWS, 0),
            MouseEventKind::ScrollDown => (WHEEL_ROWS, 0),
            MouseEventKind::ScrollLeft => (0, -WHEEL_ROWS),
            MouseEventKind::ScrollRight => (0, WHEEL_ROWS),
            _ => (0, 0),
        };
        if let Some(help) = &mut self.help {
            return help.scroll(down);
        }
        // A shared border belongs to the pane whose title stands on it.
        let Some(&(id, _)) = self.areas.iter().rfind(|(_, area)| area.contains(position)) else { return };
        if mouse.kind == MouseEventKind::Down(MouseButton::Left) {
            (self.focus, self.session.notice) = (id, None);
            let response = self.panes.get(id).click(&self.session, position);
            self.respond(response);
        } else if (down, right) != (0, 0) {
            self.panes.get(id).scroll(down, right);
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
