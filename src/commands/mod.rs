//! The commands that print and end.

pub mod normalize;
pub mod parse;
pub mod table;
pub mod trace;

use std::io::{self, BufWriter, Write};

use serde::Serialize;
use serde_json::ser::Formatter;

/// The version of every JSON object that a command prints. Fields may be added without raising it.
pub const JSON_VERSION: u32 = 1;

pub fn output() -> impl Write {
    BufWriter::new(io::stdout().lock())
}

/// Writes a value on one line.
pub fn write_json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, TerminalSafe))?;
    writeln!(out)
}

/// JSON lets some control characters stand unescaped that a terminal would obey.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (at, c) in fragment.char_indices().filter(|&(_, c)| crate::words::is_invisible(c)) {
            write!(out, "{}\\u{:04x}", &fragment[written..at], c as u32)?;
            written = at + c.len_utf8();
        }
        out.write_all(&fragment.as_bytes()[written..])
    }
}
