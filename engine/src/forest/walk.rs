//! Visits the phrases of a forest from the leaves up, without recursion.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{DerivationId, Forest, NodeId, Phrase};
use crate::grammar::{BanSetId, Item, Role};

/// A value for some of a forest's phrases.
pub(crate) struct PhraseMap<T> {
    plain: Vec<Option<T>>,
    banned: FxHashMap<Phrase, T>,
}

impl<T: Copy> PhraseMap<T> {
    pub fn new(forest: &Forest) -> Self {
        Self { plain: vec![None; forest.derivations.len()], banned: FxHashMap::default() }
    }

    pub fn get(&self, phrase: Phrase) -> Option<T> {
        if phrase.bans == BanSetId::NONE {
            self.plain[phrase.node.index()]
        } else {
            self.banned.get(&phrase).copied()
        }
    }

    pub fn set(&mut self, phrase: Phrase, value: T) {
        if phrase.bans == BanSetId::NONE {
            self.plain[phrase.node.index()] = Some(value);
        } else {
            self.banned.insert(phrase, value);
        }
    }
}

/// A set of a forest's phrases.
pub(super) struct PhraseSet {
    plain: FixedBitSet,
    banned: FxHashSet<Phrase>,
}

impl PhraseSet {
    pub fn new(forest: &Forest) -> Self {
        let plain = FixedBitSet::with_capacity(forest.derivations.len());
        Self { plain, banned: FxHashSet::default() }
    }

    pub fn contains(&self, phrase: Phrase) -> bool {
        if phrase.bans == BanSetId::NONE {
            self.plain[phrase.node.index()]
        } else {
            self.banned.contains(&phrase)
        }
    }

    /// Tells whether it is new.
    pub fn insert(&mut self, phrase: Phrase) -> bool {
        if phrase.bans == BanSetId::NONE {
            !self.plain.put(phrase.node.index())
        } else {
            self.banned.insert(phrase)
        }
    }
}

impl Forest {
    /// The phrases under `root` that survive the filter, each after its children unless it lies on a cycle.
    /// Tokens, literals, layout and nodes that are not wanted are left out, and so is what they contain.
    pub(crate) fn bottom_up(
        &self,
        root: Phrase,
        is_wanted: impl Fn(NodeId) -> bool,
    ) -> Vec<Phrase> {
        self.bottom_up_within(root, false, is_wanted)
    }

    /// The same, with the inside of tokens and layout if the grammar counts ambiguities there.
    pub(crate) fn counted_bottom_up(
        &self,
        root: Phrase,
        is_wanted: impl Fn(NodeId) -> bool,
    ) -> Vec<Phrase> {
        self.bottom_up_within(root, self.grammar.counts_inside_tokens(), is_wanted)
    }

    fn bottom_up_within(
        &self,
        root: Phrase,
        enters_tokens: bool,
        is_wanted: impl Fn(NodeId) -> bool,
    ) -> Vec<Phrase> {
        let mut order = Vec::new();
        let mut entered = PhraseSet::new(self);
        let mut pending = vec![(root, false)];
        while let Some((phrase, children_done)) = pending.pop() {
            if children_done {
                order.push(phrase);
            } else if entered.insert(phrase) {
                pending.push((phrase, true));
                for reading in self.surviving(phrase) {
                    let new = self
                        .children_within(reading, enters_tokens, &is_wanted)
                        .filter(|&child| !entered.contains(child));
                    pending.extend(new.map(|child| (child, false)));
                }
            }
        }
        order
    }

    /// The readings of `root` and of the wanted phrases under it, before `prefer` and `avoid`.
    pub(super) fn readings_under(
        &self,
        root: NodeId,
        is_wanted: impl Fn(NodeId) -> bool,
    ) -> Vec<DerivationId> {
        let mut readings = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![Phrase::from(root)];
        while let Some(phrase) = pending.pop() {
            for reading in self.readings(phrase) {
                readings.push(reading);
                let children = self.subphrases(reading, &is_wanted);
                pending.extend(children.filter(|&child| seen.insert(child)));
            }
        }
        readings
    }

    /// The wanted children that have a structure of their own.
    pub(crate) fn subphrases(
        &self,
        reading: DerivationId,
        is_wanted: impl Fn(NodeId) -> bool,
    ) -> impl Iterator<Item = Phrase> {
        self.children_within(reading, false, is_wanted)
    }

    pub(super) fn children_within(
        &self,
        reading: DerivationId,
        enters_tokens: bool,
        is_wanted: impl Fn(NodeId) -> bool,
    ) -> impl Iterator<Item = Phrase> {
        let production = self.production(reading);
        let symbols = self.grammar.production(production).symbols();
        self.child_nodes(reading).iter().enumerate().filter_map(move |(position, &child)| {
            let is_entered = enters_tokens || self.grammar.role(symbols[position]) == Role::Phrase;
            let child = child.filter(|&child| is_entered && is_wanted(child))?;
            Some(self.as_child(child, Item::new(production, position)))
        })
    }
}
