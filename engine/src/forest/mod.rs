//! The shared forest, and what is computed from it: the filter, the count and the abstract syntax tree.
//!
//! There is one node for each symbol and span. Priorities can allow a derivation under one parent and
//! ban it under another, so a node is always read through a [`Phrase`], which knows its parent's bans.

mod application;
mod ast;
mod choices;
mod count;
mod filters;
mod growth;
mod implode;
mod index;
mod layout;
mod reuse;
mod walk;

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

pub(crate) use application::Application;
use application::for_each_combination;
pub use ast::{Ast, ConstantId, Term, TermId, TermKind};
use choices::Settled;
pub use count::TreeCount;
pub use filters::{Filtering, Reason, Removal, Stage, Violation};
pub(crate) use index::{Found, NodeIndex};
pub(crate) use layout::{Arguments, DataRow, Extents, Objection};
pub(crate) use reuse::Reusable;

use crate::arena::Arena;
use crate::grammar::{BanSetId, Grammar, Item, ProductionId, SymbolId};
use crate::id::id_type;

id_type! {
    /// Names the node of one symbol over one span.
    pub NodeId
}

id_type! {
    /// Names one way to derive a node: a production and its children.
    pub DerivationId
}

/// Whether reject productions have ruled a node out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Undecided,
    Upheld,
    Rejected,
}

/// A node is stored as its first derivation, which leads on to the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Derivation {
    /// The production's index, and below it the flags and the node's verdict.
    head: u32,
    /// With `HOLDS_CHILD`, its child. Otherwise no node but an index: where its children start in
    /// `Forest::children`. A leaf has `None`.
    children: Option<NodeId>,
    start: u32,
    /// Where its span ends. But see `HAS_NEXT`.
    end: u32,
}

const VERDICT: u32 = 0b11;
/// It is a token whose inside was not built.
const IS_LEAF: u32 = 0b100;
/// It is not the first derivation of its node.
const IS_LATER: u32 = 0b1000;
/// Its node has a further derivation. That is rare, so the id of the next one has no field. For a first
/// derivation the id stands before its children, and for a later one in the place of its `end`.
const HAS_NEXT: u32 = 0b1_0000;
/// It has one child, as most have, and `children` is that child.
const HOLDS_CHILD: u32 = 0b10_0000;
const PRODUCTION_SHIFT: u32 = 6;

impl Derivation {
    fn has(&self, flag: u32) -> bool {
        self.head & flag != 0
    }

    /// Where its children start in `Forest::children`, unless it holds its child.
    fn start_of_children(&self) -> usize {
        self.children.map_or(0, NodeId::index)
    }
}

/// From about this many items on, the system moves a growing vector without copying it.
const MOST_RESERVED: usize = 1 << 22;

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

impl Child {
    pub(crate) fn phrase(self) -> Option<Phrase> {
        if let Child::Phrase(phrase) = self { Some(phrase) } else { None }
    }

    pub(crate) fn node(self) -> Option<NodeId> {
        self.phrase().map(|phrase| phrase.node)
    }
}

/// The lengths of the arenas at some moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ForestMark {
    derivations: usize,
    children: usize,
    forks: usize,
}

/// Everything that a parse has built, also on stacks that have died. It can be cyclic.
#[derive(Clone, Debug)]
pub struct Forest {
    grammar: Arc<Grammar>,
    derivations: Arena<Derivation>,
    /// `None` stands for a character. It also holds the ids that `HAS_NEXT` describes.
    children: Arena<Option<NodeId>>,
    /// The nodes with several derivations.
    forks: Arena<NodeId>,
    pub(crate) abandoned: Vec<&'static str>,
    settled: Settled,
}

impl Forest {
    pub(crate) fn new(grammar: Arc<Grammar>) -> Self {
        Self {
            grammar,
            derivations: Arena::default(),
            children: Arena::default(),
            forks: Arena::default(),
            abandoned: Vec::new(),
            settled: Settled::default(),
        }
    }

    /// With room for the nodes of a usual input of so many characters.
    pub(crate) fn for_input(grammar: Arc<Grammar>, characters: usize) -> Self {
        let mut forest = Self::new(grammar);
        let count = characters.min(MOST_RESERVED);
        forest.derivations.reserve(count);
        forest.children.reserve(count);
        forest
    }

    /// The grammar whose productions it uses.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(crate) fn shared_grammar(&self) -> &Arc<Grammar> {
        &self.grammar
    }

    /// After a batch parse: the filters that ran out of their budgets, and so removed nothing.
    pub fn abandoned_filters(&self) -> &[&'static str] {
        &self.abandoned
    }

    /// The symbol of a node.
    pub fn symbol(&self, node: NodeId) -> SymbolId {
        self.grammar.shape(self.production(self.first_derivation(node))).result
    }

    /// The characters that a node covers.
    pub fn span(&self, node: NodeId) -> Range<usize> {
        let node = &self.derivations[node.index()];
        node.start as usize..node.end as usize
    }

    /// Whether a reject production has ruled a node out.
    pub fn is_rejected(&self, node: NodeId) -> bool {
        self.verdict(node) == Verdict::Rejected
    }

    /// The derivations of a phrase, those by reject productions included, in no fixed order.
    pub fn derivations(&self, phrase: Phrase) -> impl Iterator<Item = DerivationId> {
        let all = self.chain_from(self.first_derivation(phrase.node));
        all.filter(move |&id| self.grammar.bans.allows(phrase.bans, self.production(id)))
    }

    /// The derivations of a phrase that stand for trees: all but those by reject productions.
    pub fn readings(&self, phrase: Phrase) -> impl Iterator<Item = DerivationId> {
        self.derivations(phrase).filter(|&id| !self.grammar.shape(self.production(id)).is_reject)
    }

    /// The production of a derivation.
    pub fn production(&self, derivation: DerivationId) -> ProductionId {
        ProductionId::new((self.derivations[derivation.index()].head >> PRODUCTION_SHIFT) as usize)
    }

    /// The children of a derivation of `node`, layout included.
    /// A token from a [`BatchParser`](crate::BatchParser) may have none.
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
                Child::Phrase(self.as_child(node, Item::new(production, position)))
            }
        })
    }

    /// A lone derivation is allowed wherever it is used, and its phrase can be shared.
    fn as_child(&self, node: NodeId, place: Item) -> Phrase {
        let bans = self.grammar.bans.at(place);
        Phrase {
            node,
            bans: if bans == BanSetId::NONE || self.is_single(node) {
                BanSetId::NONE
            } else {
                bans
            },
        }
    }

    pub(crate) fn child_nodes(&self, derivation: DerivationId) -> &[Option<NodeId>] {
        let stored = &self.derivations[derivation.index()];
        if stored.has(IS_LEAF) {
            return &[];
        }
        if stored.has(HOLDS_CHILD) {
            return std::slice::from_ref(&stored.children);
        }
        let length = self.grammar.shape(self.production(derivation)).length as usize;
        &self.children.as_slice()[stored.start_of_children()..][..length]
    }

    /// Whether a derivation applies `production` to these children.
    #[inline(always)]
    fn is_application(
        &self,
        derivation: DerivationId,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> bool {
        let stored = &self.derivations[derivation.index()];
        self.production(derivation) == production
            && match children {
                &[only] if stored.has(HOLDS_CHILD) => stored.children == only,
                _ => self.child_nodes(derivation) == children,
            }
    }

    fn next_derivation(&self, derivation: DerivationId) -> Option<DerivationId> {
        let stored = &self.derivations[derivation.index()];
        if !stored.has(HAS_NEXT) {
            return None;
        }
        if stored.has(IS_LATER) {
            return Some(DerivationId::new(stored.end as usize));
        }
        self.children[stored.start_of_children() - 1].map(|next| self.first_derivation(next))
    }

    /// A derivation, and those of its node that follow it.
    fn chain_from(&self, derivation: DerivationId) -> impl Iterator<Item = DerivationId> {
        std::iter::successors(Some(derivation), |&id| self.next_derivation(id))
    }

    /// The span of a derivation's node. Only the first and the last derivation of a node store its end.
    fn span_of_derivation(&self, derivation: DerivationId) -> Range<usize> {
        let last = self.chain_from(derivation).last().unwrap_or(derivation);
        let last = &self.derivations[last.index()];
        last.start as usize..last.end as usize
    }

    pub(crate) fn first_derivation(&self, node: NodeId) -> DerivationId {
        DerivationId::new(node.index())
    }

    fn is_single(&self, node: NodeId) -> bool {
        !self.derivations[node.index()].has(HAS_NEXT)
    }

    pub(crate) fn verdict(&self, node: NodeId) -> Verdict {
        match self.derivations[node.index()].head & VERDICT {
            0 => Verdict::Undecided,
            1 => Verdict::Upheld,
            _ => Verdict::Rejected,
        }
    }

    /// The first verdict on a node stands.
    pub(crate) fn decide(&mut self, node: NodeId, verdict: Verdict) {
        if self.verdict(node) == Verdict::Undecided {
            self.derivations[node.index()].head |= verdict as u32;
        }
    }

    /// The id that `add_node` will give.
    #[inline(always)]
    fn next_node(&self) -> NodeId {
        NodeId::new(self.derivations.len())
    }

    /// Without `children`, the node is a token whose inside is left out.
    #[inline(always)]
    fn add_node(
        &mut self,
        span: Range<u32>,
        production: ProductionId,
        children: Option<&[Option<NodeId>]>,
    ) -> NodeId {
        let mut head = (production.index() as u32) << PRODUCTION_SHIFT;
        let children = match children {
            None => {
                head |= IS_LEAF;
                None
            }
            Some(&[only]) => {
                head |= HOLDS_CHILD;
                only
            }
            Some(children) => self.store_children(children),
        };
        let derivation = Derivation { head, children, start: span.start, end: span.end };
        NodeId::new(self.derivations.push(derivation))
    }

    #[inline(always)]
    fn store_children(&mut self, children: &[Option<NodeId>]) -> Option<NodeId> {
        assert!(self.children.len() < u32::MAX as usize, "more than 2^32 children");
        let first = NodeId::new(self.children.len());
        self.children.extend(children);
        Some(first)
    }

    /// It becomes the second in the node's chain.
    fn add_derivation(
        &mut self,
        node: NodeId,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> DerivationId {
        let next = self.next_derivation(self.first_derivation(node));
        if next.is_none() {
            self.make_fork(node);
        }
        let first = self.derivations[node.index()];
        let added = self.add_node(first.start..first.end, production, Some(children));
        self.children[first.start_of_children() - 1] = Some(added);
        let stored = &mut self.derivations[added.index()];
        stored.head |= IS_LATER;
        if let Some(next) = next {
            stored.head |= HAS_NEXT;
            stored.end = next.index() as u32;
        }
        self.first_derivation(added)
    }

    /// Moves the children of a node's only derivation behind a place for the next one.
    fn make_fork(&mut self, node: NodeId) {
        let own = SmallVec::<[_; 5]>::from_slice(self.child_nodes(self.first_derivation(node)));
        self.children.push(None);
        let children = self.store_children(&own);
        let stored = &mut self.derivations[node.index()];
        stored.children = children;
        stored.head = stored.head & !HOLDS_CHILD | HAS_NEXT;
        self.forks.push(node);
    }

    /// The oldest first.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> {
        let indexes = 0..self.derivations.len();
        indexes.filter(|&index| !self.derivations[index].has(IS_LATER)).map(NodeId::new)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.derivations.bytes() + self.children.bytes() + self.forks.bytes()
    }

    pub(crate) fn mark(&self) -> ForestMark {
        ForestMark {
            derivations: self.derivations.len(),
            children: self.children.len(),
            forks: self.forks.len(),
        }
    }

    pub(crate) fn move_to(&mut self, mark: ForestMark) {
        self.derivations.set_len(mark.derivations);
        self.children.set_len(mark.children);
        self.forks.set_len(mark.forks);
        self.settled.keep_only(mark.forks);
    }
}

impl PartialEq for Forest {
    fn eq(&self, other: &Self) -> bool {
        self.derivations == other.derivations && self.children == other.children
    }
}
