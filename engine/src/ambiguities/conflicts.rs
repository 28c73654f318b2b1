//! Builds an LR automaton over tokens, only to see where it has conflicts and which tokens it expects.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::token_grammar::{Follows, Slot, SortId, TokenGrammar};
use crate::budget::Budget;
use crate::grammar::{Item, ProductionId};
use crate::id::Interner;

/// Bounds the items of all states together. The number of states can be exponential.
const MOST_ITEMS: usize = 4_000_000;

/// Two productions between which the automaton cannot choose. They can be the same.
pub(super) type Conflict = [ProductionId; 2];

#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    /// SLR(1): quick, and goes on to find all conflicts.
    Simple(&'a Follows),
    /// Canonical LR(1): exact, and stops at the first conflict.
    Canonical,
}

#[derive(Default)]
pub(super) struct Survey {
    /// Those that the shortest prefixes reach come first.
    pub conflicts: Interner<Conflict>,
    /// The sets of tokens on which some state has an action.
    pub expected: Interner<FixedBitSet>,
    /// Whether all states have been seen.
    pub is_complete: bool,
}

/// An item, whose dot counts slots, with its lookahead. That is empty in the simple method.
type Entry = (Item, FixedBitSet);
type OrderedMap<K, V> = IndexMap<K, V, FxBuildHasher>;

struct Builder<'a> {
    tokens: &'a TokenGrammar<'a>,
    method: Method<'a>,
    kernels: Interner<Vec<Entry>>,
    survey: Survey,
}

pub(super) fn survey(tokens: &TokenGrammar, method: Method, budget: &Budget) -> Survey {
    let mut builder =
        Builder { tokens, method, kernels: Interner::default(), survey: Survey::default() };
    builder.kernels.insert(vec![(Item::new(tokens.grammar.top(), 0), FixedBitSet::new())]);
    let mut done = 0;
    let mut items = 0;
    while let Some(kernel) = builder.kernels.get_index(done) {
        let is_settled =
            matches!(method, Method::Canonical) && !builder.survey.conflicts.is_empty();
        if is_settled || items > MOST_ITEMS || budget.check().is_break() {
            return builder.survey;
        }
        let entries = builder.closure(kernel);
        builder.note_actions(&entries);
        builder.add_successors(&entries);
        done += 1;
        items += entries.len();
    }
    Survey { is_complete: true, ..builder.survey }
}

impl Builder<'_> {
    fn next_slot(&self, item: Item) -> Option<Slot> {
        self.tokens.body(item.production).get(item.dot()).copied()
    }

    /// The kernel, then what it predicts.
    fn closure(&self, kernel: &[Entry]) -> Vec<Entry> {
        let mut entries: OrderedMap<_, _> = kernel.iter().cloned().collect();
        let mut predicted = OrderedMap::<SortId, FixedBitSet>::default();
        let mut pending: Vec<_> = (0..entries.len()).collect();
        while let Some(index) = pending.pop() {
            let (&item, lookahead) = entries.get_index(index).expect("entries only grow");
            let Some(Slot::Sort(sort)) = self.next_slot(item) else { continue };
            let behind = self.behind_next_slot(item, lookahead);
            if predicted.get(&sort).is_some_and(|known| behind.is_subset(known)) {
                continue;
            }
            predicted.entry(sort).or_default().union_with(&behind);
            for &choice in self.tokens.choices(sort) {
                let count = entries.len();
                let entry = entries.entry(Item::new(choice, 0));
                let index = entry.index();
                let known = entry.or_default();
                if index == count || !behind.is_subset(known) {
                    known.union_with(&behind);
                    pending.push(index);
                }
            }
        }
        entries.into_iter().collect()
    }

    fn behind_next_slot(&self, item: Item, lookahead: &FixedBitSet) -> FixedBitSet {
        if let Method::Simple(_) = self.method {
            return FixedBitSet::new();
        }
        let rest = &self.tokens.body(item.production)[item.dot() + 1..];
        let mut behind = self.tokens.first(rest);
        if self.tokens.length(rest) == 0 {
            behind.union_with(lookahead);
        }
        behind
    }

    fn note_actions(&mut self, entries: &[Entry]) {
        let mut expected = self.tokens.no_tokens();
        let mut shifts = Vec::new();
        let mut reductions = Vec::new();
        for (item, lookahead) in entries {
            match (self.next_slot(*item), self.method) {
                (Some(Slot::Token(token)), _) => shifts.push((item, token)),
                (Some(Slot::Sort(_)), _) => {}
                (None, Method::Canonical) => reductions.push((item.production, lookahead)),
                (None, Method::Simple(follows)) => reductions
                    .push((item.production, &follows.of_productions[item.production.index()])),
            }
        }
        // A predicted item shifts on behalf of the kernel.
        let waiting = entries
            .iter()
            .map(|&(item, _)| item)
            .find(|&item| item.dot() > 0 && matches!(self.next_slot(item), Some(Slot::Sort(_))));
        for (index, &(reduced, lookahead)) in reductions.iter().enumerate() {
            expected.union_with(lookahead);
            for &(&item, _) in shifts.iter().filter(|(_, token)| lookahead[token.index()]) {
                let shifting = if item.dot() > 0 { item } else { waiting.unwrap_or(item) };
                self.note_conflict([reduced, shifting.production]);
            }
            for &(other, other_lookahead) in &reductions[..index] {
                if !lookahead.is_disjoint(other_lookahead) {
                    self.note_conflict([reduced, other]);
                }
            }
        }
        expected.extend(shifts.iter().map(|(_, token)| token.index()));
        self.survey.expected.insert(expected);
    }

    fn note_conflict(&mut self, mut conflict: Conflict) {
        conflict.sort();
        self.survey.conflicts.insert(conflict);
    }

    /// As in the parse table, a goto is on a production, and moves only the items that allow it.
    fn add_successors(&mut self, entries: &[Entry]) {
        let mut waiting = OrderedMap::<Slot, Vec<usize>>::default();
        for (index, (item, _)) in entries.iter().enumerate() {
            if let Some(slot) = self.next_slot(*item) {
                waiting.entry(slot).or_default().push(index);
            }
        }
        let mut moves = Interner::<Vec<Slot>>::default();
        let tokens = waiting.keys().filter(|slot| matches!(slot, Slot::Token(_)));
        moves.extend(tokens.map(|&token| vec![token]));
        for (item, _) in entries.iter().filter(|(item, _)| item.dot() == 0) {
            let sorts = self.tokens.sorts_of(item.production).iter().map(|&sort| Slot::Sort(sort));
            moves.insert(sorts.filter(|sort| waiting.contains_key(sort)).collect());
        }
        for slots in moves {
            let moved = slots.iter().flat_map(|slot| &waiting[slot]).map(|&index| &entries[index]);
            let mut kernel: Vec<_> =
                moved.map(|(item, lookahead)| (item.advanced(), lookahead.clone())).collect();
            kernel.sort_by_key(|&(item, _)| item);
            self.kernels.insert(kernel);
        }
    }
}
