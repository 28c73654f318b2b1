//! The SGLR machine (Visser 1997, section 7), one small step at a time.
//!
//! It departs from the report in how it rejects. What is delayed is the link, not the stack; links are
//! released by start position and rank; and a rejection belongs to a symbol and a span. So a link is
//! never crossed before every reject production that could derive its span has had its turn.

mod actor;
mod check;
mod epochs;
mod event;
mod frontier;
mod gotos;
mod inspect;
mod memory;
mod queue;
mod reducer;
mod scanner;
mod stacks;
mod syntax_error;
mod timeline;

use std::sync::Arc;

pub(crate) use check::{ReductionCheck, needs_check};
pub use event::{Effect, Event, Growth, Reduction, Refusal, Rejection};
pub use scanner::{Token, TokenStream};
pub use stacks::{Link, LinkId, LinkStatus, Stack, StackId, StackStatus};
pub(crate) use syntax_error::Expectations;
pub use syntax_error::{Expected, SyntaxError};
pub use timeline::Timeline;

use self::frontier::{Frontier, Task};
use self::gotos::RecentGotos;
use self::reducer::RefusedPath;
use self::stacks::StackGraph;
use crate::arena::Arena;
use crate::forest::{Filtering, Forest, ForestMark, NodeId};
use crate::input::Input;
use crate::table::{Column, StateId, Table};

const STEPS_BETWEEN_REPORTS: u64 = 1 << 15;

/// Is told the position now and then, and can stop the parse.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(usize) -> std::ops::ControlFlow<()>;

/// How a parse ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The input is a sentence, and this node holds its trees.
    Accepted(NodeId),
    /// No stack could shift the character at this offset, or accept at the end.
    /// Or a [`Violation`](crate::Violation) starts there.
    Failed(usize),
    /// The parse went past [`Limit::Forest`](crate::Limit::Forest) at this offset.
    TooLarge(usize),
}

/// A parse that can be paused after every step.
#[derive(Clone, Debug)]
pub struct Parser {
    table: Arc<Table>,
    input: Arc<Input>,
    graph: StackGraph,
    forest: Forest,
    rejections: Arena<Rejection>,
    frontier: Frontier,
    /// The state at the start of the current character.
    checkpoint: Checkpoint,
    column: Column,
    /// Whether `column` is a guess at what might have stood here, and not the input's.
    probing: bool,
    steps: u64,
    ambiguities: u32,
    event: Option<Event>,
    outcome: Option<Outcome>,
    /// The part of `Frontier::path_links` that the last reduction followed.
    last_path: std::ops::Range<usize>,
    scratch: Scratch,
    gotos: RecentGotos,
    check: ReductionCheck<RefusedPath>,
    /// The reason for the latest `Event::Refuse`.
    refusal: Option<Refusal>,
    filtering: Filtering,
    /// What the filters made. It too outlasts a rewind, so they run once.
    filtered: Option<(NodeId, ForestMark)>,
    most_bytes: usize,
}

#[derive(Clone, Debug, Default)]
struct Scratch {
    trail: Vec<LinkId>,
    children: Vec<Option<NodeId>>,
}

/// The start of the work on one character. That work changes nothing older, so lengths are enough.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Checkpoint {
    steps: u64,
    position: u32,
    ambiguities: u32,
    first_active: usize,
    stacks: usize,
    links: usize,
    rejections: usize,
    forest: ForestMark,
}

impl Parser {
    /// A parser that stands before the first step.
    pub fn new(table: Arc<Table>, input: Arc<Input>) -> Self {
        assert!(
            u32::try_from(input.char_count()).is_ok(),
            "the input has more than 2^32 characters"
        );
        let mut parser = Self {
            graph: StackGraph::default(),
            forest: Forest::new(Arc::clone(table.grammar())),
            rejections: Arena::default(),
            frontier: Frontier::new(&table),
            checkpoint: Checkpoint::default(),
            column: table.columns.end(),
            probing: false,
            steps: 0,
            ambiguities: 0,
            event: None,
            outcome: None,
            last_path: 0..0,
            scratch: Scratch::default(),
            gotos: RecentGotos::new(&table),
            check: ReductionCheck::new(table.grammar(), &input),
            refusal: None,
            filtering: Filtering::default(),
            filtered: None,
            most_bytes: table.grammar().limits().forest_bytes(),
            table,
            input,
        };
        parser.graph.add_stack(StateId::INITIAL, 0);
        parser.begin_character(0, 0);
        parser
    }

    /// Runs to the end.
    pub fn run(&mut self) -> Outcome {
        loop {
            match self.outcome {
                Some(outcome) => return outcome,
                None => self.step(),
            };
        }
    }

    /// Runs to the end, or until `watch` stops it.
    pub(crate) fn run_watched(&mut self, watch: Watch) -> Option<Outcome> {
        while self.step().is_some() {
            if self.steps.is_multiple_of(STEPS_BETWEEN_REPORTS) && watch(self.position()).is_break()
            {
                break;
            }
        }
        self.outcome
    }

    /// What the grammar's scanner has made of the input, if it has one.
    pub fn token_stream(&self) -> Option<&TokenStream> {
        self.check.tokens()
    }

    pub(crate) fn into_forest(self) -> Forest {
        self.forest
    }

    /// Does one step, unless the parse has ended.
    #[inline(always)]
    pub fn step(&mut self) -> Option<Event> {
        if self.outcome.is_some() {
            return None;
        }
        self.advance();
        self.event
    }

    /// Each branch stores its own event. One value for all of them would be put together in memory
    /// and copied, which takes a fifth of a parse's time.
    fn advance(&mut self) {
        self.steps += 1;
        self.last_path = 0..0;
        // The list stays for one step after the shifter has used it, so that it can be seen.
        if self.steps == self.checkpoint.steps + 1 {
            self.frontier.for_shifter.clear();
        }
        if let Some(task) = self.frontier.tasks.pop_front() {
            match task {
                Task::NoteShift { stack, target } => {
                    self.frontier.for_shifter.push((stack, target));
                    self.event = Some(Event::NoteShift { stack, target });
                }
                Task::Withhold { stack, production, by } => {
                    self.event = Some(Event::Withhold { stack, production, by });
                }
                Task::Reduce(path) => self.reduce(path),
            }
        } else if let Some(stack) = self.frontier.for_actor.pop_front() {
            self.act(stack);
            self.event = Some(Event::Act { stack });
        } else if let Some((.., std::cmp::Reverse(link))) = self.frontier.delayed.pop() {
            self.release(link);
            self.event = Some(Event::Release { link });
        } else if self.frontier.for_shifter.is_empty() {
            self.event = Some(self.finish());
        } else {
            self.shift();
            self.event = Some(Event::Shift);
        }
        if self.check.has_refusals() {
            self.reconsider_refusals();
        }
        self.keep_within_limit();
    }

    fn finish(&mut self) -> Event {
        if self.frontier.is_overfull {
            self.outcome = Some(Outcome::TooLarge(self.position()));
            return Event::GiveUp;
        }
        let root = self.frontier.accepting.and_then(|stack| {
            self.graph.links_of(stack).find_map(|link| self.graph.link(link).node)
        });
        let root = root.map(|root| self.filter(root));
        let (outcome, event) = match (root, &self.filtering.violation) {
            (_, Some(violation)) => (Outcome::Failed(violation.span.start), Event::Fail),
            (Some(root), None) => (Outcome::Accepted(root), Event::Accept),
            (None, None) => (Outcome::Failed(self.position()), Event::Fail),
        };
        self.outcome = Some(outcome);
        event
    }

    fn filter(&mut self, root: NodeId) -> NodeId {
        if let Some((root, mark)) = self.filtered {
            self.forest.move_to(mark);
            return root;
        }
        let (root, filtering) = self.forest.filter(root, self.check.extents(), true);
        self.filtering = filtering;
        self.filtered = Some((root, self.forest.mark()));
        root
    }

    fn shift(&mut self) {
        let position = self.checkpoint.position + 1;
        let first = self.graph.stacks.len();
        self.frontier.first_stack = first;
        for index in 0..self.frontier.for_shifter.len() {
            let (below, target) = self.frontier.for_shifter[index];
            let above = self.active_in(target).unwrap_or_else(|| self.add_stack(target, position));
            self.graph.add_link(below, above, None, true);
        }
        self.begin_character(position, first);
    }

    fn begin_character(&mut self, position: u32, first_active: usize) {
        let stacks = self.graph.stacks.len();
        self.checkpoint = Checkpoint {
            steps: self.steps,
            position,
            ambiguities: self.ambiguities,
            first_active,
            stacks,
            links: self.graph.links.len(),
            rejections: self.rejections.len(),
            forest: self.forest.mark(),
        };
        self.column = self.table.columns.of(self.input.get(position as usize));
        self.check.leave_position();
        self.frontier.reset(first_active..stacks, position);
    }

    /// Moves to a checkpoint whose past is whole in the arenas.
    fn restore(&mut self, checkpoint: Checkpoint) {
        self.graph.stacks.set_len(checkpoint.stacks);
        self.graph.links.set_len(checkpoint.links);
        self.rejections.set_len(checkpoint.rejections);
        self.forest.move_to(checkpoint.forest);
        self.steps = checkpoint.steps;
        self.ambiguities = checkpoint.ambiguities;
        self.event = None;
        self.outcome = None;
        self.last_path = 0..0;
        self.probing = false;
        self.frontier.for_shifter.clear();
        self.begin_character(checkpoint.position, checkpoint.first_active);
    }

    /// Whether the next step is the shifter's, or ends the parse.
    pub fn is_character_done(&self) -> bool {
        self.frontier.tasks.is_empty()
            && self.frontier.for_actor.is_empty()
            && self.frontier.delayed.is_empty()
    }

    /// Redoes the last character of a failed parse once for each column, as if that stood there, and shows
    /// `look` the parser before it would shift. Afterwards the parser is as it was.
    pub(crate) fn probe_failure(&mut self, mut look: impl FnMut(&Parser, Column)) {
        debug_assert!(matches!(self.outcome, Some(Outcome::Failed(_))));
        let checkpoint = self.checkpoint;
        for column in self.table.columns.all() {
            self.restore(checkpoint);
            self.column = column;
            self.probing = true;
            while !self.is_character_done() {
                self.step();
            }
            if !self.frontier.for_shifter.is_empty() || self.frontier.accepting.is_some() {
                look(self, column);
            }
        }
        self.restore(checkpoint);
        self.run();
    }

    fn active_in(&self, state: StateId) -> Option<StackId> {
        let stack = self.frontier.stack_of_state[state.index()]?;
        let is_active =
            (self.frontier.first_stack..self.graph.stacks.len()).contains(&stack.index());
        (is_active && self.graph.stack(stack).state == state).then_some(stack)
    }

    fn add_stack(&mut self, state: StateId, position: u32) -> StackId {
        let stack = self.graph.add_stack(state, position);
        self.frontier.stack_of_state[state.index()] = Some(stack);
        stack
    }
}

/// Two parsers of one input and table are equal if they show the same and will do the same.
impl PartialEq for Parser {
    fn eq(&self, other: &Self) -> bool {
        (self.steps, self.ambiguities, self.checkpoint)
            == (other.steps, other.ambiguities, other.checkpoint)
            && (self.event, self.outcome, &self.last_path)
                == (other.event, other.outcome, &other.last_path)
            && (&self.frontier, &self.graph, &self.forest)
                == (&other.frontier, &other.graph, &other.forest)
            && self.rejections == other.rejections
    }
}
