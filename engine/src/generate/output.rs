//! Writes the characters of a derivation, with spaces in the gaps between its tokens.

use super::style::Spacing;
use super::tokens;

pub(super) struct Output {
    pub text: String,
    /// How many letters of names it has, so that neighbours differ.
    pub names: usize,
    /// A character that is layout on its own.
    space: Option<char>,
    /// How to fill the gap before the next character.
    gap: Spacing,
}

impl Output {
    pub fn new(space: Option<char>) -> Self {
        Self { text: String::new(), names: 0, space, gap: Spacing::Nowhere }
    }

    /// Of several gaps in a row, the widest counts.
    pub fn leave_gap(&mut self, spacing: Spacing) {
        self.gap = self.gap.max(spacing);
    }

    pub fn push(&mut self, character: char) {
        let last = self.text.chars().next_back();
        let has_space = match self.gap {
            Spacing::Nowhere => false,
            Spacing::WhereNeeded => last.is_some_and(|last| might_join(last, character)),
            Spacing::Usual => last.is_some_and(|last| !is_tight(last, character)),
            Spacing::Everywhere => true,
        };
        if has_space {
            self.text.extend(self.space);
        }
        self.gap = Spacing::Nowhere;
        self.text.push(character);
    }
}

fn might_join(before: char, after: char) -> bool {
    let pair = [before, after];
    pair.into_iter().all(tokens::is_word_character) || pair.into_iter().all(tokens::is_mark)
}

/// Whether people write these two without a space between them.
fn is_tight(before: char, after: char) -> bool {
    let ends_operand = before.is_alphanumeric() || ")]".contains(before);
    let starts_operand = after.is_alphanumeric() || after == ')';
    ends_operand && ",;)]".contains(after) || "([".contains(before) && starts_operand
}
