//! Tells what each character of the input is, from the tree alone.

use std::ops::Range;

use rustc_hash::FxHashSet;
use sglr_engine::{Child, Forest, Input, NodeId, Phrase, Role};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Colour {
    #[default]
    Plain,
    /// White space between tokens.
    Space,
    /// All other layout.
    Comment,
    Keyword,
    Quoted,
    Number,
}

/// A colour for each character.
pub struct Colouring(Vec<Colour>);

impl Colouring {
    /// By the first tree under each of the `tops`. What lies under none of them is plain.
    pub fn of(forest: &Forest, tops: &[NodeId], input: &Input) -> Self {
        let mut colouring = Self(vec![Colour::Plain; input.char_count()]);
        let mut pending: Vec<_> = tops.iter().map(|&top| Phrase::from(top)).collect();
        // Only a node with several readings can be on a cycle.
        let mut forks = FxHashSet::default();
        while let Some(phrase) = pending.pop() {
            let span = forest.span(phrase.node);
            if span.is_empty() {
                continue;
            }
            let text = &input.chars()[span.clone()];
            match forest.grammar().role(forest.symbol(phrase.node)) {
                Role::Layout => colouring.paint_layout(span, text),
                Role::Literal if is_word(text) => colouring.0[span].fill(Colour::Keyword),
                Role::Token if is_quoted(text) => colouring.0[span].fill(Colour::Quoted),
                Role::Token if is_number(text) => colouring.0[span].fill(Colour::Number),
                Role::Phrase => {
                    let mut readings = forest.surviving(phrase);
                    if readings.len() > 1 && !forks.insert(phrase.node) {
                        continue;
                    }
                    let Some(reading) = readings.next() else { continue };
                    let children = || forest.children(phrase.node, reading);
                    // A string with interpolation is a phrase that has its own quotes.
                    if is_quoted(text)
                        && children().next().is_some_and(|first| is_mark(forest, first))
                    {
                        colouring.0[span].fill(Colour::Quoted);
                    }
                    for child in children() {
                        if let Child::Phrase(inner) = child {
                            pending.push(inner);
                        }
                    }
                }
                _ => {}
            }
        }
        colouring
    }

    fn paint_layout(&mut self, span: Range<usize>, text: &[char]) {
        for (colour, character) in self.0[span].iter_mut().zip(text) {
            *colour = if character.is_whitespace() { Colour::Space } else { Colour::Comment };
        }
    }

    pub fn at(&self, offset: usize) -> Colour {
        self.0.get(offset).copied().unwrap_or_default()
    }

    pub fn is_layout(&self, offset: usize) -> bool {
        matches!(self.at(offset), Colour::Space | Colour::Comment)
    }

    /// The layout on both sides of the place before `offset`.
    pub fn gap_at(&self, offset: usize) -> Range<usize> {
        let before = (0..offset).rev().take_while(|&at| self.is_layout(at)).count();
        let after = (offset..).take_while(|&at| self.is_layout(at)).count();
        offset - before..offset + after
    }
}

/// Whether it is a character or a literal, and so no phrase or token of its own.
fn is_mark(forest: &Forest, child: Child) -> bool {
    match child {
        Child::Char(_) => true,
        Child::Phrase(one) => forest.grammar().role(forest.symbol(one.node)) == Role::Literal,
    }
}

fn is_word(text: &[char]) -> bool {
    text.iter().any(|c| c.is_alphabetic())
}

fn is_quoted(text: &[char]) -> bool {
    matches!(text, [first @ ('"' | '\'' | '`'), .., last] if first == last)
}

fn is_number(text: &[char]) -> bool {
    matches!(text, ['0'..='9', ..] | ['+' | '-' | '.', '0'..='9', ..])
}
