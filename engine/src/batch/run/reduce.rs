//! Reductions, and the stacks and links that they and the shifts make.

use std::cmp::Reverse;

use smallvec::{SmallVec, smallvec};

use super::{Interruption, Mode, Run};
use crate::batch::automaton::{PlanId, Reduction, State};
use crate::batch::dead_ends::Top;
use crate::batch::graph::{Link, Stack, StackId};
use crate::batch::rejects::RejectedPhrase;
use crate::forest::{Application, Found, NodeId};
use crate::grammar::ProductionId;

/// How many stacks in a row may be left out. The next is made, so that a cycle ends there.
const MOST_SKIPPED: usize = 6;

/// A link that is to be made, from an active stack in `state`.
#[derive(Clone, Copy)]
pub(super) struct Landing {
    pub below: StackId,
    pub state: State,
    pub plan: PlanId,
    pub node: Option<NodeId>,
    /// The node had another derivation already, so the link is probably there too.
    pub is_alternative: bool,
}

/// A link over a symbol with reject productions. The greatest is released first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Held {
    start: u32,
    rank: Reverse<u32>,
    below: StackId,
    node: NodeId,
    production: ProductionId,
    target: State,
    plan: PlanId,
}

/// A link of an active stack.
#[derive(Clone, Copy)]
pub(super) struct NewLink {
    above: StackId,
    below: StackId,
    node: Option<NodeId>,
}

/// What is needed to take up a reduction that the check has refused.
pub(super) struct RefusedReduction {
    below: StackId,
    reduction: Reduction,
}

impl Run<'_> {
    #[inline(always)]
    pub(super) fn reduce_from(&mut self, stack: StackId, reduction: Reduction) {
        if self.is_allowed(&reduction)
            && let Some(landing) = self.descend(stack, reduction.shape.length as usize, &reduction)
        {
            self.land(landing);
        }
    }

    /// Makes a link. A stack that could do nothing but one reduction is left out, and that is done
    /// at once. It overwrites `children`.
    #[inline(always)]
    pub(super) fn land(&mut self, mut landing: Landing) {
        // An active stack can still get links, which would have to be followed from the top.
        // Below an older stack there are only older ones.
        let is_empty = landing.below.index() >= self.first_active;
        let mut skips_left = if is_empty || self.mode != Mode::Parsing { 0 } else { MOST_SKIPPED };
        while skips_left > 0
            && !landing.is_alternative
            && let Some(reduction) = self.automaton.only_reductions[landing.plan.index()]
        {
            skips_left -= 1;
            let next = if self.is_plain_chain_rule(landing.below, &reduction) {
                self.reduce_chain_rule(landing, &reduction)
            } else {
                let remaining = reduction.shape.length as usize - 1;
                self.children[remaining] = landing.node;
                self.descend(landing.below, remaining, &reduction)
            };
            let Some(next) = next else { return };
            landing = next;
        }
        self.push(landing);
    }

    #[inline(always)]
    fn is_allowed(&self, reduction: &Reduction) -> bool {
        let (symbol, end) = (reduction.shape.result, self.position as usize);
        !reduction.to_check
            || self.mode == Mode::Guessing
            || self.basis.grammar.restriction_at(symbol, self.input, end).is_none()
    }

    /// Reduces along every path of `remaining` links from `stack`. The later children are in place.
    /// If there is only one path, making its link is left to the caller.
    #[inline(always)]
    fn descend(
        &mut self,
        mut stack: StackId,
        mut remaining: usize,
        reduction: &Reduction,
    ) -> Option<Landing> {
        while remaining > 0 {
            remaining -= 1;
            let crossed = &self.graph.stacks[stack.index()];
            let link = crossed.link;
            if crossed.is_bundle() {
                self.interruption.get_or_insert(Interruption::BundleNeeded);
                return None;
            }
            if link.next.is_some() {
                self.walk_each(link, remaining, *reduction);
                return None;
            }
            self.children[remaining] = link.node;
            stack = link.below;
        }
        self.reduce(stack, reduction)
    }

    /// The same, making all the links.
    fn walk(&mut self, stack: StackId, remaining: usize, reduction: &Reduction) {
        if let Some(landing) = self.descend(stack, remaining, reduction) {
            self.push(landing);
        }
    }

    #[inline(never)]
    fn walk_each(&mut self, first: Link, remaining: usize, reduction: Reduction) {
        let mut next = Some(first);
        while let Some(link) = next
            && self.interruption.is_none()
        {
            self.count_work();
            self.children[remaining] = link.node;
            self.walk(link.below, remaining, &reduction);
            next = link.next.map(|id| self.graph.links[id.index()]);
        }
    }

    #[inline(always)]
    fn reduce(&mut self, below: StackId, reduction: &Reduction) -> Option<Landing> {
        let bottom = self.graph.stacks[below.index()];
        let start = bottom.position;
        let Reduction { production, shape, rank, .. } = *reduction;
        let is_usual = !reduction.depends_on_span && start >= self.taken_over_at;
        if !is_usual && !self.admits(below, *reduction) {
            return None;
        }
        let (state, plan) = self.live_target(bottom.state, reduction)?;
        if bottom.is_bundle() {
            return Some(Landing { below, state, plan, node: None, is_alternative: false });
        }
        let children = &self.children[..shape.length as usize];
        let (node, _, found) =
            self.nodes.derive(&mut self.forest, (shape.result, start), production, children);
        if let Some(rank) = rank {
            let rank = Reverse(rank);
            self.held.push(Held { start, rank, below, node, production, target: state, plan });
            return None;
        }
        Some(Landing { below, state, plan, node: Some(node), is_alternative: found == Found::Node })
    }

    /// Whether a reduction onto `below` has one child, and meets none of the special cases of `reduce`.
    #[inline(always)]
    fn is_plain_chain_rule(&self, below: StackId, reduction: &Reduction) -> bool {
        let bottom = &self.graph.stacks[below.index()];
        reduction.shape.length == 1
            && !reduction.depends_on_span
            && bottom.position >= self.taken_over_at
            && !bottom.is_bundle()
    }

    /// A shorter `reduce` for plain chain rules, which are half of all reductions.
    /// Their symbols have no rejects, so no link is held.
    #[inline(always)]
    fn reduce_chain_rule(&mut self, child: Landing, reduction: &Reduction) -> Option<Landing> {
        let below = child.below;
        let bottom = self.graph.stacks[below.index()];
        let (state, plan) = self.live_target(bottom.state, reduction)?;
        let phrase = (reduction.shape.result, bottom.position);
        let (node, _, found) =
            self.nodes.derive(&mut self.forest, phrase, reduction.production, &[child.node]);
        Some(Landing { below, state, plan, node: Some(node), is_alternative: found == Found::Node })
    }

    /// The state that a reduction onto `bottom` leads to, and its plan, unless it can do nothing here.
    #[inline(always)]
    fn live_target(&mut self, bottom: State, reduction: &Reduction) -> Option<(State, PlanId)> {
        let state = self.automaton.after_reduction(bottom, reduction);
        let plan = self.automaton.plan(state, self.lookahead);
        (plan != PlanId::DEAD).then_some((state, plan))
    }

    /// Whether a reduction that is checked, rejects or can be rejected is to make a node.
    #[inline(never)]
    fn admits(&mut self, below: StackId, reduction: Reduction) -> bool {
        let bottom = self.graph.stacks[below.index()];
        let symbol = reduction.shape.result;
        if bottom.is_bundle() {
            self.interruption.get_or_insert(Interruption::BundleNeeded);
            return false;
        }
        // The earlier run has queued every such token that its rejects allow.
        if bottom.position < self.taken_over_at
            && self.earlier_terminals.is_some_and(|terminals| terminals.entry(symbol).is_some())
        {
            return false;
        }
        if reduction.needs_check && self.mode != Mode::Guessing {
            let application = Application {
                production: reduction.production,
                start: bottom.position as usize,
                children: &self.children[..reduction.shape.length as usize],
            };
            let keep = || RefusedReduction { below, reduction };
            if !self.check.allows(&self.forest, application, self.position as usize, keep) {
                return false;
            }
        }
        if reduction.shape.is_reject {
            self.rejected.insert((symbol, bottom.position), reduction);
        }
        !reduction.shape.is_reject
    }

    /// Does the refused reductions that new derivations allow, and tells whether there were any.
    #[inline(never)]
    pub(super) fn reconsider_refusals(&mut self) -> bool {
        let allowed = self.check.reconsider(&self.forest, &self.nodes);
        for refused in &allowed {
            self.children[..refused.children.len()].copy_from_slice(&refused.children);
            self.walk(refused.resume.below, 0, &refused.resume.reduction);
        }
        !allowed.is_empty()
    }

    #[inline(never)]
    pub(super) fn release_first_held(&mut self) {
        let Some(Held { start, below, target, plan, node, .. }) = self.held.pop() else { return };
        let Some(reject) = self.rejected.get(&(self.forest.symbol(node), start)) else {
            let node = Some(node);
            return self.push(Landing { below, state: target, plan, node, is_alternative: false });
        };
        let state = self.graph.stacks[below.index()].state;
        if self.reject_across_states.is_none()
            && self.automaton.after_reduction(state, reject) != target
        {
            let span = self.forest.span(node);
            self.reject_across_states = Some(RejectedPhrase { by: reject.production, span });
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, Landing { below, state, plan, node, .. }: Landing) {
        if state.index() >= self.stack_of_state.len() {
            self.stack_of_state.resize(state.index() + 1, usize::MAX);
        }
        let known = self.stack_of_state[state.index()];
        let is_active = known >= self.first_active
            && self.graph.stacks.get(known).is_some_and(|stack| stack.state == state);
        let above = StackId::new(if is_active { known } else { self.graph.stacks.len() });
        if !is_active {
            self.stack_of_state[state.index()] = above.index();
            self.graph.stacks.push(Stack {
                state,
                plan,
                position: self.position,
                link: Link { below, node, next: None },
            });
        } else if !self.graph.link(above, below, node) {
            return;
        } else if known < self.next_actor {
            self.late_links.push(NewLink { above, below, node });
        }
        if below.index() >= self.first_active {
            self.empty_links.push(NewLink { above, below, node });
        }
    }

    #[inline(never)]
    pub(super) fn follow_late_link(&mut self, NewLink { above, below, node }: NewLink) {
        // After a look in vain, the next one waits until the cascade is twice as long.
        let is_due = self.cascade >= self.thresholds.cascade
            && (self.cascade + 1).is_power_of_two()
            && self.mode == Mode::Parsing;
        if is_due && below.index() < self.first_active {
            let state = self.graph.stacks[above.index()].state;
            let top = Top { state, below, lookahead: self.lookahead };
            if self.dead_ends.is_dead_end(top, &self.graph, self.automaton) {
                return;
            }
        }
        self.cascade += 1;
        self.redo(above, below, &mut smallvec![node]);
    }

    /// Redoes the reductions of `top` and of the stacks on top of it, along the links over `trail` to `below`.
    fn redo(&mut self, top: StackId, below: StackId, trail: &mut SmallVec<[Option<NodeId>; 4]>) {
        self.count_work();
        if self.interruption.is_some()
            || trail.len() > self.automaton.depths[self.graph.stacks[top.index()].state.index()]
        {
            return;
        }
        let (first, end) =
            self.automaton.plans[self.graph.stacks[top.index()].plan.index()].reductions;
        for index in first..end {
            let reduction = self.automaton.reductions[index as usize];
            if let Some(remaining) = (reduction.shape.length as usize).checked_sub(trail.len())
                && self.is_allowed(&reduction)
            {
                self.children[remaining..][..trail.len()].copy_from_slice(trail);
                self.walk(below, remaining, &reduction);
            }
        }
        for index in 0..self.empty_links.len() {
            let NewLink { above, below: from, node } = self.empty_links[index];
            if from == top && above.index() < self.next_actor {
                trail.push(node);
                self.redo(above, below, trail);
                trail.pop();
            }
        }
    }
}
