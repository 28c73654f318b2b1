//! Finds the nodes and derivations that end at the current position, so that each is made once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Application, DerivationId, Forest, NodeId, Reusable};
use crate::grammar::{ProductionId, SymbolId};

#[derive(Clone, Debug)]
pub(crate) struct NodeIndex {
    end: u32,
    /// Counts the positions, so that `latest` needs no clearing.
    round: u64,
    /// By symbol. Most symbols have one node at a position.
    latest: Vec<Latest>,
    more_nodes: FxHashMap<(SymbolId, u32), NodeId>,
    /// All but the first derivation of each node.
    more_derivations: HashTable<(NodeId, DerivationId)>,
    /// By rejected node: the node with those of its derivations that have escaped the reject.
    survivors: FxHashMap<NodeId, NodeId>,
}

#[derive(Clone, Copy, Debug)]
struct Latest {
    round: u64,
    start: u32,
    node: NodeId,
}

/// What was there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Nothing,
    Node,
    Derivation,
}

impl NodeIndex {
    pub fn new(symbols: usize) -> Self {
        let latest = vec![Latest { round: 0, start: 0, node: NodeId::new(0) }; symbols];
        Self {
            end: 0,
            round: 1,
            latest,
            more_nodes: FxHashMap::default(),
            more_derivations: HashTable::new(),
            survivors: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn move_to(&mut self, end: u32) {
        self.end = end;
        self.round += 1;
        self.more_nodes.clear_for_reuse();
        self.more_derivations.clear_for_reuse();
        self.survivors.clear_for_reuse();
    }

    /// How many derivations at this position went to a node that had one already.
    pub fn alternatives(&self) -> usize {
        self.more_derivations.len()
    }

    #[inline]
    pub fn node(&self, symbol: SymbolId, start: u32) -> Option<NodeId> {
        match self.latest[symbol.index()] {
            latest if latest.round != self.round => None,
            latest if latest.start == start => Some(latest.node),
            _ => self.more_nodes.get(&(symbol, start)).copied(),
        }
    }

    #[inline]
    fn remember(&mut self, symbol: SymbolId, start: u32, node: NodeId) -> NodeId {
        let earlier = std::mem::replace(
            &mut self.latest[symbol.index()],
            Latest { round: self.round, start, node },
        );
        if earlier.round == self.round {
            self.more_nodes.insert((symbol, earlier.start), earlier.node);
        }
        node
    }

    /// The node of a token whose inside is left out. `production` is any that defines it.
    #[inline]
    pub fn leaf(
        &mut self,
        forest: &mut Forest,
        symbol: SymbolId,
        production: ProductionId,
        start: u32,
    ) -> NodeId {
        match self.node(symbol, start) {
            Some(node) => node,
            None => {
                self.remember(symbol, start, forest.add_node(start..self.end, production, None))
            }
        }
    }

    /// Finds or makes a derivation of `symbol` from `start` to here.
    #[inline]
    pub fn derive(
        &mut self,
        forest: &mut Forest,
        (symbol, start): (SymbolId, u32),
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> (NodeId, DerivationId, Found) {
        if let Some(node) = self.node(symbol, start) {
            let (derivation, found) = self.derive_again(forest, node, production, children);
            return (node, derivation, found);
        }
        let node = self.remember(
            symbol,
            start,
            forest.add_node(start..self.end, production, Some(children)),
        );
        (node, forest.first_derivation(node), Found::Nothing)
    }

    /// The same for a node that the caller keeps apart from the others of its symbol and span.
    pub fn derive_apart(
        &mut self,
        forest: &mut Forest,
        known: Option<NodeId>,
        Application { production, start, children }: Application,
    ) -> NodeId {
        let Some(node) = known else {
            return forest.add_node(start as u32..self.end, production, Some(children));
        };
        self.derive_again(forest, node, production, children);
        node
    }

    /// Copies a derivation of a rejected node to a node that is not rejected, and returns that.
    pub fn rescue(
        &mut self,
        forest: &mut Forest,
        rejected: NodeId,
        derivation: DerivationId,
    ) -> NodeId {
        let production = forest.production(derivation);
        let children = forest.child_nodes(derivation).to_vec();
        if let Some(&survivor) = self.survivors.get(&rejected) {
            self.derive_again(forest, survivor, production, &children);
            return survivor;
        }
        let start = forest.span(rejected).start as u32;
        let survivor = forest.add_node(start..self.end, production, Some(&children));
        self.survivors.insert(rejected, survivor);
        survivor
    }

    fn derive_again(
        &mut self,
        forest: &mut Forest,
        node: NodeId,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> (DerivationId, Found) {
        let is_same =
            |known| forest.production(known) == production && forest.child_nodes(known) == children;
        if is_same(forest.first_derivation(node)) {
            return (forest.first_derivation(node), Found::Derivation);
        }
        let hash = FxBuildHasher.hash_one((node, production, children));
        if let Some(&(_, known)) =
            self.more_derivations.find(hash, |&(owner, known)| owner == node && is_same(known))
        {
            return (known, Found::Derivation);
        }
        let derivation = forest.add_derivation(node, production, children);
        let rehash = |&(node, id): &_| {
            FxBuildHasher.hash_one((node, forest.production(id), forest.child_nodes(id)))
        };
        self.more_derivations.insert_unique(hash, (node, derivation), rehash);
        (derivation, Found::Node)
    }
}
