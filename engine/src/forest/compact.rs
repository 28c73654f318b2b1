//! Makes the newest part of a forest smaller, once a parse needs only some of its nodes.
//!
//! What those nodes do not reach is dropped, and so is the inside of layout and tokens. That leaves
//! about what the batch parser builds.

use fixedbitset::FixedBitSet;

use super::{Derivation, DerivationId, Forest, ForestMark, IS_LEAF, NodeId};
use crate::arena::Shelved;
use crate::grammar::{Grammar, Role};

/// A stretch of a forest, kept aside while a replay writes in its place.
#[derive(Clone, Debug)]
pub(crate) struct ShelvedNodes {
    derivations: Shelved<Derivation>,
    children: Shelved<Option<NodeId>>,
    forks: Shelved<NodeId>,
}

impl Grammar {
    /// Constraints, scanners and further filters look at old nodes, and into tokens.
    pub(crate) fn allows_compacting(&self) -> bool {
        !self.has_constraints()
            && self.token_types().is_none()
            && self.filters().is_empty()
            && !self.counts_inside_tokens()
    }
}

impl Forest {
    pub(crate) fn shelve(&self, from: ForestMark, to: ForestMark) -> ShelvedNodes {
        ShelvedNodes {
            derivations: self.derivations.shelve(from.derivations..to.derivations),
            children: self.children.shelve(from.children..to.children),
            forks: self.forks.shelve(from.forks..to.forks),
        }
    }

    pub(crate) fn put_back(&mut self, shelved: &ShelvedNodes) {
        self.derivations.put_back(&shelved.derivations);
        self.children.put_back(&shelved.children);
        self.forks.put_back(&shelved.forks);
    }

    /// Of the nodes made since `mark`, keeps those that the `roots` need, in their order, and gives
    /// the roots their new ids. None of these nodes may get another derivation afterwards.
    pub(crate) fn compact_since(&mut self, mark: ForestMark, roots: &mut [&mut NodeId]) {
        let first = mark.derivations;
        let hollow = self.hollow_nodes(first);
        let owners = self.owners_of_needed(first, &hollow, roots.iter().map(|root| **root));

        let mut new_ids = vec![None; owners.len()];
        let needed = || (first..).zip(&owners).filter_map(|(old, owner)| Some((old, (*owner)?)));
        for (new, (old, _)) in (first..).zip(needed()) {
            new_ids[old - first] = Some(NodeId::new(new));
        }
        let new_id = |node: NodeId| match node.index().checked_sub(first) {
            Some(index) => new_ids[index].expect("what a needed node has is needed"),
            None => node,
        };

        // The old nodes are read in full before the first of them is overwritten.
        let mut children = Vec::new();
        let mut kept = Vec::new();
        for (old, owner) in needed() {
            let derivation = DerivationId::new(old);
            let start = children.len();
            if !hollow[old - first] {
                children.extend(self.child_nodes(derivation).iter().map(|child| child.map(new_id)));
            }
            let node = (self.span(owner), self.verdict(owner));
            kept.push((old, owner, node, self.production(derivation), start..children.len()));
        }
        self.move_to(mark);
        for (old, owner, (span, verdict), production, own) in kept {
            if old == owner.index() {
                let inside = (!hollow[old - first]).then_some(&children[own]);
                let node = self.add_node(span.start as u32..span.end as u32, production, inside);
                self.decide(node, verdict);
            } else {
                self.add_derivation(new_id(owner), production, &children[own]);
            }
        }
        for root in roots {
            **root = new_id(**root);
        }
    }

    /// By index from `first` on: whether a node is layout or a token, and has no choice anywhere
    /// inside. Its text then tells all about it.
    fn hollow_nodes(&self, first: usize) -> FixedBitSet {
        let mut hollow = FixedBitSet::with_capacity(self.derivations.len() - first);
        for node in self.nodes_from(first) {
            let is_hollow = |child: &NodeId| match child.index().checked_sub(first) {
                Some(index) => hollow[index],
                None => self.derivations[child.index()].has(IS_LEAF),
            };
            let symbol = self.symbol(node);
            let is_text =
                self.grammar.role(symbol) != Role::Phrase || self.grammar.is_layout(symbol);
            let mut children = self.child_nodes(self.first_derivation(node)).iter().flatten();
            if is_text && self.is_single(node) && children.all(is_hollow) {
                hollow.insert(node.index() - first);
            }
        }
        hollow
    }

    /// By index from `first` on: the node of each derivation that the `roots` reach.
    fn owners_of_needed(
        &self,
        first: usize,
        hollow: &FixedBitSet,
        roots: impl Iterator<Item = NodeId>,
    ) -> Vec<Option<NodeId>> {
        let mut owners = vec![None; self.derivations.len() - first];
        let mut pending: Vec<_> = roots.collect();
        while let Some(node) = pending.pop() {
            if node.index() < first || owners[node.index() - first].is_some() {
                continue;
            }
            for derivation in self.chain_from(self.first_derivation(node)) {
                owners[derivation.index() - first] = Some(node);
                if !hollow[node.index() - first] {
                    pending.extend(self.child_nodes(derivation).iter().flatten());
                }
            }
        }
        owners
    }
}
