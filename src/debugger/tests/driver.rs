//! Drives the debugger without a terminal.

use std::path::PathBuf;

use clap::Parser;
use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::cli::{Cli, Command};
use crate::debugger::app::App;
use crate::debugger::recording;

pub struct Driver {
    pub app: App,
    pub buffer: Buffer,
    folder: Option<tempfile::TempDir>,
}

impl Driver {
    /// Opens `sglrdb debug ARGUMENTS` at 80x24.
    pub fn open(arguments: &[&str]) -> Self {
        let Command::Debug(arguments) =
            Cli::parse_from(["sglrdb", "debug"].iter().chain(arguments)).command
        else {
            unreachable!()
        };
        Self::of(arguments.open().unwrap())
    }

    pub fn of(app: App) -> Self {
        let mut driver = Self { app, buffer: Buffer::default(), folder: None };
        driver.app.colour = true;
        driver.resize(80, 24);
        driver
    }

    /// Opens a file `g.sdf` with these sections, whose start symbol is `S`.
    pub fn with_grammar(sections: &str, input: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("g.sdf");
        std::fs::write(
            &path,
            format!("module g\nexports\n  context-free start-symbols S\n{sections}\n"),
        )
        .unwrap();
        let driver = Self::open(&[path.to_str().unwrap(), "-e", input]);
        Self { folder: Some(folder), ..driver }
    }

    /// Writes these files, and opens the first with the input.
    pub fn with_files(files: &[(&str, &str)], input: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let driver = Self::open(&[folder.path().join(files[0].0).to_str().unwrap(), "-e", input]);
        Self { folder: Some(folder), ..driver }
    }

    pub fn grammar_path(&self) -> PathBuf {
        self.folder.as_ref().expect("it was opened with a grammar of its own").path().join("g.sdf")
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.buffer = Buffer::empty(Rect::new(0, 0, width, height));
        self.settle()
    }

    /// Lets long work finish, and draws.
    pub fn settle(&mut self) -> &mut Self {
        recording::settle(&mut self.app, &mut self.buffer);
        self
    }

    pub fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(&event);
        self.settle()
    }

    pub fn press(&mut self, key: KeyCode) -> &mut Self {
        self.send(Event::Key(key.into()))
    }

    /// A line feed is Enter, and a tab and an escape are those keys.
    pub fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.press(match key {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                _ => KeyCode::Char(key),
            });
        }
        self
    }

    pub fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    /// The cell at which `text` first shows.
    pub fn find(&self, text: &str) -> (u16, u16) {
        let screen = self.screen();
        let place = screen
            .lines()
            .zip(0..)
            .find_map(|(line, row)| Some((line[..line.find(text)?].width() as u16, row)));
        place.unwrap_or_else(|| panic!("no {text:?} in\n{screen}"))
    }

    pub fn click_on(&mut self, text: &str) -> &mut Self {
        let (column, row) = self.find(text);
        self.mouse(MouseEventKind::Down(MouseButton::Left), column, row)
    }

    pub fn screen(&self) -> String {
        recording::text(&self.buffer)
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        assert!(self.screen().contains(text), "no {text:?} in\n{}", self.screen());
        self
    }

    #[track_caller]
    pub fn hides(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "{text:?} in\n{}", self.screen());
        self
    }

    pub fn snapshot(&mut self, name: &str) -> &mut Self {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/snapshots");
        insta::with_settings!({snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(name, self.screen());
        });
        self
    }
}
