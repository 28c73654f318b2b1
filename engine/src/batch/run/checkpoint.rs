//! Reclaims dead stacks, and keeps a copy of the live ones, from which a parse can go on again.
//!
//! It does so for two reasons: to open a bundle of links, and to read the stretch before an error
//! character by character.

use std::sync::Arc;

use super::Run;
use crate::batch::LastStack;
use crate::batch::automaton::Automaton;
use crate::batch::graph::Graph;
use crate::batch::lexicon::Lexicon;
use crate::batch::shifts::Shifts;
use crate::forest::{Forest, ForestMark};

/// About this many characters before a failure are read one by one.
const NEAR_FAILURE: u32 = 100;

/// A parse that has done all its work at a position. It has no bundles.
#[derive(Clone)]
struct Checkpoint {
    position: u32,
    /// Every token that was begun by then has ended or failed by this position.
    furthest_read: u32,
    graph: Graph,
    shifts: Shifts,
    forest: ForestMark,
}

/// Without any, a parse starts from the beginning.
#[derive(Default)]
pub(super) struct Checkpoints {
    latest: Option<Checkpoint>,
    /// One whose `furthest_read` the parse has passed.
    earlier: Option<Checkpoint>,
}

/// Where a parse that has failed can be taken up by one without tokens.
pub(in crate::batch) struct Resumption {
    checkpoint: Option<Checkpoint>,
    forest: Forest,
}

impl Resumption {
    /// Names the states as `new` does, instead of `old`.
    pub fn translate(&mut self, old: &Automaton, new: &mut Automaton) {
        let Some(Checkpoint { graph, shifts, .. }) = &mut self.checkpoint else { return };
        for stack in &mut graph.stacks {
            stack.state = new.state(old.kernel(stack.state).into());
        }
        shifts.update(|shifts| {
            for shift in shifts {
                shift.target = new.state(old.kernel(shift.target).into());
            }
        });
    }
}

impl<'a> Run<'a> {
    #[cold]
    pub(super) fn collect(&mut self) {
        self.shifts.update(|all| self.graph.collect(all.iter_mut().map(|shift| &mut shift.below)));
        self.dead_ends.forget();
        let survivors = self.graph.stacks.len() + self.graph.links.len() + self.shifts.len();
        self.collect_at = self.thresholds.nursery + self.thresholds.room_per_survivor * survivors;
        if self.needs_forest() {
            self.forest.settle_forks();
        } else {
            self.forest.move_to(ForestMark::default());
        }

        let Checkpoints { latest, earlier } = &mut self.checkpoints;
        let is_passed = latest.as_ref().is_none_or(|latest| latest.furthest_read < self.position);
        if is_passed && !self.graph.has_bundles() {
            *earlier = latest.replace(Checkpoint {
                position: self.position,
                furthest_read: self.furthest_read.max(self.position + 1),
                graph: self.graph.clone(),
                shifts: self.shifts.clone(),
                forest: self.forest.mark(),
            });
        }
    }

    /// A run that only looks for the place of an error needs old nodes only to check reductions.
    fn needs_forest(&self) -> bool {
        !self.is_known_to_fail || self.checks_old_nodes()
    }

    fn checks_old_nodes(&self) -> bool {
        self.basis.grammar.has_constraints() || self.check.tokens().is_some()
    }

    /// For after a failure. `None` if finding the place of the error needs the forest.
    pub fn take_last_stack(&mut self) -> Option<LastStack> {
        self.is_known_to_fail = true;
        if self.checks_old_nodes() {
            return None;
        }
        let Checkpoints { latest, earlier } = &mut self.checkpoints;
        for checkpoint in latest.iter_mut().chain(earlier) {
            checkpoint.forest = ForestMark::default();
        }
        let empty = Forest::new(Arc::clone(&self.basis.grammar));
        let forest = std::mem::replace(&mut self.forest, empty);
        Some(LastStack { nodes: self.graph.newest_nodes(), forest })
    }

    /// Afterwards the work at `position` is still to do.
    pub(super) fn restore_checkpoint(&mut self) {
        self.interruption = None;
        self.late_links.clear();
        self.held.clear();
        self.dead_ends.forget();
        self.check.forget_nodes();
        self.root = None;
        self.latest_scan = None;
        self.layout_start = None;
        self.layout_read = 0;
        match self.checkpoints.latest.clone() {
            Some(checkpoint) => {
                self.graph = checkpoint.graph;
                self.shifts = checkpoint.shifts;
                self.forest.move_to(checkpoint.forest);
                self.go_to_next_position();
            }
            None => {
                self.graph = Graph::default();
                self.shifts = Shifts::default();
                self.forest.move_to(ForestMark::default());
                self.arrivals.clear();
                self.position = 0;
            }
        }
    }

    /// Each time for twice as long, so that an input that needs all its links is seldom set back.
    pub(super) fn suspend_bundling(&mut self) {
        let stretch = self.thresholds.unbundled_stretch;
        self.bundles_from = self.position.saturating_add(stretch);
        self.thresholds.unbundled_stretch = stretch.saturating_mul(2);
    }

    /// For after a failure. No token that was begun before the checkpoint gets as far as the
    /// failure, so it does no harm that the unfinished ones are lost.
    pub fn into_resumption(mut self) -> Resumption {
        let failure = self.position;
        let last = self.checkpoints.latest.as_ref().map_or(0, |latest| latest.position);
        if failure.saturating_sub(last) > 2 * NEAR_FAILURE {
            self.make_checkpoint_at(failure - NEAR_FAILURE);
        }
        let Checkpoints { latest, earlier } = self.checkpoints;
        let checkpoint = latest.filter(|latest| latest.furthest_read < failure).or(earlier);
        Resumption { checkpoint, forest: self.forest }
    }

    /// Parses again from the latest checkpoint. A run without tokens cannot look past layout, and
    /// would take quadratic time on a long chain of operators.
    fn make_checkpoint_at(&mut self, goal: u32) {
        self.restore_checkpoint();
        self.furthest_read = self.checkpoints.latest.as_ref().map_or(0, |last| last.furthest_read);
        loop {
            self.work_at_position(self.column(self.position));
            if self.interruption.is_some() || self.shifts.is_empty() {
                return;
            }
            if self.position >= goal {
                return self.collect();
            }
            self.leave_position();
        }
    }

    /// Takes over from a run whose terminals were those of `lexicon`.
    pub fn take_over(&mut self, resumption: Resumption, lexicon: &'a Lexicon) {
        self.is_known_to_fail = true;
        self.earlier_terminals = Some(lexicon);
        self.taken_over_at = resumption.checkpoint.as_ref().map_or(0, |last| last.position + 1);
        self.checkpoints.latest = resumption.checkpoint;
        self.forest = resumption.forest;
    }
}
