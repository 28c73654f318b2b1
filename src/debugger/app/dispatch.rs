//! What each command does to the debugger's state.

use anyhow::{Context, Result};
use sglr_engine::Notation;

use super::{App, Request, sentence};
use crate::debugger::app::command::Command;
use crate::debugger::panes::PaneId;
use crate::debugger::panes::list::ListState;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::debugger::session::travel::{Direction, Goal};
use crate::explain::question::Topic;
use crate::terminal::english::counted;
use crate::terminal::places::span_in;

impl App {
    pub(super) fn run(&mut self, command: Command) {
        if let Err(error) = self.try_to(command) {
            self.session.notice = Some(sentence(&crate::terminal::diagnostics::one_line(&error)));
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
                session.ask()
            }
            Command::Stop(Direction::Forward) if was_asked && self.teaching.lesson.is_some() => {
                self.return_to_stop()
            }
            Command::Step(direction) => {
                session.step(direction);
                self.teaching.leave_stop();
            }
            Command::Character(direction) => {
                session.step_character(direction);
                self.teaching.leave_stop();
            }
            Command::Find(landmark, direction) => session.go(Goal::Next(landmark, direction)),
            Command::Continue(direction) => session.run_on(direction),
            Command::Why => self.ask(Topic::Parse),
            Command::WhyNot { span, sort } => {
                let span = match span {
                    Some(text) => span_in(session.input(), &text)?,
                    None => session.marked_span().context(
                        "select a span first: press v and move, or pick a link or a tree",
                    )?,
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
                let response =
                    self.panes.grammar.turn_to_file(session, direction == Direction::Forward);
                self.show(PaneId::Grammar);
                self.respond(response);
            }
            Command::ToggleBreakpoint => match self.panes.get(self.focus).breakpoint(session) {
                Some(breakpoint) => session.toggle(breakpoint),
                None => self.prompt = Some("break ".into()),
            },
            Command::Break(text) => session.toggle(
                Breakpoint::parse(&text, session.parser().table(), session.input())
                    .map_err(anyhow::Error::msg)?,
            ),
            Command::ListBreakpoints => {
                let each = (1..).zip(session.breakpoints.list()).map(|(number, one)| {
                    format!("{number} {}", one.describe(session.input(), session.spelling))
                });
                let all = each.collect::<Vec<_>>().join("; ");
                session.notice = Some(if all.is_empty() {
                    "There are no breakpoints.".to_owned()
                } else {
                    format!("Breakpoints: {all}.")
                });
            }
            Command::Delete(None) => session.set_breakpoints(Vec::new()),
            Command::Delete(Some(number)) => {
                let breakpoint =
                    number.checked_sub(1).and_then(|index| session.breakpoints.list().get(index));
                session.toggle(
                    breakpoint.with_context(|| format!("there is no breakpoint {number}"))?.clone(),
                );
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
                session.notice = toggle(
                    &mut session.shows_layout,
                    "The forest shows layout.",
                    "The forest hides layout.",
                );
            }
            Command::ToggleMouse => {
                let off =
                    "Mouse capture is off, so the terminal can select text. Press m to turn it on.";
                session.notice = toggle(&mut self.mouse, "Mouse capture is on.", off);
            }
            Command::ToggleNotation => {
                let notation = &mut session.spelling.notation;
                *notation = if *notation == Notation::Written {
                    Notation::Normal
                } else {
                    Notation::Written
                };
            }
            Command::NextPane(direction) => {
                let panes: Vec<_> = match (&self.teaching.stage, self.aside) {
                    (Some(stage), None) => [PaneId::Input].iter().chain(stage).copied().collect(),
                    _ => PaneId::USUAL.into_iter().chain(self.aside).collect(),
                };
                let index = panes.iter().position(|&id| id == self.focus).unwrap_or(0);
                self.show(
                    panes[(index
                        + if direction == Direction::Forward { 1 } else { panes.len() - 1 })
                        % panes.len()],
                );
            }
            Command::Focus(pane) if self.aside == Some(pane) && pane == self.focus => {
                self.close_aside()
            }
            Command::Focus(pane) => self.show(pane),
            // A pane that was not drawn still holds the rows of an earlier step.
            Command::Move(_) | Command::Activate
                if self.areas.iter().all(|&(id, _)| id != self.focus) => {}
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
            Command::Cancel if session.analyses.stop() => {}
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
            Command::Export { picture, path, overwrite } => {
                self.export(picture, &path, overwrite)?
            }
        }
        Ok(())
    }

    pub(super) fn go_to_place(&mut self, line: usize, column: usize) {
        let input = self.session.input();
        match input.offset(line, column) {
            Some(offset) => self.session.go(Goal::Position(offset)),
            None if (1..=input.line_count()).contains(&line) => {
                self.session.notice = Some(format!("Line {line} has no column {column}."));
            }
            None => {
                self.session.notice =
                    Some(format!("The input has {}.", counted(input.line_count(), "line")))
            }
        }
    }
}

fn toggle(switch: &mut bool, on: &str, off: &str) -> Option<String> {
    *switch = !*switch;
    Some(if *switch { on } else { off }.to_owned())
}
