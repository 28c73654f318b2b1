//! First sets, and follow sets per production.

use fixedbitset::FixedBitSet;

use super::columns::Columns;
use super::predictions::Predictions;
use crate::grammar::{Grammar, Item, SymbolId, propagate};

/// Sets of columns.
#[derive(Clone, Debug)]
pub(crate) struct Lookaheads {
    /// By symbol.
    pub first: Vec<FixedBitSet>,
    /// By production, under the priorities but before restrictions.
    pub follow: Vec<FixedBitSet>,
}

impl Lookaheads {
    /// The sets look past `skipped`, which is nullable, as if it were always empty.
    pub fn new(
        grammar: &Grammar,
        columns: &Columns,
        predictions: &Predictions,
        skipped: Option<SymbolId>,
    ) -> Self {
        let own = |symbol| {
            grammar
                .class(symbol)
                .map_or_else(|| columns.no_columns(), |class| columns.covering(class))
        };
        let first = grammar.first_sets(predictions.reachable().iter().copied(), skipped, own);

        // The sets of the productions come first, then those of the predictions.
        let offset = grammar.productions().len();
        let mut follow = vec![columns.no_columns(); offset + predictions.count()];
        let mut flows_to = vec![Vec::new(); follow.len()];
        for &id in predictions.reachable() {
            let symbols = grammar.production(id).symbols();
            for dot in 0..symbols.len() {
                let Some(prediction) = predictions.of(Item::new(id, dot)) else { continue };
                let (place, rest) = (offset + prediction.index(), &symbols[dot + 1..]);
                grammar
                    .openers(rest)
                    .filter(|&symbol| Some(symbol) != skipped)
                    .for_each(|symbol| follow[place].union_with(&first[symbol.index()]));
                if rest.iter().all(|&symbol| grammar.is_nullable(symbol)) {
                    flows_to[id.index()].push(place);
                }
                if flows_to[place].is_empty() {
                    flows_to[place]
                        .extend(predictions.allowed(prediction).iter().map(|id| id.index()));
                }
            }
        }
        propagate(&mut follow, &flows_to);
        follow.truncate(offset);
        Self { first, follow }
    }
}
