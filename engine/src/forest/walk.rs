//! Visits the phrases of a forest from the leaves up, without recursion.

use rustc_hash::FxHashMap;

use super::{Child, DerivationId, Forest, NodeId, Phrase};
use crate::Role;
use crate::grammar::BanSetId;

/// A value for some of a forest's phrases.
pub(crate) struct PhraseMap<T> {
    plain: Vec<Option<T>>,
    banned: FxHashMap<Phrase, T>,
}

impl<T: Copy> PhraseMap<T> {
    pub fn new(forest: &Forest) -> Self {
        Self { plain: vec![None; forest.node_count()], banned: FxHashMap::default() }
    }

    #[inline]
    pub fn get(&self, phrase: Phrase) -> Option<T> {
        if phrase.bans == BanSetId::NONE { self.plain[phrase.node.index()] } else { self.banned.get(&phrase).copied() }
    }

    #[inline]
    pub fn set(&mut self, phrase: Phrase, value: T) {
        if phrase.bans == BanSetId::NONE {
            self.plain[phrase.node.index()] = Some(value);
        } else {
            self.banned.insert(phrase, value);
        }
    }
}

impl Forest {
    /// The phrases under `root` that survive the filter, each after its children unless it lies on a cycle.
    /// Tokens, literals and layout are left out, and so is what they contain.
    pub(crate) fn bottom_up(&self, root: NodeId) -> Vec<Phrase> {
        let mut order = Vec::new();
        let mut entered = PhraseMap::new(self);
        let mut pending = vec![(Phrase::from(root), false)];
        while let Some((phrase, children_done)) = pending.pop() {
            if children_done {
                order.push(phrase);
            } else if entered.get(phrase).is_none() {
                entered.set(phrase, ());
                pending.push((phrase, true));
                for reading in self.surviving(phrase) {
                    let new = self.subphrases(phrase.node, reading).filter(|&child| entered.get(child).is_none());
                    pending.extend(new.map(|child| (child, false)));
                }
            }
        }
        order
    }

    /// The children that have a structure of their own.
    pub(crate) fn subphrases(&self, node: NodeId, reading: DerivationId) -> impl Iterator<Item = Phrase> {
        self.children(node, reading).filter_map(|child| match child {
            Child::Phrase(child) if self.grammar.role(self.symbol(child.node)) == Role::Phrase => Some(child),
            _ => None,
        })
    }
}
