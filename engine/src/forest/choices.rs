//! Finds the nodes that can stand for more than one tree. In a long input they are few, and walks keep to them.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;

use super::{Derivation, Forest, HAS_NEXT, IS_LATER, NodeId};

/// How far down a node is followed into nodes that are newer than itself. This also ends a cycle.
const MOST_NEWER_LEVELS: usize = 6;

/// What is known of the nodes that get no more derivations.
#[derive(Clone, Debug, Default)]
pub(super) struct Settled {
    /// The result of `nodes_with_choices`. Filters add nodes, which this does not cover.
    with_choices: FixedBitSet,
    /// The result of `maybe_ambiguous_nodes` for a finished forest.
    maybe_ambiguous: Option<FixedBitSet>,
    /// So many of the first forks leave one tree, if all older nodes do.
    decided_forks: usize,
}

impl Settled {
    /// For a forest that is cut back to so many forks.
    pub fn keep_only(&mut self, forks: usize) {
        *self = Self { decided_forks: self.decided_forks.min(forks), ..Self::default() };
    }
}

impl Forest {
    /// Marks the nodes that have several derivations or lie above one that has. All others stand for one tree.
    pub(crate) fn nodes_with_choices(&self) -> FixedBitSet {
        let known = &self.settled.with_choices;
        let first = self.forks.as_slice().iter().min().map(|fork| fork.index().max(known.len()));
        self.mark_upwards(known.clone(), first, |_, _| true)
    }

    /// Marks the nodes that may have several trees after `prefer` and `avoid`. All others have one.
    pub(super) fn maybe_ambiguous_nodes(&self) -> Cow<'_, FixedBitSet> {
        if let Some(known) = &self.settled.maybe_ambiguous {
            return Cow::Borrowed(known);
        }
        if !self.grammar.has_preferences() {
            return Cow::Owned(self.nodes_with_choices());
        }
        let is_undecided = |fork, marked: &FixedBitSet| !self.is_decided(fork, marked);
        let mut first = None;
        for &fork in &self.forks.as_slice()[self.settled.decided_forks..] {
            if first.is_none_or(|first| fork < first) && is_undecided(fork, &FixedBitSet::new()) {
                first = Some(fork);
            }
        }
        Cow::Owned(self.mark_upwards(FixedBitSet::new(), first.map(NodeId::index), is_undecided))
    }

    /// For when no node will get another derivation. It saves `nodes_with_choices` its work.
    pub(crate) fn settle_choices(&mut self) {
        self.settled.with_choices = self.nodes_with_choices();
    }

    /// For when the nodes so far get no more derivations. It judges the new forks while they are in the cache.
    pub(crate) fn settle_forks(&mut self) {
        while self.grammar.has_preferences()
            && let Some(&fork) = self.forks.as_slice().get(self.settled.decided_forks)
            && self.is_decided(fork, &FixedBitSet::new())
        {
            self.settled.decided_forks += 1;
        }
    }

    /// For a finished forest. It saves each count a pass over the forest.
    pub(crate) fn settle_ambiguities(&mut self) {
        self.settled.maybe_ambiguous = Some(self.maybe_ambiguous_nodes().into_owned());
    }

    /// From the node `first` on, marks the forks that `marks_fork` picks and the other nodes with a marked child.
    fn mark_upwards(
        &self,
        mut marked: FixedBitSet,
        first: Option<usize>,
        marks_fork: impl Fn(NodeId, &FixedBitSet) -> bool,
    ) -> FixedBitSet {
        let end = self.derivations.len();
        marked.grow(end);
        // A node that starts behind all marked ones has none of them as a child.
        let start = |node: usize| self.derivations[node].start;
        let mut last_marked_start = marked.ones().map(start).max().unwrap_or(0);
        // The children of a first derivation are older than it.
        let mut next = first.unwrap_or(end);
        while let Some(node) = self.next_fork_or_early_node(next, last_marked_start) {
            next = node.index() + 1;
            let has_marked_child = || {
                let mut children = self.child_nodes(self.first_derivation(node)).iter().flatten();
                children.any(|child| marked[child.index()])
            };
            let is_marked = match self.is_single(node) {
                true => has_marked_child(),
                false => marks_fork(node, &marked),
            };
            if is_marked {
                marked.insert(node.index());
                last_marked_start = last_marked_start.max(start(node.index()));
            }
        }
        marked
    }

    /// The first node from index `first` on that is a fork, or starts no later than `latest_start`.
    fn next_fork_or_early_node(&self, first: usize, latest_start: u32) -> Option<NodeId> {
        let is_wanted = |stored: &Derivation| {
            (stored.start <= latest_start || stored.has(HAS_NEXT)) && !stored.has(IS_LATER)
        };
        let distance = self.derivations.as_slice().get(first..)?.iter().position(is_wanted)?;
        Some(NodeId::new(first + distance))
    }

    /// True only if `fork` has one tree, given that the older nodes have one unless they are `marked`.
    fn is_decided(&self, fork: NodeId, marked: &FixedBitSet) -> bool {
        self.leaves_one_tree(fork, fork, marked, MOST_NEWER_LEVELS)
    }

    /// True only if `node` has one tree under any parent. A node before `fork` has one unless it is `marked`.
    fn leaves_one_tree(
        &self,
        node: NodeId,
        fork: NodeId,
        marked: &FixedBitSet,
        levels: usize,
    ) -> bool {
        if node < fork {
            return !marked.contains(node.index());
        }
        if levels == 0 || !self.is_single(node) && !self.is_decided_pair(node) {
            return false;
        }
        self.derivations(node.into()).all(|derivation| {
            let mut children = self.child_nodes(derivation).iter().flatten();
            children.all(|&child| self.leaves_one_tree(child, fork, marked, levels - 1))
        })
    }
}
