//! Cuts a text down for as long as it keeps some property (Zeller and Hildebrandt's delta debugging).

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use super::tokens;
use crate::budget::Budget;

/// Runs of up to this many tokens are tried at every place.
const LONGEST_RUN: usize = 12;

/// A token with the white space before it. Each trial copies all of them, so they share their texts.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub space: Rc<str>,
    pub text: Rc<str>,
    /// Where the token was in the text that is being cut down.
    pub origin: Range<usize>,
}

impl Piece {
    pub fn all(chars: &[char]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut end = 0;
        let rest = chars.len()..chars.len();
        for origin in tokens::from(chars, 0).chain([rest]) {
            let space = String::from_iter(&chars[end..origin.start]).into();
            end = origin.end;
            pieces.push(Piece {
                space,
                text: String::from_iter(&chars[origin.clone()]).into(),
                origin,
            });
        }
        pieces
    }

    pub fn join(pieces: &[Piece]) -> String {
        pieces.iter().flat_map(|piece| [&*piece.space, &*piece.text]).collect()
    }

    pub fn nesting(&self) -> isize {
        self.text.chars().next().map_or(0, tokens::nesting)
    }
}

/// `holds` must be true of `pieces`, and is true of the result. If the budget ends, that is what
/// has been reached by then.
pub(crate) fn shrink(
    pieces: Vec<Piece>,
    budget: &Budget,
    holds: impl FnMut(&[Piece]) -> bool,
) -> Vec<Piece> {
    let mut shrinker = Shrinker { pieces, budget, holds };
    let _ = shrinker.run();
    shrinker.pieces
}

struct Shrinker<'a, F> {
    pieces: Vec<Piece>,
    budget: &'a Budget,
    holds: F,
}

impl<F: FnMut(&[Piece]) -> bool> Shrinker<'_, F> {
    fn run(&mut self) -> ControlFlow<()> {
        loop {
            let before = self.pieces.len();
            self.remove_balanced_runs()?;
            self.remove_short_runs()?;
            self.remove_brackets()?;
            if self.pieces.len() == before {
                return self.tidy_spaces();
            }
        }
    }

    fn try_to_remove(&mut self, runs: &[Range<usize>]) -> bool {
        if self.budget.check().is_break() {
            return false;
        }
        let mut rest: Vec<Piece> = Vec::with_capacity(self.pieces.len());
        for (index, piece) in self.pieces.iter().enumerate() {
            if runs.iter().any(|run| run.contains(&index)) {
                continue;
            }
            let mut piece = piece.clone();
            let joins_words =
                rest.last().is_some_and(|last| last.text.ends_with(tokens::is_word_character))
                    && piece.text.starts_with(tokens::is_word_character);
            if joins_words && piece.space.is_empty() {
                piece.space = " ".into();
            }
            rest.push(piece);
        }
        let holds = (self.holds)(&rest);
        if holds {
            self.pieces = rest;
        }
        holds
    }

    /// From each token: up to some of the later places at the same depth of brackets, the furthest first.
    fn remove_balanced_runs(&mut self) -> ControlFlow<()> {
        let mut start = 0;
        while start < self.pieces.len() {
            self.budget.check()?;
            let mut ends = self.balanced_ends(start);
            let is_boundary = |&end: &usize| {
                let ends_line = self
                    .pieces
                    .get(end)
                    .is_none_or(|next| next.space.contains('\n') || next.nesting() < 0);
                ends_line || [";", "}", ","].contains(&&*self.pieces[end - 1].text)
            };
            ends.retain(is_boundary);
            // Halving finds a long run in few trials.
            let counts = std::iter::successors(Some(ends.len()), |&count| Some(count / 2));
            let mut counts = counts.take_while(|&count| count > 0);
            if !counts
                .any(|count| self.try_to_remove(std::slice::from_ref(&(start..ends[count - 1]))))
            {
                start += 1;
            }
        }
        ControlFlow::Continue(())
    }

    fn balanced_ends(&self, start: usize) -> Vec<usize> {
        let mut ends = Vec::new();
        let mut depth = 0;
        for (index, piece) in self.pieces.iter().enumerate().skip(start) {
            depth += piece.nesting();
            match depth {
                ..0 => break,
                0 => ends.push(index + 1),
                _ => {}
            }
        }
        ends
    }

    fn remove_short_runs(&mut self) -> ControlFlow<()> {
        for length in (1..=LONGEST_RUN).rev() {
            let mut start = 0;
            while start + length <= self.pieces.len() {
                self.budget.check()?;
                if !self.try_to_remove(std::slice::from_ref(&(start..start + length))) {
                    start += 1;
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Takes away a pair of brackets with the tokens that lead up to it, as in `if (x) {` and `}`.
    fn remove_brackets(&mut self) -> ControlFlow<()> {
        let mut open = 0;
        while open < self.pieces.len() {
            self.budget.check()?;
            let close = self
                .balanced_ends(open)
                .first()
                .copied()
                .filter(|_| self.pieces[open].nesting() > 0);
            let is_removed = close.is_some_and(|end| {
                let mut starts = open.saturating_sub(LONGEST_RUN)..=open;
                starts.any(|start| self.try_to_remove(&[start..open + 1, end - 1..end]))
            });
            open += usize::from(!is_removed);
        }
        ControlFlow::Continue(())
    }

    fn tidy_spaces(&mut self) -> ControlFlow<()> {
        for index in 0..self.pieces.len() {
            self.budget.check()?;
            let is_edge = index == 0 || self.pieces[index].text.is_empty();
            let tidy = if is_edge { "" } else { " " };
            for space in [tidy, "\n"] {
                let old = self.pieces[index].space.clone();
                if old.len() < space.len() || *old == *space {
                    break;
                }
                self.pieces[index].space = space.into();
                if (self.holds)(&self.pieces) {
                    break;
                }
                self.pieces[index].space = old;
            }
        }
        ControlFlow::Continue(())
    }
}
