//! Keeps a parse within its memory: by giving up, or by forgetting what a syntax error does not depend on.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Event, Outcome, Parser, StackId, Watch};
use crate::arena::Arena;
use crate::forest::Forest;

const STEPS_BETWEEN_LOOKS: u64 = 1 << 12;
/// How many stacks may be made before the past is forgotten. Tests, on their small inputs, should meet that too.
const REMEMBERED_STACKS: usize = if cfg!(debug_assertions) { 4 } else { 1 << 14 };

impl Parser {
    /// Past the limit it drops the work that is left, so that the next step is the last.
    #[inline]
    pub(super) fn keep_within_limit(&mut self) {
        // A checkpoint is taken at a shift, and would not bring back what is decided here.
        let is_due =
            self.steps.is_multiple_of(STEPS_BETWEEN_LOOKS) && self.steps != self.checkpoint.steps;
        if self.frontier.is_overfull
            || is_due && self.outcome.is_none() && self.bytes() > self.most_bytes
        {
            let frontier = &mut self.frontier;
            frontier.is_overfull = true;
            frontier.accepting = None;
            frontier.tasks.clear();
            frontier.for_actor.clear();
            frontier.delayed.clear();
            frontier.for_shifter.clear();
        }
    }

    pub(crate) fn is_overfull(&self) -> bool {
        self.frontier.is_overfull
    }

    fn bytes(&self) -> usize {
        self.forest.bytes()
            + self.graph.stacks.bytes()
            + self.graph.links.bytes()
            + self.frontier.bytes()
    }

    /// Runs a parse that is known to get stuck. Only its outcome and its syntax error mean anything afterwards.
    pub(crate) fn run_to_failure(&mut self, watch: Watch) -> Option<Outcome> {
        if self.grammar().has_constraints() || self.token_stream().is_some() {
            // The check of a reduction looks at the forest.
            return self.run_watched(watch);
        }
        let mut forget_at = REMEMBERED_STACKS;
        while let Some(event) = self.step() {
            if event == Event::Shift && self.graph.stacks.len() > forget_at {
                self.forget_past();
                forget_at = REMEMBERED_STACKS + 2 * self.graph.links.len();
            }
            if self.steps.is_multiple_of(STEPS_BETWEEN_LOOKS) && watch(self.position()).is_break() {
                break;
            }
        }
        self.outcome
    }

    /// Right after a shift: keeps only the live stacks, and their open links without nodes.
    fn forget_past(&mut self) {
        let old = std::mem::take(&mut self.graph);
        let open_links =
            |stack| old.links_of(stack).map(|link| old.link(link)).filter(|link| link.open);
        let mut live: Vec<_> =
            (self.frontier.first_stack..old.stacks.len()).map(StackId::new).collect();
        let active = live.len();
        let mut new_ids = FxHashMap::default();
        let mut next = 0;
        while let Some(&stack) = live.get(next) {
            for link in open_links(stack) {
                // The new id follows below. For now the map only tells what has been seen.
                if new_ids.insert(link.below, link.below).is_none() {
                    live.push(link.below);
                }
            }
            next += 1;
        }
        live.sort_unstable();
        let graph = &mut self.graph;
        for &stack in &live {
            new_ids
                .insert(stack, graph.add_stack(old.stack(stack).state, old.stack(stack).position));
        }
        for link in live.iter().flat_map(|&stack| open_links(stack)) {
            graph.add_link(new_ids[&link.below], new_ids[&link.above], None, true);
        }
        self.forest = Forest::new(Arc::clone(self.table.grammar()));
        self.rejections = Arena::default();
        for stack in (live.len() - active..live.len()).map(StackId::new) {
            self.frontier.stack_of_state[self.graph.stack(stack).state.index()] = Some(stack);
        }
        self.begin_character(self.checkpoint.position, live.len() - active);
    }
}
