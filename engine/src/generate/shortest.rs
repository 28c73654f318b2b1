//! The shortest phrase of each symbol, and the shortest sentence around each production.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{BanSetId, Grammar, Item, ProductionId, SymbolId};

/// A character outweighs this many productions. Each production counts, so that no cycle is shortest.
const CHARACTER: u32 = 32;

pub(super) struct Shortest {
    /// By production: the size of its shortest phrase, if it has a phrase.
    sizes: Vec<Option<u32>>,
    /// By production: where it stands in the shortest sentence that uses it.
    parents: Vec<Option<Item>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let count = grammar.productions().len();
        let mut shortest = Self { sizes: vec![None; count], parents: vec![None; count] };
        while shortest.improve_sizes(grammar) {}
        shortest.find_parents(grammar);
        shortest
    }

    fn improve_sizes(&mut self, grammar: &Grammar) -> bool {
        let mut has_improved = false;
        let mut known = FxHashMap::default();
        // Generated productions come last, and the others are made of them.
        for index in (0..self.sizes.len()).rev() {
            let id = ProductionId::new(index);
            let children = grammar.production(id).symbols().iter().enumerate();
            let mut size = Some(1u32);
            for (dot, &symbol) in children {
                let bans = grammar.bans.at(Item::new(id, dot));
                let child = *known
                    .entry((symbol, bans))
                    .or_insert_with(|| self.size(grammar, symbol, bans));
                size = size.zip(child).map(|(size, child)| size.saturating_add(child));
            }
            if size.is_some_and(|size| self.sizes[index].is_none_or(|old| size < old)) {
                self.sizes[index] = size;
                has_improved = true;
            }
        }
        has_improved
    }

    fn size(&self, grammar: &Grammar, symbol: SymbolId, bans: BanSetId) -> Option<u32> {
        match grammar.class(symbol) {
            Some(class) => (!class.is_empty()).then_some(CHARACTER),
            None => self.sizes[self.production(grammar, symbol, bans)?.index()],
        }
    }

    /// The productions that may stand under these bans, and have a phrase.
    pub fn choices(
        &self,
        grammar: &Grammar,
        symbol: SymbolId,
        bans: BanSetId,
    ) -> impl Iterator<Item = ProductionId> {
        let all = grammar.definitions(symbol).map(|(id, _)| id);
        all.filter(move |&id| self.sizes[id.index()].is_some() && grammar.bans.allows(bans, id))
    }

    /// The one of them with the shortest phrase.
    pub fn production(
        &self,
        grammar: &Grammar,
        symbol: SymbolId,
        bans: BanSetId,
    ) -> Option<ProductionId> {
        self.choices(grammar, symbol, bans).min_by_key(|id| self.sizes[id.index()])
    }

    /// Dijkstra's algorithm, from the start symbol down.
    fn find_parents(&mut self, grammar: &Grammar) {
        let mut pending = BinaryHeap::new();
        let mut entered = FxHashSet::default();
        let offer =
            |pending: &mut BinaryHeap<_>, shortest: &Self, id: ProductionId, around: u32| {
                let Some(whole) = shortest.sizes[id.index()] else { return };
                for (dot, &symbol) in grammar.production(id).symbols().iter().enumerate() {
                    let place = Item::new(id, dot);
                    let own = shortest.size(grammar, symbol, grammar.bans.at(place)).unwrap_or(0);
                    pending.push(Reverse((
                        around.saturating_add(whole.saturating_sub(own)),
                        place,
                        symbol,
                    )));
                }
            };
        offer(&mut pending, self, grammar.top(), 0);
        while let Some(Reverse((around, place, symbol))) = pending.pop() {
            let bans = grammar.bans.at(place);
            if !entered.insert((symbol, bans)) {
                continue;
            }
            for child in self.choices(grammar, symbol, bans).collect::<Vec<_>>() {
                if self.parents[child.index()].is_none() && child != grammar.top() {
                    self.parents[child.index()] = Some(place);
                    offer(&mut pending, self, child, around);
                }
            }
        }
    }

    /// The places from the top production down to `production`, if a sentence can use it.
    pub fn path_to(&self, production: ProductionId) -> Option<Vec<Item>> {
        let innermost = self.parents[production.index()]?;
        let outward = |place: &Item| self.parents[place.production.index()];
        let mut path: Vec<_> = std::iter::successors(Some(innermost), outward).collect();
        path.reverse();
        Some(path)
    }
}
