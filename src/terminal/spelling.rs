//! Spells the user's text and grammar for a terminal. No control character gets past this module.

use std::ops::Range;

use sglr_engine::{
    Action, DeclarationId, Grammar, Input, Item, Notation, ProductionId, Span, SymbolId,
};
use unicode_width::UnicodeWidthChar;

use super::theme::ascii_glyph;

/// More lines of a production than this would not fit on one.
const MOST_JOINED_LINES: usize = 12;

/// The choices of spelling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spelling {
    pub notation: Notation,
    pub ascii: bool,
    /// Whether the reader is in the debugger, and so has keys and commands but no flags.
    pub in_debugger: bool,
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

impl Spelling {
    pub fn new(notation: Notation) -> Self {
        Self { notation, ..Self::default() }
    }

    /// Text with escapes for what cannot be shown.
    pub fn text(self, text: &str) -> String {
        if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return text.to_owned();
        }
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

    /// The same for a narration or a notice, in which the debugger's own glyphs stay what they are.
    pub fn prose(self, text: &str) -> String {
        let spelled = |c: char| match ascii_glyph(c) {
            Some(_) => c.to_string(),
            None => self.text(c.encode_utf8(&mut [0; 4])),
        };
        text.chars().map(spelled).collect()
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
        self.shortened(&input.chars()[span], most)
    }

    /// An abridged span in which a line end and the indentation after it are one space.
    pub fn condensed(self, input: &Input, span: Range<usize>, most: usize) -> String {
        let chars = &input.chars()[span];
        // Only the two ends of a long span can show.
        let reach = most * 8;
        let ends = if chars.len() > 2 * reach {
            [&chars[..reach], &chars[chars.len() - reach..]].concat()
        } else {
            chars.to_vec()
        };
        let mut kept = Vec::new();
        for run in ends.chunk_by(|a, b| a.is_whitespace() == b.is_whitespace()) {
            let is_line_break = run.contains(&input.line_end()) && run.len() < ends.len();
            kept.extend(if is_line_break { &[' '] } else { run });
        }
        self.shortened(&kept, most)
    }

    /// Characters with their middle left out if there are more than `most`.
    pub fn shortened(self, chars: &[char], most: usize) -> String {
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

    /// An abridged span in quotes.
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

    /// `Exp.Add`, or just the symbol if the production has no constructor or one of the same name.
    pub fn constructed(self, grammar: &Grammar, production: ProductionId) -> String {
        let symbol = self.result(grammar, production);
        match grammar.production(production).constructor() {
            Some(constructor) if constructor != symbol => {
                format!("{symbol}.{}", self.text(constructor))
            }
            _ => symbol,
        }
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

    /// "shift to 4", "reduce E -> S" or "accept"
    pub fn action(self, grammar: &Grammar, action: Action) -> String {
        match action {
            Action::Shift(target) => format!("shift to {target}"),
            Action::Reduce(production) => {
                format!("reduce {}", self.production(grammar, production))
            }
            other => other.name().to_owned(),
        }
    }

    pub fn declaration(self, grammar: &Grammar, declaration: DeclarationId) -> String {
        self.text(&grammar.declaration_text(declaration, self.notation))
    }

    /// The lines on which a span stands, as one line with single spaces.
    pub fn source_line(self, span: &Span) -> String {
        let file = span.file();
        let last =
            span.line() + span.text().trim_end().matches('\n').count().min(MOST_JOINED_LINES);
        let lines = &file.text()[file.line_range(span.line()).start..file.line_range(last).end];
        self.text(&lines.split_ascii_whitespace().collect::<Vec<_>>().join(" "))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_become_escapes() {
        assert_eq!(
            Spelling::default().text("a\x1b[2J\u{9b}\u{202e}\n"),
            r"a\u{1b}[2J\u{9b}\u{202e}\n"
        );
        assert_eq!(Spelling { ascii: true, ..Spelling::default() }.text("é"), r"\u{e9}");
    }
}
