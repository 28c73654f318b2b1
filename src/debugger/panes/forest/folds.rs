//! Which rows the user has opened and closed, and which are open to reveal a node.

use rustc_hash::{FxHashMap, FxHashSet};

use super::content::{Content, View};
use crate::debugger::session::survey::NodeName;

/// Names something that folds, in a way that holds at every step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FoldKey {
    name: NodeName,
    part: Part,
    /// A shared node folds apart where it is shown again.
    is_repeat: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Part {
    Node,
    Ambiguity,
    Reading(usize),
}

impl FoldKey {
    pub fn of(view: View, content: &Content, is_repeat: bool) -> Option<Self> {
        let part = match *content {
            Content::Reading { number, .. } => Part::Reading(number),
            _ if content.is_ambiguity() => Part::Ambiguity,
            _ => Part::Node,
        };
        Some(Self { name: view.name(content.node()?), part, is_repeat })
    }
}

#[derive(Default)]
pub struct Folds {
    chosen: FxHashMap<FoldKey, bool>,
    /// The rows above the node that was revealed last.
    way: FxHashSet<FoldKey>,
    /// The last choice for all ambiguity nodes at once.
    pub all_ambiguities: Option<bool>,
}

impl Folds {
    pub fn set(&mut self, key: FoldKey, open: bool) {
        self.chosen.insert(key, open);
    }

    /// `None` if it is left to the defaults.
    pub fn is_open(&self, key: FoldKey) -> Option<bool> {
        self.chosen.get(&key).copied().or(self.way.contains(&key).then_some(true))
    }

    pub fn set_ambiguities(&mut self, open: bool) {
        // Opening them also opens the way to them, so then no closed node is remembered.
        self.chosen.retain(|key, is_open| key.part == Part::Node && (*is_open || !open));
        self.all_ambiguities = Some(open);
        self.way.clear();
    }

    /// The way that was open before closes again.
    pub fn open_way(&mut self, way: impl IntoIterator<Item = FoldKey>) {
        self.way = way.into_iter().collect();
        self.chosen.retain(|key, _| !self.way.contains(key));
    }
}
