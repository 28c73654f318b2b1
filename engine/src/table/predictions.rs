//! The productions that each item predicts, without those that priorities ban there, and the closure that follows from it.

use fixedbitset::FixedBitSet;

use crate::grammar::{BanSetId, Grammar, Item, ProductionId, Role, SymbolId};
use crate::id::{Interner, id_type};

id_type! {
    /// Names a symbol together with the productions that are banned for it at some position.
    pub(crate) PredictionId
}

id_type! {
    /// Names the productions of one symbol that no priority tells apart. They share their gotos.
    pub(crate) GotoLabel
}

#[derive(Clone, Debug)]
pub(crate) struct Predictions {
    keys: Interner<(SymbolId, BanSetId)>,
    allowed: Vec<Vec<ProductionId>>,
    /// By production and dot; empty for a production that the start symbol does not reach.
    of_item: Vec<Vec<Option<PredictionId>>>,
    reachable: Vec<ProductionId>,
    /// By symbol: the reachable items that have it after their dot.
    uses: Vec<Vec<Item>>,
    label_of: Vec<GotoLabel>,
    /// By symbol: its labels, each with one of its productions.
    labels: Vec<Vec<(GotoLabel, ProductionId)>>,
}

impl Predictions {
    pub fn new(grammar: &Grammar) -> Self {
        let is_reachable = grammar.reachable(|_| true);
        let symbols = grammar.symbols().filter(|symbol| is_reachable[symbol.index()]);
        let reachable: Vec<_> =
            symbols.flat_map(|symbol| grammar.productions_of(symbol)).copied().collect();
        let mut keys = Interner::default();
        let mut ban_sets = vec![Vec::new(); grammar.symbol_count()];
        let mut of_item = vec![Vec::new(); grammar.productions().len()];
        let mut uses = vec![Vec::new(); grammar.symbol_count()];
        for &id in &reachable {
            for (dot, &symbol) in grammar.production(id).symbols().iter().enumerate() {
                uses[symbol.index()].push(Item::new(id, dot));
                let bans = grammar.bans.at(Item::new(id, dot));
                of_item[id.index()].push((grammar.role(symbol) != Role::Class).then(|| {
                    let (index, is_new) = keys.insert_full((symbol, bans));
                    if is_new {
                        ban_sets[symbol.index()].push(bans);
                    }
                    PredictionId::new(index)
                }));
            }
        }
        let allowed_of = |&(symbol, bans): &(SymbolId, BanSetId)| {
            grammar
                .productions_of(symbol)
                .iter()
                .copied()
                .filter(|&id| grammar.bans.allows(bans, id))
                .collect()
        };
        let allowed = keys.iter().map(allowed_of).collect();

        let mut signatures = Interner::default();
        let mut label_of = vec![GotoLabel::new(0); grammar.productions().len()];
        let mut labels = vec![Vec::new(); grammar.symbol_count()];
        for &id in &reachable {
            let symbol = grammar.production(id).result();
            let banning =
                ban_sets[symbol.index()].iter().filter(|&&set| !grammar.bans.allows(set, id));
            let signature: Vec<BanSetId> = banning.copied().collect();
            let (index, is_new) = signatures.insert_full((symbol, signature));
            label_of[id.index()] = GotoLabel::new(index);
            if is_new {
                labels[symbol.index()].push((GotoLabel::new(index), id));
            }
        }
        Self { keys, allowed, of_item, reachable, uses, label_of, labels }
    }

    pub fn count(&self) -> usize {
        self.keys.len()
    }

    /// The productions that the start symbol reaches.
    pub fn reachable(&self) -> &[ProductionId] {
        &self.reachable
    }

    pub fn uses(&self, symbol: SymbolId) -> &[Item] {
        &self.uses[symbol.index()]
    }

    /// `None` if a class or nothing follows the dot.
    pub fn of(&self, item: Item) -> Option<PredictionId> {
        *self.of_item[item.production.index()].get(item.dot())?
    }

    pub fn allowed(&self, prediction: PredictionId) -> &[ProductionId] {
        &self.allowed[prediction.index()]
    }

    pub fn label(&self, production: ProductionId) -> GotoLabel {
        self.label_of[production.index()]
    }

    pub fn label_count(&self) -> usize {
        self.labels.iter().map(Vec::len).sum()
    }

    pub fn labels(&self, symbol: SymbolId) -> &[(GotoLabel, ProductionId)] {
        &self.labels[symbol.index()]
    }

    /// The kernel, then the predicted items, each after the item that first predicts it.
    pub fn closure(&self, kernel: &[Item]) -> Vec<Item> {
        self.closure_within(kernel, |_| true)
    }

    /// The same, predicting only the symbols that are to be `entered`.
    pub fn closure_within(&self, kernel: &[Item], entered: impl Fn(SymbolId) -> bool) -> Vec<Item> {
        let mut items = kernel.to_vec();
        let mut expanded = FixedBitSet::with_capacity(self.count());
        let mut predicted = FixedBitSet::with_capacity(self.of_item.len());
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            next += 1;
            if let Some(prediction) =
                self.of(item).filter(|prediction| !expanded.put(prediction.index()))
                && entered(self.keys[prediction.index()].0)
            {
                let new = self.allowed(prediction).iter().filter(|id| !predicted.put(id.index()));
                items.extend(new.map(|&id| Item::new(id, 0)));
            }
        }
        items
    }
}
