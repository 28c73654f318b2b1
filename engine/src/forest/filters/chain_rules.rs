//! Priority conflicts modulo chain rules (Klint and Visser 1994, definition 5.6).

use rustc_hash::FxHashSet;

use super::{Candidate, Criterion, Reason};
use crate::grammar::{Bans, Grammar, Item, ProductionId};

pub(super) struct ChainRules {
    conflicts: Bans,
    /// The productions that are the child in some conflict.
    lower: FxHashSet<ProductionId>,
}

impl ChainRules {
    pub fn new(grammar: &Grammar) -> Self {
        let conflicts = Bans::between_any_sorts(grammar);
        Self { lower: conflicts.all().map(|(_, child, _)| child).collect(), conflicts }
    }
}

impl Criterion for ChainRules {
    /// The topmost production that is no chain rule, if it can be the child in a conflict.
    type Summary = Option<ProductionId>;

    const SEES_ALL: bool = true;

    fn summarize(&self, tree: Candidate, children: &[&Self::Summary]) -> Self::Summary {
        if tree.is_injection() { *children[0] } else { self.lower.get(&tree.production).copied() }
    }

    fn excludes(
        &self,
        tree: Candidate,
        children: &[&Self::Summary],
        _: &Self::Summary,
    ) -> Option<Reason> {
        if tree.is_injection() {
            return None;
        }
        let conflict = children.iter().enumerate().find_map(|(position, &&child)| {
            self.conflicts.reason(Item::new(tree.production, position), child?)
        });
        conflict.map(Reason::Declaration)
    }
}
