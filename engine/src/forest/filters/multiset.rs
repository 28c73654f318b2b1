//! The multiset ordering (Klint and Visser 1994, definition 5.9): the fewest productions, of the highest priority.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Candidate, Criterion, Reason};
use crate::grammar::Bans;
use crate::{Grammar, ProductionId};

pub(super) struct Multiset<'a> {
    grammar: &'a Grammar,
    above: FxHashSet<(ProductionId, ProductionId)>,
}

impl<'a> Multiset<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, above: Bans::order(grammar).collect() }
    }
}

impl Criterion for Multiset<'_> {
    type Summary = BTreeMap<ProductionId, u64>;

    fn summarize(
        &self,
        tree: Candidate,
        children: &[&Self::Summary],
    ) -> (Self::Summary, Option<Reason>) {
        let mut counts = BTreeMap::from([(tree.production, 1u64)]);
        for (&production, &count) in children.iter().copied().flatten() {
            counts
                .entry(production)
                .and_modify(|known| *known = known.saturating_add(count))
                .or_insert(count);
        }
        (counts, None)
    }

    fn beats(&self, winner: &Self::Summary, loser: &Self::Summary) -> Option<Reason> {
        let surplus = |one: &Self::Summary, other: &Self::Summary| -> Vec<_> {
            one.iter()
                .filter(|(id, count)| Some(*count) > other.get(id))
                .map(|(&id, _)| id)
                .collect()
        };
        let (more, fewer) = (surplus(winner, loser), surplus(loser, winner));
        let trades: Vec<_> = more
            .iter()
            .map(|&high| {
                Some((high, *fewer.iter().find(|&&low| self.above.contains(&(high, low)))?))
            })
            .collect::<Option<_>>()?;
        Some(Reason::Comparison(match trades.first() {
            Some(&(high, low)) => format!(
                "another has `{}` for the lower `{}`",
                self.grammar.sides_text(high),
                self.grammar.sides_text(low)
            ),
            None => {
                format!("another needs `{}` less often", self.grammar.sides_text(*fewer.first()?))
            }
        }))
    }
}
