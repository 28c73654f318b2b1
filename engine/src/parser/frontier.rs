//! The parser's working state at one character.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::queue::Queue;
use super::{LinkId, StackId};
use crate::forest::{NodeIndex, Reusable};
use crate::grammar::{DeclarationId, ProductionId};
use crate::table::{StateId, Table};

/// An active stack.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Active {
    pub phase: Phase,
    pub held_links: u32,
    /// Its open links that span no characters. Only through these can it reach a new link.
    pub empty_links: SmallVec<[LinkId; 2]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Phase {
    /// None of its links is open.
    #[default]
    Closed,
    Waiting,
    Acted,
    /// It acted and had nothing to do.
    Stuck,
}

/// Work that the actor has found and not yet done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    NoteShift { stack: StackId, target: StateId },
    Withhold { stack: StackId, production: ProductionId, by: DeclarationId },
    Reduce(Path),
}

/// A path to reduce along. Its links start at `links` in `Frontier::path_links`, the top one first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Path {
    pub top: StackId,
    pub bottom: StackId,
    pub production: ProductionId,
    pub links: u32,
    pub redone: bool,
}

/// Orders held links: the latest start first, then the lowest rank, then the oldest.
pub(super) type ReleaseOrder = (u32, Reverse<u32>, Reverse<LinkId>);

#[derive(Clone, Debug)]
pub(super) struct Frontier {
    /// The active stacks are the last ones of the arena, from this index on.
    pub first_stack: usize,
    pub active: Vec<Active>,
    pub for_actor: Queue<StackId>,
    pub delayed: BinaryHeap<ReleaseOrder>,
    pub for_shifter: Vec<(StackId, StateId)>,
    pub accepting: Option<StackId>,
    /// Whether the parse has outgrown its limit, so that its work is dropped.
    pub is_overfull: bool,
    pub tasks: Queue<Task>,
    pub path_links: Vec<LinkId>,
    /// The latest stack of each state. It is never cleared, so an entry counts only if that stack is active.
    pub stack_of_state: Vec<Option<StackId>>,
    /// All but the first link of each stack.
    pub more_links: FxHashMap<(StackId, StackId), LinkId>,
    pub nodes: NodeIndex,
}

impl Frontier {
    pub fn new(table: &Table) -> Self {
        Self {
            first_stack: 0,
            active: Vec::new(),
            for_actor: Queue::new(),
            delayed: BinaryHeap::new(),
            for_shifter: Vec::new(),
            accepting: None,
            is_overfull: false,
            tasks: Queue::new(),
            path_links: Vec::new(),
            stack_of_state: vec![None; table.states().len()],
            more_links: FxHashMap::default(),
            nodes: NodeIndex::new(table.grammar().symbol_count()),
        }
    }

    /// Starts on a character with the given stacks waiting. `for_shifter` is left for the caller.
    pub fn reset(&mut self, stacks: std::ops::Range<usize>, position: u32) {
        self.first_stack = stacks.start;
        self.accepting = None;
        self.is_overfull = false;
        self.nodes.move_to(position);
        self.active.clear();
        self.for_actor.clear();
        let waiting = || Active { phase: Phase::Waiting, ..Active::default() };
        self.active.resize_with(stacks.len(), waiting);
        for stack in stacks {
            self.for_actor.push_back(StackId::new(stack));
        }
        self.delayed.clear();
        self.tasks.clear();
        self.path_links.clear();
        self.more_links.clear_for_reuse();
    }

    /// Appends the links of a path to `path_links`, and returns where they start.
    pub fn store_links(&mut self, links: &[LinkId]) -> u32 {
        let start = self.path_links.len();
        self.path_links.extend_from_slice(links);
        u32::try_from(start).expect("fewer than 2^32 links in pending paths")
    }

    /// The memory that the waiting reductions take.
    pub fn bytes(&self) -> usize {
        size_of_val(self.tasks.as_slice()) + self.path_links.len() * size_of::<LinkId>()
    }

    pub fn of(&mut self, stack: StackId) -> &mut Active {
        &mut self.active[stack.index() - self.first_stack]
    }
}

/// The indexes are left out: they only speed up searches through the arenas.
impl PartialEq for Frontier {
    fn eq(&self, other: &Self) -> bool {
        (self.first_stack, self.accepting) == (other.first_stack, other.accepting)
            && (&self.active, &self.for_actor, &self.for_shifter)
                == (&other.active, &other.for_actor, &other.for_shifter)
            && (&self.tasks, &self.path_links) == (&other.tasks, &other.path_links)
            && self.delayed.as_slice() == other.delayed.as_slice()
    }
}
