//! Time travel: a parser that can also go back.

use std::ops::Range;
use std::sync::Arc;

use super::epochs::Epochs;
use super::{Checkpoint, Event, Parser};
use crate::input::Input;
use crate::table::Table;

/// A checkpoint is kept once this many steps have passed since the last, which bounds every replay.
const STEPS_BETWEEN_CHECKPOINTS: u64 = 512;
const CHECKPOINTS_PER_EPOCH: u64 = 128;

/// A parser that can be moved to any step.
///
/// Going back shortens the parser's arenas to a checkpoint and replays a short stretch. Going forward to
/// where it has been before lengthens them again.
#[derive(Clone, Debug)]
pub struct Timeline {
    parser: Parser,
    checkpoints: Vec<Checkpoint>,
    spacing: u64,
    epochs: Epochs,
}

impl Timeline {
    /// A parse that stands before its first step.
    pub fn new(table: Arc<Table>, input: Arc<Input>) -> Self {
        let parser = Parser::new(table, input);
        Self {
            checkpoints: vec![parser.checkpoint],
            spacing: STEPS_BETWEEN_CHECKPOINTS,
            epochs: Epochs::endless(&parser),
            parser,
        }
    }

    /// Makes a new timeline drop the stacks that have died, every few thousand characters. That
    /// halves its memory, and a jump then replays up to a few milliseconds of the parse.
    ///
    /// The stacks and links that stay get new ids, so an id means the same only between two such
    /// places; see [`Timeline::remembered_from`]. The forest and its ids are as they would be.
    pub fn forgetting_dead_stacks(self) -> Self {
        assert!(self.checkpoints.len() == 1 && self.parser.steps == 0, "the timeline is new");
        let length = self.spacing * CHECKPOINTS_PER_EPOCH;
        Self { epochs: Epochs::of_length(&self.parser, length), ..self }
    }

    /// The position from which on the parser still has every stack and link that it has made.
    pub fn remembered_from(&self) -> usize {
        self.epochs.current_start().position as usize
    }

    /// Keeps a checkpoint every `steps` steps or so. Fewer steps cost memory and shorten replays.
    #[doc(hidden)]
    pub fn with_spacing(self, steps: u64) -> Self {
        Self { spacing: steps.max(1), ..self }
    }

    /// The parser at the current step.
    pub fn parser(&self) -> &Parser {
        &self.parser
    }

    /// Does one step, unless the parse has ended.
    #[inline(always)]
    pub fn step(&mut self) -> Option<Event> {
        self.parser.step()?;
        if matches!(self.parser.event, Some(Event::Shift)) {
            self.follow_shift();
        }
        self.parser.event
    }

    fn follow_shift(&mut self) {
        let begins_new_epoch = self.epochs.follow_shift(&mut self.parser);
        if begins_new_epoch || self.parser.steps >= self.latest().steps + self.spacing {
            self.checkpoints.push(self.parser.checkpoint);
        }
    }

    /// Moves to the moment after step number `step`, or to the end if the parse is shorter.
    pub fn seek(&mut self, step: u64) {
        // The last step is always replayed, so that its event is known.
        self.leap(|checkpoint| checkpoint.steps < step, step < self.parser.steps);
        while self.parser.steps < step && self.step().is_some() {}
    }

    /// Moves as near to the start of the character at `position` as it can without new work, and not past it.
    /// Stepping on from there gets to it.
    pub fn approach(&mut self, position: usize) {
        let is_past = position < self.parser.position()
            || position == self.parser.position()
                && self.parser.steps > self.parser.checkpoint.steps;
        self.leap(|checkpoint| (checkpoint.position as usize) < position, is_past);
    }

    /// The steps between the last checkpoint before `step` and `step`, that one included.
    /// A search backward replays such stretches, the latest first.
    pub fn stretch_before(&self, step: u64) -> Range<u64> {
        let count = self.checkpoints.partition_point(|checkpoint| checkpoint.steps < step);
        self.checkpoints[count.saturating_sub(1)].steps + 1..step.saturating_add(1)
    }

    /// For questions that rerun the current character and leave the parser as it was.
    pub(crate) fn parser_mut(&mut self) -> &mut Parser {
        &mut self.parser
    }

    fn latest(&self) -> &Checkpoint {
        self.checkpoints.last().expect("the start is a checkpoint")
    }

    fn last_checkpoint(&self, early_enough: impl Fn(&Checkpoint) -> bool) -> Checkpoint {
        self.checkpoints[self.checkpoints.partition_point(early_enough).saturating_sub(1)]
    }

    /// Restores the last checkpoint that is `early_enough` and has its stacks, if that is ahead or
    /// the parser `must_go_back`.
    fn leap(&mut self, early_enough: impl Fn(&Checkpoint) -> bool, must_go_back: bool) {
        let wanted = self.last_checkpoint(early_enough);
        let reachable = self.epochs.nearest_built_step(&self.parser, wanted.steps);
        let checkpoint = self.last_checkpoint(|checkpoint| checkpoint.steps <= reachable);
        if !must_go_back && checkpoint.steps <= self.parser.steps {
            return;
        }
        // A replay that stops inside a character has overwritten that character's nodes with
        // earlier versions.
        if self.parser.steps < self.latest().steps {
            while !self.parser.is_character_done() {
                self.parser.step();
            }
        }
        self.epochs.enter_for(&mut self.parser, checkpoint.steps);
        self.parser.restore(checkpoint);
    }
}
