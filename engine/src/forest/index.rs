//! Finds the nodes and derivations that end at the current position, so that each is made once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Application, DerivationId, Forest, NodeId, Reusable};
use crate::grammar::{ProductionId, SymbolId};

const SEARCHED_NODES: usize = 6;

#[derive(Clone, Debug)]
pub(crate) struct NodeIndex {
    end: u32,
    /// Counts the positions, so that `first` needs no clearing.
    round: u64,
    /// By symbol: its first node at a position. Most symbols have no other.
    first: Vec<First>,
    /// The others. The first few are searched, and the rest hashed.
    few_nodes: Vec<((SymbolId, u32), NodeId)>,
    more_nodes: FxHashMap<(SymbolId, u32), NodeId>,
    /// All but the first derivation of each node.
    more_derivations: HashTable<(NodeId, DerivationId)>,
    /// By rejected node: the node with those of its derivations that have escaped the reject.
    survivors: FxHashMap<NodeId, NodeId>,
}

#[derive(Clone, Copy, Debug)]
struct First {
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
        let first = vec![First { round: 0, start: 0, node: NodeId::new(0) }; symbols];
        Self {
            end: 0,
            round: 1,
            first,
            few_nodes: Vec::new(),
            more_nodes: FxHashMap::default(),
            more_derivations: HashTable::new(),
            survivors: FxHashMap::default(),
        }
    }

    #[inline(always)]
    pub fn move_to(&mut self, end: u32) {
        self.end = end;
        self.round += 1;
        self.few_nodes.clear();
        self.more_nodes.clear_for_reuse();
        self.more_derivations.clear_for_reuse();
        self.survivors.clear_for_reuse();
    }

    /// How many derivations at this position went to a node that had one already.
    pub fn alternatives(&self) -> usize {
        self.more_derivations.len()
    }

    pub fn node(&self, symbol: SymbolId, start: u32) -> Option<NodeId> {
        match self.first[symbol.index()] {
            first if first.round != self.round => None,
            first if first.start == start => Some(first.node),
            _ => self.further_node((symbol, start)),
        }
    }

    fn further_node(&self, key: (SymbolId, u32)) -> Option<NodeId> {
        match self.few_nodes.iter().find(|(known, _)| *known == key) {
            Some(&(_, node)) => Some(node),
            None => self.more_nodes.get(&key).copied(),
        }
    }

    /// The node of `symbol` from `start` to here. If there is none, `new` is noted as that node,
    /// and the caller must add it to the forest next.
    #[inline(always)]
    fn find_or_note(&mut self, symbol: SymbolId, start: u32, new: NodeId) -> Option<NodeId> {
        let first = &mut self.first[symbol.index()];
        if first.round != self.round {
            *first = First { round: self.round, start, node: new };
            None
        } else if first.start == start {
            Some(first.node)
        } else {
            self.find_or_note_further((symbol, start), new)
        }
    }

    fn find_or_note_further(&mut self, key: (SymbolId, u32), new: NodeId) -> Option<NodeId> {
        let known = self.further_node(key);
        if known.is_some() {
            return known;
        }
        if self.few_nodes.len() < SEARCHED_NODES {
            self.few_nodes.push((key, new));
        } else {
            self.more_nodes.insert(key, new);
        }
        None
    }

    /// The node of a token whose inside is left out.
    #[inline(always)]
    pub fn leaf(&mut self, forest: &mut Forest, symbol: SymbolId, start: u32) -> NodeId {
        if let Some(node) = self.find_or_note(symbol, start, forest.next_node()) {
            return node;
        }
        let any_production = forest.grammar.productions_of(symbol)[0];
        forest.add_node(start..self.end, any_production, None)
    }

    /// Finds or makes a derivation of `symbol` from `start` to here.
    #[inline(always)]
    pub fn derive(
        &mut self,
        forest: &mut Forest,
        (symbol, start): (SymbolId, u32),
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> (NodeId, DerivationId, Found) {
        if let Some(node) = self.find_or_note(symbol, start, forest.next_node()) {
            let (derivation, found) = self.derive_again(forest, node, production, children);
            return (node, derivation, found);
        }
        let node = forest.add_node(start..self.end, production, Some(children));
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

    /// Mostly another stack has just made the same derivation.
    #[inline(always)]
    fn derive_again(
        &mut self,
        forest: &mut Forest,
        node: NodeId,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> (DerivationId, Found) {
        let first = forest.first_derivation(node);
        if forest.is_application(first, production, children) {
            return (first, Found::Derivation);
        }
        self.derive_otherwise(forest, node, production, children)
    }

    /// For a derivation that is not the node's first.
    fn derive_otherwise(
        &mut self,
        forest: &mut Forest,
        node: NodeId,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> (DerivationId, Found) {
        let is_same = |known| forest.is_application(known, production, children);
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
