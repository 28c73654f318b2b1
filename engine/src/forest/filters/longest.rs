//! `longest-match`: the tree whose first differing marked node reaches further wins.

use rustc_hash::FxHashMap;

use super::{Candidate, Criterion, Reason};
use crate::grammar::Meaning;
use crate::{DeclarationId, Grammar, ProductionId};

/// Only the first marked nodes of a phrase are compared, or a long file would take quadratic time.
const MOST_MARKED: usize = 256;

pub(super) struct LongestMatch(FxHashMap<ProductionId, DeclarationId>);

impl LongestMatch {
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let marked = grammar.in_force().filter_map(|(id, declaration)| match declaration.meaning {
            Meaning::LongestMatch(production) => Some((production, id)),
            _ => None,
        });
        Some(Self(marked.collect())).filter(|filter| !filter.0.is_empty())
    }
}

impl Criterion for LongestMatch {
    /// The start, the end and the declaration of the marked nodes, in preorder.
    type Summary = Vec<(usize, usize, DeclarationId)>;

    fn summarize(
        &self,
        tree: Candidate,
        children: &[&Self::Summary],
    ) -> (Self::Summary, Option<Reason>) {
        let span = tree.forest.span(tree.node);
        let own = self.0.get(&tree.production).map(|&by| (span.start, span.end, by));
        (
            own.into_iter()
                .chain(children.iter().flat_map(|child| child.iter().copied()))
                .take(MOST_MARKED)
                .collect(),
            None,
        )
    }

    fn beats(&self, winner: &Self::Summary, loser: &Self::Summary) -> Option<Reason> {
        let (one, other) =
            winner.iter().zip(loser).find(|(one, other)| (one.0, one.1) != (other.0, other.1))?;
        ((one.1, other.0) > (other.1, one.0)).then_some(Reason::Declaration(one.2))
    }
}
