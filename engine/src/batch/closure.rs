//! The items of a state, grouped by the symbol that they wait for.

use super::Basis;
use crate::grammar::{Item, Role, SymbolId};

pub(super) struct Closure {
    /// In order. A complete item waits for `None`.
    items: Box<[(Option<SymbolId>, Item)]>,
    /// The terminals and character classes that some item waits for.
    pub readable: Box<[SymbolId]>,
}

impl Closure {
    pub fn new(basis: &Basis, kernel: &[Item]) -> Self {
        let Basis { grammar, lexicon, predictions, .. } = basis;
        let items = predictions.closure_within(kernel, |symbol| lexicon.entry(symbol).is_none());
        let mut items: Box<[_]> =
            items.into_iter().map(|item| (grammar.next_symbol(item), item)).collect();
        items.sort_unstable();
        let awaited = items.chunk_by(|a, b| a.0 == b.0).filter_map(|group| group[0].0);
        let readable = awaited
            .filter(|&symbol| {
                lexicon.entry(symbol).is_some() || grammar.role(symbol) == Role::Class
            })
            .collect();
        Self { items, readable }
    }

    pub fn waiting_for(&self, symbol: Option<SymbolId>) -> impl Iterator<Item = Item> {
        let first = self.items.partition_point(|&(next, _)| next < symbol);
        let group = self.items[first..].iter().take_while(move |&&(next, _)| next == symbol);
        group.map(|&(_, item)| item)
    }
}
