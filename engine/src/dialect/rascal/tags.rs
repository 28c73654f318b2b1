//! Passes over tags. Only their names matter to a grammar.

use super::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Result};

const OPERATORS: [&str; 9] = ["+", "-", "*", "/", "%", "==", "!=", "&&", "::"];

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

    /// An expression: operands with those operators between them that cannot begin a symbol.
    fn tag_value(&mut self) -> Result<()> {
        loop {
            while self.eat("-") || self.eat("!") {}
            self.operand()?;
            if self.sees("/*") || !OPERATORS.iter().any(|operator| self.eat(operator)) {
                return Ok(());
            }
        }
    }

    fn operand(&mut self) -> Result<()> {
        let rest = self.rest();
        match rest.chars().next() {
            Some('"') => self.skip_quoted('"', "string"),
            Some('|') => self.skip_quoted('|', "location"),
            Some('[') => self.skip_brackets('[', ']'),
            Some('{') => self.skip_brackets('{', '}'),
            Some('(') => self.skip_brackets('(', ')'),
            Some('<') => self.skip_brackets('<', '>'),
            _ => {
                let is_in_word = |c: char| c.is_alphanumeric() || "_.-\\".contains(c);
                let word = &rest[..rest.find(|c| !is_in_word(c)).unwrap_or(rest.len())];
                if word.is_empty() {
                    return Err(self.expected("the value of the tag"));
                }
                self.eat(word);
                // After a space, a bracket begins the first symbol of the alternative.
                let is_call = self.raw().starts_with('(');
                if is_call { self.skip_brackets('(', ')') } else { Ok(()) }
            }
        }
    }

    fn skip_quoted(&mut self, quote: char, what: &str) -> Result<()> {
        let start = self.next_start();
        self.at = start + quote.len_utf8();
        let opening = self.span_from(start);
        loop {
            match self.character() {
                None => return Err(Diagnostic::at(&opening, format!("this {what} has no end"))),
                Some(c) if c == quote => return Ok(()),
                Some('\\') => _ = self.character(),
                Some(_) => {}
            }
        }
    }

    /// Passes the bracket that comes next, and the Rascal code up to its partner.
    pub fn skip_brackets(&mut self, opener: char, closer: char) -> Result<()> {
        let start = self.next_start();
        self.at = start + opener.len_utf8();
        let opening = self.span_from(start);
        let mut depth = 1;
        while depth > 0 {
            if self.sees("\"") {
                self.skip_quoted('"', "string")?;
                continue;
            }
            // The slashes of a location begin no comment.
            if self.eat(":///") || self.eat("://") {
                continue;
            }
            self.at = self.next_start();
            match self.character() {
                None => return Err(Diagnostic::at(&opening, format!("this has no `{closer}`"))),
                Some(c) if c == opener => depth += 1,
                Some(c) if c == closer => depth -= 1,
                Some(_) => {}
            }
        }
        Ok(())
    }
}
