//! Reads literals, and the characters between the brackets of a class.

use std::ops::Range;

use super::cursor::{Cursor, is_space};
use crate::char_class::CharClass;
use crate::diagnostic::{Diagnostic, Result};

/// A character or a range of a class, with its bytes.
pub(super) struct Member {
    pub bytes: Range<usize>,
    pub class: CharClass,
}

/// Rascal's complement lacks NUL.
pub(super) fn complement(class: &CharClass) -> CharClass {
    class.complement().difference(&CharClass::of(['\0']))
}

impl Cursor<'_> {
    /// The text of the literal that comes next, between these quotes.
    pub fn literal(&mut self, quote: char) -> Result<String> {
        let start = self.next_start();
        self.at = start + 1;
        let opening = self.span_from(start);
        let mut text = String::new();
        loop {
            let before = self.at;
            match self.character() {
                None => return Err(Diagnostic::at(&opening, "this literal has no end")),
                Some(c) if c == quote => return Ok(text),
                Some('\\') => {
                    let code = self.escape()?;
                    let error = || Diagnostic::at(&self.span_from(before), "this is no character");
                    text.push(char::from_u32(code).ok_or_else(error)?);
                }
                Some(line_end @ ('\n' | '\r')) => {
                    text.push(line_end);
                    self.skip_margin();
                }
                Some('<' | '>' | '"' | '\'') if text.contains(['\n', '\r']) => {
                    let error = Diagnostic::at(&opening, "this literal does not end on its line");
                    return Err(error.note("is its closing quote missing?"));
                }
                Some(c @ ('<' | '>' | '"' | '\'')) => {
                    let message = format!("in a literal, `{c}` must be written `\\{c}`");
                    return Err(Diagnostic::at(&self.span_from(before), message));
                }
                Some(c) => text.push(c),
            }
        }
    }

    /// In a literal over several lines, blanks and a `'` at the start of a line are dropped.
    fn skip_margin(&mut self) {
        let line = self.raw().trim_start_matches(|c| is_space(c) && c != '\n' && c != '\r');
        if let Some(after) = line.strip_prefix('\'') {
            self.at = self.file.text().len() - after.len();
        }
    }

    /// The code point of the escape whose backslash has just been taken.
    fn escape(&mut self) -> Result<u32> {
        let start = self.at - 1;
        let (digits, highest) = match self.character() {
            Some('n') => return Ok(10),
            Some('t') => return Ok(9),
            Some('r') => return Ok(13),
            Some('f') => return Ok(12),
            Some('b') => return Ok(8),
            Some('a') => (2, 0x7f),
            Some('u') => (4, 0xffff),
            Some('U') => (6, char::MAX as u32),
            Some(c) if c == ' ' || c.is_ascii_punctuation() => return Ok(c as u32),
            _ => {
                let error = Diagnostic::at(&self.span_from(start), "this is no escape");
                return Err(error.note(r"there are \n \t \r \f \b, \aXX, \uXXXX and \UXXXXXX"));
            }
        };
        let number =
            self.raw().get(..digits).filter(|it| it.chars().all(|c| c.is_ascii_hexdigit()));
        match number.and_then(|number| u32::from_str_radix(number, 16).ok()) {
            Some(code) if code <= highest => {
                self.at += digits;
                Ok(code)
            }
            _ => {
                let message =
                    format!("this escape needs {digits} hexadecimal digits, up to {highest:X}");
                Err(Diagnostic::at(&self.span_from(start), message))
            }
        }
    }

    /// The members of the `[…]` that comes next.
    pub fn class_members(&mut self) -> Result<Vec<Member>> {
        let opening = self.next_start();
        self.expect("[")?;
        let opening = self.span_from(opening);
        let no_end = || Diagnostic::at(&opening, "this character class has no `]`");
        let mut members = Vec::new();
        loop {
            self.skip_spaces();
            let start = self.at;
            if self.raw().starts_with(']') {
                self.at += 1;
                return Ok(members);
            }
            let low = self.class_character()?.ok_or_else(no_end)?;
            let mut high = low;
            if let Some(after) = self.raw().trim_start_matches(is_space).strip_prefix('-') {
                self.at = self.file.text().len() - after.len();
                self.skip_spaces();
                high = self.class_character()?.ok_or_else(no_end)?;
            }
            if high < low {
                self.reversed_ranges.push(self.span_from(start));
            }
            let class = CharClass::from_ranges([(low.min(high), low.max(high))]);
            members.push(Member { bytes: start..self.at, class });
        }
    }

    /// `None` at the end of the file.
    fn class_character(&mut self) -> Result<Option<u32>> {
        let start = self.at;
        match self.character() {
            Some('\\') => self.escape().map(Some),
            Some(c @ ('-' | '[' | ']')) => {
                let message = format!("here in a class, `{c}` must be written `\\{c}`");
                Err(Diagnostic::at(&self.span_from(start), message))
            }
            other => Ok(other.map(u32::from)),
        }
    }

    /// Inside a class, `//` and `/*` are members.
    fn skip_spaces(&mut self) {
        self.at = self.file.text().len() - self.raw().trim_start_matches(is_space).len();
    }
}
