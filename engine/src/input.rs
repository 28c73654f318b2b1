//! The text to parse.

use std::ops::Range;
use std::sync::OnceLock;

/// The text is converted in stretches of about this many bytes. Those that are ASCII go much faster.
const STRETCH: usize = 1_024;

/// The text to parse. Offsets count characters from 0; lines and columns count from 1.
#[derive(Clone, Debug, Eq)]
pub struct Input {
    chars: Vec<char>,
    /// Found when first needed, which for an input that parses may be never.
    line_starts: OnceLock<Vec<usize>>,
    line_end: char,
}

impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        self.chars == other.chars
    }
}

impl Input {
    /// Takes the characters of `text` as they are.
    pub fn new(text: &str) -> Self {
        let line_end = if !text.contains('\n') && text.contains('\r') { '\r' } else { '\n' };
        let mut chars = Vec::with_capacity(text.chars().count());
        let mut rest = text;
        while !rest.is_empty() {
            let end = (STRETCH..rest.len()).find(|&end| rest.is_char_boundary(end));
            let (stretch, later) = rest.split_at(end.unwrap_or(rest.len()));
            if stretch.is_ascii() {
                chars.extend(stretch.bytes().map(char::from));
            } else {
                chars.extend(stretch.chars());
            }
            rest = later;
        }
        Self { chars, line_starts: OnceLock::new(), line_end }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let mut starts = vec![0];
            for (offset, &character) in self.chars.iter().enumerate() {
                if character == self.line_end {
                    starts.push(offset + 1);
                }
            }
            starts
        })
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
        self.line_starts().len()
    }

    /// The offsets of a line, with its line end.
    pub fn line_span(&self, line: usize) -> Range<usize> {
        self.line_starts()[line - 1]
            ..self.line_starts().get(line).copied().unwrap_or(self.chars.len())
    }

    /// The line and column of an offset.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts().partition_point(|&start| start <= offset);
        (line, offset - self.line_starts()[line - 1] + 1)
    }

    /// The offset of a line and column, if the text has such a place.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let offset =
            self.line_starts().get(line.checked_sub(1)?)?.checked_add(column.checked_sub(1)?)?;
        let limit = self.line_starts().get(line).copied().unwrap_or(self.chars.len() + 1);
        (offset < limit).then_some(offset)
    }
}
