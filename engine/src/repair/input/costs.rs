//! What the edits of an input cost. The likelier a slip is, the cheaper is its repair.

use std::ops::Range;

use crate::generate::tokens;

pub(super) const PASTED: f32 = 0.2;
pub(super) const TYPO: f32 = 0.4;
pub(super) const BRACE_BY_INDENTATION: f32 = 0.5;
pub(super) const INDENTATION: f32 = 0.6;
pub(super) const DELETE_REPEATED: f32 = 0.7;
pub(super) const INSERT_CLOSER: f32 = 0.8;
pub(super) const INSERT_PUNCTUATION: f32 = 1.1;
pub(super) const DELETE_PUNCTUATION: f32 = 1.1;
pub(super) const RENAME: f32 = 1.3;
pub(super) const DELETE_WORD: f32 = 1.4;
pub(super) const INSERT_WORD: f32 = 1.5;
pub(super) const SWAP: f32 = 1.5;
const REPLACE_LIKE: f32 = 0.3;
const REPLACE_UNLIKE: f32 = 0.7;
/// For each token between the edit and the error, up to a limit.
pub(super) const PER_TOKEN_BACK: f32 = 0.08;
pub(super) const MOST_TOKENS_BACK: usize = 15;

pub(super) fn insertion_cost(text: &str) -> f32 {
    let chars: Vec<_> = text.chars().collect();
    let cost = |token: Range<usize>| match chars[token.start] {
        ';' | ',' | ')' | ']' | '}' => INSERT_CLOSER,
        '=' | '(' | '{' | '[' | '.' | ':' if token.len() == 1 => INSERT_PUNCTUATION - 0.1,
        c if tokens::is_word_character(c) => INSERT_WORD + if token.len() > 1 { 0.2 } else { 0.0 },
        _ => INSERT_PUNCTUATION + 0.1 * token.len() as f32,
    };
    tokens::from(&chars, 0).map(cost).sum::<f32>().max(INSERT_CLOSER)
}

pub(super) fn replacement_cost(old: &str, new: &str, is_literal: bool) -> f32 {
    if is_literal && tokens::is_misspelling(old, new) {
        return TYPO;
    }
    let is_alike = tokens::is_word(old) == tokens::is_word(new);
    insertion_cost(new).max(INSERT_PUNCTUATION)
        + if is_alike { REPLACE_LIKE } else { REPLACE_UNLIKE }
}
