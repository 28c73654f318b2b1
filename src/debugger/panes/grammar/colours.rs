//! Colours a file of the grammar: its comments, its literals and the words of its notation.

use std::ops::Range;
use std::sync::Arc;

use sglr_engine::{Grammar, Notation, Role, Rule, SourceFile};

use crate::debugger::session::colouring::Colour;

pub struct Colours {
    pub file: Arc<SourceFile>,
    /// One for each byte.
    pub all: Vec<Colour>,
}

impl Colours {
    pub fn of(grammar: &Grammar, file: &Arc<SourceFile>) -> Self {
        let mut colours =
            Self { file: Arc::clone(file), all: vec![Colour::Plain; file.text().len()] };
        for line in 1..=file.line_count() {
            colours.paint_heading(grammar, file.line_range(line));
            colours.paint_quotations(file.line_range(line));
        }
        colours.paint_templates(grammar);
        for comment in grammar.comments_in(file) {
            colours.all[comment].fill(Colour::Comment);
        }
        colours
    }

    /// Sorts begin with a capital, so the small words with which a line begins are the notation's
    /// own, unless they name a module.
    fn paint_heading(&mut self, grammar: &Grammar, line: Range<usize>) {
        let is_module = |word: &str| {
            grammar
                .files()
                .iter()
                .any(|file| file.path().file_stem().is_some_and(|stem| stem == word))
        };
        let is_small = |word: &str| {
            word.starts_with(|c: char| c.is_ascii_lowercase())
                && word.chars().all(|c| c.is_ascii_lowercase() || c == '-')
        };
        let mut start = line.start;
        for piece in self.file.text()[line].split_inclusive([' ', '\t']) {
            let word = piece.trim();
            if !word.is_empty() && (!is_small(word) || is_module(word)) {
                return;
            }
            self.all[start..start + piece.len()].fill(Colour::Keyword);
            start += piece.len();
        }
    }

    fn paint_quotations(&mut self, line: Range<usize>) {
        let mut opening = None;
        let mut bytes = line.clone().zip(self.file.text()[line].bytes());
        while let Some((at, byte)) = bytes.next() {
            match (byte, opening) {
                (b'\\', _) => _ = bytes.next(),
                (b'"', None) => opening = Some(at),
                (b'"', Some(start)) => {
                    self.all[start..=at].fill(Colour::Quoted);
                    opening = None;
                }
                _ => {}
            }
        }
    }

    /// A template has its literals without quotes.
    fn paint_templates(&mut self, grammar: &Grammar) {
        for (_, production) in grammar.productions() {
            let span = production.span();
            if production.rule() != Rule::Written || span.file().path() != self.file.path() {
                continue;
            }
            let literals =
                production.symbols().iter().filter(|&&one| grammar.role(one) == Role::Literal);
            let literals: Vec<_> =
                literals.map(|&one| grammar.symbol_text(one, Notation::Written)).collect();
            let mut start = span.range().start;
            for piece in span.text().split_inclusive(|c: char| !c.is_alphanumeric()) {
                let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
                if literals.contains(&format!("\"{word}\""))
                    && !span.text().contains(&format!("\"{word}\""))
                {
                    self.all[start..start + word.len()].fill(Colour::Quoted);
                }
                start += piece.len();
            }
        }
    }
}
