//! The batch parser's graph-structured stack. Nobody looks at dead stacks, so they are reclaimed.
//!
//! A postfix operator without a priority lets each operand of `a + b + c + …` start a sum of its own,
//! in case that operator follows. One stack then has a link to each earlier `+`, and the parse is
//! quadratic. But those stacks have one state, so a reduction that ends on them does the same on each.
//! They are replaced by a **bundle**: a stack with that state and nothing below it. Mostly all that is
//! built on it dies. If a reduction has to go through it, the parse goes back and keeps the links.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::automaton::{PlanId, State};
use crate::forest::{NodeId, Reusable};
use crate::id::id_type;

/// A stack's first few links are searched; the others are hashed.
const SEARCHED_LINKS: usize = 6;
/// The position of a bundle.
const NOWHERE: u32 = u32::MAX;

id_type! {
    /// Names a stack until the next collection.
    pub(super) StackId
}

id_type! {
    /// Names a link that is not the first of its stack.
    pub(super) LinkId
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub below: StackId,
    pub node: Option<NodeId>,
    pub next: Option<LinkId>,
}

#[derive(Clone, Copy)]
pub(super) struct Stack {
    pub state: State,
    /// What it does at its own position. Afterwards this means nothing.
    pub plan: PlanId,
    pub position: u32,
    /// That of the initial stack and of a bundle leads to itself, and is never crossed.
    pub link: Link,
}

impl Stack {
    pub fn is_bundle(&self) -> bool {
        self.position == NOWHERE
    }
}

#[derive(Clone, Default)]
pub(super) struct Graph {
    pub stacks: Vec<Stack>,
    pub links: Vec<Link>,
    /// The hashed links of the stacks at the current position.
    hashed: FxHashSet<(StackId, StackId)>,
}

impl Graph {
    pub fn leave_position(&mut self) {
        self.hashed.clear_for_reuse();
    }

    pub fn add_bottom(&mut self, plan: PlanId) {
        self.add_without_links(State::INITIAL, plan, 0);
    }

    fn add_without_links(&mut self, state: State, plan: PlanId, position: u32) -> StackId {
        let id = StackId::new(self.stacks.len());
        self.stacks.push(Stack {
            state,
            plan,
            position,
            link: Link { below: id, node: None, next: None },
        });
        id
    }

    fn links_of(&self, stack: StackId) -> impl Iterator<Item = Link> {
        let next = |link: &Link| link.next.map(|id| self.links[id.index()]);
        std::iter::successors(Some(self.stacks[stack.index()].link), next)
    }

    /// The stacks that are `depth` links below `top`. `None` if a bundle hides some.
    pub fn stacks_below(&self, top: StackId, depth: u32) -> Option<SmallVec<[StackId; 4]>> {
        let mut level: SmallVec<[_; 4]> = smallvec![top];
        for _ in 0..depth {
            if level.iter().any(|stack| self.stacks[stack.index()].is_bundle()) {
                return None;
            }
            let links = level.iter().flat_map(|&stack| self.links_of(stack));
            level = links.map(|link| link.below).collect();
            level.sort();
            level.dedup();
        }
        Some(level)
    }

    pub fn has_bundles(&self) -> bool {
        self.stacks.iter().any(Stack::is_bundle)
    }

    /// For the stacks from index `first` on, which get no more links: wherever `fewest` links
    /// besides a stack's first lead to one state, they become one link to a bundle.
    #[cold]
    pub fn bundle(&mut self, first: usize, fewest: usize) {
        for stack in (first..self.stacks.len()).map(StackId::new) {
            if self.links_of(stack).nth(fewest).is_none() {
                continue;
            }
            let links: Vec<_> = self.links_of(stack).skip(1).collect();
            let mut counts = FxHashMap::<State, usize>::default();
            for link in &links {
                *counts.entry(self.stacks[link.below.index()].state).or_default() += 1;
            }
            // The tree of the whole input is the node of a link to the initial stack.
            counts.insert(State::INITIAL, 0);
            if counts.values().all(|&count| count < fewest) {
                continue;
            }
            let mut bundled = FxHashSet::default();
            let mut next = None;
            for mut link in links.into_iter().rev() {
                let state = self.stacks[link.below.index()].state;
                if counts[&state] >= fewest {
                    if !bundled.insert(state) {
                        continue;
                    }
                    link.below = self.add_without_links(state, PlanId::DEAD, NOWHERE);
                    link.node = None;
                }
                self.links.push(Link { next, ..link });
                next = Some(LinkId::new(self.links.len() - 1));
            }
            self.stacks[stack.index()].link.next = next;
        }
    }

    /// Adds a link unless it is there, and tells whether it did.
    pub fn link(&mut self, above: StackId, below: StackId, node: Option<NodeId>) -> bool {
        let mut link = self.stacks[above.index()].link;
        let mut id = None;
        for searched in 1.. {
            if link.below == below
                || searched == SEARCHED_LINKS && !self.hashed.insert((above, below))
            {
                return false;
            }
            if searched == SEARCHED_LINKS {
                break;
            }
            let Some(next) = link.next else { break };
            link = self.links[next.index()];
            id = Some(next);
        }
        let new = Some(LinkId::new(self.links.len()));
        self.links.push(Link { below, node, next: link.next });
        match id {
            Some(id) => self.links[id.index()].next = new,
            None => self.stacks[above.index()].link.next = new,
        }
        true
    }

    /// The nodes along the first links of the newest stack that meets no bundle, from the top down.
    pub fn newest_nodes(&self) -> Vec<NodeId> {
        self.stacks.iter().rev().find_map(|top| self.nodes_under(top)).unwrap_or_default()
    }

    fn nodes_under(&self, top: &Stack) -> Option<Vec<NodeId>> {
        let below = |stack: &&Stack| self.stacks.get(stack.link.below.index());
        let mut nodes = Vec::new();
        for stack in std::iter::successors(Some(top), below).take(self.stacks.len()) {
            match stack.position {
                0 => break,
                NOWHERE => return None,
                _ => nodes.extend(stack.link.node),
            }
        }
        Some(nodes)
    }

    /// Keeps what the `roots` reach, and gives those their new ids.
    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a mut StackId>) {
        let mut new_ids = vec![None; self.stacks.len()];
        let mut stacks = Vec::new();
        let mut links = Vec::new();
        let mut keep = |id: &mut StackId, stacks: &mut Vec<Stack>| {
            *id = *new_ids[id.index()].get_or_insert_with(|| {
                stacks.push(self.stacks[id.index()]);
                StackId::new(stacks.len() - 1)
            });
        };
        roots.for_each(|root| keep(root, &mut stacks));
        let mut done = 0;
        while let Some(&Stack { link: mut first, .. }) = stacks.get(done) {
            keep(&mut first.below, &mut stacks);
            let mut next = first.next.take();
            while let Some(mut link) = next.map(|id| self.links[id.index()]) {
                keep(&mut link.below, &mut stacks);
                next = std::mem::replace(&mut link.next, first.next);
                first.next = Some(LinkId::new(links.len()));
                links.push(link);
            }
            stacks[done].link = first;
            done += 1;
        }
        // The old memory is in the cache, and has room for the stacks to come.
        self.stacks.clone_from(&stacks);
        self.links.clone_from(&links);
    }
}
