//! Reads the places in an input that the user types.

use std::ops::Range;

use anyhow::{Context, Result, ensure};
use sglr_engine::Input;

use super::english::counted;

/// Reads `LINE:COL`, or `LINE` for its first column.
pub fn line_and_column(text: &str) -> Option<(usize, usize)> {
    let (line, column) = text.split_once(':').unwrap_or((text, "1"));
    line.parse().ok().zip(column.parse().ok())
}

/// The offset of a column, or of the line's end if the line is shorter.
pub fn nearest_offset(input: &Input, line: usize, column: usize) -> usize {
    let line_end = input.line_span(line).end - usize::from(line < input.line_count());
    input.offset(line, column.max(1)).unwrap_or(line_end)
}

/// The same, for a line that the input may not have.
pub fn offset_of(input: &Input, line: usize, column: usize) -> Result<usize> {
    let lines = input.line_count();
    ensure!((1..=lines).contains(&line), "the input has {}", counted(lines, "line"));
    Ok(nearest_offset(input, line, column))
}

/// Reads `4..8` or `1:5..1:9`.
pub fn span_in(input: &Input, text: &str) -> Result<Range<usize>> {
    let offset = |end: &str| match line_and_column(end) {
        Some((line, column)) if end.contains(':') => offset_of(input, line, column).ok(),
        _ => end.parse().ok().filter(|&offset| offset <= input.chars().len()),
    };
    let span = text.split_once("..").and_then(|(start, end)| Some(offset(start)?..offset(end)?));
    span.filter(|span| span.start <= span.end).with_context(|| {
        format!(
            "`{text}` is no span of the input, which is 0..{}; \
             write offsets such as 4..8, or 1:5..1:9",
            input.chars().len()
        )
    })
}
