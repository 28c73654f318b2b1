//! Turns keys and clicks into changes of the session and the screen.

use anyhow::Result;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};
use sglr_engine::Notation;
use tui_input::backend::crossterm::EventHandler;

use super::command::Command;
use super::keys;
use super::list::ListState;
use super::panes::{PaneId, Panes, Response};
use super::session::Session;
use super::travel::{Direction, Goal};
use crate::cli::DebugArguments;
use crate::words::{Words, counted};

const WHEEL_ROWS: isize = 2;

pub struct App {
    pub session: Session,
    pub title: String,
    pub panes: Panes,
    pub focus: PaneId,
    pub zoomed: bool,
    pub help: Option<ListState>,
    pub prompt: Option<tui_input::Input>,
    pub mouse: bool,
    pub colour: bool,
    pub has_quit: bool,
    /// Where the panes were last drawn.
    pub areas: Vec<(PaneId, Rect)>,
}

impl App {
    pub fn open(arguments: &DebugArguments) -> Result<Self> {
        let (table, input) = arguments.subject.load()?;
        let words = Words { notation: arguments.notation.get(), ascii: arguments.ascii };
        let title = words.text(&table.grammar().files()[0].path().file_name().unwrap_or_default().to_string_lossy());
        let warning = table.grammar().warnings().first().map(|warning| format!("Warning: {warning}."));
        let mut session = Session::new(table, input.text, words, arguments.all_steps);
        session.notice = warning;
        Ok(Self {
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
        })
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
        let session = &mut self.session;
        if session.is_travelling() && command != Command::Quit {
            if command == Command::Cancel {
                session.stop();
            }
            return;
        }
        session.notice = None;
        match command {
            Command::Step(direction) => session.step(direction),
            Command::Character(direction) => session.step_character(direction),
            Command::Find(landmark, direction) => session.go(Goal::Next(landmark, direction)),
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
            Command::NextPane(direction) => self.focus = self.focus.neighbour(direction == Direction::Forward),
            Command::Focus(pane) => self.focus = pane,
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
            Command::Cancel if session.selection.take().is_some() => self.panes.drop_cursors(None),
            Command::Cancel => self.zoomed = false,
            Command::Help => self.help = Some(ListState::default()),
            Command::Quit => self.has_quit = true,
        }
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

fn toggle(switch: &mut bool, on: &str, off: &str) -> Option<String> {
    *switch = !*switch;
    Some(if *switch { on } else { off }.to_owned())
}
