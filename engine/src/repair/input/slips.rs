//! The features of new text in an input. The likelier a slip is, the heavier is its repair.

use crate::generate::tokens;
use crate::repair::customs::Custom;
use crate::repair::score::{Feature, Features};

pub(super) fn insertion(text: &str) -> Features {
    let chars: Vec<_> = text.chars().collect();
    let mut features = Features::default();
    if chars.len() > 1 && chars.iter().copied().all(tokens::is_mark) {
        return features
            .and(Feature::InsertMark)
            .times(chars.len() as f32, Feature::InsertedCharacters);
    }
    for token in tokens::from(&chars, 0) {
        let first = chars[token.start];
        features = if Custom::ClosingMarks.has_character(first)
            || Custom::Separators.has_character(first)
        {
            features.and(Feature::InsertCloser)
        } else if token.len() == 1 && Custom::CommonMarks.has_character(first) {
            features.and(Feature::InsertCommonMark)
        } else if tokens::is_word_character(first) {
            features.and(Feature::InsertWord).when(token.len() > 1, Feature::InsertedWordIsLong)
        } else {
            features.and(Feature::InsertMark).times(token.len() as f32, Feature::InsertedCharacters)
        };
    }
    // White space has no token.
    features.weaker(Features::of(Feature::InsertCloser))
}

pub(super) fn replacement(old: &str, new: &str, is_literal: bool) -> Features {
    if is_literal && tokens::is_misspelling(old, new) {
        return Features::of(Feature::CorrectSpelling);
    }
    let is_alike = tokens::is_word(old) == tokens::is_word(new);
    insertion(new).weaker(Features::of(Feature::InsertMark)).and(if is_alike {
        Feature::ReplaceByLike
    } else {
        Feature::ReplaceByUnlike
    })
}
