//! Standard output.

use std::io::{self, BufWriter, IsTerminal, Write};

use crossterm::style::{Attribute, Color, ContentStyle};
use ratatui::style::Modifier;
use ratatui::text::Line;

use sglr_engine::{Diagnostic, Grammar, Input, Outcome};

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
    if !(io::stdout().is_terminal() && crate::terminal::diagnostics::colour_allowed()) {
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
