//! Places in an input: those that the user types, and where one is after an edit.

use std::ops::Range;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use sglr_engine::Input;
use similar::{Algorithm, capture_diff_slices_deadline};

use super::english::counted;

/// After this time a comparison of two texts settles for a rougher answer.
const LONGEST_DIFF: Duration = Duration::from_millis(20);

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
        _ => end.parse().ok().filter(|&offset| offset <= input.char_count()),
    };
    let span = text.split_once("..").and_then(|(start, end)| Some(offset(start)?..offset(end)?));
    span.filter(|span| span.start <= span.end).with_context(|| {
        format!(
            "`{text}` is no span of the input, which is 0..{}; \
             write offsets such as 4..8, or 1:5..1:9",
            input.char_count()
        )
    })
}

/// Where the character at `offset` of `old` stands in `new`. If it is gone, it is the nearest place.
pub fn offset_after_edit(old: &Input, new: &Input, offset: usize) -> usize {
    let before = old.chars();
    let after = new.chars();
    let same_start = before.iter().zip(after).take_while(|(a, b)| a == b).count();
    // The start of the parse is no character to follow.
    if offset < same_start || offset == 0 {
        return offset;
    }
    let rest = &before[offset.min(before.len())..];
    if after.ends_with(rest) {
        return after.len() - rest.len();
    }
    let (line, column) = old.line_column(offset);
    nearest_offset(new, line_after_edit(old, new, line), column)
}

fn line_after_edit(old: &Input, new: &Input, line: usize) -> usize {
    fn lines(input: &Input) -> Vec<&[char]> {
        (1..=input.line_count()).map(|line| &input.chars()[input.line_span(line)]).collect()
    }
    let deadline = Instant::now() + LONGEST_DIFF;
    let changes =
        capture_diff_slices_deadline(Algorithm::Myers, &lines(old), &lines(new), Some(deadline));
    let index = line - 1;
    let Some(change) = changes.iter().find(|change| change.old_range().contains(&index)) else {
        return new.line_count();
    };
    let replacement = change.new_range();
    let depth = (index - change.old_range().start).min(replacement.len().saturating_sub(1));
    (replacement.start + depth + 1).min(new.line_count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_follows_its_character_through_edits() {
        // The offset is that of the `@`, or in the new text that of the `#` if the `@` is gone.
        let cases = [
            ("a@b", "a@bc"),
            ("a@b", "xya@b"),
            ("a\n@b", "a\nx\n@b"),
            ("a\nb@\nc\n", "x\ny\na\nb@\nd\n"),
            ("a\nb\nc@\nd\n", "b\nc@\n"),
            ("a\nb@\nc", "x\na\nd#e\nc"),
        ];
        for (old, new) in cases {
            let found =
                offset_after_edit(&Input::new(old), &Input::new(new), old.find('@').unwrap());
            assert_eq!(Some(found), new.find(['@', '#']), "{old:?} to {new:?}");
        }
        assert_eq!(offset_after_edit(&Input::new("ab\ncd"), &Input::new(""), 4), 0);
    }
}
