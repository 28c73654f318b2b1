//! Finds the tokens that can both match at one place of a text, by running their automaton on all texts.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::batch::lexicon::{Lexicon, NfaState, Step};
use crate::char_class::CharClass;
use crate::grammar::{Grammar, SymbolId};
use crate::id::Interner;
use crate::table::{Column, Columns};

/// The number of states can be exponential.
const MOST_SITUATIONS: usize = 50_000;

pub(super) struct Overlaps<'a> {
    pub grammar: &'a Grammar,
    pub columns: &'a Columns,
    pub lexicon: &'a Lexicon,
}

/// A match that has ended earlier in the text.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Earlier<'a> {
    token: SymbolId,
    /// What is left of the restrictions that the text behind it has begun to spell.
    restrictions: Vec<&'a [CharClass]>,
}

impl<'a> Overlaps<'a> {
    /// The pairs of `tokens` that match from one start: to different ends, or being different.
    /// A token counts only before the columns that `may_follow` it. `None` if it takes too much work.
    pub fn among(
        &self,
        tokens: &[SymbolId],
        may_follow: impl Fn(SymbolId, Column) -> bool,
    ) -> Option<FxHashSet<[SymbolId; 2]>> {
        let characters: Vec<_> =
            self.columns.all().map(|own| self.columns.class(|column| column == own)).collect();
        let start = tokens.iter().filter_map(|&token| self.lexicon.entry(token)).collect();
        let mut situations =
            Interner::<(Vec<NfaState>, Option<Earlier>)>::from_iter([(start, None)]);
        let mut pairs = FxHashSet::default();
        let mut done = 0;
        while let Some((states, earlier)) = situations.get_index(done).cloned() {
            done += 1;
            if done > MOST_SITUATIONS {
                return None;
            }
            for (column, characters) in self.columns.all().zip(&characters) {
                let Step { next, mut accepted } = self.step(&states, column);
                accepted.retain(|&token| may_follow(token, column));
                let mut followed = Vec::new();
                if let Some(earlier) = &earlier {
                    let Some(earlier) = earlier.behind(characters) else { continue };
                    pairs.extend(accepted.iter().map(|&token| [earlier.token, token]));
                    followed.push(Some(earlier));
                } else {
                    followed.push(None);
                    for (index, &token) in accepted.iter().enumerate() {
                        pairs.extend(accepted[..index].iter().map(|&other| [other, token]));
                        followed.extend(self.ending(token).behind(characters).map(Some));
                    }
                }
                if !next.is_empty() {
                    situations.extend(followed.into_iter().map(|earlier| (next.clone(), earlier)));
                }
            }
        }
        Some(pairs)
    }

    /// The columns that a match of `token` can begin with.
    pub fn first_columns(&self, token: SymbolId) -> FixedBitSet {
        let start = Vec::from_iter(self.lexicon.entry(token));
        let mut first = self.columns.no_columns();
        let begins = |&column: &Column| !self.step(&start, column).next.is_empty();
        first.extend(self.columns.all().filter(begins).map(Column::index));
        first
    }

    fn step(&self, states: &[NfaState], column: Column) -> Step {
        let takes = |class| {
            let class = self.grammar.class(class).expect("the automaton takes classes");
            column != self.columns.end() && self.columns.has(class, column)
        };
        self.lexicon.step(states, column, takes)
    }

    fn ending(&self, token: SymbolId) -> Earlier<'a> {
        let restrictions = self.grammar.lookaheads(token).map(|(_, classes)| classes).collect();
        Earlier { token, restrictions }
    }
}

impl Earlier<'_> {
    /// After one of these characters. `None` if a restriction then rules the match out for sure.
    fn behind(&self, characters: &CharClass) -> Option<Self> {
        let mut restrictions = Vec::new();
        for classes in self.restrictions.iter().filter(|classes| classes[0].includes(characters)) {
            if classes.len() == 1 {
                return None;
            }
            restrictions.push(&classes[1..]);
        }
        Some(Self { token: self.token, restrictions })
    }
}
