//! Passes over tags. Only their names matter to a grammar.

use super::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Result};

impl Cursor<'_> {
    /// Takes `@name`, `@name{text}` or `@name=value`, and returns the name.
    pub fn tag(&mut self) -> Result<String> {
        self.expect("@")?;
        let name = self.name("the name of a tag")?.to_owned();
        if self.eat("=") {
            self.tag_value()?;
        } else if self.sees("{") {
            let before = self.at;
            let is_apart = self.next_start() > before;
            self.tag_text()?;
            // `@Foldable {A ","}*` is a tag and a list.
            if is_apart && self.rest().starts_with(['*', '+']) {
                self.at = before;
            }
        }
        Ok(name)
    }

    /// Braces nest, but not one behind a backslash.
    fn tag_text(&mut self) -> Result<()> {
        let start = self.next_start();
        self.eat("{");
        let opening = self.span_from(start);
        let mut depth = 1;
        while depth > 0 {
            match self.character() {
                None => return Err(Diagnostic::at(&opening, "this tag has no closing `}`")),
                Some('\\') if self.raw().starts_with(['{', '}']) => self.at += 1,
                Some('{') => depth += 1,
                Some('}') => depth -= 1,
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// One string, number or word.
    fn tag_value(&mut self) -> Result<()> {
        let start = self.next_start();
        if self.eat("\"") {
            let opening = self.span_from(start);
            loop {
                match self.character() {
                    None => return Err(Diagnostic::at(&opening, "this string has no end")),
                    Some('"') => return Ok(()),
                    Some('\\') => _ = self.character(),
                    Some(_) => {}
                }
            }
        }
        let rest = self.rest();
        let after = rest.trim_start_matches(|c: char| c.is_alphanumeric() || "_.-".contains(c));
        if after.len() == rest.len() {
            return Err(self.expected("a string, a number or a word"));
        }
        self.eat(&rest[..rest.len() - after.len()]);
        Ok(())
    }
}
