//! The text to parse.

use std::io::BufRead;
use std::ops::Range;
use std::sync::OnceLock;

use crate::diagnostic::Diagnostic;
use crate::encoding::Encoding;

/// Stands for any character that is not ASCII.
const WIDE: u8 = 0x80;

/// The text to parse. Offsets count characters from 0; lines and columns count from 1.
#[derive(Clone, Debug, Eq)]
pub struct Input {
    /// A byte for each character: its code, or `WIDE`.
    codes: Vec<u8>,
    /// Four bytes for each character, so an ASCII text gets this only when it is asked for.
    chars: OnceLock<Vec<char>>,
    /// Found when first needed, which for an input that parses may be never.
    line_starts: OnceLock<Vec<usize>>,
    line_end: char,
}

impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        self.codes == other.codes && (self.codes.is_ascii() || self.chars() == other.chars())
    }
}

impl Input {
    /// Takes the characters of `text` as they are.
    pub fn new(text: &str) -> Self {
        if text.is_ascii() {
            return Self::of_codes(text.into(), OnceLock::new());
        }
        let mut chars = Vec::with_capacity(text.chars().count());
        chars.extend(text.chars());
        let code = |&character: &char| u32::from(character).min(WIDE.into()) as u8;
        Self::of_codes(chars.iter().map(code).collect(), OnceLock::from(chars))
    }

    /// Takes the text that [`Encoding::decode`] gives, without a copy if it is ASCII read as UTF-8.
    pub fn decode(bytes: Vec<u8>, encoding: Encoding, name: &str) -> Result<Self, Diagnostic> {
        if encoding == Encoding::default() && bytes.is_ascii() {
            return Ok(Self::of_codes(bytes, OnceLock::new()));
        }
        Ok(Self::new(&encoding.decode_borrowing(&bytes, name)?))
    }

    fn of_codes(codes: Vec<u8>, chars: OnceLock<Vec<char>>) -> Self {
        let line_end = if !codes.contains(&b'\n') && codes.contains(&b'\r') { '\r' } else { '\n' };
        Self { codes, chars, line_starts: OnceLock::new(), line_end }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let mut starts = vec![0];
            let line_end = self.line_end as u8;
            let mut rest = &self.codes[..];
            // `skip_until` searches several bytes at a time.
            while rest.skip_until(line_end).is_ok_and(|skipped| skipped > 0) {
                let next = self.codes.len() - rest.len();
                if self.codes[next - 1] == line_end {
                    starts.push(next);
                }
            }
            starts
        })
    }

    /// All characters.
    pub fn chars(&self) -> &[char] {
        self.chars.get_or_init(|| self.codes.iter().copied().map(char::from).collect())
    }

    /// How many characters there are.
    pub fn char_count(&self) -> usize {
        self.codes.len()
    }

    /// A byte for each character, which is ASCII only if it is that character.
    pub(crate) fn codes(&self) -> &[u8] {
        &self.codes
    }

    /// The character at an offset, or `None` at the end.
    pub fn get(&self, offset: usize) -> Option<char> {
        let code = *self.codes.get(offset)?;
        Some(if code.is_ascii() { char::from(code) } else { self.chars()[offset] })
    }

    /// The text of a span.
    pub fn text(&self, span: Range<usize>) -> String {
        // `WIDE` among ASCII is no UTF-8.
        match std::str::from_utf8(&self.codes[span.clone()]) {
            Ok(ascii) => ascii.to_owned(),
            Err(_) => self.chars()[span].iter().collect(),
        }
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
            ..self.line_starts().get(line).copied().unwrap_or(self.char_count())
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
        let limit = self.line_starts().get(line).copied().unwrap_or(self.char_count() + 1);
        (offset < limit).then_some(offset)
    }
}
