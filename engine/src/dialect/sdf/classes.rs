//! Reads character classes and the lookaheads made of them.

use std::ops::Range;

use super::cursor::{Cursor, leading_digits};
use crate::char_class::{CharClass, EOF, TOP};
use crate::diagnostic::Result;

/// A class that is written as one pair of brackets.
pub(crate) struct PlainClass {
    pub is_complement: bool,
    /// Each character or range, with its bytes.
    pub members: Vec<(Range<usize>, CharClass)>,
    pub end: usize,
}

impl Cursor<'_> {
    pub(crate) fn plain_class(&mut self) -> Option<PlainClass> {
        let is_complement = self.eat("~");
        self.expect("[").ok()?;
        let mut members = Vec::new();
        while !self.eat("]") {
            let start = self.offset();
            let range = self.range().ok()?;
            members.push((start..self.token_end(), CharClass::from_ranges([range])));
        }
        Some(PlainClass { is_complement, members, end: self.token_end() })
    }

    fn range(&mut self) -> Result<(u32, u32)> {
        let low = self.member()?;
        Ok((low, if self.eat("-") { self.member()? } else { low }))
    }

    /// Whether a class expression starts here, perhaps in brackets.
    fn sees_class(&self) -> bool {
        let mut ahead = self.clone();
        while ahead.eat("(") {}
        ahead.sees("[") || ahead.sees("~")
    }

    pub(crate) fn class(&mut self) -> Result<CharClass> {
        let first = self.class_operand()?;
        self.class_operators(first, 0)
    }

    /// Applies the operators that follow `left` and bind at least as tightly as `weakest`.
    pub(crate) fn class_operators(
        &mut self,
        mut left: CharClass,
        weakest: u8,
    ) -> Result<CharClass> {
        type Operation = fn(&CharClass, &CharClass) -> CharClass;
        let operators: [(&str, u8, Operation); 3] = [
            ("\\/", 0, CharClass::union),
            ("/\\", 1, CharClass::intersection),
            ("/", 2, CharClass::difference),
        ];
        while let Some(&(token, strength, operation)) =
            operators.iter().find(|(token, ..)| self.sees(token) && !self.sees("/*"))
        {
            if strength < weakest {
                break;
            }
            self.advance(token.len());
            let operand = self.class_operand()?;
            left = operation(&left, &self.class_operators(operand, strength + 1)?);
        }
        Ok(left)
    }

    fn class_operand(&mut self) -> Result<CharClass> {
        if self.eat("~") {
            return Ok(self.nested(Self::class_operand)?.complement());
        }
        if self.eat("(") {
            let class = self.nested(Self::class)?;
            return self.expect(")").map(|()| class);
        }
        if !self.eat("[") {
            return Err(self.expected("a character class"));
        }
        self.ranges("]")
    }

    fn ranges(&mut self, closer: &str) -> Result<CharClass> {
        let mut ranges = Vec::new();
        while !self.eat(closer) {
            if self.eat("(") {
                ranges.extend(self.nested(|inner| inner.ranges(")"))?.ranges());
                continue;
            }
            ranges.push(self.range()?);
        }
        Ok(CharClass::from_ranges(ranges))
    }

    fn member(&mut self) -> Result<u32> {
        let named =
            [("\\TOP", TOP), ("\\BOT", 0), ("\\EOF", EOF), ("\\n", 10), ("\\t", 9), ("\\r", 13)];
        if let Some(&(_, code)) = named.iter().find(|(name, _)| self.eat(name)) {
            return Ok(code);
        }
        if self.features.radix_escapes
            && let Some(code) = self.sdf3_escape()?
        {
            return Ok(code);
        }
        let mut chars = self.rest().chars();
        let (code, length) = match (chars.next(), chars.next()) {
            (Some('\\'), Some('0'..='9')) => {
                let digits = leading_digits(&self.rest()[1..]);
                let code = digits.parse().ok().filter(|&code| code <= TOP);
                (
                    code.ok_or_else(|| self.error(format!("the highest character is \\{TOP}")))?,
                    1 + digits.len(),
                )
            }
            (Some('\\'), Some(c)) if !c.is_ascii_alphabetic() && !c.is_control() => {
                (c as u32, 1 + c.len_utf8())
            }
            (Some('\\'), _) => {
                return Err(self.error("unknown escape in a character class").note(
                    r"write \n, \t, \r, a decimal number such as \12, or \ before punctuation",
                ));
            }
            (Some(c), _) if c.is_alphanumeric() => (c as u32, c.len_utf8()),
            (Some('^'), _) => {
                let note = r"`~[…]` is any other character, and `\^` is this one";
                return Err(self.expected("a letter, a digit or an escape").note(note));
            }
            (Some(c), _) if c.is_ascii_punctuation() || !c.is_ascii() && !c.is_whitespace() => {
                return Err(self.expected("a letter, a digit or an escape").note(format!(
                    "in a character class, write `\\{c}` for `{c}`; or is a `]` missing?"
                )));
            }
            _ => return Err(self.expected("a character or `]`")),
        };
        self.advance(length);
        Ok(code)
    }

    /// A number with a leading zero is octal, hexadecimal or binary.
    fn sdf3_escape(&mut self) -> Result<Option<u32>> {
        if let Some((_, code)) =
            [("\\v", 11), ("\\f", 12)].into_iter().find(|(name, _)| self.eat(name))
        {
            return Ok(Some(code));
        }
        for (prefix, radix) in [("\\0x", 16), ("\\0b", 2), ("\\0", 8)] {
            let rest = self.rest().strip_prefix(prefix).unwrap_or_default();
            let digits = &rest[..rest.find(|c: char| !c.is_digit(radix)).unwrap_or(rest.len())];
            if !digits.is_empty() {
                let code = u32::from_str_radix(digits, radix).ok().filter(|&code| code <= TOP);
                let code = code
                    .ok_or_else(|| self.error(format!("the highest character is \\0x{TOP:X}")))?;
                self.advance(prefix.len() + digits.len());
                return Ok(Some(code));
            }
        }
        Ok(None)
    }

    /// Reads `[a].[b] | [c]` as the sequences of classes that it stands for.
    pub(crate) fn lookaheads(&mut self) -> Result<Vec<Vec<CharClass>>> {
        let mut all = self.lookahead()?;
        while self.eat("|") {
            all.extend(self.lookahead()?);
        }
        Ok(all)
    }

    fn lookahead(&mut self) -> Result<Vec<Vec<CharClass>>> {
        if self.eat("[[") {
            return Ok(self.nested(|inner| inner.separated("]]", Self::lookahead))?.concat());
        }
        let bracketed_class = self.sees_class() && self.clone().class().is_ok();
        if !bracketed_class && self.eat("(") {
            let all = self.nested(Self::lookaheads)?;
            return self.expect(")").map(|()| all);
        }
        let head = self.class()?;
        if !self.eat(".") {
            return Ok(vec![vec![head]]);
        }
        let mut tails = self.nested(Self::lookahead)?;
        tails.iter_mut().for_each(|tail| tail.insert(0, head.clone()));
        Ok(tails)
    }
}
