//! Priority conflicts modulo chain rules (Klint and Visser 1994, definition 5.6).

use rustc_hash::FxHashSet;

use super::{Candidate, Criterion, Reason};
use crate::grammar::Bans;
use crate::{Grammar, Item, ProductionId};

pub(super) struct ChainRules {
    conflicts: Bans,
    lower: FxHashSet<ProductionId>,
}

impl ChainRules {
    pub fn new(grammar: &Grammar) -> Self {
        let conflicts = Bans::between_any_sorts(grammar);
        Self { lower: conflicts.all().map(|(_, child, _)| child).collect(), conflicts }
    }
}

impl Criterion for ChainRules {
    /// The first production that is no chain rule, if it can be in a conflict.
    type Summary = Option<ProductionId>;

    const SEES_ALL: bool = true;

    fn summarize(
        &self,
        tree: Candidate,
        children: &[&Self::Summary],
    ) -> (Self::Summary, Option<Reason>) {
        if tree.is_injection() {
            return (*children[0], None);
        }
        let conflict = children.iter().enumerate().find_map(|(position, child)| {
            self.conflicts.reason(Item::new(tree.production, position), (**child)?)
        });
        (self.lower.get(&tree.production).copied(), conflict.map(Reason::Declaration))
    }
}
