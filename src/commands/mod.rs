//! The commands that print and end.

pub mod check;
pub mod manual;
pub mod normalize;
pub mod parse;
mod parse_many;
pub mod profile;
pub mod table;
pub mod test;
pub mod trace;
pub mod why;

use std::io::{self, BufWriter, IsTerminal, Write};

use crossterm::style::{Attribute, Color, ContentStyle};
use ratatui::style::Modifier;
use ratatui::text::Line;
use serde::Serialize;
use serde_json::ser::Formatter;
use serde_json::{Value, json};
use sglr_engine::{Diagnostic, Grammar, Input, Outcome, Span};

/// The version of every JSON object that a command prints. Fields may be added without raising it.
pub const JSON_VERSION: u32 = 1;

pub fn output() -> impl Write {
    BufWriter::new(io::stdout().lock())
}

/// A parse that gave up is no verdict on its input.
pub fn within_limit(
    outcome: Option<Outcome>,
    grammar: &Grammar,
    input: &Input,
) -> Result<(), Diagnostic> {
    match outcome {
        Some(Outcome::TooLarge(offset)) => Err(grammar.forest_too_large(input, offset)),
        _ => Ok(()),
    }
}

/// The width to which prose is wrapped.
pub fn width() -> usize {
    let columns = io::stdout().is_terminal().then(crossterm::terminal::size).and_then(Result::ok);
    columns.map_or(100, |(columns, _)| usize::from(columns).clamp(40, 120))
}

/// Writes a line, with its styles if they go to a terminal.
pub fn write_line(out: &mut impl Write, line: &Line) -> io::Result<()> {
    if !(io::stdout().is_terminal() && crate::report::colour_allowed()) {
        return writeln!(out, "{}", line.to_string().trim_end());
    }
    for span in &line.spans {
        let own = line.style.patch(span.style);
        let mut style = ContentStyle::new();
        style.foreground_color =
            own.fg.map(ratatui::backend::IntoCrossterm::<Color>::into_crossterm);
        for (modifier, attribute) in
            [(Modifier::BOLD, Attribute::Bold), (Modifier::DIM, Attribute::Dim)]
        {
            if own.add_modifier.contains(modifier) {
                style.attributes.set(attribute);
            }
        }
        write!(out, "{}", style.apply(&span.content))?;
    }
    writeln!(out)
}

/// One JSON object with the fields of two.
pub fn merged(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// The JSON fields for a place in a grammar.
pub fn located(span: Option<&Span>) -> Value {
    json!({
        "file": span.map(|span| span.file().path().to_string_lossy()),
        "line": span.map(Span::line),
        "column": span.map(Span::column),
    })
}

/// Writes a value on one line.
pub fn write_json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, TerminalSafe))?;
    writeln!(out)
}

/// JSON lets some control characters stand unescaped that a terminal would obey.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> io::Result<()> {
        let mut written = 0;
        for (at, c) in fragment.char_indices().filter(|&(_, c)| crate::words::is_invisible(c)) {
            write!(out, "{}\\u{:04x}", &fragment[written..at], c as u32)?;
            written = at + c.len_utf8();
        }
        out.write_all(&fragment.as_bytes()[written..])
    }
}
