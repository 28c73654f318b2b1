//! How plausible a production is that has been generalized from a text.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::custom;
use super::rewrite::Reading;
use crate::diagnose::deviations::{Deviation, DeviationKind};
use crate::generate::tokens;
use crate::grammar::{Grammar, ProductionId, Role, SymbolId};
use crate::repair::candidate::{Clue, Prior, Weight};
use crate::syntax::Symbol;

const ADD_PRODUCTION: Weight = -1.9;
pub(super) const PER_SYMBOL: Weight = -0.3;
const PER_UNKNOWN_WORD: Weight = -1.2;
const PER_VALUE_AS_LITERAL: Weight = -4.0;
const HAS_AWAITED_LITERAL: Weight = 1.2;

/// A production that might be added.
pub(super) struct Draft<'a> {
    pub reading: &'a Reading<'a>,
    pub sort: SymbolId,
    /// That sort without its level.
    pub result: &'a Symbol,
    pub symbols: &'a [Symbol],
    /// The symbols of each production that the sort has.
    pub siblings: Vec<Vec<&'a Symbol>>,
}

impl Draft<'_> {
    /// `span` is the text that it is for.
    pub fn prior_of_shape(&self, span: &Range<usize>) -> Prior {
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
            && first.is_some_and(custom::is_prefix_operator);
        let is_lexical_only = siblings.is_empty() && usage.undefined(result).is_none();
        Prior::new(ADD_PRODUCTION + PER_SYMBOL * symbols.len() as Weight)
            .plus(0.3 * (siblings.len().min(20) as Weight).ln_1p())
            .plus_if(ends_like_a_sibling, 0.8)
            .plus_if(starts_oddly, -1.0)
            .with_if(self.is_variant(), Clue::LikeSiblings)
            .with_if(is_prefix_operator, Clue::Customary)
            .plus_if(is_lexical_only, -2.5)
            .plus_if(self.repeats_a_block(), -2.5)
            .plus_if(self.runs_on(), -4.0)
            .plus_if(is_keyword_for_a_name, -3.0)
            .plus_if(repeats_a_sort, -1.0)
            .plus_if(doubles_a_word, -2.5)
            .plus_if(symbols.iter().all(|symbol| symbol.text().is_none()), -1.0)
            .with(usage.undefined(result))
            .with(self.named_after_keyword().filter(|_| !starts_with_used_literal))
    }

    /// Adds what each symbol says. The production would be written next to `near`.
    pub fn with_each_symbol(&self, mut prior: Prior, near: ProductionId) -> Prior {
        let usage = self.reading.usage;
        let mut has_awaited_literal = false;
        for (index, symbol) in self.symbols.iter().enumerate() {
            let uses_a_loose_sort =
                prior.clues.iter().any(|clue| matches!(clue, Clue::UnusedSort(..)));
            prior = match symbol.text() {
                Some(text) if text.starts_with(|c: char| c.is_ascii_digit() || c == '"') => {
                    prior.plus(PER_VALUE_AS_LITERAL)
                }
                Some(text) => {
                    let is_own = !tokens::is_word(text) || self.owns_keyword(index, text);
                    has_awaited_literal |= is_own && usage.is_awaited(text);
                    prior
                        .plus_if(!usage.is_known(text), PER_UNKNOWN_WORD)
                        .plus_if(usage.looks_like_a_name(text), PER_UNKNOWN_WORD)
                        .with(usage.unused_keyword(text).filter(|_| is_own))
                }
                None if uses_a_loose_sort || symbol == self.result => prior,
                None if usage.unused(symbol).is_some() => {
                    self.reading.unused(prior, symbol, near).plus(-1.0)
                }
                None => prior,
            };
        }
        prior.plus_if(has_awaited_literal, HAS_AWAITED_LITERAL)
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
