//! The graph-structured stack.

use rustc_hash::FxHashSet;

use crate::arena::Arena;
use crate::forest::NodeId;
use crate::id::id_type;
use crate::table::StateId;

id_type! {
    /// Names a node of the graph-structured stack. As in the papers, the node stands for the stack below it.
    pub StackId
}

id_type! {
    /// Names a link of the graph-structured stack.
    pub LinkId
}

/// A node of the graph-structured stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stack {
    /// Its state.
    pub state: StateId,
    pub(super) position: u32,
    /// The link that it was made with.
    pub(super) first: Option<LinkId>,
}

impl Stack {
    /// How many characters had been read when it was made.
    pub fn position(&self) -> usize {
        self.position as usize
    }
}

/// An edge of the graph-structured stack, over one symbol or one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The stack at its start.
    pub below: StackId,
    /// The stack at its end.
    pub above: StackId,
    /// What it spans, or `None` for a character.
    pub node: Option<NodeId>,
    pub(super) next: Option<LinkId>,
    pub(super) open: bool,
}

/// Whether reductions and shifts may cross a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkStatus {
    /// They may.
    Open,
    /// Not yet: a reject production may still derive its span.
    Held,
    /// Never.
    Rejected,
}

impl LinkStatus {
    /// The name of its kind, such as `open`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Held => "held",
            Self::Rejected => "rejected",
        }
    }
}

/// What an active stack is doing at the current character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StackStatus {
    /// It is in `for-actor`.
    Waiting,
    /// All its links are held.
    Delayed,
    /// The actor is working through its actions.
    Acting,
    /// It has acted.
    Done,
    /// It has no action on this character, or all its links are rejected.
    Dead,
}

impl StackStatus {
    /// The name of its kind, such as `waiting`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Delayed => "delayed",
            Self::Acting => "acting",
            Self::Done => "done",
            Self::Dead => "dead",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct StackGraph {
    pub stacks: Arena<Stack>,
    pub links: Arena<Link>,
}

impl StackGraph {
    pub fn stack(&self, id: StackId) -> &Stack {
        &self.stacks[id.index()]
    }

    pub fn link(&self, id: LinkId) -> &Link {
        &self.links[id.index()]
    }

    pub fn add_stack(&mut self, state: StateId, position: u32) -> StackId {
        StackId::new(self.stacks.push(Stack { state, position, first: None }))
    }

    /// A stack's first link stays its first; the others go in behind it.
    pub fn add_link(
        &mut self,
        below: StackId,
        above: StackId,
        node: Option<NodeId>,
        open: bool,
    ) -> LinkId {
        let id = LinkId::new(self.links.len());
        let next = match self.stack(above).first {
            Some(first) => self.links[first.index()].next.replace(id),
            None => self.stacks[above.index()].first.replace(id),
        };
        self.links.push(Link { below, above, node, next, open });
        id
    }

    pub fn links_of(&self, stack: StackId) -> impl Iterator<Item = LinkId> {
        std::iter::successors(self.stack(stack).first, |&id| self.link(id).next)
    }

    pub fn bytes(&self) -> usize {
        self.stacks.bytes() + self.links.bytes()
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub fn overwrite_with(&mut self, other: &Self) {
        self.stacks.set_len(0);
        self.stacks.extend(other.stacks.as_slice());
        self.links.set_len(0);
        self.links.extend(other.links.as_slice());
    }

    /// A graph of only the `tops` and what lies below them, or `None` if that has more than
    /// `most_links`. Stacks and links keep their order, so a parse goes on in it just the same.
    pub fn reachable_from(
        &self,
        tops: impl Iterator<Item = StackId>,
        most_links: usize,
    ) -> Option<Self> {
        let mut pending: Vec<StackId> = tops.collect();
        let mut seen: FxHashSet<StackId> = pending.iter().copied().collect();
        let mut links = Vec::new();
        while let Some(stack) = pending.pop() {
            for link in self.links_of(stack) {
                links.push(link);
                if seen.insert(self.link(link).below) {
                    pending.push(self.link(link).below);
                }
            }
            if links.len() > most_links {
                return None;
            }
        }
        let mut stacks: Vec<StackId> = seen.into_iter().collect();
        stacks.sort();
        links.sort();

        let mut graph = Self::default();
        for &stack in &stacks {
            graph.add_stack(self.stack(stack).state, self.stack(stack).position);
        }
        let new_id = |old| StackId::new(stacks.partition_point(|&stack| stack < old));
        for link in links {
            let Link { below, above, node, open, .. } = *self.link(link);
            graph.add_link(new_id(below), new_id(above), node, open);
        }
        Some(graph)
    }

    fn first_open(&self, mut link: Option<LinkId>) -> Option<LinkId> {
        while let Some(closed) = link.map(|id| self.link(id)).filter(|link| !link.open) {
            link = closed.next;
        }
        link
    }

    /// Extends `trail`, which ends at `top`, to `length` links in every way, and reports each with its far end,
    /// for as long as `found` says to go on.
    pub fn paths(
        &self,
        top: StackId,
        length: usize,
        trail: &mut Vec<LinkId>,
        mut found: impl FnMut(&[LinkId], StackId) -> bool,
    ) {
        let base = trail.len();
        if base == length {
            found(trail, top);
            return;
        }
        let mut candidate = self.stack(top).first;
        loop {
            match self.first_open(candidate) {
                Some(id) if trail.len() + 1 < length => {
                    trail.push(id);
                    candidate = self.stack(self.link(id).below).first;
                    continue;
                }
                Some(id) => {
                    trail.push(id);
                    if !found(trail, self.link(id).below) {
                        return trail.truncate(base);
                    }
                }
                None if trail.len() == base => return,
                None => {}
            }
            candidate = trail.pop().and_then(|id| self.link(id).next);
        }
    }
}
