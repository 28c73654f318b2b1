//! The reducer: builds the node and the link of one reduction, and holds or opens that link.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::frontier::{Active, Path, Phase};
use super::{Effect, Event, Growth, LinkId, Parser, Reduction, Rejection, StackId};
use crate::forest::Verdict;
use crate::{DerivationId, NodeId, ProductionId, StateId, SymbolId};

impl Parser {
    #[inline]
    pub(super) fn reduce(&mut self, path: Path) -> Event {
        let Path { top, bottom, production, links, redone } = path;
        let rule = self.table.grammar().production(production);
        let (symbol, is_reject) = (rule.result(), rule.is_reject());
        self.last_path = links as usize..links as usize + rule.symbols().len();
        let path_links = self.frontier.path_links[self.last_path.clone()].iter();
        self.scratch.children.clear();
        self.scratch.children.extend(path_links.rev().map(|&link| self.graph.link(link).node));

        let below = *self.graph.stack(bottom);
        let known = self.node_at(symbol, below.position);
        if let Some(node) = known.filter(|&node| is_reject && self.forest.verdict(node) == Verdict::Upheld) {
            return Event::LateRejection { stack: top, production, node };
        }
        let (node, derivation, mut effect) = match known {
            Some(node) => self.derive_again(node, production),
            None => {
                let node =
                    self.forest.add_node(below.position..self.checkpoint.position, production, &self.scratch.children);
                self.frontier.node_of_symbol[symbol.index()] = Some(node);
                (node, self.forest.first_derivation(node), Effect::NewNode)
            }
        };
        let target = self.table.goto(below.state, production).expect("the state predicted the production");
        let (link, growth) = self.link_to(target, bottom, node);
        if is_reject && !self.forest.is_rejected(node) {
            self.forest.decide(node, Verdict::Rejected);
            self.rejections.push(Rejection { node, production, link });
            effect = Effect::Rejection;
        } else if effect == Effect::Alternative
            && !self.forest.is_rejected(node)
            && self.forest.readings(node.into()).nth(2).is_none()
        {
            self.ambiguities += 1;
            effect = Effect::Ambiguity;
        }
        Event::Reduce(Reduction { stack: top, production, node, derivation, link, growth, effect, redone })
    }

    /// Adds the derivation whose children are in the scratch space, unless it is known.
    fn derive_again(&mut self, node: NodeId, production: ProductionId) -> (NodeId, DerivationId, Effect) {
        let (forest, children) = (&mut self.forest, self.scratch.children.as_slice());
        let is_same = |known| forest.production(known) == production && forest.child_nodes(known) == children;
        if is_same(forest.first_derivation(node)) {
            return (node, forest.first_derivation(node), Effect::Shared);
        }
        let hash = FxBuildHasher.hash_one((node, production, children));
        let known = &mut self.frontier.more_derivations;
        if let Some(&(_, derivation)) = known.find(hash, |&(owner, known)| owner == node && is_same(known)) {
            return (node, derivation, Effect::Shared);
        }
        let derivation = forest.add_derivation(node, production, children);
        let rehash = |&(node, id): &_| FxBuildHasher.hash_one((node, forest.production(id), forest.child_nodes(id)));
        known.insert_unique(hash, (node, derivation), rehash);
        (node, derivation, Effect::Alternative)
    }

    /// The node of `symbol` from `start` to here. If there is none, the caller must make it.
    #[inline]
    fn node_at(&mut self, symbol: SymbolId, start: u32) -> Option<NodeId> {
        let is_current = |node: &NodeId| (self.frontier.first_node..self.forest.node_count()).contains(&node.index());
        let latest = self.frontier.node_of_symbol[symbol.index()]
            .filter(|node| is_current(node) && self.forest.symbol(*node) == symbol)?;
        let latest_start = self.forest.span(latest).start as u32;
        if latest_start == start {
            return Some(latest);
        }
        let found = self.frontier.more_nodes.get(&(symbol, start)).copied();
        if found.is_none() {
            self.frontier.more_nodes.insert((symbol, latest_start), latest);
        }
        found
    }

    #[inline]
    fn link_to(&mut self, target: StateId, below: StackId, node: NodeId) -> (LinkId, Growth) {
        let (above, growth) = match self.active_in(target) {
            Some(above) => {
                let first = self.graph.stack(above).first.filter(|&first| self.graph.link(first).below == below);
                if let Some(known) = first.or_else(|| self.frontier.more_links.get(&(below, above)).copied()) {
                    return (known, Growth::Nothing);
                }
                (above, Growth::NewLink)
            }
            None => {
                self.frontier.active.push(Active::default());
                (self.add_stack(target, self.checkpoint.position), Growth::NewStack)
            }
        };
        let link = self.graph.add_link(below, above, Some(node), false);
        if growth == Growth::NewLink {
            self.frontier.more_links.insert((below, above), link);
        }
        match self.table.grammar().rank(self.forest.symbol(node)) {
            Some(rank) => {
                self.frontier.of(above).held_links += 1;
                self.frontier.delayed.push((self.graph.stack(below).position, Reverse(rank), Reverse(link)));
            }
            None => self.open(link),
        }
        (link, growth)
    }

    pub(super) fn release(&mut self, id: LinkId) {
        let link = *self.graph.link(id);
        let node = link.node.expect("only links over symbols are held");
        self.frontier.of(link.above).held_links -= 1;
        self.forest.decide(node, Verdict::Upheld);
        if !self.forest.is_rejected(node) {
            self.open(id);
        }
    }

    #[inline]
    fn open(&mut self, id: LinkId) {
        let link = &mut self.graph.links[id.index()];
        link.open = true;
        let (above, is_empty) = (link.above, link.below.index() >= self.frontier.first_stack);
        let active = self.frontier.of(above);
        if is_empty {
            active.empty_links.push(id);
        }
        match active.phase {
            Phase::Closed => {
                active.phase = Phase::Waiting;
                self.frontier.for_actor.push_back(above);
            }
            Phase::Acted => self.redo_through(id),
            Phase::Waiting | Phase::Stuck => {}
        }
    }
}
