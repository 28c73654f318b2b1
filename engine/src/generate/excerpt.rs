//! A short input that stands for a long one: far from one place, each phrase is the shortest of its sort.

use std::ops::Range;
use std::sync::Arc;

use super::derivation::Deriver;
use crate::forest::{Forest, NodeId};
use crate::grammar::{Role, Rule};
use crate::input::Input;

/// A phrase that is no longer than this stays.
const SHORT: usize = 24;

/// An input, and the way back from its offsets to those of the original.
pub(crate) struct Excerpt {
    pub input: Arc<Input>,
    /// Where each stretch that is copied from the original starts: here and there.
    copies: Vec<(usize, usize)>,
    /// Whether the end of the original is left out.
    pub is_truncated: bool,
}

impl Excerpt {
    pub fn whole(input: &Arc<Input>) -> Self {
        Self { input: Arc::clone(input), copies: vec![(0, 0)], is_truncated: false }
    }

    /// Shortens the phrases in `nodes` that lie outside `kept`, and leaves out the input from `end` on.
    pub fn new(
        input: &Input,
        forest: &Forest,
        nodes: &[NodeId],
        kept: Range<usize>,
        end: usize,
    ) -> Self {
        let mut replacements = replacements(input, forest, nodes, kept);
        replacements.sort_by_key(|(span, _)| span.start);
        let mut chars = Vec::new();
        let mut copies = vec![(0, 0)];
        let mut copied = 0;
        for (span, text) in replacements {
            chars.extend(&input.chars()[copied..span.start]);
            chars.extend(text.chars());
            copied = span.end;
            copies.push((chars.len(), copied));
        }
        chars.extend(&input.chars()[copied..end]);
        let text: String = chars.into_iter().collect();
        Self { input: Arc::new(Input::new(&text)), copies, is_truncated: end < input.char_count() }
    }

    pub fn is_whole(&self) -> bool {
        self.copies.len() == 1 && !self.is_truncated
    }

    /// An offset in a shortened phrase goes to one inside the original phrase.
    pub fn to_original(&self, offset: usize) -> usize {
        let index = self.copies.partition_point(|&(here, _)| here <= offset) - 1;
        let (here, there) = self.copies[index];
        there + offset - here
    }

    pub fn span_to_original(&self, span: &Range<usize>) -> Range<usize> {
        self.to_original(span.start)..self.to_original(span.end)
    }

    /// For an offset in the part that was kept.
    pub fn offset_of(&self, original: usize) -> usize {
        let index = self.copies.partition_point(|&(_, there)| there <= original) - 1;
        let (here, there) = self.copies[index];
        here + original - there
    }
}

fn replacements(
    input: &Input,
    forest: &Forest,
    nodes: &[NodeId],
    kept: Range<usize>,
) -> Vec<(Range<usize>, String)> {
    let grammar = forest.grammar();
    let mut deriver = Deriver::new(grammar, 0);
    let mut replacements = Vec::new();
    let mut pending = nodes.to_vec();
    while let Some(node) = pending.pop() {
        let span = forest.span(node);
        let symbol = forest.symbol(node);
        if span.len() <= SHORT || kept.start <= span.start && span.end <= kept.end {
            continue;
        }
        if span.end <= kept.start || kept.end <= span.start {
            let text = match grammar.role(symbol) {
                Role::Layout if input.get(span.end - 1) == Some('\n') => Some("\n".to_owned()),
                Role::Layout => deriver.space().map(String::from),
                _ => deriver.shortest_text(symbol),
            };
            let shorter = text.filter(|text| text.len() < span.len());
            replacements.extend(shorter.map(|text| (span, text)));
            continue;
        }
        let reading = forest.first_derivation(node);
        let children = forest.child_nodes(reading);
        let is_list = grammar.production(forest.production(reading)).rule() == Rule::ListNext;
        match children.first() {
            Some(&Some(front)) if is_list && kept.end <= forest.span(front).end => {
                replacements.push((forest.span(front).end..span.end, String::new()));
                pending.push(front);
            }
            _ => pending.extend(children.iter().flatten()),
        }
    }
    replacements
}
