//! First sets, over whatever the caller counts as terminals.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::{Grammar, ProductionId, SymbolId};

impl Grammar {
    /// By symbol: its `own` set, and those of all symbols that it can begin with by these
    /// productions. The sets look past `skipped`, which is nullable, as if it were always empty.
    pub(crate) fn first_sets(
        &self,
        productions: impl Iterator<Item = ProductionId>,
        skipped: Option<SymbolId>,
        own: impl Fn(SymbolId) -> FixedBitSet,
    ) -> Vec<FixedBitSet> {
        let mut sets: Vec<_> = self.symbols().map(own).collect();
        let mut flows_to = vec![Vec::new(); sets.len()];
        for production in productions.map(|id| self.production(id)) {
            for opener in self.openers(production.symbols()) {
                if Some(opener) != skipped {
                    flows_to[opener.index()].push(production.result().index());
                }
            }
        }
        propagate(&mut sets, &flows_to);
        sets
    }
}

/// Grows the sets until each contains those that flow to it.
pub(crate) fn propagate(sets: &mut [FixedBitSet], flows_to: &[Vec<usize>]) {
    let mut changed: VecDeque<_> = (0..sets.len()).filter(|&at| !sets[at].is_clear()).collect();
    let mut is_queued = FixedBitSet::with_capacity(sets.len());
    is_queued.extend(changed.iter().copied());
    while let Some(from) = changed.pop_front() {
        is_queued.remove(from);
        for &to in &flows_to[from] {
            if let Ok([source, target]) = sets.get_disjoint_mut([from, to])
                && !source.is_subset(target)
            {
                target.union_with(source);
                if !is_queued.put(to) {
                    changed.push_back(to);
                }
            }
        }
    }
}
