//! Facts about symbols that follow from the productions.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Grammar, ProductionId, SymbolId};

impl Grammar {
    /// Marks the symbols that derive a string of `given` ones. Reject productions derive nothing.
    pub(crate) fn derivable(&self, given: impl Fn(SymbolId) -> bool) -> Vec<bool> {
        let mut marked = vec![false; self.symbol_count()];
        let mut users = vec![Vec::new(); self.symbol_count()];
        let mut missing = Vec::new();
        let mut found: Vec<_> = self.symbols().filter(|&symbol| given(symbol)).collect();
        for (id, production) in self.productions() {
            missing.push(production.symbols.len());
            if !production.is_reject {
                production.symbols.iter().for_each(|symbol| users[symbol.index()].push(id));
                found.extend(production.symbols.is_empty().then_some(production.result));
            }
        }
        while let Some(symbol) = found.pop() {
            if !std::mem::replace(&mut marked[symbol.index()], true) {
                for &user in &users[symbol.index()] {
                    missing[user.index()] -= 1;
                    found.extend(
                        (missing[user.index()] == 0).then_some(self.production(user).result),
                    );
                }
            }
        }
        marked
    }

    /// Marks the symbols that the start symbol leads to without passing one that is not to be `entered`.
    pub(crate) fn reachable(&self, entered: impl Fn(SymbolId) -> bool) -> Vec<bool> {
        self.reachable_from(self.production(self.top()).result, entered)
    }

    pub(crate) fn reachable_from(
        &self,
        start: SymbolId,
        entered: impl Fn(SymbolId) -> bool,
    ) -> Vec<bool> {
        let mut marked = vec![false; self.symbol_count()];
        let mut found = vec![start];
        while let Some(symbol) = found.pop() {
            if entered(symbol) && !std::mem::replace(&mut marked[symbol.index()], true) {
                found.extend(
                    self.productions_of(symbol).iter().flat_map(|&id| &self.production(id).symbols),
                );
            }
        }
        marked
    }

    /// The symbols with which a sequence can begin: those up to the first that is not nullable.
    pub(crate) fn openers<'a>(
        &self,
        symbols: &'a [SymbolId],
    ) -> impl Iterator<Item = SymbolId> + use<'a> {
        let solid = symbols.iter().position(|&symbol| !self.is_nullable(symbol));
        symbols[..solid.map_or(symbols.len(), |at| at + 1)].iter().copied()
    }

    /// The children that can cover the whole span of a production, because the others are nullable.
    pub(crate) fn spanning_children(
        &self,
        production: ProductionId,
    ) -> impl Iterator<Item = SymbolId> {
        let symbols = &self.production(production).symbols;
        let solid = symbols.iter().filter(|&&symbol| !self.is_nullable(symbol)).count();
        symbols
            .iter()
            .copied()
            .filter(move |&symbol| solid == usize::from(!self.is_nullable(symbol)))
    }

    /// Orders the symbols so that each ranks above those it can derive over the same span.
    /// Symbols on one cycle share a rank.
    pub(crate) fn span_order(&self) -> Vec<u32> {
        self.order_by(|id| self.spanning_children(id))
    }

    /// The same for any choice of `children`.
    pub(super) fn order_by<I: Iterator<Item = SymbolId>>(
        &self,
        children: impl Fn(ProductionId) -> I,
    ) -> Vec<u32> {
        let mut graph = DiGraph::<(), ()>::new();
        for _ in self.symbols() {
            graph.add_node(());
        }
        for symbol in self.symbols() {
            for child in self.productions_of(symbol).iter().flat_map(|&id| children(id)) {
                graph.add_edge(NodeIndex::new(symbol.index()), NodeIndex::new(child.index()), ());
            }
        }
        let mut order = vec![0; self.symbol_count()];
        for (place, component) in kosaraju_scc(&graph).into_iter().enumerate() {
            component.into_iter().for_each(|node| order[node.index()] = place as u32);
        }
        order
    }
}
