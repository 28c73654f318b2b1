//! The reducer: builds the node and the link of one reduction, and holds or opens that link.

use std::cmp::Reverse;

use super::check::needs_check;
use super::frontier::{Active, Path, Phase, Task};
use super::{Effect, Event, Growth, LinkId, Parser, Reduction, Rejection, StackId};
use crate::forest::{Application, Found, NodeId, Verdict};
use crate::grammar::{DeclarationId, Shape};
use crate::syntax::Rejects;
use crate::table::StateId;

/// A path that the check has refused, with a copy of its links: the actor overwrites those.
#[derive(Clone, Debug)]
pub(super) struct RefusedPath {
    path: Path,
    links: Vec<LinkId>,
}

impl Parser {
    pub(super) fn reduce(&mut self, path: Path) {
        let Path { top, bottom, production, links, redone } = path;
        let Shape { result: symbol, length, is_reject } = self.table.grammar().shape(production);
        self.last_path = links as usize..links as usize + length as usize;
        let path_links = self.frontier.path_links[self.last_path.clone()].iter();
        self.scratch.children.clear();
        for &link in path_links.rev() {
            self.scratch.children.push(self.graph.link(link).node);
        }

        let below = *self.graph.stack(bottom);
        if needs_check(self.table.grammar(), production)
            && let Some(by) = self.refuse(path)
        {
            self.event = Some(Event::Refuse { stack: top, production, by });
            return;
        }
        if is_reject
            && let Some(node) = self.frontier.nodes.node(symbol, below.position)
            && self.forest.verdict(node) == Verdict::Upheld
        {
            self.event = Some(Event::LateRejection { stack: top, production, node });
            return;
        }
        let (node, derivation, found) = self.frontier.nodes.derive(
            &mut self.forest,
            (symbol, below.position),
            production,
            &self.scratch.children,
        );
        let mut effect = match found {
            Found::Nothing => Effect::NewNode,
            Found::Node => Effect::Alternative,
            Found::Derivation => Effect::Shared,
        };
        let target = self.gotos.get(&self.table, below.state, production);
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
        let reduction =
            Reduction { stack: top, production, node, derivation, link, growth, effect, redone };
        self.event = Some(Event::Reduce(reduction));
    }

    /// The constraint that refuses the reduction along `path`, whose children are in `scratch`.
    #[inline(never)]
    fn refuse(&mut self, path: Path) -> Option<DeclarationId> {
        if self.probing {
            return None;
        }
        let position = self.position();
        let application = Application {
            production: path.production,
            start: self.graph.stack(path.bottom).position(),
            children: &self.scratch.children,
        };
        let links = &self.frontier.path_links[self.last_path.clone()];
        let keep = || RefusedPath { path, links: links.to_vec() };
        if self.check.allows(&self.forest, application, position, keep) {
            return None;
        }
        self.refusal = self.check.last_refusal();
        self.refusal.as_ref().map(|refusal| refusal.by)
    }

    /// Once no stack has work left, queues the refused reductions that new derivations allow.
    #[inline(never)]
    pub(super) fn reconsider_refusals(&mut self) {
        let frontier = &mut self.frontier;
        if !frontier.tasks.is_empty() || !frontier.for_actor.is_empty() {
            return;
        }
        for allowed in self.check.reconsider(&self.forest, &frontier.nodes) {
            let RefusedPath { path, links } = allowed.resume;
            let links = frontier.store_links(&links);
            frontier.tasks.push_back(Task::Reduce(Path { links, redone: true, ..path }));
        }
    }

    fn link_to(&mut self, target: StateId, below: StackId, node: NodeId) -> (LinkId, Growth) {
        let (above, growth) = match self.active_in(target) {
            Some(above) => {
                if let Some(known) = self.link_between(below, above) {
                    return (known, Growth::Nothing);
                }
                (above, Growth::NewLink)
            }
            None => {
                // Unlike `push`, this builds the item in its place.
                self.frontier.active.resize_with(self.frontier.active.len() + 1, Active::default);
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
                self.frontier.delayed.push((
                    self.graph.stack(below).position,
                    Reverse(rank),
                    Reverse(link),
                ));
            }
            None => self.open(link),
        }
        (link, growth)
    }

    /// `above` is an active stack.
    fn link_between(&self, below: StackId, above: StackId) -> Option<LinkId> {
        match self.graph.stack(above).first {
            Some(first) if self.graph.link(first).below == below => Some(first),
            _ => self.frontier.more_links.get(&(below, above)).copied(),
        }
    }

    pub(super) fn release(&mut self, id: LinkId) {
        let link = *self.graph.link(id);
        let node = link.node.expect("only links over symbols are held");
        self.frontier.of(link.above).held_links -= 1;
        self.forest.decide(node, Verdict::Upheld);
        if !self.forest.is_rejected(node) {
            self.open(id);
        } else if self.table.grammar().rejects() == Rejects::PerState {
            self.open_unless_reject_leads_there(id, node);
        }
    }

    /// The link gets a node of its own, without the derivations that the reject has caught.
    #[cold]
    fn open_unless_reject_leads_there(&mut self, id: LinkId, rejected: NodeId) {
        let link = *self.graph.link(id);
        let below = self.graph.stack(link.below).state;
        let above = self.graph.stack(link.above).state;
        let mut escaping = Vec::new();
        for derivation in self.forest.derivations(rejected.into()) {
            let production = self.forest.production(derivation);
            if self.table.goto(below, production) == Some(above) {
                if self.table.grammar().shape(production).is_reject {
                    return;
                }
                escaping.push(derivation);
            }
        }
        escaping.sort();
        for derivation in escaping {
            let survivor = self.frontier.nodes.rescue(&mut self.forest, rejected, derivation);
            self.graph.links[id.index()].node = Some(survivor);
        }
        self.open(id);
    }

    fn open(&mut self, id: LinkId) {
        let link = &mut self.graph.links[id.index()];
        link.open = true;
        let above = link.above;
        let is_empty = link.below.index() >= self.frontier.first_stack;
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
