//! Reads SDF3 templates, and cuts their text into literals.

use std::ops::Range;

use crate::diagnostic::{Diagnostic, Result};
use crate::dialect::sdf::cursor::Cursor;
use crate::source::Span;
use crate::syntax::{Mention, Setting, Symbol};

/// How many backslashes of one template are tried both ways.
const MOST_FORKS: usize = 64;

/// The offsets of the backslashes before brackets, in one reading of a template.
#[derive(Default)]
struct Backslashes {
    /// Those that are to be read as text.
    plain: Vec<usize>,
    /// The others that the reader has met.
    escaping: Vec<usize>,
}

enum Part {
    /// A character of text, and where it is written.
    Character(char, Span),
    Break,
    Placeholder(Mention),
}

pub(crate) struct Template {
    parts: Vec<Part>,
    pub brackets: [char; 2],
    /// The bytes between the brackets.
    pub body: Range<usize>,
}

impl Cursor<'_> {
    /// Reads a template, if one starts here. `[a-z]+` starts like one, but does not end like one.
    pub(crate) fn template(&mut self) -> Result<Option<Template>> {
        let [open, close] = match self.peek() {
            Some('<') => ['<', '>'],
            Some('[') => ['[', ']'],
            _ => return Ok(None),
        };
        if open == '['
            && let Some(template) = self.template_with_plain_backslashes()
        {
            return Ok(Some(template));
        }
        let mut fault = None;
        // Doubled brackets are an old way to write single ones.
        for width in [1, 2] {
            if !self.sees(&open.to_string().repeat(width)) {
                break;
            }
            let mut ahead = self.clone();
            match ahead.template_parts([open, close], width, &mut Backslashes::default()) {
                Ok(template) if ahead.may_follow_template() => {
                    *self = ahead;
                    return Ok(Some(template));
                }
                Ok(_) if open == '<' => {
                    let wanted = "attributes or the next production after the template";
                    fault.get_or_insert(ahead.expected(wanted));
                }
                Ok(_) => {}
                Err(error) => _ = fault.get_or_insert(error),
            }
        }
        let is_symbol = if open == '<' { self.sees_symbol() } else { self.clone().class().is_ok() };
        let Some(fault) = fault else { return Ok(None) };
        if is_symbol {
            return Ok(None);
        }
        let start = self.span(self.offset()..self.offset());
        let fault = match open {
            '<' => fault.note("a template in square brackets, as `[[A] < [B]]`, needs no escapes"),
            _ => fault,
        };
        Err(fault.note(format!(
            r"this is in the template that opens at {}:{}, where `\{open}` and `\{close}` are plain text",
            start.line(),
            start.column()
        )))
    }

    fn may_follow_template(&self) -> bool {
        let continues =
            self.sees_symbol() || self.rest().starts_with(['*', '+', '?', '|', '/', '\\']);
        !continues || self.sees_braces() || self.sees_head() || self.sees_arrow_production()
    }

    fn sees_end_of_production(&self) -> bool {
        let mut ahead = self.clone();
        ahead.attributes().is_ok()
            && (ahead.peek().is_none()
                || ahead.sees_keyword()
                || ahead.sees_head()
                || ahead.sees_arrow_production())
    }

    /// In a square template, `\[` can also be a backslash and the start of a placeholder, and `\]` a
    /// backslash and an end. This takes the shortest reading after which the production ends.
    /// It gives `None` if there is no such reading, or no such backslash.
    fn template_with_plain_backslashes(&mut self) -> Option<Template> {
        let mut shortest: Option<(Self, Template)> = None;
        let mut forks = Vec::new();
        let mut pending = vec![Vec::new()];
        while let Some(plain) = pending.pop() {
            let mut ahead = self.clone();
            let mut backslashes = Backslashes { plain, escaping: Vec::new() };
            if let Ok(template) = ahead.template_parts(['[', ']'], 1, &mut backslashes)
                && shortest.as_ref().is_none_or(|(best, _)| ahead.offset() < best.offset())
                && ahead.sees_end_of_production()
            {
                shortest = Some((ahead, template));
            }
            // What follows a backslash does not depend on how the text before it was read.
            for offset in backslashes.escaping {
                if !forks.contains(&offset) && forks.len() < MOST_FORKS {
                    forks.push(offset);
                    pending.push([&backslashes.plain[..], &[offset]].concat());
                }
            }
        }
        if forks.is_empty() {
            return None;
        }
        let (ahead, template) = shortest?;
        *self = ahead;
        Some(template)
    }

    /// The brackets are written `width` times.
    fn template_parts(
        &mut self,
        [open, close]: [char; 2],
        width: usize,
        backslashes: &mut Backslashes,
    ) -> Result<Template> {
        let opening = self.span(self.offset()..self.offset() + 1);
        let mut parts = Vec::new();
        self.jump(self.offset() + width);
        let start = self.offset();
        loop {
            let at = self.offset();
            let rest = self.rest();
            let mut chars = rest.chars();
            let (text, length) = match (chars.next(), chars.next()) {
                (None, _) => {
                    let message = format!("this template has no closing `{close}`");
                    return Err(Diagnostic::at(&opening, message));
                }
                (Some(c), _) if c == close => {
                    self.expect(&close.to_string().repeat(width))?;
                    return Ok(Template { parts, brackets: [open, close], body: start..at });
                }
                (Some('\\'), Some('\\')) => (Some('\\'.to_string()), 2),
                (Some('\\'), Some(c))
                    if [open, close].contains(&c) && !backslashes.plain.contains(&at) =>
                {
                    backslashes.escaping.push(at);
                    (Some(c.to_string()), 2)
                }
                (Some(c), Some(next)) if (c, next) == (open, close) => (None, 2),
                (Some(c), Some('\\')) if c == open => {
                    let end = rest
                        .find(close)
                        .ok_or_else(|| self.error(format!("this has no closing `{close}`")))?;
                    (unescaped(&rest[1..end]), end + 1)
                }
                (Some(c), _) if c == open => {
                    parts.push(Part::Placeholder(self.placeholder(close)?));
                    continue;
                }
                (Some(' ' | '\t' | '\r' | '\n'), _) => (None, 1),
                (Some(c), _) => (Some(c.to_string()), c.len_utf8()),
            };
            match text {
                Some(text) => parts
                    .extend(text.chars().map(|c| Part::Character(c, self.span(at..at + length)))),
                None => parts.push(Part::Break),
            }
            self.jump(at + length);
        }
    }

    fn placeholder(&mut self, close: char) -> Result<Mention> {
        let start = self.offset();
        self.advance(1);
        let mut mention = self.mention()?;
        while self.eat(";") || self.eat(",") {
            let option = self.word();
            self.advance(option.len());
            let value = if self.eat("=") && self.sees("\"") { Some(self.string()?) } else { None };
            if let ("separator", Some(text), Symbol::List { separator, .. }) =
                (option, value, &mut mention.symbol)
            {
                *separator = Some(Box::new(Symbol::Literal(text)));
            }
        }
        tidy_separators(&mut mention.symbol);
        if self.peek() != Some(close) {
            return Err(self.expected(&format!("`{close}` after the symbol of a placeholder")));
        }
        self.jump(self.offset() + 1);
        mention.place.setting = Setting::Placeholder(start..self.offset());
        Ok(mention)
    }
}

/// The text of a placeholder that has only escapes; `None` for a line continuation.
fn unescaped(escapes: &str) -> Option<String> {
    let (mut text, mut rest) = (String::new(), Some(escapes).filter(|&escapes| escapes != "\\\\")?);
    while let Some(escape) = rest.strip_prefix('\\') {
        let letter = escape.chars().next()?;
        rest = &escape[letter.len_utf8()..];
        text.push(match letter {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            'u' => {
                let (digits, after) = rest
                    .split_at(rest.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(rest.len()));
                rest = after;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)?
            }
            other => other,
        });
    }
    Some(text)
}

/// In a template, the white space of a separator is only for printing.
fn tidy_separators(symbol: &mut Symbol) {
    if let Symbol::List { separator, .. } = symbol
        && let Some(Symbol::Literal(text)) = separator.as_deref()
    {
        let text: String = text.split_whitespace().collect();
        *separator = (!text.is_empty()).then(|| Box::new(Symbol::Literal(text)));
    }
    symbol.operands_mut().into_iter().for_each(tidy_separators);
}

impl Template {
    /// Text is cut wherever it passes between a character of `tokenize` and another.
    pub fn symbols(
        &self,
        tokenize: &str,
        any_case: bool,
        keywords: &mut Vec<Symbol>,
    ) -> Vec<Mention> {
        let joins = |a: &Part, b: &Part| match (a, b) {
            (Part::Character(a, _), Part::Character(b, _)) => {
                tokenize.contains(*a) == tokenize.contains(*b)
            }
            _ => false,
        };
        let symbol = |piece: &[Part]| match (piece.first()?, piece.last()?) {
            (Part::Placeholder(mention), _) => Some(mention.clone()),
            (Part::Character(_, first), Part::Character(end, last)) => {
                let text = piece
                    .iter()
                    .filter_map(
                        |part| if let Part::Character(c, _) = part { Some(c) } else { None },
                    )
                    .collect();
                let literal =
                    if any_case { Symbol::CaseInsensitive(text) } else { Symbol::Literal(text) };
                if (end.is_ascii_alphanumeric() || *end == '_') && !keywords.contains(&literal) {
                    keywords.push(literal.clone());
                }
                let starts = piece.iter().filter_map(|part| match part {
                    Part::Character(_, span) => Some(span.range().start),
                    _ => None,
                });
                let mut mention = Mention::new(literal, &first.to(last));
                mention.place.setting = Setting::Text(starts.collect());
                Some(mention)
            }
            _ => None,
        };
        self.parts.chunk_by(joins).filter_map(symbol).collect()
    }
}
