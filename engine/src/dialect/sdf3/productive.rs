//! Reads what only SDF3 has: productive rules, references to them, and template options.

use super::templates::Template;
use crate::diagnostic::Result;
use crate::dialect::sdf::cursor::Cursor;
use crate::source::Span;
use crate::syntax::{Attribute, Level, Mention, Production, Restriction, Sentence, Symbol};

/// What a module says about its templates, and the templates that wait for it.
#[derive(Default)]
pub(crate) struct TemplateOptions {
    tokenize: Option<String>,
    restriction: Option<Restriction>,
    /// Each with the place of the word `keyword`.
    productions: Vec<(Production, Span)>,
    /// By the index of their sentence.
    pub templates: Vec<(usize, Template)>,
}

impl Cursor<'_> {
    /// Reads `Sort` or `Sort.Cons`.
    fn head(&mut self) -> Result<(Mention, Option<Attribute>)> {
        let result = self.mention()?;
        let (start, name) = (self.offset(), if self.sees(".") { self.after(1).word() } else { "" });
        if name.is_empty() {
            return Ok((result, None));
        }
        self.advance(1);
        self.advance(name.len());
        Ok((
            result,
            Some(Attribute {
                string: Some(name.to_owned()),
                ..Attribute::new("cons", &self.span_from(start))
            }),
        ))
    }

    /// A right side has no terminator, so it ends where this holds.
    pub(crate) fn sees_head(&self) -> bool {
        let mut ahead = self.clone();
        ahead.head().is_ok() && ahead.sees("=")
    }

    /// Reads `Sort.Cons`, unless it begins a production.
    pub(crate) fn reference(&mut self) -> Option<Mention> {
        let (mut ahead, start) = (self.clone(), self.offset());
        let (Mention { symbol, .. }, constructor) =
            ahead.head().ok().filter(|_| self.features.productive_rules && !ahead.sees("="))?;
        let label = constructor?.string;
        *self = ahead;
        Some(Mention { label, ..Mention::new(symbol, &self.span_from(start)) })
    }

    /// A template may stand there only if there is a place for it.
    pub(crate) fn productive_rule(
        &mut self,
        template: Option<&mut Option<Template>>,
    ) -> Result<Production> {
        let start = self.offset();
        let (result, constructor) = self.head()?;
        self.expect("=")?;
        let mut symbols = Vec::new();
        let mut brackets = None;
        let mut body = self.token_end()..self.token_end();
        if let Some(place) = template
            && let Some(template) = self.template()?
        {
            brackets = Some(template.brackets);
            body = template.body.clone();
            *place = Some(template);
        }
        while brackets.is_none()
            && self.sees_symbol()
            && !self.sees_braces()
            && !self.sees_head()
            && (symbols.is_empty() || !self.sees_arrow_production())
            && self.clone().reference().is_none()
        {
            symbols.push(self.mention()?);
        }
        if let (Some(first), Some(last)) = (symbols.first(), symbols.last()) {
            body = first.span.to(&last.span).range();
        }
        let (attributes, braces) = self.attributes()?;
        let attributes = constructor.into_iter().chain(attributes).collect();
        let span = self.span_from(start);
        Ok(Production { symbols, result, attributes, template: brackets, body, braces, span })
    }

    pub(crate) fn template_options(&mut self, options: &mut TemplateOptions) -> Result<()> {
        loop {
            let start = self.offset();
            if self.eat_word("tokenize") {
                self.expect(":")?;
                let characters = if self.sees("\"") {
                    self.string()?
                } else {
                    return Err(self.expected("characters in quotes"));
                };
                options.tokenize.get_or_insert(characters);
            } else if self.eat_word("newlines") {
                self.expect(":")?;
                self.advance(self.word().len());
            } else if self.eat_word("keyword") {
                let symbols = vec![Mention::new(Symbol::Layout, &self.span_from(start))];
                let restriction = self.restriction_of(start, symbols)?;
                options.restriction.get_or_insert(restriction);
            } else if self.sees_symbol() {
                let result = self.mention()?;
                self.expect("=")?;
                let word = self.offset();
                self.expect("keyword")?;
                let word = self.span_from(word);
                let (attributes, _) = self.attributes()?;
                let production = Production::implied(result, attributes, self.span_from(start));
                options.productions.push((production, word));
            } else {
                return Ok(());
            }
        }
    }
}

impl TemplateOptions {
    /// Gives the templates their symbols, and adds what the options say about their keywords.
    pub fn apply(self, sentences: &mut Vec<Sentence>) {
        let mut keywords = Vec::new();
        for (index, template) in self.templates {
            let Sentence::Production(_, production) = &mut sentences[index] else { continue };
            let any_case = production.has("case-insensitive");
            production.symbols =
                template.symbols(self.tokenize.as_deref().unwrap_or("()"), any_case, &mut keywords);
        }
        if let Some(mut restriction) = self.restriction {
            let word = restriction.symbols[0].span.clone();
            restriction.symbols =
                keywords.iter().map(|keyword| Mention::new(keyword.clone(), &word)).collect();
            sentences.push(Sentence::Restriction(Level::Lexical, restriction));
        }
        for (production, word) in self.productions {
            let of = |keyword: &Symbol| Production {
                symbols: vec![Mention::new(keyword.clone(), &word)],
                ..production.clone()
            };
            sentences.extend(
                keywords.iter().map(|keyword| Sentence::Production(Level::Lexical, of(keyword))),
            );
        }
    }
}
