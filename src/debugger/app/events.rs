//! Turns keys and clicks into commands.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::Position;
use tui_input::InputRequest;
use tui_input::backend::crossterm::EventHandler;

use super::{App, Request};
use crate::debugger::app::command::Command;
use crate::debugger::app::keys;
use crate::debugger::session::travel::Direction;

const WHEEL_ROWS: isize = 2;

impl App {
    pub fn handle(&mut self, event: &Event) {
        match *event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.key(without_alt_gr(key)),
            Event::Paste(ref text) => self.paste(text),
            Event::Mouse(mouse)
                if self.mouse && self.caret.is_none() && !self.session.is_travelling() =>
            {
                self.mouse(mouse)
            }
            _ => {}
        }
    }

    /// Pasted text is typed where text is typed, and is never taken for keys.
    fn paste(&mut self, text: &str) {
        if let Some(caret) = self.caret {
            // Terminals paste a line end as CR.
            let line_end = self.session.input().line_end().to_string();
            let text = text.replace("\r\n", "\r").replace(['\r', '\n'], &line_end);
            self.splice_input(caret..caret, &text);
        } else if let Some(prompt) = &mut self.prompt {
            for c in text.lines().next().unwrap_or_default().chars().take_while(|&c| c != '\r') {
                prompt.handle(InputRequest::InsertChar(c));
            }
        } else {
            let notice = "Pasted text goes into a prompt, or into the input after i.";
            self.session.notice = Some(notice.to_owned());
        }
    }

    pub(super) fn key(&mut self, key: KeyEvent) {
        let command = keys::command_for(key);
        if key.modifiers == KeyModifiers::CONTROL && matches!(key.code, KeyCode::Char('c' | 'z')) {
            self.request =
                Some(if key.code == KeyCode::Char('c') { Request::Quit } else { Request::Suspend });
        } else if let Some(caret) = self.caret {
            self.edit_input(caret, key);
        } else if self.prompt.is_some() {
            self.edit_prompt(key);
        } else if let Some(help) = &mut self.help {
            match command {
                Some(Command::Move(motion)) => help.scroll(motion.rows(20)),
                _ => self.help = None,
            }
        } else if let Some(command) = command {
            if !matches!(command, Command::Pace(_) | Command::TogglePlay) {
                self.teaching.pause();
            }
            // A clicker sends these.
            self.run(match key.code {
                KeyCode::PageDown if self.teaching.lesson.is_some() => {
                    Command::Stop(Direction::Forward)
                }
                KeyCode::PageUp if self.teaching.lesson.is_some() => {
                    Command::Stop(Direction::Backward)
                }
                _ => command,
            });
        }
    }

    pub(super) fn edit_prompt(&mut self, key: KeyEvent) {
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

    pub(super) fn mouse(&mut self, mouse: MouseEvent) {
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
        let Some(&(id, _)) = self.areas.iter().rfind(|(_, area)| area.contains(position)) else {
            return;
        };
        if mouse.kind == MouseEventKind::Down(MouseButton::Left) {
            (self.focus, self.session.notice) = (id, None);
            let response = self.panes.get(id).click(&self.session, position);
            self.respond(response);
        } else if (down, right) != (0, 0) {
            self.panes.get(id).scroll(down, right);
        }
    }
}

/// Windows reports AltGr as Ctrl and Alt, together with the character that it makes, such as `[`.
fn without_alt_gr(mut key: KeyEvent) -> KeyEvent {
    let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
    if key.modifiers.contains(alt_gr)
        && matches!(key.code, KeyCode::Char(c) if !c.is_ascii_alphanumeric())
    {
        key.modifiers.remove(alt_gr);
    }
    key
}
