//! The characters of a grammar file: layout, words and strings.

use std::sync::Arc;

use super::features::Features;
use crate::diagnostic::{Diagnostic, Result};
use crate::encoding::pasted_character;
use crate::limits::{Limit, Limits};
use crate::source::{SourceFile, Span};

/// A place in a file. It always stands at a token, never in layout.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    file: &'a Arc<SourceFile>,
    at: usize,
    /// Where the last token ended.
    token_end: usize,
    depth: usize,
    /// It keeps every walk over a symbol within the call stack.
    pub most_nesting: usize,
    pub features: &'static Features,
}

pub(crate) fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '-' || c == '_'
}

impl<'a> Cursor<'a> {
    pub fn new(file: &'a Arc<SourceFile>, limits: &Limits, features: &'static Features) -> Self {
        let most_nesting = limits.most(Limit::Nesting);
        let mut cursor = Self { file, at: 0, token_end: 0, depth: 0, most_nesting, features };
        cursor.advance(if file.text().starts_with('\u{feff}') { 3 } else { 0 });
        cursor
    }

    pub fn rest(&self) -> &'a str {
        &self.file.text()[self.at..]
    }

    pub fn offset(&self) -> usize {
        self.at
    }

    pub fn token_end(&self) -> usize {
        self.token_end
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn sees(&self, token: &str) -> bool {
        self.rest().starts_with(token)
    }

    /// Passes a token of the given length and the layout after it.
    pub fn advance(&mut self, bytes: usize) {
        self.at += bytes;
        self.token_end = self.at;
        loop {
            let rest = self.rest().trim_start_matches([' ', '\t', '\n', '\r', '\x0c']);
            self.at = self.file.text().len() - rest.len();
            let Some(length) = self.features.comment_length(rest) else { return };
            self.at += length;
        }
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.sees(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// The word that starts here, or "". A word does not end in a hyphen, so `A->B` starts with `A`.
    pub fn word(&self) -> &'a str {
        let rest = self.rest();
        rest[..rest.find(|c| !is_word_char(c)).unwrap_or(rest.len())].trim_end_matches('-')
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.word() == word && self.eat(word)
    }

    /// Passes the first of these words that starts here, and returns its value.
    pub fn eat_one_of<T: Copy>(&mut self, words: &[(&str, T)]) -> Option<T> {
        words.iter().find(|(word, _)| self.eat(word)).map(|&(_, value)| value)
    }

    pub fn is_first_on_line(&self) -> bool {
        self.file.text()[self.token_end..self.at].contains(['\n', '\r'])
    }

    /// Reads the whole content of the string that starts here. An error points at the string.
    pub fn in_string<T>(&mut self, read: fn(&mut Cursor) -> Result<T>) -> Result<T> {
        let start = self.at;
        let file = SourceFile::new(self.file.path().to_owned(), self.string()?, None);
        let mut inner = Cursor { file: &file, at: 0, token_end: 0, ..*self };
        inner.advance(0);
        let result = match read(&mut inner) {
            Ok(_) if inner.peek().is_some() => Err(inner.expected("the end of the string")),
            result => result,
        };
        result.map_err(|error| Diagnostic { span: Some(self.span_from(start)), ..error })
    }

    /// The cursor after the next `bytes` bytes and their layout.
    pub fn after(&self, bytes: usize) -> Self {
        let mut ahead = self.clone();
        ahead.advance(bytes);
        ahead
    }

    /// Moves to a byte without passing layout, which is text inside a template.
    pub fn jump(&mut self, offset: usize) {
        (self.at, self.token_end) = (offset, offset);
    }

    pub fn span(&self, range: std::ops::Range<usize>) -> Span {
        Span::new(self.file, range)
    }

    pub fn number(&mut self) -> Result<usize> {
        let digits = leading_digits(self.rest());
        let number = digits.parse().map_err(|_| self.expected("a number"))?;
        self.advance(digits.len());
        Ok(number)
    }

    /// Reads a quoted string; the cursor stands at either kind of quote.
    pub fn string(&mut self) -> Result<String> {
        let rest = self.rest();
        let quote = self.peek().expect("the caller saw a quote");
        let mut text = String::new();
        let mut chars = rest.char_indices().skip(1);
        while let Some((at, c)) = chars.next() {
            match c {
                '\n' | '\r' => break,
                '\\' => match chars.next().map(|(_, escaped)| escaped) {
                    Some('n') => text.push('\n'),
                    Some('t') => text.push('\t'),
                    Some('r') => text.push('\r'),
                    Some(escaped @ ('\\' | '"' | '\'')) => text.push(escaped),
                    Some(digit @ '0'..='9') if self.features.radix_escapes => {
                        text.extend(['\\', digit])
                    }
                    _ if leading_digits(&rest[at + 1..]).len() >= 3 => {
                        text.extend(rest[at + 1..at + 4].parse().ok().and_then(char::from_u32));
                        chars.nth(1);
                    }
                    _ => {
                        let span = Span::new(self.file, self.at + at..self.at + at + 1);
                        return Err(Diagnostic::at(&span, "unknown escape in a literal").note(
                            r#"the escapes are \n, \t, \r, \", \', \\ and three decimal digits"#,
                        ));
                    }
                },
                _ if c == quote => {
                    self.advance(at + 1);
                    return Ok(text);
                }
                _ => text.push(c),
            }
        }
        let error = self.error(format!("this literal has no closing {quote} on its line"));
        Err(text
            .chars()
            .find_map(pasted_character)
            .into_iter()
            .fold(error, |error, what| error.note(format!("the line has {what}"))))
    }

    /// Runs a reader one level deeper.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= self.most_nesting {
            return Err(self.too_deep());
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub fn too_deep(&self) -> Diagnostic {
        Limit::Nesting.refusal(
            Some(&self.next_span()),
            format!("this is nested more than {} levels deep", self.most_nesting),
        )
    }

    /// From `start` to the end of the last token.
    pub fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.token_end.max(start))
    }

    /// The next word or character.
    fn next_span(&self) -> Span {
        let length = self.word().len().max(self.peek().map_or(0, char::len_utf8));
        let start = if length == 0 { self.token_end } else { self.at };
        Span::new(self.file, start..start + length)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at(&self.next_span(), message)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek() {
            None => "the end of the file".to_owned(),
            Some('/') if self.features.slash_comments && self.sees("/*") => {
                "a comment that is not closed".to_owned()
            }
            Some('%') => "a `%` comment that is not closed on its line".to_owned(),
            Some(c) if !c.is_ascii_graphic() => match pasted_character(c) {
                Some(what) => format!("U+{:04X}, {what}", c as u32),
                None => format!("the character U+{:04X}", c as u32),
            },
            Some(_) => format!("`{}`", self.next_span().text()),
        };
        self.error(format!("expected {what}, found {found}"))
    }
}

pub(crate) fn leading_digits(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())]
}
