//! The multiset ordering (Klint and Visser 1994, definition 5.9): the fewest productions, of the
//! highest priority.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Candidate, Criterion, Reason};
use crate::grammar::{Bans, Grammar, ProductionId};

/// How often a tree uses each production.
type Counts = BTreeMap<ProductionId, u64>;

pub(super) struct Multiset<'a> {
    grammar: &'a Grammar,
    /// Pairs of a higher and a lower production.
    above: FxHashSet<(ProductionId, ProductionId)>,
}

impl<'a> Multiset<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, above: Bans::order(grammar).collect() }
    }
}

impl Criterion for Multiset<'_> {
    type Summary = Counts;

    fn summarize(&self, tree: Candidate, children: &[&Counts]) -> Counts {
        let mut counts = Counts::from([(tree.production, 1)]);
        for (&production, &count) in children.iter().copied().flatten() {
            let total = counts.entry(production).or_default();
            *total = total.saturating_add(count);
        }
        counts
    }

    /// The winner may use a production more often only if it uses a lower one less often.
    fn beats(&self, winner: &Counts, loser: &Counts) -> Option<Reason> {
        let saved = used_more_often(loser, winner);
        let mut first_trade = None;
        for high in used_more_often(winner, loser) {
            let &low = saved.iter().find(|&&low| self.above.contains(&(high, low)))?;
            first_trade.get_or_insert((high, low));
        }
        let text = |production| self.grammar.sides_text(production);
        Some(Reason::Comparison(match first_trade {
            Some((high, low)) => {
                format!("another has `{}` for the lower `{}`", text(high), text(low))
            }
            None => format!("another needs `{}` less often", text(*saved.first()?)),
        }))
    }
}

/// The productions that `one` uses more often than `other` does.
fn used_more_often(one: &Counts, other: &Counts) -> Vec<ProductionId> {
    let is_more = |id: &ProductionId| one[id] > other.get(id).copied().unwrap_or(0);
    one.keys().copied().filter(is_more).collect()
}
