//! Cuts a text into literals and phrases, in the few likeliest ways.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::parts::Parts;
use crate::generate::tokens;
use crate::repair::kinds::rewrite::Reading;
use crate::repair::score::{Feature, Features, Weight, sort_by_weight};
use crate::syntax::Symbol;

const MOST_PIECES: usize = 12;
/// How many ways to get to one place are followed up.
const BEAM: usize = 8;

#[derive(Clone)]
pub(super) enum Piece {
    Literal(Symbol),
    Phrase(Range<usize>),
}

#[derive(Clone, Default)]
pub(super) struct Cut {
    pub pieces: Vec<Piece>,
    /// Those of the phrases come once they have their sorts.
    pub features: Features,
    /// Whether its last piece is a literal that is a phrase too, as a `?` may be, or lies inside one.
    ends_badly: bool,
    /// If its last piece is a phrase: where the longest phrase that begins with that ends.
    longest_end: usize,
    /// With the likeliest sort for each phrase.
    weight: Weight,
}

/// One piece, and where the next would start.
struct Step {
    piece: Piece,
    next: usize,
    /// For a phrase: where the longest that starts there ends.
    longest_end: usize,
    features: Features,
    weight: Weight,
    /// It is a word that neither the grammar nor custom has as a keyword.
    is_unknown_word: bool,
    /// It is such a word, is a name too, and has nothing behind it that it could introduce.
    is_trailing_name: bool,
    /// It is a literal that is a phrase too.
    is_value: bool,
}

/// A beam search from one start. Those before `settled` have been followed up.
struct Beams {
    by_end: BTreeMap<usize, Vec<Cut>>,
    settled: usize,
}

pub(super) struct Cutter<'r, 'a> {
    reading: &'r Reading<'a>,
    parts: &'r Parts<'r, 'a>,
    steps: FxHashMap<usize, Vec<Step>>,
    by_start: FxHashMap<usize, Beams>,
}

impl<'r, 'a> Cutter<'r, 'a> {
    pub fn new(reading: &'r Reading<'a>, parts: &'r Parts<'r, 'a>) -> Self {
        Self { reading, parts, steps: FxHashMap::default(), by_start: FxHashMap::default() }
    }

    pub fn cuts(&mut self, span: &Range<usize>) -> impl Iterator<Item = &Cut> {
        let end = self.reading.next_token(span.end);
        let beams = self.by_start.entry(span.start).or_insert_with(|| Beams {
            by_end: BTreeMap::from([(span.start, vec![Cut::default()])]),
            settled: span.start,
        });
        while let Some((&at, cuts)) = beams.by_end.range_mut(beams.settled..).next()
            && at <= end
        {
            sort_by_weight(cuts, |cut| cut.weight);
            cuts.truncate(BEAM);
            let cuts = cuts.clone();
            let steps = self.steps.entry(at).or_insert_with(|| steps(self.reading, self.parts, at));
            for cut in cuts.iter().filter(|cut| cut.pieces.len() < MOST_PIECES) {
                for step in steps.iter().filter(|step| cut.can_take(step)) {
                    beams.by_end.entry(step.next).or_default().push(cut.and(step));
                }
            }
            beams.settled = at + 1;
        }
        beams
            .by_end
            .get(&end)
            .into_iter()
            .flatten()
            .filter(|cut| !cut.pieces.is_empty() && !cut.ends_badly)
    }
}

impl Piece {
    fn text(&self) -> Option<&str> {
        if let Self::Literal(literal) = self { literal.text() } else { None }
    }
}

impl Cut {
    /// Behind another literal or inside brackets, a word that no language has as a keyword is a
    /// name. And a value such as `null` is a literal only at the start.
    fn can_take(&self, step: &Step) -> bool {
        let literals = self.pieces.iter().filter_map(Piece::text);
        let is_in_brackets = literals.flat_map(str::chars).map(tokens::nesting).sum::<isize>() > 0;
        let follows_literal = match &self.pieces[..] {
            // As in `@override`.
            [first] => first.text().is_some_and(tokens::is_word),
            [.., last] => last.text().is_some_and(|text| !text.ends_with([')', ']', '}'])),
            [] => false,
        };
        let is_name = step.is_unknown_word && (is_in_brackets || follows_literal)
            || step.is_trailing_name && !self.pieces.is_empty();
        let is_value =
            step.is_value && step.features.has(Feature::UsedWord) && !self.pieces.is_empty();
        !is_name && !is_value
    }

    fn and(&self, step: &Step) -> Self {
        let is_phrase = |piece: &Piece| matches!(piece, Piece::Phrase(_));
        let are_phrases = self.pieces.last().is_some_and(is_phrase) && is_phrase(&step.piece);
        let is_further_word = step.is_unknown_word && !self.pieces.is_empty();
        let joint = Features::default()
            .when(are_phrases, Feature::PartsSideBySide)
            .when(is_further_word, Feature::NewWordInside);
        let mut pieces = self.pieces.clone();
        pieces.push(step.piece.clone());
        let features = self.features.clone().joined(&step.features).joined(&joint);
        let splits_phrase = !is_phrase(&step.piece) && step.next < self.longest_end;
        let ends_badly = pieces.len() > 1 && step.is_value || splits_phrase;
        Self {
            pieces,
            features,
            ends_badly,
            longest_end: step.longest_end,
            weight: self.weight + step.weight + joint.weight(),
        }
    }
}

fn steps(reading: &Reading, parts: &Parts, start: usize) -> Vec<Step> {
    let mut steps = Vec::new();
    for end in tokens::possible_ends(reading.chars, start) {
        if let Some((literal, features)) = reading.as_literal(&(start..end)) {
            let (next, weight) = (reading.next_token(end), features.weight());
            let text = literal.text().unwrap_or_default();
            let is_unknown_word = !reading.usage.is_known(text);
            let is_value =
                reading.usage.is_used(text) && parts.best_weight(&(start..end)).is_some();
            steps.push(Step {
                piece: Piece::Literal(literal),
                longest_end: 0,
                next,
                features,
                weight,
                is_unknown_word,
                is_trailing_name: reading.is_trailing_name(&(start..end)),
                is_value,
            });
        }
    }
    let ends = parts.ends_from(start);
    let longest_end = ends.last().copied().unwrap_or(start);
    for end in ends {
        let span = start..end;
        let Some(best) = parts.best_weight(&span) else { continue };
        let text = reading.text(&span);
        let is_word = tokens::is_word(&text);
        let features = Features::of(Feature::Part)
            .when(reading.operators.is_inside_token(reading.chars, end), Feature::CutsToken)
            .when(is_word && reading.spelling.could_be_keyword(&text), Feature::WordAsPart)
            .when(text.starts_with('(') && text.ends_with(')'), Feature::PartInParentheses);
        let (next, weight) = (reading.next_token(end), features.weight() + best);
        steps.push(Step {
            piece: Piece::Phrase(span),
            longest_end,
            next,
            features,
            weight,
            is_unknown_word: false,
            is_trailing_name: false,
            is_value: false,
        });
    }
    steps
}
