//! The real binary in a pseudo-terminal.

#![cfg(unix)]

mod common;

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use vt100::{MouseProtocolMode, Screen};

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

fn cells(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap()
}

impl Terminal {
    fn open(arguments: &[&str]) -> Self {
        Self::run(common::BINARY, arguments)
    }

    fn run(program: &str, arguments: &[&str]) -> Self {
        let pty = native_pty_system().openpty(size(80, 24)).unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.env("VISUAL", "printf 'editing at %s%.0s'");
        let child = pty.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pty.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                let _ = sender.send(bytes[..count].to_vec());
            }
        });
        let keyboard = pty.master.take_writer().unwrap();
        Self {
            child,
            master: pty.master,
            keyboard,
            output,
            emulator: vt100::Parser::new(cells(24), cells(80), 0),
        }
    }

    #[track_caller]
    fn wait_until(&mut self, holds: impl Fn(&Screen) -> bool) {
        while !holds(self.emulator.screen()) {
            match self.output.recv_timeout(Duration::from_secs(60)) {
                Ok(bytes) => self.emulator.process(&bytes),
                Err(_) => panic!("the screen stayed at\n{}", self.emulator.screen().contents()),
            }
        }
    }

    /// Types, and waits for a text to show.
    #[track_caller]
    fn expect(&mut self, keys: &str, text: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.wait_until(|screen| screen.contents().contains(text));
    }

    fn signal(&self, name: &str) {
        let command = format!("kill -s {name} {}", self.child.process_id().unwrap());
        assert!(
            std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success()
        );
    }

    #[track_caller]
    fn wait_until_restored(&mut self) {
        self.wait_until(|screen| {
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && screen.mouse_protocol_mode() == MouseProtocolMode::None
        });
    }
}

#[test]
fn a_parse_can_be_walked_both_ways() {
    let mut terminal = Terminal::open(&["let"]);
    terminal.expect("", "Nothing has been read");
    assert_ne!(terminal.emulator.screen().mouse_protocol_mode(), MouseProtocolMode::None);
    terminal.expect("r", r#"rejects "let" as Var"#);
    terminal.expect("\x1b[F", "accepted: 1 tree");
    terminal.expect("R", r#"rejects "in" as Var"#);
    terminal.expect("\x1b[<0;7;3M", "At 1:5, offset 4");
    terminal.emulator.screen_mut().set_size(cells(48), cells(160));
    terminal.master.resize(size(160, 48)).unwrap();
    terminal.expect("", "W make it a sort");
    terminal.expect("q", "");
    terminal.wait_until_restored();
    assert!(terminal.child.wait().unwrap().success());
}

#[test]
fn signals_give_the_terminal_back() {
    for signal in ["TERM", "HUP"] {
        let mut terminal = Terminal::open(&["let"]);
        terminal.expect("", "Nothing has been read");
        terminal.signal(signal);
        terminal.wait_until_restored();
        assert!(!terminal.child.wait().unwrap().success());
    }
}

#[test]
fn the_picker_opens_a_lesson() {
    let mut terminal = Terminal::open(&[]);
    terminal.expect("", "Shift and reduce on one stack");
    terminal.expect("\x03j\r", "ending in an ambiguity · 1 of");
    terminal.expect("\x1b[6~", "Here is the conflict");
    for cancel in ["\x1b", "\x03"] {
        terminal.expect("o", "Esc back");
        terminal.expect(cancel, "Here is the conflict");
    }
    terminal.expect("q", "");
    terminal.wait_until_restored();
}

#[test]
fn the_editor_gets_the_terminal_and_the_line() {
    let mut terminal =
        Terminal::open(&[concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/let.sdf"), "-e", "let"]);
    terminal.expect("r", "rejects");
    terminal.expect("eq", "editing at +19");
}

#[test]
fn the_input_can_come_from_a_pipe_and_the_shell_can_stop_the_debugger() {
    let mut terminal = Terminal::run("sh", &["-im"]);
    terminal
        .expect(&format!("echo '[1]' | '{}' json -\r", common::BINARY), "Nothing has been read");
    terminal.expect("\x1b[F", "[1]↵⊣");
    terminal.expect("\x1a", "Stopped");
    terminal.wait_until_restored();
    terminal.expect("fg\r", "accepted: 1 tree");
    terminal.expect("\x1b[H", "Nothing has been read");
    terminal.expect("q", "");
    terminal.wait_until_restored();
}

#[test]
fn a_complaint_about_the_arguments_keeps_them_as_text() {
    let mut terminal = Terminal::open(&["check", "sum", "x\x1b[?1049hy\u{9b}z"]);
    terminal.expect("", "--help");
    assert!(!terminal.emulator.screen().alternate_screen());
}

#[test]
fn a_paste_is_no_keys() {
    let mut terminal = Terminal::open(&["let"]);
    terminal.wait_until(|screen| screen.bracketed_paste() && screen.alternate_screen());
    terminal.expect("\x1b[200~sqrt\x1b[201~", "Pasted text");
    terminal.expect("q", "");
    terminal.wait_until(|screen| !screen.bracketed_paste());
}

#[test]
fn an_aterm_has_raw_characters_except_on_a_terminal() {
    let grammar = r#"module g exports context-free start-symbols E
        lexical syntax ~[]+ -> T  context-free syntax T -> E {cons("1st")}"#;
    let folder = common::Folder::new().with("g.sdf", grammar);
    let path = folder.path("g.sdf");
    let arguments = ["parse", path.to_str().unwrap(), "-e", "\x1b[2J\x0c\n", "--format=aterm"];
    assert_eq!(folder.run(&arguments).out, "\"1st\"(\"\x1b[2J\x0c\\n\")\n");
    Terminal::open(&arguments).expect("", r#""1st"("\u{1b}[2J\u{c}\n")"#);
}

#[test]
fn no_key_of_a_long_burst_is_kept_waiting() {
    let mut terminal = Terminal::open(&["let"]);
    terminal.expect("", "Nothing has been read");
    terminal.expect(&format!("{}r", "j".repeat(1_100)), r#"rejects "let" as Var"#);
}

#[cfg(target_os = "linux")]
#[test]
fn closing_the_terminal_ends_the_debugger() {
    for is_controlling in [true, false] {
        let pty = native_pty_system().openpty(size(80, 24)).unwrap();
        let mut command = CommandBuilder::new(common::BINARY);
        command.arg("let");
        command.set_controlling_tty(is_controlling);
        let mut child = pty.slave.spawn_command(command).unwrap();
        pty.master.try_clone_reader().unwrap().read_exact(&mut [0; 100]).unwrap();
        drop(pty);
        let (mut killer, (sender, ended)) = (child.clone_killer(), channel());
        std::thread::spawn(move || sender.send(child.wait().unwrap().exit_code()));
        let status = ended.recv_timeout(Duration::from_secs(60)).inspect_err(|_| _ = killer.kill());
        assert_eq!(status, Ok(129), "controlling: {is_controlling}");
    }
}

#[test]
fn a_warning_waits_until_the_debugger_ends() {
    let folder = common::Folder::new().with("stray.txt", b"\xc3\xa9\xc3\xa9\xff");
    let mut terminal = Terminal::open(&["sum", "--examples", folder.path("").to_str().unwrap()]);
    terminal.expect("", "Nothing has been read");
    terminal.expect("w", "Associativity");
    terminal.expect("q", "an example is left out");
    assert!(!terminal.emulator.screen().alternate_screen());
}
