//! The chains of priorities as they are written, with the productions that they name.

use crate::grammar::{Grammar, ProductionId, SymbolId};
use crate::syntax::{Group, Priority};

pub(super) struct Chain<'a> {
    pub written: &'a Priority,
    /// The highest first.
    pub groups: Vec<ChainGroup<'a>>,
}

pub(super) struct ChainGroup<'a> {
    pub written: &'a Group,
    pub members: Vec<ProductionId>,
}

/// The chains that name a production of this sort. Those of other sorts are left out of their groups.
pub(super) fn chains(grammar: &Grammar, sort: SymbolId) -> Vec<Chain<'_>> {
    let productions: Vec<_> =
        grammar.definitions(sort).filter_map(|(id, _)| Some((id, grammar.written(id)?))).collect();
    let mut chains = Vec::new();
    for (_, priority) in grammar.form.definition.priorities() {
        let mut groups = Vec::new();
        for group in &priority.groups {
            let named = productions.iter().filter(|(_, one)| !group.mentions_of(one).is_empty());
            groups.push(ChainGroup { written: group, members: named.map(|(id, _)| *id).collect() });
        }
        if groups.iter().any(|group| !group.members.is_empty()) {
            chains.push(Chain { written: priority, groups });
        }
    }
    chains
}

impl Chain<'_> {
    /// The index of the first group that has the production.
    pub fn position(&self, id: ProductionId) -> Option<usize> {
        self.groups.iter().position(|group| group.members.contains(&id))
    }
}
