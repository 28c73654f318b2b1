//! What each command does to the debugger's state.

use anyhow::{Context, Result, ensure};
use sglr_engine::Notation;

use super::command::Command;
use super::help::Help;
use super::prompt::Purpose;
use super::{App, Request};
use crate::debugger::panes::PaneId;
use crate::explain::question::Detail;

use crate::debugger::session::Session;
use crate::debugger::session::breakpoints::Breakpoint;
use crate::debugger::session::travel::{Direction, Goal};

impl App {
    pub(super) fn run(&mut self, command: Command) {
        let result = self.try_to(command);
        self.report(result);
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
        self.awaits_mend &= command == Command::Cancel;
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
            Command::Stride(stride, direction) => {
                session.stride(stride, direction);
                self.teaching.leave_stop();
            }
            Command::Find(landmark, direction) => self.find(landmark, direction),
            Command::Continue(direction) => session.run_on(direction),
            Command::Search => {
                let pane = if self.focus.can_be_searched() { self.focus } else { PaneId::Input };
                self.open_prompt(Purpose::Search(pane), "");
            }
            Command::NextHit(direction) => self.show_next_hit(direction)?,
            Command::ChooseModule => self.open_prompt(Purpose::Module, ""),
            Command::Module(name) => self.show_module(&name, 0)?,
            Command::Why => self.ask_why(),
            Command::Switch => self.switch_declaration_at_hand()?,
            Command::ToggleValid => self.ask_again(|search| search.is_valid = !search.is_valid),
            Command::AllFixes => self.ask_again(|search| {
                search.detail =
                    if search.detail == Detail::All { Detail::Trusted } else { Detail::All }
            }),
            Command::Examples(path) => {
                ensure!(path.exists(), "there is no file or folder {}", path.display());
                self.ask_again(|search| search.examples.push(path))
            }
            Command::WhyNot { span, sort } => self.ask_why_not(span.as_deref(), sort)?,
            Command::Filter(filter) => self.toggle_filter(filter)?,
            Command::Scanner(scanner) => self.change_scanner(scanner)?,
            Command::Pick => self.pick()?,
            Command::Apply(number) => self.apply(number)?,
            Command::Undo => self.undo()?,
            Command::Shrink => session.start_shrinking(),
            Command::MendInput => self.mend()?,
            Command::RestoreInput => session.return_to_own_input(),
            Command::MarkSpan => {
                let response = self.panes.input.mark(session);
                self.show(PaneId::Input);
                self.respond(PaneId::Input, response);
            }
            Command::TurnFile(direction) => {
                let response = self.panes.grammar.turn_to_file(session, direction);
                self.show(PaneId::Grammar);
                self.respond(PaneId::Grammar, response);
            }
            Command::ToggleBreakpoint => match self.panes.get(self.focus).breakpoint(session) {
                Some(breakpoint) => session.toggle(breakpoint),
                None => self.open_prompt(Purpose::Command, "break "),
            },
            Command::Break(text) => session.toggle(
                Breakpoint::parse(&text, session.parser().table(), session.input())
                    .map_err(anyhow::Error::msg)?,
            ),
            Command::ListBreakpoints => session.notice = Some(list_of_breakpoints(session)),
            Command::Delete(None) => session.set_breakpoints(Vec::new()),
            Command::Delete(Some(number)) => {
                let breakpoint =
                    number.checked_sub(1).and_then(|index| session.breakpoints.list().get(index));
                session.toggle(
                    breakpoint.with_context(|| format!("there is no breakpoint {number}"))?.clone(),
                );
            }
            Command::Start => session.go(Goal::Step(0)),
            Command::End => session.go(Goal::END),
            Command::GoToStep(step) => session.go(Goal::Step(step)),
            Command::GoToPlace { line, column } => self.go_to_place(line, column)?,
            Command::GoToLine(line) => self.go_to_line(line)?,
            Command::GoToOrigin => self.go_to_origin()?,
            Command::ToggleAllSteps => {
                let on = "A step is now every move of the parser.";
                let off = "A step now skips layout, the spelling of literals \
                           and the actor's bookkeeping.";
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
            Command::ToggleAbstract => {
                self.panes.forest.toggle_abstract(session);
                self.show(PaneId::Forest);
            }
            Command::Compare => self.compare()?,
            Command::NextPane(direction) => self.turn_to_pane(direction),
            Command::Focus(pane) => self.show_or_close(pane),
            Command::Resize(axis, direction) => self.resize(axis, direction)?,
            Command::ResetSizes => self.moved_borders.clear(),
            // A pane that was not drawn still holds the rows of an earlier step.
            Command::Move(_) | Command::Activate if !self.drawn.contains(&self.focus) => {}
            Command::Move(motion) => {
                let response = self.panes.get(self.focus).navigate(session, motion);
                self.respond(self.focus, response);
            }
            Command::Activate => {
                let response = self.panes.get(self.focus).activate(session);
                self.respond(self.focus, response);
            }
            Command::FoldAmbiguities => self.panes.forest.open_ambiguities(session, false),
            Command::UnfoldAmbiguities => {
                self.panes.forest.open_ambiguities(session, true);
                if self.session.has_long_input() && self.teaching.stage.is_none() {
                    self.show(PaneId::Forest);
                }
            }
            Command::Zoom => self.zoomed = !self.zoomed,
            Command::Prompt(text) => self.open_prompt(Purpose::Command, text),
            Command::Cancel => self.cancel(),
            Command::Help => self.help = Some(Help::default()),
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
}

fn list_of_breakpoints(session: &Session) -> String {
    let numbered = (1..).zip(session.breakpoints.list());
    let each: Vec<_> = numbered
        .map(|(number, one)| {
            format!("{number} {}", one.describe(session.input(), session.spelling))
        })
        .collect();
    if each.is_empty() {
        "There are no breakpoints.".to_owned()
    } else {
        format!("Breakpoints: {}.", each.join("; "))
    }
}

fn toggle(switch: &mut bool, on: &str, off: &str) -> Option<String> {
    *switch = !*switch;
    Some(if *switch { on } else { off }.to_owned())
}
