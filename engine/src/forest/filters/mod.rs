//! Filters: what removes trees after parsing. One file for each, over one interface.

mod deep;
mod longest;
mod nesting;
mod preferences;
mod sieve;

use std::ops::Range;

pub use self::nesting::Violation;
use self::sieve::Sieve;
use super::{DerivationId, Forest, NodeId};
use crate::{DeclarationId, ProductionId};

/// A filter looks at trees from the leaves up, through a summary of each. Trees with one summary stay shared.
trait Criterion {
    type Summary: Clone + Default + PartialEq;

    /// Whether it must also see the parts of the forest that have one tree.
    const SEES_ALL: bool = false;

    /// The summary of a tree, and why it is excluded if it is.
    /// Characters, literals, layout and tokens have the default summary.
    fn summarize(&self, tree: Candidate, children: &[&Self::Summary]) -> (Self::Summary, Option<Reason>);

    /// Why, of two trees of one phrase, the second must go, if it must.
    fn beats(&self, _winner: &Self::Summary, _loser: &Self::Summary) -> Option<Reason> {
        None
    }
}

/// The top of a tree.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    forest: &'a Forest,
    node: NodeId,
    production: ProductionId,
}

/// Why a filter removed a reading.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// Because of this declaration.
    Declaration(DeclarationId),
}

/// A reading that a filter removed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removal {
    /// The reading, as the parser built it.
    pub reading: DerivationId,
    /// Its characters.
    pub span: Range<usize>,
    /// Why.
    pub reason: Reason,
}

/// The work of one filter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// The filter.
    pub name: &'static str,
    /// The readings of which it left no tree.
    pub removals: Vec<Removal>,
    /// The node with the trees that it left.
    pub root: NodeId,
    /// Whether it ran out of its budget, and so removed nothing.
    pub gave_up: bool,
}

/// What became of a forest after its input was accepted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filtering {
    /// In their order.
    pub stages: Vec<Stage>,
    /// What makes the input an error after all.
    pub violation: Option<Violation>,
}

impl Forest {
    /// Applies the grammar's filters. It adds nodes and changes none, and returns the new root.
    pub(crate) fn filter(&mut self, root: NodeId) -> (NodeId, Filtering) {
        let grammar = std::sync::Arc::clone(&self.grammar);
        let mut sieve = Sieve::new(self, root);
        if let Some(deep) = deep::DeepConflicts::new(&grammar) {
            sieve.apply("deep-priorities", &deep);
        }
        let violation = nesting::first_violation(sieve.forest, sieve.root);
        sieve.obeys_preferences = true;
        if let Some(longest) = longest::LongestMatch::new(&grammar) {
            sieve.apply("longest-match", &longest);
        }
        (sieve.root, Filtering { stages: sieve.stages, violation })
    }
}
