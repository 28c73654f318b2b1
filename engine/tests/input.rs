//! An input answers as its plain list of characters would, however it stores them.

mod common;

use sglr_engine::Input;

/// Ends of lines, ASCII, and characters of two to four bytes, among them the first that is not ASCII.
const ALPHABET: &str = "\n\ra\u{7f}\u{80}€𝄞";

#[test]
fn characters_and_spans() {
    for text in common::texts(ALPHABET, 4) {
        let chars: Vec<char> = text.chars().collect();
        let input = Input::new(&text);
        assert_eq!(input.char_count(), chars.len(), "{text:?}");
        for end in 0..=chars.len() {
            assert_eq!(input.get(end), chars.get(end).copied(), "{text:?}");
            for start in 0..=end {
                assert_eq!(input.text(start..end), String::from_iter(&chars[start..end]));
            }
        }
        assert_eq!(input.chars(), chars);
    }
}

#[test]
fn lines() {
    for text in common::texts(ALPHABET, 4) {
        let input = Input::new(&text);
        let (mut line, mut column) = (1, 1);
        for (offset, character) in text.chars().enumerate() {
            assert_eq!(input.line_column(offset), (line, column), "{text:?}");
            (line, column) =
                if character == input.line_end() { (line + 1, 1) } else { (line, column + 1) };
        }
        assert_eq!(input.line_count(), line, "{text:?}");
        assert_eq!(input.line_span(line).len(), column - 1, "{text:?}");
    }
}

#[test]
fn inputs_that_differ_only_outside_of_ascii_are_not_equal() {
    assert_ne!(Input::new("aé"), Input::new("aè"));
    assert_eq!(Input::new("aé"), Input::new("aé"));
}
