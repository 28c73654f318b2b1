//! Lets a timeline drop the stacks that have died, which take most of a parse's memory.
//!
//! The parse is cut into epochs, each of which begins at a shift. There the stack graph starts
//! anew with only the stacks that are alive. When the parser leaves an epoch, just that beginning
//! is stored, and the rest is replayed if the parser comes back.
//!
//! An epoch cannot end while very many stacks are alive, as in a deeply nested or very ambiguous
//! input. It may then get too long for a replay, and is stored whole.

use super::stacks::StackGraph;
use super::{Checkpoint, Parser};

/// An epoch is stored whole if it is this many times as long as planned.
const LONG_EPOCH: u64 = 4;
/// An epoch may begin with one live link for this many steps of its planned length.
const STEPS_PER_LIVE_LINK: u64 = 16;

#[derive(Clone, Debug)]
struct Epoch {
    start: Checkpoint,
    /// The graph at `start`; or the whole graph, if `is_stored_whole` and the parser is elsewhere.
    graph: StackGraph,
    is_stored_whole: bool,
    /// The checkpoints up to this step have their stacks, and can be restored.
    built_until: u64,
    /// The parser's limit on memory, less the earlier epochs that are stored whole.
    most_bytes: usize,
}

impl Epoch {
    fn beginning_at(parser: &Parser) -> Self {
        // A clone would also copy the dead stacks that lie beyond the ends of the arenas.
        let mut graph = StackGraph::default();
        graph.overwrite_with(&parser.graph);
        Self {
            start: parser.checkpoint,
            graph,
            is_stored_whole: false,
            built_until: parser.checkpoint.steps,
            most_bytes: parser.most_bytes,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Epochs {
    all: Vec<Epoch>,
    /// The index of the one whose graph the parser has.
    current: usize,
    /// The planned length of each, in steps.
    length: u64,
    /// The last epoch tries to end at the first shift from this step on.
    next_attempt: u64,
}

impl Epochs {
    /// One epoch for the whole parse.
    pub fn endless(parser: &Parser) -> Self {
        Self::of_length(parser, u64::MAX)
    }

    pub fn of_length(parser: &Parser, length: u64) -> Self {
        Self { all: vec![Epoch::beginning_at(parser)], current: 0, length, next_attempt: length }
    }

    pub fn current_start(&self) -> Checkpoint {
        self.all[self.current].start
    }

    /// Moves a parser that has just shifted on to the next epoch, if that is due. Tells whether
    /// this is a new one.
    pub fn follow_shift(&mut self, parser: &mut Parser) -> bool {
        match self.all.get(self.current + 1) {
            Some(next) if parser.steps == next.start.steps => {
                let active = parser.active().len();
                self.enter(parser, self.current + 1);
                parser.graph.stacks.set_len(self.current_start().stacks);
                parser.graph.links.set_len(self.current_start().links);
                parser.renumber_after_shift(active);
                false
            }
            None if parser.steps >= self.next_attempt => self.try_to_begin(parser),
            _ => false,
        }
    }

    #[cold]
    fn try_to_begin(&mut self, parser: &mut Parser) -> bool {
        self.next_attempt = parser.steps + self.length;
        let most_links = (self.length / STEPS_PER_LIVE_LINK) as usize;
        let Some(live) = parser.graph.reachable_from(parser.active(), most_links) else {
            return false;
        };
        let active = parser.active().len();
        self.leave(parser);
        let ended = &self.all[self.current];
        if ended.is_stored_whole {
            parser.most_bytes = parser.most_bytes.saturating_sub(ended.graph.bytes());
        }
        parser.graph.overwrite_with(&live);
        parser.renumber_after_shift(active);
        self.all.push(Epoch::beginning_at(parser));
        self.current += 1;
        true
    }

    /// The last step up to `step`, and in its epoch, whose stacks need no replay.
    pub fn nearest_built_step(&mut self, parser: &Parser, step: u64) -> u64 {
        self.note_progress(parser);
        step.min(self.all[self.index_of(step)].built_until)
    }

    /// Gives the parser the graph of the epoch that `step` is in.
    pub fn enter_for(&mut self, parser: &mut Parser, step: u64) {
        let index = self.index_of(step);
        if index != self.current {
            self.enter(parser, index);
        }
    }

    fn index_of(&self, step: u64) -> usize {
        self.all.partition_point(|epoch| epoch.start.steps <= step) - 1
    }

    fn note_progress(&mut self, parser: &Parser) {
        let epoch = &mut self.all[self.current];
        epoch.built_until = epoch.built_until.max(parser.checkpoint.steps);
    }

    fn leave(&mut self, parser: &mut Parser) {
        self.note_progress(parser);
        let epoch = &mut self.all[self.current];
        let steps = epoch.built_until - epoch.start.steps;
        if steps / LONG_EPOCH > self.length {
            epoch.graph = std::mem::take(&mut parser.graph);
            epoch.is_stored_whole = true;
        } else {
            epoch.built_until = epoch.start.steps;
        }
    }

    #[cold]
    fn enter(&mut self, parser: &mut Parser, index: usize) {
        self.leave(parser);
        self.current = index;
        let epoch = &mut self.all[index];
        parser.most_bytes = epoch.most_bytes;
        if epoch.is_stored_whole {
            parser.graph = std::mem::take(&mut epoch.graph);
        } else {
            parser.graph.overwrite_with(&epoch.graph);
        }
    }
}

impl Parser {
    /// Goes on in a graph whose last stacks, `active` of them, and last links are those that the
    /// shifter has just made.
    fn renumber_after_shift(&mut self, active: usize) {
        let links = self.graph.links.as_slice();
        let shifted = &links[links.len() - self.frontier.for_shifter.len()..];
        for ((below, _), link) in self.frontier.for_shifter.iter_mut().zip(shifted) {
            *below = link.below;
        }
        self.begin_character(self.checkpoint.position, self.graph.stacks.len() - active);
    }
}
