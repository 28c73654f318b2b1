//! The items of a state, grouped by the symbol that they wait for.

use super::Basis;
use crate::grammar::{Item, ProductionId, Role, SymbolId};

pub(super) struct Closure {
    /// The productions of the items that wait for nothing, in order.
    pub complete: Box<[ProductionId]>,
    /// The other items, in order.
    items: Box<[(SymbolId, Item)]>,
    /// The terminals and character classes that some item waits for.
    pub readable: Box<[SymbolId]>,
}

impl Closure {
    pub fn new(basis: &Basis, kernel: &[Item]) -> Self {
        let Basis { grammar, lexicon, predictions, .. } = basis;
        let mut complete = Vec::new();
        let mut items = Vec::new();
        for item in predictions.closure_within(kernel, |symbol| lexicon.entry(symbol).is_none()) {
            match grammar.next_symbol(item) {
                Some(symbol) => items.push((symbol, item)),
                None => complete.push(item.production),
            }
        }
        complete.sort_unstable();
        items.sort_unstable();
        let awaited = items.chunk_by(|a, b| a.0 == b.0).map(|group| group[0].0);
        let readable = awaited
            .filter(|&symbol| {
                lexicon.entry(symbol).is_some() || grammar.role(symbol) == Role::Class
            })
            .collect();
        Self { complete: complete.into(), items: items.into(), readable }
    }

    pub fn waiting_for(&self, symbol: SymbolId) -> impl Iterator<Item = Item> {
        let first = self.items.partition_point(|&(next, _)| next < symbol);
        let group = self.items[first..].iter().take_while(move |&&(next, _)| next == symbol);
        group.map(|&(_, item)| item)
    }
}
