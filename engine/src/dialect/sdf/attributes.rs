//! Reads the attributes of a production.

use std::ops::Range;

use super::cursor::{Cursor, leading_digits};
use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::{Argument, AstTemplate, Attribute, LayoutNotation};

impl Cursor<'_> {
    /// Also returns the bytes of their braces, from the end of the token before them.
    pub(crate) fn attributes(&mut self) -> Result<(Vec<Attribute>, Option<Range<usize>>)> {
        let start = self.token_end();
        if !self.sees_braces() {
            return Ok((Vec::new(), None));
        }
        self.advance(1);
        let attributes = self.separated("}", Self::attribute)?;
        Ok((attributes, Some(start..self.token_end())))
    }

    fn attribute(&mut self) -> Result<Attribute> {
        let start = self.offset();
        if self.features.productive_rules && self.sees("\"") {
            let string = Some(self.string()?);
            return Ok(Attribute { string, ..Attribute::new("cons", &self.span_from(start)) });
        }
        let mut name = self.word();
        let mut inside = self.after(name.len());
        let has_argument = inside.eat("(");
        let string =
            if has_argument && inside.sees("\"") { Some(inside.clone().string()?) } else { None };
        let mut argument = None;
        if name == "ignore-indent" || name == "layout" && inside.word() == "ignore-layout" {
            name = "ignore-layout";
        } else if has_argument && name == "ast" {
            argument = Some(or_unreadable(inside.ast_argument()));
        } else if string.is_some() && name == "where" {
            let constraint = inside.in_string(|text| text.constraint());
            argument = Some(or_unreadable(constraint.map(Argument::Where)));
        } else if string.is_some() && name == "pass" {
            let passings = inside.in_string(|text| text.passings());
            argument = Some(or_unreadable(passings.map(Argument::Pass)));
        } else if has_argument && (name == "where" || name == "pass") {
            let error = inside.error("its argument must stand in double quotes");
            argument = Some(Argument::Unreadable(Box::new(error)));
        } else if has_argument && name == "layout" {
            let constraint = inside.layout_argument();
            let is_strict = self.features.layout_constraints && string.is_none();
            argument = Some(if is_strict { constraint? } else { or_unreadable(constraint) });
        }
        self.skip_term()?;
        let span = self.span_from(start);
        if name == "cons" && string.is_none() {
            return Err(Diagnostic::at(&span, "`cons` takes a quoted name, as in `cons(\"Add\")`"));
        }
        Ok(Attribute { string, argument, ..Attribute::new(name, &span) })
    }

    fn layout_argument(&mut self) -> Result<Argument> {
        let argument = if self.sees("\"") {
            Argument::Layout(self.in_string(|text| text.constraint())?, LayoutNotation::Old)
        } else if self.sees_prefix_constraint() {
            Argument::Layout(self.prefix_constraint()?, LayoutNotation::Old)
        } else {
            let notation = self.plain_notation();
            Argument::Layout(self.constraint()?, notation)
        };
        self.expect(")")?;
        Ok(argument)
    }

    fn plain_notation(&self) -> LayoutNotation {
        let mut ahead = self.clone();
        if ahead.eat_word("align") && ahead.number().is_ok() && ahead.sees(")") {
            LayoutNotation::AlignOfOne
        } else {
            LayoutNotation::Plain
        }
    }

    fn ast_argument(&mut self) -> Result<Argument> {
        let template = if self.sees("\"") {
            self.in_string(|text| text.ast_template())?
        } else {
            self.ast_template()?
        };
        self.expect(")")?;
        Ok(Argument::Ast(template))
    }

    fn ast_template(&mut self) -> Result<AstTemplate> {
        let members = |cursor: &mut Self, closer| {
            cursor.nested(|inner| inner.separated(closer, Self::ast_template))
        };
        if self.eat("<") {
            let template = if self.eat_word("conc") && self.eat("(") {
                AstTemplate::Concatenation(members(self, ")")?)
            } else {
                let index = self.number()?.checked_sub(1);
                AstTemplate::Child(index.ok_or_else(|| self.error("children count from 1"))?)
            };
            self.expect(">")?;
            return Ok(template);
        }
        if self.eat("[") {
            return Ok(AstTemplate::List(members(self, "]")?));
        }
        if self.eat("(") {
            return Ok(AstTemplate::Tuple(members(self, ")")?));
        }
        if self.sees("\"") {
            return Ok(AstTemplate::String(self.string()?));
        }
        let word = self.word();
        if word.is_empty() {
            return Err(self.expected("a term"));
        }
        self.advance(word.len());
        let unsigned = word.trim_start_matches('-');
        if leading_digits(unsigned) == unsigned {
            return Ok(AstTemplate::Number(word.to_owned()));
        }
        let arguments = if self.eat("(") { members(self, ")")? } else { Vec::new() };
        Ok(AstTemplate::Application(word.to_owned(), arguments))
    }

    /// Passes an attribute of any shape, up to the comma or brace that ends it.
    fn skip_term(&mut self) -> Result<()> {
        if self.sees(",") || self.sees("}") {
            return Err(self.expected("an attribute"));
        }
        let start = self.offset();
        let mut closers = Vec::new();
        loop {
            match self.peek() {
                Some('"') => drop(self.string()?),
                Some(',' | '}') if closers.is_empty() => return Ok(()),
                Some(c) if closers.last() == Some(&c) => {
                    closers.pop();
                    self.advance(1);
                }
                Some(opener @ ('(' | '[' | '{')) => {
                    closers.push(match opener {
                        '(' => ')',
                        '[' => ']',
                        _ => '}',
                    });
                    self.advance(1);
                }
                None | Some(')' | ']' | '}') => {
                    return Err(self.expected(&format!("`{}`", closers.last().unwrap_or(&'}'))));
                }
                Some(c) if closers.is_empty() && self.offset() > start && c.is_alphabetic() => {
                    return Err(self.expected("`,` or `}`"));
                }
                Some(c) => self.advance(self.word().len().max(c.len_utf8())),
            }
        }
    }
}

fn or_unreadable(argument: Result<Argument>) -> Argument {
    argument.unwrap_or_else(|error| Argument::Unreadable(Box::new(error)))
}
