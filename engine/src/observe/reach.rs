//! How far into the input each forest node stayed on some stack.

use crate::forest::NodeId;
use crate::parser::{Event, LinkId, LinkStatus, Parser};

/// Steps a parser, and keeps what is needed to tell afterwards where each node died.
#[derive(Default)]
pub(super) struct Recorder {
    /// By position: the last step of the work on that character.
    pub last_steps: Vec<u64>,
    open_links: Vec<LinkId>,
    /// The oldest first.
    nodes: Vec<NodeId>,
}

impl Recorder {
    pub fn step(&mut self, parser: &mut Parser) -> Option<Event> {
        if parser.outcome().is_none() && parser.is_character_done() {
            self.last_steps.push(parser.steps());
            let links = parser.active().flat_map(|stack| parser.links(stack));
            self.open_links
                .extend(links.filter(|&link| parser.link_status(link) == LinkStatus::Open));
        }
        let event = parser.step()?;
        if let Event::Reduce(reduction) = event
            && self.nodes.last() < Some(&reduction.node)
        {
            self.nodes.push(reduction.node);
        }
        Some(event)
    }

    /// Call it when the parse has ended.
    pub fn reach(&self, parser: &Parser) -> Reach {
        let stacks = parser.active().next_back().map_or(0, |newest| newest.index() + 1);
        let mut of_stack = vec![0; stacks];
        let mut of_node = vec![0; self.nodes.last().map_or(0, |newest| newest.index() + 1)];
        let acceptance = parser.position() as u32 + 1;
        if let Some(stack) = parser.accepting() {
            of_stack[stack.index()] = acceptance;
        }
        // Going from the newest to the oldest settles nearly all in one round. Another is needed
        // only where something refers to a newer thing at its own position.
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            let mut raise = |slot: &mut u32, value: u32| {
                has_grown |= *slot < value;
                *slot = value.max(*slot);
            };
            for link in self.open_links.iter().rev().map(|&link| parser.link(link)) {
                let own = parser.stack(link.above).position() as u32;
                let above = of_stack[link.above.index()].max(own);
                raise(&mut of_stack[link.below.index()], above);
                if let Some(node) = link.node {
                    raise(&mut of_node[node.index()], above);
                }
            }
            let forest = parser.forest();
            for &node in self.nodes.iter().rev() {
                let own = of_node[node.index()];
                for reading in forest.readings(node.into()) {
                    for child in forest.child_nodes(reading).iter().flatten() {
                        raise(&mut of_node[child.index()], own);
                    }
                }
            }
        }
        Reach { of_node, acceptance }
    }
}

pub(super) struct Reach {
    /// The last position at which a stack had the node.
    of_node: Vec<u32>,
    /// Acceptance counts as one more position.
    acceptance: u32,
}

impl Reach {
    /// The offset at which the last stack with this node died; `None` if the accepting stack has
    /// it.
    pub fn stuck_at(&self, parser: &Parser, node: NodeId) -> Option<usize> {
        let last = self.of_node[node.index()];
        (last < self.acceptance).then(|| parser.forest().span(node).end.max(last as usize))
    }
}
