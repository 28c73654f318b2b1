//! Cuts an ambiguous sentence down, and spells it as a person would as far as the ambiguity allows.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::probe::{Probe, Sentence};
use super::witness::Likelihood;
use crate::diagnose::ambiguity::{Group, Signature};
use crate::diagnose::{Trees, Trials};
use crate::generate::{self, Deriver, Excerpt, Piece};
use crate::grammar::{ProductionId, Role};

/// Bounds the characters of all trials together.
const MOST_WORK: usize = 100_000;
/// A text that cannot be brought below this length at once is left as it is.
const LONGEST_TEXT: usize = 4_000;
/// Runs of up to this many characters are cut out of a token.
const LONGEST_RUN: usize = 3;

const NAMES: [char; 3] = ['x', 'y', 'z'];

/// What an ambiguity is made of.
struct Complexity {
    length: usize,
    /// Those of all readings.
    productions: FxHashSet<ProductionId>,
}

struct Shrinker<'a, 'p> {
    probe: &'a mut Probe<'p>,
    deriver: Deriver<'a>,
    signature: Signature,
    /// While it looks for a simpler ambiguity: the present one.
    to_simplify: Option<Complexity>,
    best: Sentence,
    /// How many causes of ambiguity it has. No step may add one.
    causes: usize,
    /// The characters that further trials may have together.
    work_left: usize,
}

/// The result has the ambiguity with this signature, or a simpler one of which that is a variant.
pub(super) fn shrink(
    probe: &mut Probe,
    deriver: &Deriver,
    sentence: Sentence,
    signature: &Signature,
) -> (Sentence, Signature) {
    let mut shrinker = Shrinker {
        probe,
        deriver: deriver.with_seed(0),
        signature: signature.clone(),
        to_simplify: None,
        causes: sentence.groups().len(),
        best: sentence,
        work_left: MOST_WORK,
    };
    while shrinker.shorten_context() {}
    if shrinker.chars().len() > LONGEST_TEXT {
        shrinker.take_excerpt();
    }
    if shrinker.chars().len() <= LONGEST_TEXT {
        shrinker.cut_down();
        while shrinker.find_simpler_ambiguity() {
            shrinker.cut_down();
        }
        shrinker.work_left = MOST_WORK;
        shrinker.simplify_characters();
        shrinker.rename();
        shrinker.respace();
    }
    (shrinker.best, shrinker.signature)
}

/// For the user's own input, which has the ambiguity with this signature. Its tokens are only
/// left out and never respelled, so that the result can be found in the original.
pub(crate) fn shrink_input(trials: &Trials, trees: &Arc<Trees>, signature: &Signature) -> String {
    let mut shrinker = Shrinker {
        probe: &mut Probe::patient(&trials.grammar, trials.budget),
        deriver: Deriver::new(&trials.grammar, 0),
        signature: signature.clone(),
        to_simplify: None,
        causes: usize::MAX,
        best: Sentence { input: Arc::clone(&trials.input), trees: Arc::clone(trees) },
        work_left: usize::MAX,
    };
    shrinker.take_excerpt();
    shrinker.remove_tokens();
    String::from_iter(shrinker.chars())
}

/// Spaces are free, or tokens would be run together.
fn visible_length(text: impl IntoIterator<Item = char>) -> usize {
    text.into_iter().filter(|&c| c != ' ').count()
}

fn length_of(sentence: &Sentence, group: &Group) -> usize {
    visible_length(sentence.input.chars()[group.spans[0].clone()].iter().copied())
}

impl Shrinker<'_, '_> {
    fn chars(&self) -> &[char] {
        self.best.input.chars()
    }

    fn size(&self) -> usize {
        visible_length(self.chars().iter().copied())
    }

    fn cut_down(&mut self) {
        loop {
            while self.shorten_context() || self.shorten_a_phrase() {}
            let before = self.size();
            self.remove_tokens();
            self.remove_characters();
            if self.size() >= before {
                return;
            }
        }
    }

    /// Two `else`s can dangle in a way that looks like a cause of its own. Without one of them, a
    /// shorter ambiguity of the same productions is left, and that is the one to report.
    fn find_simpler_ambiguity(&mut self) -> bool {
        if Likelihood::of(self.signature.0) != Likelihood::Structure {
            return false;
        }
        let before = self.size();
        let Some(group) = self.best.group(&self.signature) else { return false };
        let forest = &self.best.trees.forest;
        let phrases = forest.bottom_up(group.phrase, |_| true).into_iter();
        let readings = phrases.flat_map(|phrase| forest.surviving(phrase));
        self.to_simplify = Some(Complexity {
            length: length_of(&self.best, &group),
            productions: readings.map(|reading| forest.production(reading)).collect(),
        });
        if !self.shorten_a_phrase() {
            self.remove_tokens();
        }
        self.to_simplify = None;
        self.size() < before
    }

    /// Takes `text` if it has the ambiguity.
    fn try_text(&mut self, text: &str) -> bool {
        let has_work_left = text.len() < self.work_left;
        self.work_left = self.work_left.saturating_sub(text.len() + 1);
        if !has_work_left || self.probe.budget.check().is_break() {
            return false;
        }
        let Some(sentence) = self.probe.parse(text) else { return false };
        let groups = sentence.groups();
        let will_do = |group: &Group| {
            let signature = group.signature(&sentence.trees.forest);
            let is_simpler = self.to_simplify.as_ref().is_some_and(|present| {
                Likelihood::of(group.kind) == Likelihood::Structure
                    && length_of(&sentence, group) < present.length
                    && signature.1.iter().all(|production| present.productions.contains(production))
                    && signature.1.iter().any(|production| self.signature.1.contains(production))
            });
            (signature == self.signature || is_simpler).then_some(signature)
        };
        let causes = groups.len();
        let Some(signature) = groups.iter().find_map(will_do).filter(|_| causes <= self.causes)
        else {
            return false;
        };
        if signature != self.signature {
            self.to_simplify = None;
        }
        self.best = sentence;
        self.signature = signature;
        self.causes = causes;
        true
    }

    fn try_replacing(&mut self, span: Range<usize>, new: &str) -> bool {
        let (front, back) = (&self.chars()[..span.start], &self.chars()[span.end..]);
        let text: String =
            front.iter().copied().chain(new.chars()).chain(back.iter().copied()).collect();
        self.try_text(&text)
    }

    /// Puts the ambiguous phrase, or one around it, into the shortest sentence that it can stand in.
    fn shorten_context(&mut self) -> bool {
        let Some(group) = self.best.group(&self.signature) else { return false };
        let (forest, inner) = (&self.best.trees.forest, group.spans[0].clone());
        let contains =
            |node| forest.span(node).start <= inner.start && inner.end <= forest.span(node).end;
        let mut texts = Vec::new();
        for phrase in forest.bottom_up(self.best.trees.root.into(), contains).into_iter().take(20) {
            let Some(production) = self.best.production(phrase) else { continue };
            texts.extend(self.deriver.around(production, &self.best.text(phrase.node)));
        }
        texts.retain(|text| visible_length(text.chars()) < self.size());
        texts.dedup();
        texts.iter().any(|text| self.try_text(text))
    }

    fn take_excerpt(&mut self) {
        let Some(group) = self.best.group(&self.signature) else { return };
        let (Trees { forest, root }, kept) = (&*self.best.trees, group.spans[0].clone());
        let excerpt = Excerpt::new(&self.best.input, forest, &[*root], kept, self.chars().len());
        self.try_text(&String::from_iter(excerpt.input.chars()));
    }

    /// Replaces a phrase by the shortest of its sort, or by one of that sort inside it.
    fn shorten_a_phrase(&mut self) -> bool {
        if self.chars().len() * 10 > self.work_left {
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
            let size = visible_length(self.chars()[span.clone()].iter().copied());
            let texts = self.deriver.shortest_text(symbol).into_iter().chain(inner);
            let shorter = texts.filter(|text| visible_length(text.chars()) < size);
            replacements.extend(shorter.map(|text| (span.clone(), text)));
        }
        replacements.dedup();
        replacements.into_iter().any(|(span, text)| self.try_replacing(span, &text))
    }

    fn remove_tokens(&mut self) {
        let pieces = Piece::all(self.chars());
        generate::shrink(pieces, self.probe.budget, |pieces| self.try_text(&Piece::join(pieces)));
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

    /// Names of one letter become x, y and z, in that order.
    fn rename(&mut self) {
        let mut chars = self.chars().to_vec();
        let mut names = NAMES.iter().cycle();
        let spans = self.tokens();
        for (at, letter) in chars.iter_mut().enumerate() {
            let is_alone = spans.contains(&(Role::Token, at..at + 1))
                || !spans.iter().any(|(_, span)| span.contains(&at));
            if is_alone && NAMES.contains(letter) {
                *letter = *names.next().expect("they go round");
            }
        }
        self.try_text(&String::from_iter(chars));
    }

    /// From the end to the front, so that the places that are still to come stay valid.
    fn respace(&mut self) {
        let Some(space) = self.deriver.space() else { return };
        let tokens = self.tokens();
        let mut ends: Vec<_> =
            tokens.iter().filter(|(_, span)| !span.is_empty()).map(|(_, span)| span.end).collect();
        ends.sort();
        ends.dedup();
        for end in ends.into_iter().rev() {
            let next = end + self.chars()[end..].iter().take_while(|&&c| c == space).count();
            let before = self.chars()[end - 1];
            let is_apart =
                self.chars().get(next).is_some_and(|&after| is_usually_apart(before, after));
            if next - end != usize::from(is_apart) {
                self.try_replacing(end..next, &String::from_iter(is_apart.then_some(space)));
            }
        }
    }
}

fn is_usually_apart(before: char, after: char) -> bool {
    !(before.is_whitespace()
        || after.is_whitespace()
        || "([@.".contains(before)
        || ")],;.".contains(after))
}
