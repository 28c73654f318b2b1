//! How plausible a new production is beside those that its sort has.

use super::siblings::{Look, Sibling, Siblings};
use super::{Gap, operators};
use crate::dialect::NewProduction;
use crate::generate::tokens;
use crate::grammar::ProductionId;
use crate::repair::customs;
use crate::repair::kinds::rewrite::{Idea, Reading};
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::{Level, Symbol};

/// A production that might be added.
pub(super) struct Draft<'r, 'a> {
    reading: &'r Reading<'a>,
    pub gap: &'r Gap,
    siblings: &'r Siblings<'a>,
    pub symbols: Vec<Symbol>,
    pub features: Features,
    /// The sibling that is most like it, once they have been compared.
    nearest: Option<ProductionId>,
}

impl<'r, 'a> Draft<'r, 'a> {
    /// `features` are those of its symbols.
    pub fn new(
        reading: &'r Reading<'a>,
        gap: &'r Gap,
        siblings: &'r Siblings<'a>,
        symbols: Vec<Symbol>,
        features: Features,
    ) -> Self {
        let usage = reading.usage;
        let looks = siblings.looks(&symbols);
        let mut literals = symbols.iter().filter_map(Symbol::text).peekable();
        let has_literal = literals.peek().is_some();
        let has_new_literal = literals.any(|text| !usage.is_used(text));
        let undefined = usage.undefined(siblings.result);
        let is_injection = symbols.len() == 1 && !has_literal;
        let is_alike = |one: &Sibling| one.looks == looks;
        let begins_alike = |one: &Sibling| one.looks.first() == looks.first();
        let ends_alike = |one: &Sibling| match symbols.last() {
            Some(mark) if looks.last() == Some(&Look::Mark) => one.symbols.last() == Some(mark),
            _ => one.looks.last() == looks.last(),
        };
        let is_among_names = symbols[0].text().is_some_and(|word| usage.is_reserved(word))
            && siblings.begin_with_names;
        let features = features
            .when(is_among_names, Feature::KeywordAmongNames)
            .and(if is_injection { Feature::AddInjection } else { Feature::AddProduction })
            .when(has_literal && !has_new_literal, Feature::OnlyUsedLiterals)
            .times(siblings.log_count(|_| true), Feature::LogSiblings)
            .times(siblings.log_count(is_alike), Feature::LogSiblingsAlike)
            .times(siblings.log_count(begins_alike), Feature::LogSiblingsBeginningAlike)
            .times(siblings.log_count(ends_alike), Feature::LogSiblingsEndingAlike)
            .times(reading.log_tokens_since(gap.span.start), Feature::LogTokensSincePhrase)
            .when(siblings.all.is_empty() && undefined.is_none(), Feature::PhraseOfToken)
            .with_clues(undefined);
        Self { reading, gap, siblings, symbols, features, nearest: None }
    }

    /// Whether it has a word as a literal where that is far more likely to be meant as a name.
    pub fn takes_a_name(&self) -> bool {
        let Self { reading, siblings, gap, .. } = self;
        let is_word = |symbol: &Symbol| symbol.text().is_some_and(tokens::is_word);
        let is_used = |symbol: &Symbol| {
            symbol
                .text()
                .is_some_and(|word| reading.usage.is_used(word) || reading.usage.is_reserved(word))
        };
        let is_spare = |word: &str| reading.usage.is_reserved(word) && !reading.usage.is_used(word);
        let ends_argument = |pair: &[Symbol]| {
            pair[0].text().is_some_and(is_spare) && matches!(pair[1].text(), Some(")" | ","))
        };
        match &self.symbols[..] {
            [_, rest @ ..] if rest.windows(2).any(ends_argument) => true,
            [only] => {
                let lists_words = siblings.all.iter().any(|one| one.looks == [Look::Word]);
                let could_be_name = !siblings.all.is_empty() && reading.is_plain_name(&gap.span);
                is_word(only) && !lists_words && (could_be_name || siblings.lexical.is_some())
            }
            // A keyword that ends no construct has been used as a name by mistake.
            [.., last] if is_word(last) && is_used(last) => {
                !reading.usage.are_neighbours(Some(last), None)
            }
            [first, second, ..] => {
                let is_new = first.text().is_some_and(|word| !reading.usage.is_known(word));
                is_new && second.text() == Some(".")
            }
            [] => false,
        }
    }

    pub fn compare_with_siblings(&mut self) {
        let likenesses = self.siblings.all.iter().map(|one| (self.likeness(one), one.id));
        let nearest = likenesses.max_by(|a, b| a.0.total_cmp(&b.0));
        self.nearest = nearest.map(|(_, id)| id);
        let first = self.symbols[0].text();
        let is_prefix_operator = self.siblings.looks(&self.symbols[1..]) == [Look::OwnSort]
            && first.is_some_and(customs::is_prefix_operator);
        self.features = self
            .features
            .clone()
            .times(nearest.map_or(0.0, |(likeness, _)| likeness), Feature::LikenessToSibling)
            .when(
                self.siblings.all.iter().any(|one| self.has_frame_of(one)),
                Feature::HasFrameOfSibling,
            )
            .when(self.siblings.all.iter().any(|one| self.extends(one)), Feature::ExtendsSibling)
            .when(self.siblings.all.iter().any(|one| self.runs_on(one)), Feature::RunsOn)
            .clue_when(is_prefix_operator, Clue::Customary)
            .with_clues(self.named_after_keyword());
    }

    pub fn idea(&self) -> Option<Idea<'a>> {
        let Self { reading, gap, siblings, symbols, .. } = self;
        let near = operators::model(reading, siblings, symbols).or(self.nearest);
        let new = match near {
            Some(near) if reading.grammar.production(near).level == Level::ContextFree => {
                reading.new_production(near, symbols.clone())
            }
            _ => NewProduction::new(Level::ContextFree, symbols.clone(), siblings.result.clone()),
        };
        let near = near.or(siblings.lexical).or(gap.user)?;
        reading.addition(new, near, gap.sort, gap.span.clone(), self.features.clone())
    }

    /// From 0 to 1. Any two keywords count as the same.
    fn likeness(&self, sibling: &Sibling) -> f32 {
        fn blurred(symbols: &[Symbol]) -> Vec<Option<&Symbol>> {
            let is_word = |symbol: &Symbol| symbol.text().is_some_and(tokens::is_word);
            symbols.iter().map(|symbol| (!is_word(symbol)).then_some(symbol)).collect()
        }
        let (ours, theirs) = (blurred(&self.symbols), blurred(&sibling.symbols));
        1.0 - strsim::generic_levenshtein(&ours, &theirs) as f32
            / ours.len().max(theirs.len()) as f32
    }

    /// Whether it begins and ends with the literals of a sibling, and has others between them. Then
    /// the fault lies in a part of that sibling.
    fn has_frame_of(&self, sibling: &Sibling) -> bool {
        let [first, inside @ .., last] = &self.symbols[..] else { return false };
        let is_new_literal = |one: &Symbol| one.text().is_some() && !sibling.symbols.contains(one);
        first.text().and(last.text()).is_some()
            && sibling.symbols.first() == Some(first)
            && sibling.symbols.last() == Some(last)
            && inside.iter().any(is_new_literal)
    }

    /// Whether it is a sibling that has a keyword, with one phrase more.
    fn extends(&self, sibling: &Sibling) -> bool {
        let same = self.symbols.iter().zip(&sibling.symbols).take_while(|(a, b)| a == b).count();
        sibling.looks[..same].contains(&Look::Word)
            && self.symbols.get(same).is_some_and(|extra| extra.text().is_none())
            && self.symbols[same + 1..] == sibling.symbols[same..]
    }

    /// Whether it begins with a whole statement. Then the fault lies in the next.
    fn runs_on(&self, sibling: &Sibling) -> bool {
        sibling.symbols.last().and_then(Symbol::text) == Some(";")
            && sibling.symbols.len() < self.symbols.len()
            && self.symbols.starts_with(&sibling.symbols)
    }

    /// As `BreakStatement` is named after `break`.
    fn named_after_keyword(&self) -> Option<Clue> {
        let is_new = |word: &&str| word.len() > 2 && !self.reading.usage.is_used(word);
        let word = self.symbols[0].text().filter(is_new)?;
        let name = self.siblings.result.to_string();
        let (head, rest) = name.split_at_checked(word.len())?;
        let is_first_word =
            head.eq_ignore_ascii_case(word) && !rest.starts_with(char::is_lowercase);
        is_first_word.then_some(Clue::NamedAfter(name))
    }
}
