//! Looks into a paused parser.

use std::ops::Range;
use std::sync::Arc;

use super::frontier::Phase;
use super::{
    Event, Link, LinkId, LinkStatus, Outcome, Parser, Reduction, Rejection, Stack, StackId,
    StackStatus,
};
use crate::forest::{DerivationId, Filtering, Forest, NodeId};
use crate::grammar::Grammar;
use crate::input::Input;
use crate::table::{StateId, Table};

impl Parser {
    /// The table that drives it.
    pub fn table(&self) -> &Arc<Table> {
        &self.table
    }

    /// The table's grammar.
    pub fn grammar(&self) -> &Grammar {
        self.table.grammar()
    }

    /// The text that it parses.
    pub fn input(&self) -> &Arc<Input> {
        &self.input
    }

    /// What it has built so far.
    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// The offset of the next character.
    pub fn position(&self) -> usize {
        self.checkpoint.position as usize
    }

    /// The input from the next character on.
    pub fn rest(&self) -> &[char] {
        &self.input.chars()[self.position()..]
    }

    /// How many steps it has done.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// What the last step did.
    pub fn event(&self) -> Option<Event> {
        self.event
    }

    /// How the parse ended, once it has.
    pub fn outcome(&self) -> Option<Outcome> {
        self.outcome
    }

    /// What the filters did, once the parse has ended.
    pub fn filtering(&self) -> Option<&Filtering> {
        self.outcome.map(|_| &self.filtering)
    }

    /// Why the last step refused a reduction, if it did.
    pub fn refusal(&self) -> Option<&super::Refusal> {
        match self.event {
            Some(Event::Refuse { .. }) => self.refusal.as_ref(),
            _ => None,
        }
    }

    /// How many nodes have got a second reading, those on stacks that died included.
    pub fn ambiguities(&self) -> usize {
        self.ambiguities as usize
    }

    /// All rejections so far, the oldest first.
    pub fn rejections(&self) -> &[Rejection] {
        self.rejections.as_slice()
    }

    /// The stacks at the current character, the oldest first.
    pub fn active(&self) -> impl ExactSizeIterator<Item = StackId> + DoubleEndedIterator + use<> {
        (self.frontier.first_stack..self.graph.stacks.len()).map(StackId::new)
    }

    /// The stacks that wait for the actor, in their turn.
    pub fn for_actor(&self) -> impl Iterator<Item = StackId> {
        self.frontier.for_actor.as_slice().iter().copied()
    }

    /// The noted shifts. Just after the shifter's step, those that it did.
    pub fn for_shifter(&self) -> &[(StackId, StateId)] {
        &self.frontier.for_shifter
    }

    /// The held links, in the order in which they will be released.
    pub fn delayed(&self) -> Vec<LinkId> {
        self.frontier
            .delayed
            .clone()
            .into_sorted_vec()
            .into_iter()
            .rev()
            .map(|(.., link)| link.0)
            .collect()
    }

    /// The stack that has found the accept action.
    pub fn accepting(&self) -> Option<StackId> {
        self.frontier.accepting
    }

    /// The links that the last step reduced along, the top one first.
    pub fn reduced_path(&self) -> &[LinkId] {
        &self.frontier.path_links[self.last_path.clone()]
    }

    /// Looks up a stack; `None` if this moment does not have it yet.
    pub fn get_stack(&self, id: StackId) -> Option<&Stack> {
        self.graph.stacks.as_slice().get(id.index())
    }

    /// Looks up a stack that exists at this moment.
    pub fn stack(&self, id: StackId) -> &Stack {
        self.graph.stack(id)
    }

    /// Looks up a link; `None` if this moment does not have it yet.
    pub fn get_link(&self, id: LinkId) -> Option<&Link> {
        self.graph.links.as_slice().get(id.index())
    }

    /// Looks up a link that exists at this moment.
    pub fn link(&self, id: LinkId) -> &Link {
        self.graph.link(id)
    }

    /// The links below a stack. The one that it was made with comes first.
    pub fn links(&self, stack: StackId) -> impl Iterator<Item = LinkId> {
        self.graph.links_of(stack)
    }

    /// The nodes under the accepting stack, or else under the oldest active one, from the top down.
    pub(crate) fn nodes_along_last_stack(&self) -> Vec<NodeId> {
        let top = self.accepting().or(self.active().next());
        let first_link = |stack| self.links(stack).next().map(|link| self.link(link));
        let links = std::iter::successors(top.and_then(first_link), |link| first_link(link.below));
        links.filter_map(|link| link.node).collect()
    }

    /// The characters that a link covers.
    pub fn link_span(&self, id: LinkId) -> Range<usize> {
        let link = self.link(id);
        self.stack(link.below).position()..self.stack(link.above).position()
    }

    /// Whether a link may be crossed.
    pub fn link_status(&self, id: LinkId) -> LinkStatus {
        match self.link(id) {
            Link { open: true, .. } => LinkStatus::Open,
            Link { node: Some(node), .. } if self.forest.is_rejected(*node) => LinkStatus::Rejected,
            _ => LinkStatus::Held,
        }
    }

    /// The derivations of a link's node that lead to this link's state, the oldest first.
    /// Priorities can send the others elsewhere.
    pub fn link_derivations(&self, id: LinkId) -> Vec<DerivationId> {
        let mut derivations: Vec<_> = self.derivations_over(id).collect();
        derivations.sort();
        derivations
    }

    fn derivations_over(&self, id: LinkId) -> impl Iterator<Item = DerivationId> {
        let link = self.link(id);
        let (below, above) = (self.stack(link.below).state, self.stack(link.above).state);
        let leads_here = move |&derivation: &DerivationId| {
            let production = self.forest.production(derivation);
            self.grammar().production(production).is_reject()
                || self.table.goto(below, production) == Some(above)
        };
        let all = link.node.into_iter().flat_map(|node| self.forest.derivations(node.into()));
        all.filter(leads_here)
    }

    /// How many of those there are, up to `most`.
    pub fn count_link_derivations(&self, id: LinkId, most: usize) -> usize {
        self.derivations_over(id).take(most).count()
    }

    /// What a stack is doing; `None` if it is not active.
    pub fn status(&self, stack: StackId) -> Option<StackStatus> {
        let active =
            self.frontier.active.get(stack.index().checked_sub(self.frontier.first_stack)?)?;
        Some(match active.phase {
            Phase::Closed if active.held_links > 0 => StackStatus::Delayed,
            Phase::Closed | Phase::Stuck => StackStatus::Dead,
            Phase::Waiting => StackStatus::Waiting,
            Phase::Acted if self.acting() == Some(stack) => StackStatus::Acting,
            Phase::Acted => StackStatus::Done,
        })
    }

    /// The stack whose action the last step found or did.
    pub fn acting(&self) -> Option<StackId> {
        match self.event? {
            Event::Act { stack }
            | Event::NoteShift { stack, .. }
            | Event::Withhold { stack, .. }
            | Event::Refuse { stack, .. }
            | Event::Reduce(Reduction { stack, .. })
            | Event::LateRejection { stack, .. } => Some(stack),
            _ => None,
        }
    }
}
