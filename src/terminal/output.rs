//! Standard output.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, StdoutLock, Write};

use crossterm::style::{Attribute, Color, ContentStyle};
use ratatui::backend::IntoCrossterm;
use ratatui::style::Modifier;

use super::diagnostics::colour_allowed;
use super::styled::{Line, Tone};
use super::theme;

/// Buffered standard output. Once its reader has gone, as `head` does, it drops what it gets.
/// The command goes on, so that it still writes its files and exits with its true status.
pub struct Output {
    buffer: BufWriter<StdoutLock<'static>>,
    is_closed: bool,
}

pub fn output() -> Output {
    Output { buffer: BufWriter::new(io::stdout().lock()), is_closed: false }
}

impl Output {
    /// Whether the reader has gone, so that work done only for the output can be left out.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    fn unless_closed(
        &mut self,
        write: impl FnOnce(&mut BufWriter<StdoutLock<'static>>) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.is_closed {
            return Ok(());
        }
        let result = write(&mut self.buffer);
        self.is_closed = result.as_ref().is_err_and(|error| error.kind() == ErrorKind::BrokenPipe);
        if self.is_closed { Ok(()) } else { result }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_closed(|buffer| buffer.write_all(bytes))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_closed(BufWriter::flush)
    }
}

/// Writes a whole text at once.
pub fn print(text: impl AsRef<[u8]>) -> io::Result<()> {
    let mut out = output();
    out.write_all(text.as_ref())?;
    out.flush()
}

/// Writes a text that is meant to be parsed again: exactly, unless it goes to a terminal.
pub fn print_input(text: &str) -> io::Result<()> {
    if !is_terminal() {
        return print(text);
    }
    let spelling = super::spelling::Spelling::default();
    print(text.lines().map(|line| spelling.text(line) + "\n").collect::<String>())
}

pub fn is_terminal() -> bool {
    io::stdout().is_terminal()
}

/// The width to which prose is wrapped.
pub fn width() -> usize {
    if is_terminal()
        && let Ok((columns, _)) = crossterm::terminal::size()
    {
        return usize::from(columns).clamp(40, 120);
    }
    100
}

/// Writes a line, with its styles if they go to a terminal.
pub fn write_line(out: &mut impl Write, line: &Line) -> io::Result<()> {
    if !(is_terminal() && colour_allowed()) {
        return writeln!(out, "{}", line.to_string().trim_end());
    }
    for piece in &line.pieces {
        write!(out, "{}", content_style(piece.tone).apply(&piece.text))?;
    }
    writeln!(out)
}

fn content_style(tone: Tone) -> ContentStyle {
    let themed = theme::style(tone);
    let mut style = ContentStyle::new();
    style.foreground_color = themed.fg.map(IntoCrossterm::<Color>::into_crossterm);
    if themed.add_modifier.contains(Modifier::BOLD) {
        style.attributes.set(Attribute::Bold);
    }
    if themed.add_modifier.contains(Modifier::DIM) {
        style.attributes.set(Attribute::Dim);
    }
    style
}
