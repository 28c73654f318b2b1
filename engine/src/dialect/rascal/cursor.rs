//! Reads the words and marks of a module. It stands behind the last token that it took.

use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Result};
use crate::dialect::comments::slash_comment_length;
use crate::limits::{Limit, Limits};
use crate::source::{SourceFile, Span};

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub file: &'a Arc<SourceFile>,
    /// The byte behind the last token.
    pub at: usize,
    pub reversed_ranges: Vec<Span>,
    depth: usize,
    most_depth: usize,
}

pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{180e}'
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl<'a> Cursor<'a> {
    pub fn new(file: &'a Arc<SourceFile>, limits: &Limits) -> Self {
        let most_depth = limits.most(Limit::Nesting);
        Self { file, at: 0, reversed_ranges: Vec::new(), depth: 0, most_depth }
    }

    /// The text directly behind the last token, with its white space.
    pub fn raw(&self) -> &'a str {
        &self.file.text()[self.at..]
    }

    /// The text from the next token on. A comment without an end is left for an error to find.
    pub fn rest(&self) -> &'a str {
        let mut rest = self.raw();
        loop {
            rest = rest.trim_start_matches(is_space);
            let Some(length) = slash_comment_length(rest) else { return rest };
            rest = &rest[length..];
        }
    }

    /// The byte at which the next token starts.
    pub fn next_start(&self) -> usize {
        self.file.text().len() - self.rest().len()
    }

    pub fn sees(&self, mark: &str) -> bool {
        self.rest().starts_with(mark)
    }

    /// The text from the token behind `mark` on, if `mark` comes next.
    pub fn behind(&self, mark: &str) -> Option<&'a str> {
        let at = self.next_start() + mark.len();
        self.sees(mark).then(|| Self { at, reversed_ranges: Vec::new(), ..*self }.rest())
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        let is_there = self.sees(mark);
        if is_there {
            self.at = self.next_start() + mark.len();
        }
        is_there
    }

    pub fn expect(&mut self, mark: &str) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// Takes the next character as it is.
    pub fn character(&mut self) -> Option<char> {
        let next = self.raw().chars().next()?;
        self.at += next.len_utf8();
        Some(next)
    }

    /// The next word as it is written. After a backslash it may have dashes.
    pub fn peek_word(&self) -> Option<&'a str> {
        let rest = self.rest();
        let name = rest.strip_prefix('\\').unwrap_or(rest);
        let is_escaped = name.len() < rest.len();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            return None;
        }
        if let Some(after) = rest.strip_prefix("non-assoc")
            && !after.starts_with(is_word_character)
        {
            return Some("non-assoc");
        }
        let after = name.trim_start_matches(|c| is_word_character(c) || is_escaped && c == '-');
        Some(&rest[..rest.len() - after.len()])
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.peek_word() == Some(word) && self.eat(word)
    }

    /// Takes a word, and leaves out its backslash.
    pub fn name(&mut self, what: &str) -> Result<&'a str> {
        let word = self.peek_word().ok_or_else(|| self.expected(what))?;
        self.eat(word);
        Ok(word.trim_start_matches('\\'))
    }

    pub fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start.min(self.at)..self.at)
    }

    /// One level further into brackets or operators. Symbols are walked by recursion.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.check_depth(1)?;
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    pub fn check_depth(&self, further: usize) -> Result<()> {
        if self.depth + further <= self.most_depth {
            return Ok(());
        }
        let message = format!("this nests more than {} levels deep", self.most_depth);
        Err(Limit::Nesting.refusal(Some(&self.next_token()), message))
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let token = self.next_token();
        match token.text() {
            _ if self.sees("/*") => Diagnostic::at(&token, "this comment has no end"),
            "" => Diagnostic::at(&token, format!("expected {what}, but the file ends")),
            found => Diagnostic::at(&token, format!("expected {what}, found `{found}`")),
        }
    }

    fn next_token(&self) -> Span {
        let start = self.next_start();
        let character = self.rest().chars().next().map_or(0, char::len_utf8);
        Span::new(self.file, start..start + self.peek_word().map_or(character, str::len))
    }
}
