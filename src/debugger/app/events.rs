//! Turns keys and clicks into commands.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use ratatui::layout::{Position, Rect};

use super::{App, Request};
use crate::debugger::app::command::Command;
use crate::debugger::app::keys;
use crate::debugger::panes::PaneId;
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
            prompt.paste(text, self.session.grammar());
        } else {
            let notice = "Pasted text goes into a prompt, or into the input after i.";
            self.session.notice = Some(notice.to_owned());
        }
    }

    fn key(&mut self, mut key: KeyEvent) {
        let control =
            |letter| key.modifiers == KeyModifiers::CONTROL && key.code == KeyCode::Char(letter);
        let (is_interrupt, is_suspend) = (control('c'), control('z'));
        let is_in_a_mode = self.prompt.is_some() || self.caret.is_some() || self.help.is_some();
        if is_interrupt && is_in_a_mode {
            key = KeyCode::Esc.into();
        }
        let command = keys::command_for(key);
        let digit = key.code.as_char().and_then(|c| c.to_digit(10)).map(|digit| digit as usize);
        if is_suspend {
            self.request = Some(Request::Suspend);
        } else if is_interrupt && !is_in_a_mode {
            self.request = Some(Request::Quit);
        } else if let Some(caret) = self.caret {
            self.edit_input(caret, key);
        } else if self.prompt.is_some() {
            self.edit_prompt(key);
        } else if let Some(help) = &mut self.help {
            if help.press(key).is_break() {
                self.help = None;
            }
        } else if let Some(number) = digit.filter(|number| self.offered_fixes().contains(number)) {
            self.choose_fix(number);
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

    /// Moves a border with the mouse. Tells whether the event was used up by that.
    fn drag(&mut self, kind: MouseEventKind, position: Position) -> bool {
        let mut borders = self.tiling.borders.iter();
        match kind {
            MouseEventKind::Down(MouseButton::Left) => {
                self.dragged =
                    borders.find(|border| border.line.contains(position)).map(|border| border.id);
                // The title stands on the border, and a click on that gives the pane the focus.
                self.dragged.is_some() && !self.is_on_a_title(position)
            }
            MouseEventKind::Drag(MouseButton::Left) => {
                if let Some(border) = borders.find(|border| Some(border.id) == self.dragged) {
                    self.moved_borders
                        .insert(border.id, border.id.axis.coordinate(position) - border.usual);
                }
                true
            }
            _ => false,
        }
    }

    fn is_on_a_title(&self, position: Position) -> bool {
        let title = |&(id, area): &(PaneId, Rect)| Rect {
            height: 1,
            width: id.name().len() as u16 + 3,
            ..area
        };
        self.tiling.panes.iter().map(title).any(|title| title.contains(position))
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
            return help.list.scroll(down);
        }
        if self.drag(mouse.kind, position) {
            return;
        }
        // A shared border belongs to the pane whose title stands on it.
        let is_hit =
            |(id, area): &&(PaneId, Rect)| area.contains(position) && self.drawn.contains(id);
        let Some(&(id, _)) = self.tiling.panes.iter().rfind(is_hit) else { return };
        if mouse.kind == MouseEventKind::Down(MouseButton::Left) {
            self.show(id);
            self.session.notice = None;
            let response = self.panes.get(id).click(&self.session, position);
            self.respond(id, response);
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
