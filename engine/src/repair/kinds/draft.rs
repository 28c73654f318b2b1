//! How plausible a production is that has been generalized from a text.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::rewrite::Reading;
use crate::diagnose::deviations::{Deviation, DeviationKind};
use crate::generate::tokens;
use crate::grammar::{Grammar, ProductionId, Role, SymbolId};
use crate::repair::customs;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::Symbol;

/// A production that might be added.
pub(super) struct Draft<'a, 'g> {
    pub reading: &'a Reading<'g>,
    pub sort: SymbolId,
    /// That sort without its level.
    pub result: &'a Symbol,
    pub symbols: &'a [Symbol],
    /// The symbols of each production that the sort has.
    pub siblings: Vec<Vec<&'a Symbol>>,
}

impl Draft<'_, '_> {
    /// `span` is the text that it is for.
    pub fn features_of_shape(&self, span: &Range<usize>) -> Features {
        let Self { reading, symbols, siblings, result, .. } = self;
        let Reading { usage, grammar, .. } = reading;
        let first = symbols[0].text();
        let starts_with_used_literal = first.is_some_and(|text| usage.is_used(text));
        let starts_oddly = starts_with_used_literal && !self.is_variant() && !self.is_bracketed();
        let end_mark = symbols.last().filter(|last| last.text().is_some());
        let ends_like_a_sibling = siblings.iter().any(|theirs| theirs.last().copied() == end_mark);
        // An injection would say the same.
        let repeats_a_sort = reading.symbols_over(span).any(|found| {
            let found = grammar.symbol(found).without_level();
            found.is_sort() && usage.alternatives(found) == 1 && symbols.len() > 2
        });
        let doubles_a_word = symbols
            .windows(2)
            .any(|pair| pair[0] == pair[1] && pair[0].text().is_some_and(tokens::is_word));
        let is_keyword_for_a_name = first.is_some_and(|text| usage.is_reserved(text))
            && !siblings.is_empty()
            && is_for_names(grammar, self.sort);
        let is_prefix_operator = matches!(symbols, [_, operand] if operand == *result)
            && first.is_some_and(customs::is_prefix_operator);
        let is_lexical_only = siblings.is_empty() && usage.undefined(result).is_none();
        Features::of(Feature::AddProduction)
            .times(symbols.len() as f32, Feature::NewSymbols)
            .times((siblings.len().min(20) as f32).ln_1p(), Feature::LogSiblings)
            .when(ends_like_a_sibling, Feature::EndsLikeSibling)
            .when(starts_oddly, Feature::StartsWithUsedLiteral)
            .clue_when(self.is_variant(), Clue::LikeSiblings)
            .clue_when(is_prefix_operator, Clue::Customary)
            .when(is_lexical_only, Feature::PhraseOfToken)
            .when(self.repeats_a_block(), Feature::RepeatsBlock)
            .when(self.runs_on(), Feature::RunsOn)
            .when(is_keyword_for_a_name, Feature::KeywordForName)
            .when(repeats_a_sort, Feature::RepeatsSort)
            .when(doubles_a_word, Feature::DoublesWord)
            .when(symbols.iter().all(|symbol| symbol.text().is_none()), Feature::OnlySorts)
            .with_clues(usage.undefined(result))
            .with_clues(self.named_after_keyword().filter(|_| !starts_with_used_literal))
    }

    /// Adds what each symbol says. The production would be written next to `near`.
    pub fn with_each_symbol(&self, mut features: Features, near: ProductionId) -> Features {
        let usage = self.reading.usage;
        let mut has_awaited_literal = false;
        for (index, symbol) in self.symbols.iter().enumerate() {
            let uses_a_loose_sort =
                features.clues.iter().any(|clue| matches!(clue, Clue::UnusedSort(..)));
            features = match symbol.text() {
                Some(text) if text.starts_with(|c: char| c.is_ascii_digit() || c == '"') => {
                    features.and(Feature::ValueAsLiteral)
                }
                Some(text) => {
                    let is_own = !tokens::is_word(text) || self.owns_keyword(index, text);
                    has_awaited_literal |= is_own && usage.is_awaited(text);
                    features
                        .when(!usage.is_known(text), Feature::UnknownWord)
                        .when(usage.looks_like_a_name(text), Feature::NameAsLiteral)
                        .with_clues(usage.unused_keyword(text).filter(|_| is_own))
                }
                None if uses_a_loose_sort || symbol == self.result => features,
                None if usage.unused(symbol).is_some() => {
                    self.reading.unused(features, symbol, near).and(Feature::UnusedSortInDraft)
                }
                None => features,
            };
        }
        features.when(has_awaited_literal, Feature::HasAwaitedLiteral)
    }

    /// A word between brackets belongs to an inner construct. One in the middle, where a name
    /// could stand, is more likely meant as a name.
    fn owns_keyword(&self, index: usize, word: &str) -> bool {
        let before = self.symbols[..index].iter().filter_map(Symbol::text);
        let depth: isize = before.flat_map(str::chars).map(tokens::nesting).sum();
        let is_operator = self.symbols[0] == *self.result;
        depth == 0
            && (index == 0 || is_operator || self.is_variant() || !self.could_be_a_name(word))
    }

    fn could_be_a_name(&self, word: &str) -> bool {
        let Reading { grammar, findings, .. } = self.reading;
        findings.deviations.iter().any(|Deviation { kind, item, span, is_complete, .. }| {
            *is_complete
                && *kind == DeviationKind::Other
                && self.reading.text(span) == word
                && grammar.next_symbol(*item).is_some_and(|next| is_for_names(grammar, next))
        })
    }

    /// As `try (…) {…}` is of `try {…}`. For a change of one symbol, that production is edited instead.
    fn is_variant(&self) -> bool {
        let [first, .., last] = self.symbols else { return false };
        let extends = |theirs: &Vec<&Symbol>| {
            theirs.first() == Some(&first)
                && theirs.contains(&last)
                && theirs.len() + 1 < self.symbols.len()
        };
        first.text().is_some_and(tokens::is_word) && self.siblings.iter().any(extends)
    }

    fn is_bracketed(&self) -> bool {
        self.symbols[0].text().is_some_and(|text| "([{".contains(text))
    }

    /// Then the fault lies in one of the statements, and not in the block around them.
    fn repeats_a_block(&self) -> bool {
        let mut literals = self.symbols.iter().filter_map(Symbol::text);
        let has_same_brackets = |theirs: &Vec<&Symbol>| {
            theirs.first().copied() == self.symbols.first()
                && theirs.last().copied() == self.symbols.last()
        };
        self.is_bracketed()
            && literals.any(|text| text == ";" || tokens::is_word(text))
            && self.siblings.iter().any(has_same_brackets)
    }

    /// Whether it begins with a whole statement. Then the fault lies in the next.
    fn runs_on(&self) -> bool {
        self.siblings.iter().any(|theirs| {
            theirs.last().and_then(|last| last.text()) == Some(";")
                && theirs.len() < self.symbols.len()
                && theirs.iter().copied().eq(&self.symbols[..theirs.len()])
        })
    }

    /// As `BreakStatement` is named after `break`.
    fn named_after_keyword(&self) -> Option<Clue> {
        let word = self.symbols[0].text().filter(|word| word.len() > 2)?;
        let name = self.result.to_string();
        let (head, rest) = name.split_at_checked(word.len())?;
        let is_first_word =
            head.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_lowercase);
        is_first_word.then_some(Clue::NamedAfter(name))
    }
}

/// Whether no phrase of a symbol begins with a literal, as none does that declares a variable.
fn is_for_names(grammar: &Grammar, symbol: SymbolId) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = vec![symbol];
    while let Some(symbol) = pending.pop() {
        if grammar.symbol(symbol).text().is_some() {
            return false;
        }
        if grammar.role(symbol) == Role::Phrase && seen.insert(symbol) {
            for (_, production) in grammar.definitions(symbol) {
                pending.extend(grammar.openers(production.symbols()));
            }
        }
    }
    true
}
