//! `longest-match`: the tree whose first differing marked node reaches further wins.

use rustc_hash::FxHashMap;

use super::{Candidate, Criterion, Reason};
use crate::grammar::{DeclarationId, Grammar, Meaning, ProductionId};

/// Only the first marked nodes of a phrase are compared, or a long file would take quadratic time.
const MOST_MARKED: usize = 256;

pub(super) struct LongestMatch {
    marked: FxHashMap<ProductionId, DeclarationId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct MarkedNode {
    start: usize,
    end: usize,
    by: DeclarationId,
}

impl LongestMatch {
    /// `None` if no production is marked.
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let mut marked = FxHashMap::default();
        for (id, declaration) in grammar.in_force() {
            if let Meaning::LongestMatch(production) = declaration.meaning {
                marked.insert(production, id);
            }
        }
        (!marked.is_empty()).then_some(Self { marked })
    }
}

impl Criterion for LongestMatch {
    /// In preorder.
    type Summary = Vec<MarkedNode>;

    fn summarize(&self, tree: Candidate, children: &[&Self::Summary]) -> Self::Summary {
        let std::ops::Range { start, end } = tree.forest.span(tree.node);
        let own = self.marked.get(&tree.production).map(|&by| MarkedNode { start, end, by });
        let below = children.iter().flat_map(|child| child.iter().copied());
        own.into_iter().chain(below).take(MOST_MARKED).collect()
    }

    fn beats(&self, winner: &Self::Summary, loser: &Self::Summary) -> Option<Reason> {
        let mut pairs = winner.iter().zip(loser);
        let (one, other) =
            pairs.find(|(one, other)| one.start != other.start || one.end != other.end)?;
        let is_longer = one.end > other.end || one.end == other.end && one.start < other.start;
        is_longer.then_some(Reason::Declaration(one.by))
    }
}
