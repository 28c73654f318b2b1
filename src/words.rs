//! Spells the user's text and grammar for a terminal. No control character gets past this module.

use std::ops::Range;

use sglr_engine::{DeclarationId, Grammar, Input, Item, Notation, ProductionId, Span, SymbolId};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// The choices of spelling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Words {
    pub notation: Notation,
    pub ascii: bool,
}

/// Whether a terminal would act on a character, or hide it, rather than show it.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || c.is_whitespace() && c != ' '
        || matches!(
            c,
            '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}'
        )
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

impl Words {
    pub fn new(notation: Notation) -> Self {
        Self { notation, ascii: false }
    }

    /// Text with escapes for what cannot be shown.
    pub fn text(self, text: &str) -> String {
        let mut shown = String::with_capacity(text.len());
        for c in text.chars() {
            if is_invisible(c) || self.ascii && !c.is_ascii() {
                shown.extend(c.escape_default());
            } else {
                shown.push(c);
            }
        }
        shown
    }

    /// The next character, in quotes, or the end of the input.
    pub fn character(self, character: Option<char>) -> String {
        character.map_or_else(|| "the end".to_owned(), |c| format!("'{}'", self.fragment(&[c])))
    }

    /// "on 'x'" or "at the end"
    pub fn lookahead(self, rest: &[char]) -> String {
        format!(
            "{} {}",
            if rest.is_empty() { "at" } else { "on" },
            self.character(rest.first().copied())
        )
    }

    /// Characters cut from the input. A combining mark at the front gets a base of its own.
    pub fn fragment(self, chars: &[char]) -> String {
        let text = self.text(&chars.iter().collect::<String>());
        if text.starts_with(|c: char| c.width() == Some(0)) { format!("◌{text}") } else { text }
    }

    /// A span of the input, with its middle left out if it has more than `most` characters.
    pub fn abridged(self, input: &Input, span: Range<usize>, most: usize) -> String {
        let chars = &input.chars()[span];
        if chars.len() <= most {
            return self.fragment(chars);
        }
        let tail = most / 3;
        format!(
            "{}…{}",
            self.fragment(&chars[..most.saturating_sub(tail + 1)]),
            self.fragment(&chars[chars.len() - tail..])
        )
    }

    /// The same in quotes.
    pub fn excerpt(self, input: &Input, span: Range<usize>, most: usize) -> String {
        format!("\"{}\"", self.abridged(input, span, most))
    }

    pub fn symbol(self, grammar: &Grammar, symbol: SymbolId) -> String {
        self.text(&grammar.symbol_text(symbol, self.notation))
    }

    /// The symbol that a production defines.
    pub fn result(self, grammar: &Grammar, production: ProductionId) -> String {
        self.symbol(grammar, grammar.production(production).result())
    }

    pub fn production(self, grammar: &Grammar, production: ProductionId) -> String {
        self.text(&grammar.production_text(production, self.notation))
    }

    /// What stands before and after the dot of an item, with the spaces around the dot.
    pub fn item_halves(self, grammar: &Grammar, item: Item) -> (String, String) {
        let text = grammar.item_text(item, self.notation);
        let before =
            if text.before.is_empty() { String::new() } else { self.text(&text.before) + " " };
        (before, format!("{}{}", if text.at_layout { " ␣ " } else { " " }, self.text(&text.after)))
    }

    pub fn item(self, grammar: &Grammar, item: Item) -> String {
        let (before, after) = self.item_halves(grammar, item);
        format!("{before}•{after}")
    }

    pub fn declaration(self, grammar: &Grammar, declaration: DeclarationId) -> String {
        self.text(&grammar.declaration_text(declaration, self.notation))
    }

    /// The line on which a span starts, with single spaces.
    pub fn source_line(self, span: &Span) -> String {
        let line = &span.file().text()[span.file().line_range(span.line())];
        self.text(
            &line.split([' ', '\t']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "),
        )
    }

    /// `let.sdf:12`
    pub fn place(self, span: &Span) -> String {
        self.text(&span.to_string())
    }
}

pub fn line_column(input: &Input, offset: usize) -> String {
    let (line, column) = input.line_column(offset);
    format!("{line}:{column}")
}

/// "1 stack", "2 stacks"
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) if noun.ends_with('x') => format!("{count} {noun}es"),
        (_, None) => format!("{count} {noun}s"),
    }
}

/// "an Id", "a Term"
pub fn with_article(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['A', 'E', 'I', 'O', 'U']) { "an" } else { "a" })
}

/// "1 tree", "5 trees", "about 1.2e40 trees", "infinitely many trees"
pub fn tree_count(count: &sglr_engine::TreeCount) -> String {
    let digits = count.to_string();
    match digits.len() {
        _ if count.is_infinite() => "infinitely many trees".to_owned(),
        _ if count.is_one() => "1 tree".to_owned(),
        ..=24 => format!("{digits} trees"),
        length => format!("about {}.{}e{} trees", &digits[..1], &digits[1..2], length - 1),
    }
}

/// "a, b or c", naming at most `most` of them.
pub fn listed(names: &[String], conjunction: &str, most: usize) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        _ if names.len() > most + 1 => {
            format!("{} {conjunction} {} more", names[..most].join(", "), names.len() - most)
        }
        [front @ .., last] => format!("{} {conjunction} {last}", front.join(", ")),
    }
}

/// Cuts the end off a text that is wider than `width` cells.
pub fn fit(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut kept = within(text.graphemes(true), width.saturating_sub(1)).concat();
    kept.extend((width > 0).then_some('…'));
    kept
}

/// Cuts the front off a text that is wider than `width` cells.
pub fn fit_end(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut kept = within(text.graphemes(true).rev(), width.saturating_sub(1));
    kept.extend((width > 0).then_some("…"));
    kept.into_iter().rev().collect()
}

fn within<'a>(graphemes: impl Iterator<Item = &'a str>, width: usize) -> Vec<&'a str> {
    let mut used = 0;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used <= width
    };
    graphemes.take_while(fits).collect()
}

/// Breaks a text into lines at spaces.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= width => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_escapes() {
        assert_eq!(
            Words::default().text("a\x1b[2J\u{9b}\u{202e}\n"),
            r"a\u{1b}[2J\u{9b}\u{202e}\n"
        );
        assert_eq!(Words { ascii: true, ..Words::default() }.text("é"), r"\u{e9}");
    }

    #[test]
    fn cuts_count_cells_and_keep_marks_with_their_letters() {
        assert_eq!(fit("日本語", 5), "日本…");
        assert_eq!(fit("日本語", 4), "日…");
        assert_eq!(fit("e\u{301}xyz", 2), "e\u{301}…");
        assert_eq!(fit_end("abcdef", 3), "…ef");
        assert_eq!(fit("abc", 0), "");
    }
}
