//! Cuts and wraps text by the cells that it takes in a terminal.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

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
    fn cuts_count_cells_and_keep_marks_with_their_letters() {
        assert_eq!(fit("日本語", 5), "日本…");
        assert_eq!(fit("日本語", 4), "日…");
        assert_eq!(fit("e\u{301}xyz", 2), "e\u{301}…");
        assert_eq!(fit_end("abcdef", 3), "…ef");
        assert_eq!(fit("abc", 0), "");
    }
}
