//! Chooses the sort that stands for each phrase of a new production.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cuts::{Cut, Piece};
use super::siblings::Siblings;
use super::token::is_token;
use crate::grammar::SymbolId;
use crate::repair::customs::Custom;
use crate::repair::kinds::rewrite::Reading;
use crate::repair::score::{Feature, Features, Weight, sort_by_weight};
use crate::syntax::Symbol;

/// Beside the likeliest sort of a phrase, this many others are tried.
const RUNNERS_UP: usize = 3;

/// A symbol that a text can be.
#[derive(Clone)]
struct Part {
    symbol: Symbol,
    /// How many productions it has.
    width: usize,
    is_token: bool,
    features: Features,
}

pub(super) struct Parts<'r, 'a> {
    reading: &'r Reading<'a>,
    by_span: RefCell<FxHashMap<Range<usize>, Rc<[Part]>>>,
}

impl<'r, 'a> Parts<'r, 'a> {
    pub fn new(reading: &'r Reading<'a>) -> Self {
        Self { reading, by_span: RefCell::default() }
    }

    /// Where a phrase that starts here can end, or a list of them that the grammar may not have.
    pub fn ends_from(&self, start: usize) -> BTreeSet<usize> {
        let phrases = self.reading.findings.phrases.starting_at(start).iter();
        let lists = self.separated_lists(start).into_iter();
        phrases.map(|&(end, _)| end).chain(lists.map(|(end, ..)| end)).collect()
    }

    /// `None` if the text is nothing that a production could name.
    pub fn best_weight(&self, span: &Range<usize>) -> Option<Weight> {
        self.over(span).iter().map(|part| part.features.weight()).reduce(Weight::max)
    }

    /// The symbols for a cut: each phrase as its likeliest sort, and then another sort for one
    /// phrase, or for all that can have it.
    pub fn bodies(&self, cut: &Cut, siblings: &Siblings) -> Vec<(Vec<Symbol>, Features)> {
        let choices: Vec<_> =
            (0..cut.pieces.len()).map(|index| self.choices(&cut.pieces, index, siblings)).collect();
        if choices.iter().any(Vec::is_empty) {
            return Vec::new();
        }
        // `rank_of` tells which of its choices each piece gets.
        let body = |rank_of: &dyn Fn(usize) -> usize| {
            let mut body = (Vec::new(), cut.features.clone());
            for (index, choices) in choices.iter().enumerate() {
                let (symbol, features) = &choices[rank_of(index)];
                body.0.push(symbol.clone());
                body.1 = body.1.joined(features);
            }
            body
        };
        let mut bodies = vec![body(&|_| 0)];
        for (changed, own) in choices.iter().enumerate() {
            for (rank, (symbol, _)) in own.iter().enumerate().skip(1) {
                let alone = body(&|index| if index == changed { rank } else { 0 });
                let everywhere = body(&|index| {
                    choices[index].iter().position(|(other, _)| other == symbol).unwrap_or(0)
                });
                for new in [alone, everywhere] {
                    if bodies.iter().all(|known| known.0 != new.0) {
                        bodies.push(new);
                    }
                }
            }
        }
        bodies
    }

    /// The likeliest first.
    fn choices(
        &self,
        pieces: &[Piece],
        index: usize,
        siblings: &Siblings,
    ) -> Vec<(Symbol, Features)> {
        let span = match &pieces[index] {
            Piece::Literal(literal) => return vec![(literal.clone(), Features::default())],
            Piece::Phrase(span) => span,
        };
        let literal_at = |index: usize| match pieces.get(index) {
            Some(Piece::Literal(literal)) => Some(literal),
            _ => None,
        };
        let (before, after) = (index.checked_sub(1).and_then(literal_at), literal_at(index + 1));
        let is_selected =
            before.and_then(Symbol::text).is_some_and(|mark| Custom::Selectors.has(mark));
        let usage = self.reading.usage;
        let parts = self.over(span);
        let used_by_siblings = parts.iter().filter(|part| siblings.uses(&part.symbol) > 0);
        let widest = used_by_siblings.map(|part| part.width).max();
        let mut choices = Vec::new();
        for Part { symbol, width, is_token, features } in parts.iter() {
            let is_own_sort = symbol == siblings.result;
            if is_own_sort && pieces.len() == 1 {
                continue;
            }
            let uses = siblings.uses(symbol);
            let follows = before.is_some() && usage.are_neighbours(before, Some(symbol));
            let precedes = after.is_some() && usage.are_neighbours(Some(symbol), after);
            let features = features
                .clone()
                .times((uses as f32).ln_1p(), Feature::LogSiblingsWithPart)
                .when(uses > 0 && Some(*width) == widest, Feature::WidestPartOfSiblings)
                .when(is_own_sort, Feature::PartOfOwnSort)
                .when(is_selected && *is_token, Feature::NameBehindSelector)
                .when(follows, Feature::PartBesideKnownLiteral)
                .when(precedes, Feature::PartBesideKnownLiteral);
            choices.push((symbol, *is_token, features));
        }
        sort_by_weight(&mut choices, |(.., features)| features.weight());
        // A name may be meant as no more than a name.
        let token = choices.iter().position(|&(_, is_token, _)| is_token);
        let ranked = choices.into_iter().enumerate();
        let best = ranked.filter(|&(rank, _)| rank <= RUNNERS_UP || Some(rank) == token);
        best.map(|(_, (symbol, _, features))| (symbol.clone(), features)).collect()
    }

    fn over(&self, span: &Range<usize>) -> Rc<[Part]> {
        let mut by_span = self.by_span.borrow_mut();
        Rc::clone(by_span.entry(span.clone()).or_insert_with(|| self.find(span).into()))
    }

    fn find(&self, span: &Range<usize>) -> Vec<Part> {
        let Reading { grammar, usage, .. } = self.reading;
        let found: Vec<_> = self.reading.symbols_over(span).collect();
        let plain = |id: SymbolId| grammar.symbol(id).without_levels();
        let is_name = self.reading.is_plain_name(span);
        let mut parts = Vec::new();
        for &id in &found {
            let symbol = plain(id);
            let features = match &symbol {
                Symbol::List { element, .. } => {
                    let is_one = found.iter().any(|&other| plain(other) == **element);
                    Features::of(if is_one {
                        Feature::PartIsListOfOne
                    } else {
                        Feature::PartIsList
                    })
                }
                sort => Features::default()
                    .when(grammar.is_nullable(id), Feature::PartCanBeEmpty)
                    .with_clues(usage.unused(sort).filter(|_| !is_name)),
            };
            parts.push(Part { is_token: is_token(grammar, id), ..self.part(symbol, features) });
        }
        for (end, element, separator) in self.separated_lists(span.start) {
            let list = plain(element).list(Some(separator), false);
            if end == span.end && parts.iter().all(|part| part.symbol != list) {
                parts.push(self.part(list, Features::of(Feature::PartIsList)));
            }
        }
        parts
    }

    fn part(&self, symbol: Symbol, features: Features) -> Part {
        let usage = self.reading.usage;
        let sort = if let Symbol::List { element, .. } = &symbol { element } else { &symbol };
        let width = usage.alternatives(sort);
        let features =
            features.times((usage.count(&symbol) as f32).ln_1p(), Feature::LogUsesOfPart);
        Part { symbol, width, is_token: false, features }
    }

    /// The end, the sort and the separator of each run of two or more phrases of one sort.
    fn separated_lists(&self, start: usize) -> Vec<(usize, SymbolId, Symbol)> {
        let reading = self.reading;
        let phrases = &reading.findings.phrases;
        let is_element = |sort: SymbolId| {
            reading.grammar.symbol(sort).is_sort() && !reading.is_part_of_token(sort)
        };
        let mut lists = Vec::new();
        for &(first_end, sort) in phrases.starting_at(start) {
            let mut at = reading.next_token(first_end);
            let Some(&mark) = reading.chars.get(at) else { continue };
            if !Custom::Separators.has_character(mark) || !is_element(sort) {
                continue;
            }
            while reading.chars.get(at) == Some(&mark)
                && let next = phrases.starting_at(reading.next_token(at + 1))
                && let Some(&(end, _)) = next.iter().rfind(|&&(_, other)| other == sort)
            {
                lists.push((end, sort, Symbol::literal(&mark.to_string())));
                at = reading.next_token(end);
            }
        }
        lists
    }
}
