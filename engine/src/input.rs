//! The text to parse.

use std::ops::Range;

/// The text to parse. Offsets count characters from 0; lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    chars: Vec<char>,
    line_starts: Vec<usize>,
    line_end: char,
}

impl Input {
    /// Takes the characters of `text` as they are.
    pub fn new(text: &str) -> Self {
        let line_end = if !text.contains('\n') && text.contains('\r') { '\r' } else { '\n' };
        let mut chars = Vec::with_capacity(text.chars().count());
        let mut line_starts = vec![0];
        for line in text.split_inclusive(line_end) {
            // Bytes are widened many at a time.
            if line.is_ascii() {
                chars.extend(line.bytes().map(char::from));
            } else {
                chars.extend(line.chars());
            }
            if line.ends_with(line_end) {
                line_starts.push(chars.len());
            }
        }
        Self { chars, line_starts, line_end }
    }

    /// All characters.
    pub fn chars(&self) -> &[char] {
        &self.chars
    }

    /// The character at an offset, or `None` at the end.
    pub fn get(&self, offset: usize) -> Option<char> {
        self.chars.get(offset).copied()
    }

    /// The text of a span.
    pub fn text(&self, span: Range<usize>) -> String {
        self.chars[span].iter().collect()
    }

    /// What ends a line: a line feed, or a carriage return in a text that has only those.
    pub fn line_end(&self) -> char {
        self.line_end
    }

    /// How many lines there are; the empty one after a final line end counts.
    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The offsets of a line, with its line end.
    pub fn line_span(&self, line: usize) -> Range<usize> {
        self.line_starts[line - 1]..self.line_starts.get(line).copied().unwrap_or(self.chars.len())
    }

    /// The line and column of an offset.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        (line, offset - self.line_starts[line - 1] + 1)
    }

    /// The offset of a line and column, if the text has such a place.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let offset =
            self.line_starts.get(line.checked_sub(1)?)?.checked_add(column.checked_sub(1)?)?;
        let limit = self.line_starts.get(line).copied().unwrap_or(self.chars.len() + 1);
        (offset < limit).then_some(offset)
    }
}
