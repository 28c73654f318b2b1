//! Cuts a text down for as long as it shows the same difference.

use std::ops::Range;
use std::sync::Arc;

use super::blame::parts_of;
use super::example::Example;
use super::findings::{Examiner, Finding, Group};
use super::parses::{Parse, Parsers, Patience};
use super::tree::Tree;
use crate::budget::Budget;
use crate::generate::{self, Deriver, Piece};
use crate::grammar::Role;

/// Bounds the characters of all trials together: so many, and so many times the text.
const LEAST_WORK: usize = 40_000;
const WORK_PER_CHARACTER: usize = 12;
/// Of the phrases around the difference, so many are tried on their own.
const MOST_CONTEXTS: usize = 24;
/// A longer text is not worth cutting token by token.
const LONGEST_TEXT: usize = 1_000;

/// The less is the easier to read. Spaces are free, or tokens would be run together.
pub(super) fn complexity(text: &str) -> (usize, usize) {
    let visible = text.chars().filter(|&c| c != ' ');
    let odd = visible.clone().filter(|c| !matches!(c, 'x'..='z' | 'X'..='Z' | '1'));
    (visible.count(), odd.count())
}

/// A text with its two parses, and what they show.
pub(super) struct Witness {
    pub example: Example,
    pub parses: [Parse; 2],
    pub finding: Finding,
}

impl Witness {
    /// `None` unless the example has a finding of this group.
    pub fn of(
        examiner: &Examiner,
        parsers: &mut [Parsers; 2],
        example: Example,
        group: &Group,
        budget: &Budget,
    ) -> Option<Self> {
        let parses = parsers.each_mut().map(|one| one.parse(&example, Patience::ForInput, budget));
        let mut findings = examiner.findings(&parses).into_iter();
        let finding = findings.find(|finding| finding.group == *group)?;
        Some(Self { example, parses, finding })
    }

    fn tree(&self) -> &Tree {
        self.parses[self.finding.side].tree().expect("the side of a finding has trees")
    }
}

pub(super) struct Shrinker<'a> {
    examiner: &'a Examiner,
    parsers: &'a mut [Parsers; 2],
    budget: &'a Budget,
    best: Witness,
    work_left: usize,
}

impl<'a> Shrinker<'a> {
    pub fn new(
        examiner: &'a Examiner,
        parsers: &'a mut [Parsers; 2],
        budget: &'a Budget,
        best: Witness,
    ) -> Self {
        let work_left = LEAST_WORK + WORK_PER_CHARACTER * best.example.input.char_count();
        Self { examiner, parsers, budget, best, work_left }
    }

    /// `derivers` are those of the two grammars with their own start symbols.
    pub fn run(mut self, derivers: &[Deriver; 2]) -> Example {
        let side = self.best.finding.side;
        let grammar = Arc::clone(&self.best.tree().version.grammar);
        let mut deriver = match Arc::ptr_eq(&grammar, self.examiner.delta.grammar(side)) {
            true => derivers[side].with_seed(0),
            false => Deriver::new(&grammar, 0),
        };
        while self.shorten_context(&mut deriver) || self.shorten_phrases(&mut deriver) {}
        if self.chars().len() <= LONGEST_TEXT {
            let pieces = Piece::all(self.chars());
            generate::shrink(pieces, self.budget, |pieces| self.try_text(&Piece::join(pieces)));
            while self.shorten_phrases(&mut deriver) {}
        }
        self.best.example
    }

    fn chars(&self) -> &[char] {
        self.best.example.input.chars()
    }

    /// Takes `text` if it shows the difference.
    fn try_text(&mut self, text: &str) -> bool {
        self.work_left = self.work_left.saturating_sub(text.len() + 1);
        if self.work_left == 0 || self.budget.check().is_break() {
            return false;
        }
        let (example, group) = (self.best.example.with_text(text), &self.best.finding.group);
        let witness = Witness::of(self.examiner, self.parsers, example, group, self.budget);
        witness.map(|witness| self.best = witness).is_some()
    }

    /// Puts the phrase, or one around it, into the shortest sentence that it can stand in.
    fn shorten_context(&mut self, deriver: &mut Deriver) -> bool {
        let (tree, inner) = (self.best.tree(), &self.best.finding.span);
        let mut around = parts_of(tree, |span| span.start <= inner.start && inner.end <= span.end);
        around.reverse();
        let mut texts = Vec::new();
        for (node, reading) in around.into_iter().take(MOST_CONTEXTS) {
            let phrase = tree.input.text(tree.trimmed(&tree.forest.span(node)));
            texts.extend(deriver.around(tree.forest.production(reading), &phrase));
        }
        let present = complexity(&String::from_iter(self.chars()));
        texts.retain(|text| complexity(text) < present);
        texts.dedup();
        texts.iter().any(|text| self.try_text(text))
    }

    /// Replaces a phrase by the shortest of its sort, the longest one first.
    fn shorten_phrases(&mut self, deriver: &mut Deriver) -> bool {
        let tree = self.best.tree();
        let phrase = |(node, _)| (tree.forest.span(node), tree.forest.symbol(node));
        let mut phrases: Vec<_> = parts_of(tree, |_| true).into_iter().map(phrase).collect();
        phrases.sort_by_key(|(span, _)| (usize::MAX - span.len(), span.start));
        for (span, symbol) in phrases {
            if self.work_left == 0 || self.budget.check().is_break() {
                break;
            }
            let tree = self.best.tree();
            let (span, text) = match tree.forest.grammar().role(symbol) {
                Role::Layout => (span, deriver.space().map(String::from)),
                Role::Phrase | Role::Token => (tree.trimmed(&span), deriver.shortest_text(symbol)),
                _ => continue,
            };
            let present = complexity(&tree.input.text(span.clone()));
            let simpler = text.filter(|text| complexity(text) < present);
            if simpler.is_some_and(|text| self.try_replacing(span, &text)) {
                return true;
            }
        }
        false
    }

    fn try_replacing(&mut self, span: Range<usize>, new: &str) -> bool {
        let input = &self.best.example.input;
        let (front, back) = (input.text(0..span.start), input.text(span.end..input.char_count()));
        self.try_text(&[&front, new, &back].concat())
    }
}
