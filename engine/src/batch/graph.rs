//! The batch parser's graph-structured stack. Nobody looks at dead stacks, so they are reclaimed.

use rustc_hash::FxHashSet;

use super::automaton::State;
use crate::forest::{NodeId, Reusable};
use crate::id::id_type;

/// A stack's first few links are searched; the others are hashed.
const SEARCHED_LINKS: usize = 6;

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
    pub position: u32,
    /// That of the initial stack leads to itself, and is never crossed.
    pub link: Link,
}

#[derive(Default)]
pub(super) struct Graph {
    pub stacks: Vec<Stack>,
    pub links: Vec<Link>,
    /// The hashed links of the stacks at the current position.
    hashed: FxHashSet<(StackId, StackId)>,
}

impl Graph {
    #[inline]
    pub fn leave_position(&mut self) {
        self.hashed.clear_for_reuse();
    }

    /// Adds a link unless it is there, and tells whether it did.
    #[inline]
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

    /// The nodes along the first links of the newest stack, from the top down.
    pub fn newest_nodes(&self) -> Vec<NodeId> {
        let below = |stack: &&Stack| self.stacks.get(stack.link.below.index());
        let stacks = std::iter::successors(self.stacks.last(), below);
        let above_bottom = stacks.take_while(|stack| stack.position > 0).take(self.stacks.len());
        above_bottom.filter_map(|stack| stack.link.node).collect()
    }

    /// Keeps what the `roots` reach, and gives those their new ids.
    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a mut StackId>) {
        let mut new_ids = vec![None; self.stacks.len()];
        let mut stacks = Vec::with_capacity(self.stacks.capacity());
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
        (self.stacks, self.links) = (stacks, links);
    }
}
