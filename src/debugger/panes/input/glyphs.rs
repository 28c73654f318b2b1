//! Cuts the lines of the input into what is drawn as one character.

use std::ops::Range;

use sglr_engine::Input;
use unicode_segmentation::UnicodeSegmentation;

use crate::terminal::spelling::{Spelling, is_invisible};

/// What the eye takes for one character. The parser takes its code points one at a time.
pub struct Glyph {
    pub offsets: Range<usize>,
    pub text: String,
    /// Whether it stands for something that has no shape.
    pub is_symbol: bool,
    /// Whether it is a space, a tab or a line end, which can go unseen.
    pub is_blank: bool,
}

/// The end of the input stands behind a final line end, and not on an empty line of its own.
pub fn line_count(input: &Input) -> usize {
    input.line_count() - usize::from(input.chars().last() == Some(&input.line_end()))
}

/// The line and the column at which an offset is drawn.
pub fn shown_at(input: &Input, offset: usize) -> (usize, usize) {
    let line = input.line_column(offset).0.min(line_count(input));
    (line, offset - input.line_span(line).start + 1)
}

/// The glyphs of a line from character `left` on, enough of them to fill `width` cells.
pub fn glyphs(
    input: &Input,
    spelling: Spelling,
    line: usize,
    left: usize,
    width: usize,
) -> Vec<Glyph> {
    let span = input.line_span(line);
    let mut offset = span.start + left;
    let end = span.end.min(offset + width * 8);
    let mut glyphs = Vec::new();
    let text = input.text(offset.min(end)..end);
    for cluster in text.graphemes(true) {
        let chars: Vec<char> = cluster.chars().collect();
        let must_split = chars[0] == ' ' || chars.iter().any(|&c| is_invisible(c));
        for part in chars.chunks(if must_split { 1 } else { chars.len() }) {
            let text = match part {
                [' '] => "␣".to_owned(),
                ['\n'] => "↵".to_owned(),
                ['\t'] => "⇥".to_owned(),
                _ => spelling.fragment(part),
            };
            glyphs.push(Glyph {
                offsets: offset..offset + part.len(),
                text,
                is_symbol: must_split,
                is_blank: matches!(part, [' ' | '\t' | '\n' | '\r']),
            });
            offset += part.len();
        }
    }
    if line == line_count(input) && offset == input.char_count() {
        glyphs.push(Glyph {
            offsets: offset..offset + 1,
            text: "⊣".to_owned(),
            is_symbol: true,
            is_blank: false,
        });
    }
    glyphs
}
