//! A shrunk input, and the way back from its offsets to those of the whole one.

use std::ops::Range;

use crate::generate::{Excerpt, Piece};

pub(in crate::repair) struct Shrunk {
    pub text: String,
    /// Whether it has the outline of a construct that no single repair explains.
    pub is_outline: bool,
    /// The span of each token, and where it starts in the whole input.
    pub(super) tokens: Vec<(Range<usize>, usize)>,
}

impl Shrunk {
    /// The pieces have their origins in `excerpt`.
    pub(super) fn new(pieces: &[Piece], excerpt: &Excerpt) -> Self {
        let mut end = 0;
        let token = |piece: &Piece| {
            let start = end + piece.space.chars().count();
            end = start + piece.text.chars().count();
            (start..end, excerpt.to_original(piece.origin.start))
        };
        Self {
            text: Piece::join(pieces),
            is_outline: false,
            tokens: pieces.iter().map(token).collect(),
        }
    }

    /// An empty span keeps to the token that it touches on its left, and white space to the token behind it.
    pub fn span_in_whole(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let in_whole = |offset: usize, reached: usize| {
            let (token, origin) = self.tokens.iter().find(|(token, _)| token.end >= reached)?;
            (origin + offset).checked_sub(token.start)
        };
        let end = in_whole(span.end, span.end)?;
        let start = if span.is_empty() { end } else { in_whole(span.start, span.start + 1)? };
        (start <= end).then_some(start..end)
    }
}
