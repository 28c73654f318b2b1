//! Writes JSON that is safe for a terminal, and builds the fields that several commands share.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;
use serde_json::{Value, json};
use sglr_engine::{Lint, Span};

use super::spelling::is_invisible;

/// The version of every JSON object that a command prints. Fields may be added without raising it.
pub const JSON_VERSION: u32 = 1;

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

/// A production or a declaration, with its line.
pub fn cited(text: String, span: &Span) -> Value {
    json!({"text": text, "file": span.file().path().to_string_lossy(), "line": span.line()})
}

/// A finding of `check`.
pub fn lint(Lint { code, diagnostic, severity, .. }: &Lint) -> Value {
    let head = merged(
        json!({"kind": code, "severity": severity.name()}),
        located(diagnostic.span.as_ref()),
    );
    merged(head, json!({"message": diagnostic.message, "notes": diagnostic.notes}))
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
        for (at, c) in fragment.char_indices().filter(|&(_, c)| is_invisible(c)) {
            write!(out, "{}\\u{:04x}", &fragment[written..at], c as u32)?;
            written = at + c.len_utf8();
        }
        out.write_all(&fragment.as_bytes()[written..])
    }
}
