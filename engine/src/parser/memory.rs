//! Keeps a parse within its memory, by giving up.

use super::Parser;

const STEPS_BETWEEN_LOOKS: u64 = 1 << 12;

impl Parser {
    /// Past the limit it drops the work that is left, so that the next step is the last.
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
}
