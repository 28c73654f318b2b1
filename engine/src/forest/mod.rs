//! The shared forest, and what is computed from it: the filter, the count and the abstract syntax tree.
//!
//! There is one node for each symbol and span. Priorities can allow a derivation under one parent and
//! ban it under another, so a node is always read through a [`Phrase`], which knows its parent's bans.

mod ast;
mod count;
mod filter;
mod walk;

use std::ops::Range;
use std::sync::Arc;

pub use ast::{Ast, Term, TermId, TermKind};
pub use count::TreeCount;

use crate::arena::Arena;
use crate::grammar::BanSetId;
use crate::id::id_type;
use crate::{Grammar, Item, ProductionId, SymbolId};

id_type! {
    /// Names the node of one symbol over one span.
    pub NodeId
}

id_type! {
    /// Names one way to derive a node: a production and its children.
    pub DerivationId
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Node {
    symbol: SymbolId,
    start: u32,
    end: u32,
    first: DerivationId,
    verdict: Verdict,
}

/// Whether reject productions have ruled a node out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Undecided,
    Upheld,
    Rejected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Derivation {
    production: ProductionId,
    /// Where its children start in `Forest::children`.
    children: u32,
    next: Option<DerivationId>,
}

/// A node as one parent sees it: without the derivations that priorities ban there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phrase {
    /// The node.
    pub node: NodeId,
    bans: BanSetId,
}

impl From<NodeId> for Phrase {
    fn from(node: NodeId) -> Self {
        Self { node, bans: BanSetId::NONE }
    }
}

/// A child of a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Child {
    /// The character at this offset.
    Char(usize),
    /// A phrase.
    Phrase(Phrase),
}

/// The lengths of the arenas at some moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ForestMark {
    pub nodes: usize,
    derivations: usize,
    children: usize,
}

/// Everything that a parse has built, also on stacks that have died. It can be cyclic.
#[derive(Clone, Debug)]
pub struct Forest {
    grammar: Arc<Grammar>,
    nodes: Arena<Node>,
    derivations: Arena<Derivation>,
    /// `None` stands for a character.
    children: Arena<Option<NodeId>>,
}

impl Forest {
    pub(crate) fn new(grammar: Arc<Grammar>) -> Self {
        Self { grammar, nodes: Arena::default(), derivations: Arena::default(), children: Arena::default() }
    }

    /// The grammar whose productions it uses.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// The symbol of a node.
    #[inline]
    pub fn symbol(&self, node: NodeId) -> SymbolId {
        self.nodes[node.index()].symbol
    }

    /// The characters that a node covers.
    #[inline]
    pub fn span(&self, node: NodeId) -> Range<usize> {
        let node = &self.nodes[node.index()];
        node.start as usize..node.end as usize
    }

    /// Whether a reject production has ruled a node out.
    #[inline]
    pub fn is_rejected(&self, node: NodeId) -> bool {
        self.verdict(node) == Verdict::Rejected
    }

    /// The derivations of a phrase, those by reject productions included, in no fixed order.
    pub fn derivations(&self, phrase: Phrase) -> impl Iterator<Item = DerivationId> {
        let first = self.nodes[phrase.node.index()].first;
        let all = std::iter::successors(Some(first), |id| self.derivations[id.index()].next);
        all.filter(move |&id| self.grammar.bans.allows(phrase.bans, self.production(id)))
    }

    /// The derivations of a phrase that stand for trees: all but those by reject productions.
    pub fn readings(&self, phrase: Phrase) -> impl Iterator<Item = DerivationId> {
        self.derivations(phrase).filter(|&id| !self.grammar.production(self.production(id)).is_reject())
    }

    /// The production of a derivation.
    #[inline]
    pub fn production(&self, derivation: DerivationId) -> ProductionId {
        self.derivations[derivation.index()].production
    }

    /// The children of a derivation of `node`, layout included.
    pub fn children(&self, node: NodeId, derivation: DerivationId) -> impl Iterator<Item = Child> {
        let production = self.production(derivation);
        let mut offset = self.span(node).start;
        self.child_nodes(derivation).iter().enumerate().map(move |(position, child)| match *child {
            None => {
                offset += 1;
                Child::Char(offset - 1)
            }
            Some(node) => {
                offset = self.span(node).end;
                // A lone derivation is allowed wherever it is used, and its phrase can be shared.
                let bans = if self.is_single(node) {
                    BanSetId::NONE
                } else {
                    self.grammar.bans.at(Item::new(production, position))
                };
                Child::Phrase(Phrase { node, bans })
            }
        })
    }

    #[inline]
    pub(crate) fn child_nodes(&self, derivation: DerivationId) -> &[Option<NodeId>] {
        let Derivation { production, children, .. } = self.derivations[derivation.index()];
        &self.children.as_slice()[children as usize..][..self.grammar.production(production).symbols().len()]
    }

    #[inline]
    pub(crate) fn first_derivation(&self, node: NodeId) -> DerivationId {
        self.nodes[node.index()].first
    }

    #[inline]
    fn is_single(&self, node: NodeId) -> bool {
        self.derivations[self.first_derivation(node).index()].next.is_none()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn verdict(&self, node: NodeId) -> Verdict {
        self.nodes[node.index()].verdict
    }

    /// The first verdict on a node stands.
    pub(crate) fn decide(&mut self, node: NodeId, verdict: Verdict) {
        let node = &mut self.nodes[node.index()];
        if node.verdict == Verdict::Undecided {
            node.verdict = verdict;
        }
    }

    #[inline]
    pub(crate) fn add_node(
        &mut self,
        span: Range<u32>,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> NodeId {
        let first = self.push_derivation(production, children, None);
        let symbol = self.grammar.production(production).result();
        NodeId::new(self.nodes.push(Node {
            symbol,
            start: span.start,
            end: span.end,
            first,
            verdict: Verdict::Undecided,
        }))
    }

    pub(crate) fn add_derivation(
        &mut self,
        node: NodeId,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> DerivationId {
        let first = self.first_derivation(node).index();
        let id = self.push_derivation(production, children, self.derivations[first].next);
        self.derivations[first].next = Some(id);
        id
    }

    #[inline]
    fn push_derivation(
        &mut self,
        production: ProductionId,
        children: &[Option<NodeId>],
        next: Option<DerivationId>,
    ) -> DerivationId {
        let start = u32::try_from(self.children.len()).expect("fewer than 2^32 children");
        for &child in children {
            self.children.push(child);
        }
        DerivationId::new(self.derivations.push(Derivation { production, children: start, next }))
    }

    pub(crate) fn mark(&self) -> ForestMark {
        ForestMark { nodes: self.nodes.len(), derivations: self.derivations.len(), children: self.children.len() }
    }

    pub(crate) fn move_to(&mut self, mark: ForestMark) {
        self.nodes.set_len(mark.nodes);
        self.derivations.set_len(mark.derivations);
        self.children.set_len(mark.children);
    }
}

impl PartialEq for Forest {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.derivations == other.derivations && self.children == other.children
    }
}
