//! Cuts an ambiguous sentence down, and spells it as a person would as far as the ambiguity allows.

use std::ops::Range;

use super::probe::{Probe, Sentence};
use crate::diagnose::Trees;
use crate::diagnose::ambiguity::Signature;
use crate::generate::{self, Deriver, Excerpt, Piece, is_tight};
use crate::grammar::Role;

/// Bounds the characters of all trials together.
const MOST_WORK: usize = 100_000;
/// A text that cannot be brought below this length at once is left as it is.
const LONGEST_TEXT: usize = 4_000;
/// Runs of up to this many characters are cut out of a token.
const LONGEST_RUN: usize = 3;

struct Shrinker<'a, 'p> {
    probe: &'a mut Probe<'p>,
    deriver: Deriver<'a>,
    signature: &'a Signature,
    best: Sentence,
    /// How many causes of ambiguity it has. No step may add one.
    causes: usize,
    work: usize,
}

/// The result still has the ambiguity with this signature.
pub(super) fn shrink(
    probe: &mut Probe,
    deriver: &Deriver,
    sentence: Sentence,
    signature: &Signature,
) -> Sentence {
    let causes = sentence.groups().len();
    let deriver = deriver.with_seed(0);
    let mut shrinker = Shrinker { probe, deriver, signature, best: sentence, causes, work: 0 };
    while shrinker.shorten_context() {}
    if shrinker.chars().len() > LONGEST_TEXT {
        shrinker.take_excerpt();
    }
    if shrinker.chars().len() > LONGEST_TEXT {
        return shrinker.best;
    }
    loop {
        while shrinker.shorten_context() || shrinker.shorten_a_phrase() {}
        let before = shrinker.size();
        shrinker.remove_tokens();
        shrinker.remove_characters();
        if shrinker.size() >= before {
            break;
        }
    }
    shrinker.work = 0;
    shrinker.simplify_characters();
    shrinker.add_spaces();
    shrinker.best
}

/// Spaces are free, or tokens would be run together.
fn size_of(text: impl IntoIterator<Item = char>) -> usize {
    text.into_iter().filter(|&c| c != ' ').count()
}

impl Shrinker<'_, '_> {
    fn chars(&self) -> &[char] {
        self.best.input.chars()
    }

    fn size(&self) -> usize {
        size_of(self.chars().iter().copied())
    }

    /// Takes `text` if it has the ambiguity.
    fn try_text(&mut self, text: &str) -> bool {
        self.work += text.len() + 1;
        if self.work > MOST_WORK || self.probe.budget.check().is_break() {
            return false;
        }
        let Some(sentence) = self.probe.parse(text) else { return false };
        let signatures = sentence.signatures();
        let holds = signatures.len() <= self.causes && signatures.contains(self.signature);
        if holds {
            self.best = sentence;
            self.causes = signatures.len();
        }
        holds
    }

    fn try_replacing(&mut self, span: Range<usize>, new: &str) -> bool {
        let (front, back) = (&self.chars()[..span.start], &self.chars()[span.end..]);
        let text: String =
            front.iter().copied().chain(new.chars()).chain(back.iter().copied()).collect();
        self.try_text(&text)
    }

    /// Puts the ambiguous phrase, or one around it, into the shortest sentence that it can stand in.
    fn shorten_context(&mut self) -> bool {
        let Some(group) = self.best.group(self.signature) else { return false };
        let (forest, inner) = (&self.best.trees.forest, group.spans[0].clone());
        let contains =
            |node| forest.span(node).start <= inner.start && inner.end <= forest.span(node).end;
        let mut texts = Vec::new();
        for phrase in forest.bottom_up(self.best.trees.root.into(), contains).into_iter().take(20) {
            let Some(production) = self.best.production(phrase) else { continue };
            texts.extend(self.deriver.around(production, &self.best.text(phrase.node)));
        }
        texts.retain(|text| size_of(text.chars()) < self.size());
        texts.dedup();
        texts.iter().any(|text| self.try_text(text))
    }

    fn take_excerpt(&mut self) {
        let Some(group) = self.best.group(self.signature) else { return };
        let (Trees { forest, root }, kept) = (&self.best.trees, group.spans[0].clone());
        let excerpt = Excerpt::new(&self.best.input, forest, &[*root], kept, self.chars().len());
        self.try_text(&String::from_iter(excerpt.input.chars()));
    }

    /// Replaces a phrase by the shortest of its sort, or by one of that sort inside it.
    fn shorten_a_phrase(&mut self) -> bool {
        if self.chars().len() * 10 > MOST_WORK.saturating_sub(self.work) {
            return false;
        }
        let forest = &self.best.trees.forest;
        let phrases = self.best.phrases();
        let mut replacements = Vec::new();
        for outer in phrases.iter().rev() {
            let (symbol, span) = (forest.symbol(outer.node), forest.span(outer.node));
            let is_inside = |node| {
                let inner = forest.span(node);
                forest.symbol(node) == symbol && span.start <= inner.start && inner.end <= span.end
            };
            let inner =
                phrases.iter().filter(|inner| inner.node != outer.node && is_inside(inner.node));
            let inner = inner.rev().take(4).map(|inner| self.best.text(inner.node));
            let size = size_of(self.chars()[span.clone()].iter().copied());
            let texts = self.deriver.shortest_text(symbol).into_iter().chain(inner);
            let shorter = texts.filter(|text| size_of(text.chars()) < size);
            replacements.extend(shorter.map(|text| (span.clone(), text)));
        }
        replacements.dedup();
        replacements.into_iter().any(|(span, text)| self.try_replacing(span, &text))
    }

    fn remove_tokens(&mut self) {
        let pieces = Piece::all(self.chars());
        generate::shrink(pieces, |pieces| self.try_text(&Piece::join(pieces)));
    }

    fn remove_characters(&mut self) {
        for length in (1..=LONGEST_RUN).rev() {
            let mut start = 0;
            while let Some(run) = self.chars().get(start..start + length) {
                if run.contains(&' ') || !self.try_replacing(start..start + length, "") {
                    start += 1;
                }
            }
        }
    }

    /// A character that stays odd is then known to matter.
    fn simplify_characters(&mut self) {
        for at in 0..self.chars().len() {
            let plain: &[&str] = match self.chars()[at] {
                'x' | 'y' | 'z' | '1' | ' ' => &[],
                c if c.is_whitespace() => &[" "],
                c if c.is_ascii_digit() => &["1"],
                c if c.is_ascii_punctuation() && !self.is_in_name(at) => &[],
                _ => &["x", "1"],
            };
            for new in plain {
                if self.is_outside_literals(at) && self.try_replacing(at..at + 1, new) {
                    break;
                }
            }
        }
    }

    fn is_in_name(&self, at: usize) -> bool {
        self.tokens().iter().any(|(role, span)| *role == Role::Token && span.contains(&at))
    }

    fn is_outside_literals(&self, at: usize) -> bool {
        !self.tokens().iter().any(|(role, span)| *role == Role::Literal && span.contains(&at))
    }

    /// The tokens and literals of all its trees.
    fn tokens(&self) -> Vec<(Role, Range<usize>)> {
        let forest = &self.best.trees.forest;
        let readings = self.best.phrases().into_iter().flat_map(|phrase| forest.surviving(phrase));
        let children = readings.flat_map(|reading| forest.child_nodes(reading).iter().flatten());
        let all =
            children.map(|&node| (forest.grammar().role(forest.symbol(node)), forest.span(node)));
        all.filter(|(role, _)| matches!(role, Role::Token | Role::Literal)).collect()
    }

    fn add_spaces(&mut self) {
        let Some(space) = self.deriver.space() else { return };
        let tokens = self.tokens();
        let mut gaps: Vec<_> = tokens.iter().map(|(_, span)| span.end).collect();
        gaps.retain(|&gap| tokens.iter().any(|(_, span)| span.start == gap && !span.is_empty()));
        gaps.sort_unstable();
        gaps.dedup();
        for gap in gaps.into_iter().rev().filter(|&gap| gap > 0) {
            let [before, after] = [gap - 1, gap].map(|at| self.chars()[at]);
            if !is_tight(before, after) && !before.is_whitespace() && !after.is_whitespace() {
                self.try_replacing(gap..gap, &space.to_string());
            }
        }
    }
}
