//! Reads the places in an input that the user types.

use std::ops::Range;

use anyhow::{Context, Result};
use sglr_engine::Input;

/// Reads `LINE:COL`, or `LINE` for its first column.
pub fn line_and_column(text: &str) -> Option<(usize, usize)> {
    let (line, column) = text.split_once(':').unwrap_or((text, "1"));
    line.parse().ok().zip(column.parse().ok())
}

/// Reads `4..8` or `1:5..1:9`.
pub fn span_in(input: &Input, text: &str) -> Result<Range<usize>> {
    let offset = |end: &str| match line_and_column(end) {
        Some((line, column)) if end.contains(':') => input.offset(line, column),
        _ => end.parse().ok().filter(|&offset| offset <= input.chars().len()),
    };
    let span = text.split_once("..").and_then(|(start, end)| Some(offset(start)?..offset(end)?));
    span.filter(|span| span.start <= span.end).with_context(|| {
        format!(
            "`{text}` is no span of the input, which is 0..{}; write offsets such as 4..8, or 1:5..1:9",
            input.chars().len()
        )
    })
}
