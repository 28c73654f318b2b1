//! Applies filters to the shared forest, one after the other.
//!
//! A filter never changes a node. Where it removes trees, it makes a copy of the node without
//! them, and copies of the nodes above that, up to a new root.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::pass::Pass;
use super::{Criterion, Reason, Removal, Stage};
use crate::forest::walk::PhraseSet;
use crate::forest::{DerivationId, Forest, NodeId, Phrase};

pub(super) type Children = SmallVec<[Option<NodeId>; 5]>;

/// A reading, with copies in the place of some of its children.
pub(super) struct Copied<'a> {
    pub reading: DerivationId,
    pub children: &'a [Option<NodeId>],
}

pub(super) struct Sieve<'a> {
    pub forest: &'a mut Forest,
    /// The node with the trees that the filters so far have left.
    pub root: NodeId,
    pub stages: Vec<Stage>,
    /// Whether readings that `prefer` and `avoid` remove count as gone.
    pub obeys_preferences: bool,
    /// Whether anybody will look at the removals.
    is_watched: bool,
    /// For each copy, what the parser built.
    original_readings: FxHashMap<DerivationId, DerivationId>,
    original_nodes: FxHashMap<NodeId, NodeId>,
}

enum Visit {
    Enter { phrase: Phrase, is_under_ambiguity: bool },
    Leave(Phrase),
}

impl<'a> Sieve<'a> {
    pub fn new(forest: &'a mut Forest, root: NodeId, is_watched: bool) -> Self {
        Self {
            forest,
            root,
            stages: Vec::new(),
            obeys_preferences: false,
            is_watched,
            original_readings: FxHashMap::default(),
            original_nodes: FxHashMap::default(),
        }
    }

    /// Applies one filter. If it excludes every tree, all are kept and the result says why.
    pub fn apply<C: Criterion>(&mut self, name: &'static str, criterion: &C) -> Option<Removal> {
        self.forest.settle_choices();
        let phrases = self.phrases_to_filter(C::SEES_ALL);
        let Ok(filtered) = Pass::new(self, criterion).run(&phrases) else {
            self.stages.push(Stage { name, removals: Vec::new(), root: self.root, gave_up: true });
            return None;
        };
        self.root = filtered.root;
        let mut removals = filtered.removals;
        if !self.is_watched {
            removals.clear();
        } else if !removals.is_empty() {
            // A reading that was removed under one parent may have been kept under another.
            let mut skipped = self.remaining_readings(C::SEES_ALL);
            removals.retain(|removal| skipped.insert(removal.reading));
        }
        self.stages.push(Stage { name, removals, root: self.root, gave_up: false });
        filtered.exclusion
    }

    /// Adds a stage that lists what `prefer` and `avoid` remove.
    pub fn record_preferences(&mut self) {
        let has_choices = self.forest.nodes_with_choices();
        let mut removals = Vec::new();
        for phrase in self.forest.bottom_up(self.root.into(), |node| has_choices[node.index()]) {
            let kept: SmallVec<[_; 2]> = self.forest.surviving(phrase).collect();
            for reading in self.readings(phrase) {
                if kept.binary_search(&reading).is_err()
                    && let Some(by) = self.forest.removed_by(phrase, reading)
                {
                    removals.push(self.removal(phrase.node, reading, Reason::Declaration(by)));
                }
            }
        }
        self.stages.push(Stage { name: "prefer-avoid", removals, root: self.root, gave_up: false });
    }

    /// The readings that are still in play, the oldest first.
    pub fn readings(&self, phrase: Phrase) -> SmallVec<[DerivationId; 2]> {
        if self.obeys_preferences {
            return self.forest.surviving(phrase).collect();
        }
        let mut readings: SmallVec<_> = self.forest.readings(phrase).collect();
        readings.sort();
        readings
    }

    pub fn removal(&self, node: NodeId, reading: DerivationId, reason: Reason) -> Removal {
        Removal {
            reading: self.original_reading(reading),
            node: self.original_node(node),
            span: self.forest.span(node),
            reason,
        }
    }

    /// Makes a node like `original` that has only these readings, of which there is at least one.
    pub fn copy_node(&mut self, original: NodeId, readings: &[Copied]) -> NodeId {
        let span = self.forest.span(original);
        let span = span.start as u32..span.end as u32;
        let first = &readings[0];
        let production = self.forest.production(first.reading);
        let node = self.forest.add_node(span, production, Some(first.children));
        self.original_nodes.insert(node, self.original_node(original));
        self.note_copy(self.forest.first_derivation(node), first.reading);
        for other in &readings[1..] {
            let production = self.forest.production(other.reading);
            let copy = self.forest.add_derivation(node, production, other.children);
            self.note_copy(copy, other.reading);
        }
        node
    }

    fn note_copy(&mut self, copy: DerivationId, reading: DerivationId) {
        self.original_readings.insert(copy, self.original_reading(reading));
    }

    fn original_reading(&self, reading: DerivationId) -> DerivationId {
        self.original_readings.get(&reading).copied().unwrap_or(reading)
    }

    fn original_node(&self, node: NodeId) -> NodeId {
        self.original_nodes.get(&node).copied().unwrap_or(node)
    }

    /// The parser's readings that are still part of some tree.
    fn remaining_readings(&self, sees_all: bool) -> FxHashSet<DerivationId> {
        let phrases = self.phrases_to_filter(sees_all);
        let readings = phrases.into_iter().flat_map(|phrase| self.readings(phrase));
        readings.map(|reading| self.original_reading(reading)).collect()
    }

    /// The phrases that are ambiguous, or above or below one that is, or with `sees_all` every
    /// phrase. Children come first, so the root is last.
    fn phrases_to_filter(&self, sees_all: bool) -> Vec<Phrase> {
        let has_choices = self.forest.nodes_with_choices();
        let mut order = Vec::new();
        let mut entered = PhraseSet::new(self.forest);
        let mut pending =
            vec![Visit::Enter { phrase: self.root.into(), is_under_ambiguity: false }];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Leave(phrase) => order.push(phrase),
                Visit::Enter { phrase, is_under_ambiguity } => {
                    if !entered.insert(phrase) {
                        continue;
                    }
                    pending.push(Visit::Leave(phrase));
                    let readings = self.readings(phrase);
                    let is_under_ambiguity = is_under_ambiguity || readings.len() > 1;
                    let is_wanted =
                        |node: NodeId| sees_all || is_under_ambiguity || has_choices[node.index()];
                    for reading in readings {
                        for phrase in self.forest.subphrases(reading, is_wanted) {
                            pending.push(Visit::Enter { phrase, is_under_ambiguity });
                        }
                    }
                }
            }
        }
        order
    }
}
