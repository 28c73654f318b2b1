//! The shared forest, and what is computed from it: the filter, the count and the abstract syntax tree.
//!
//! There is one node for each symbol and span. Priorities can allow a derivation under one parent and
//! ban it under another, so a node is always read through a [`Phrase`], which knows its parent's bans.

mod application;
mod ast;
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

use fixedbitset::FixedBitSet;

pub(crate) use application::Application;
use application::for_each_combination;
pub use ast::{Ast, ConstantId, Term, TermId, TermKind};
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
    /// The production's index, and the node's verdict in the two lowest bits.
    head: u32,
    /// Where its children start in `Forest::children`, or `LEAF`.
    children: u32,
    start: u32,
    end: u32,
    next: Option<DerivationId>,
}

/// Marks a token whose inside was not built.
const LEAF: u32 = u32::MAX;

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
}

/// Everything that a parse has built, also on stacks that have died. It can be cyclic.
#[derive(Clone, Debug)]
pub struct Forest {
    grammar: Arc<Grammar>,
    derivations: Arena<Derivation>,
    /// `None` stands for a character.
    children: Arena<Option<NodeId>>,
    pub(crate) abandoned: Vec<&'static str>,
    /// What `nodes_with_choices` gave when the parse had ended. Filters only add to that.
    settled_choices: FixedBitSet,
}

impl Forest {
    pub(crate) fn new(grammar: Arc<Grammar>) -> Self {
        Self {
            grammar,
            derivations: Arena::default(),
            children: Arena::default(),
            abandoned: Vec::new(),
            settled_choices: FixedBitSet::new(),
        }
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
    #[inline]
    pub fn symbol(&self, node: NodeId) -> SymbolId {
        self.grammar.shape(self.production(self.first_derivation(node))).result
    }

    /// The characters that a node covers.
    #[inline]
    pub fn span(&self, node: NodeId) -> Range<usize> {
        let node = &self.derivations[node.index()];
        node.start as usize..node.end as usize
    }

    /// Whether a reject production has ruled a node out.
    #[inline]
    pub fn is_rejected(&self, node: NodeId) -> bool {
        self.verdict(node) == Verdict::Rejected
    }

    /// The derivations of a phrase, those by reject productions included, in no fixed order.
    pub fn derivations(&self, phrase: Phrase) -> impl Iterator<Item = DerivationId> {
        let first = self.first_derivation(phrase.node);
        let all = std::iter::successors(Some(first), |id| self.derivations[id.index()].next);
        all.filter(move |&id| self.grammar.bans.allows(phrase.bans, self.production(id)))
    }

    /// The derivations of a phrase that stand for trees: all but those by reject productions.
    pub fn readings(&self, phrase: Phrase) -> impl Iterator<Item = DerivationId> {
        self.derivations(phrase).filter(|&id| !self.grammar.shape(self.production(id)).is_reject)
    }

    /// The production of a derivation.
    #[inline]
    pub fn production(&self, derivation: DerivationId) -> ProductionId {
        ProductionId::new((self.derivations[derivation.index()].head >> 2) as usize)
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
    #[inline]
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

    #[inline]
    pub(crate) fn child_nodes(&self, derivation: DerivationId) -> &[Option<NodeId>] {
        match self.derivations[derivation.index()].children {
            LEAF => &[],
            first => &self.children.as_slice()[first as usize..]
                [..self.grammar.shape(self.production(derivation)).length as usize],
        }
    }

    #[inline]
    pub(crate) fn first_derivation(&self, node: NodeId) -> DerivationId {
        DerivationId::new(node.index())
    }

    #[inline]
    fn is_single(&self, node: NodeId) -> bool {
        self.derivations[node.index()].next.is_none()
    }

    #[inline]
    pub(crate) fn verdict(&self, node: NodeId) -> Verdict {
        match self.derivations[node.index()].head & 3 {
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

    /// Without `children`, the node is a token whose inside is left out.
    #[inline(always)]
    fn add_node(
        &mut self,
        span: Range<u32>,
        production: ProductionId,
        children: Option<&[Option<NodeId>]>,
    ) -> NodeId {
        let first = children.map_or(LEAF, |children| {
            let first = u32::try_from(self.children.len()).expect("fewer than 2^32 children");
            self.children.extend(children);
            first
        });
        let head = (production.index() as u32) << 2;
        NodeId::new(self.derivations.push(Derivation {
            head,
            children: first,
            start: span.start,
            end: span.end,
            next: None,
        }))
    }

    fn add_derivation(
        &mut self,
        node: NodeId,
        production: ProductionId,
        children: &[Option<NodeId>],
    ) -> DerivationId {
        let Derivation { start, end, next, .. } = self.derivations[node.index()];
        let id = DerivationId::new(self.add_node(start..end, production, Some(children)).index());
        self.derivations[id.index()].next = next;
        self.derivations[node.index()].next = Some(id);
        id
    }

    /// Each node, once for each of its derivations.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeId> {
        (0..self.derivations.len()).map(NodeId::new)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.derivations.bytes() + self.children.bytes()
    }

    pub(crate) fn mark(&self) -> ForestMark {
        ForestMark { derivations: self.derivations.len(), children: self.children.len() }
    }

    pub(crate) fn move_to(&mut self, mark: ForestMark) {
        self.derivations.set_len(mark.derivations);
        self.children.set_len(mark.children);
        self.settled_choices = FixedBitSet::new();
    }
}

impl PartialEq for Forest {
    fn eq(&self, other: &Self) -> bool {
        self.derivations == other.derivations && self.children == other.children
    }
}
