//! Moves through the parse. A move runs in slices, so a long one can show progress and be
//! stopped.

use std::time::Instant;

use sglr_engine::{Effect, Event, Parser, Reduction, Timeline};

use super::breakpoints::Breakpoints;
use super::strides;
use super::survey::{NodeName, Trees};
use crate::explain::findings::Moment;
use crate::explain::narration::is_own_step;

/// How many steps a move takes between two looks at the clock.
const STEPS_BETWEEN_CLOCK_CHECKS: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn preposition(self) -> &'static str {
        match self {
            Self::Forward => "after",
            Self::Backward => "before",
        }
    }

    /// The neighbour of `index` among `count` things that stand in a ring.
    pub fn turn(self, index: usize, count: usize) -> usize {
        match self {
            Self::Forward => (index + 1) % count,
            Self::Backward => (index + count - 1) % count,
        }
    }
}

/// A kind of step to search for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Landmark {
    OwnStep,
    /// An ambiguity of the whole input gets its last reading.
    Ambiguity,
    /// A node gets its second reading, whatever becomes of it.
    AnyAmbiguity,
    TokenEnd,
    /// A phrase is built that began before this offset and ends behind it.
    ConstructAcross(usize),
    Rejection,
    RejectionOf(NodeName),
    /// Or either end of the parse.
    Breakpoint,
}

/// What it takes to recognize a landmark, apart from the parser.
pub struct SearchContext<'a> {
    pub breakpoints: &'a mut Breakpoints,
    pub trees: Option<&'a Trees>,
}

impl Landmark {
    fn is_at(self, parser: &Parser, context: &mut SearchContext) -> bool {
        let reduction = match parser.event() {
            Some(Event::Reduce(reduction)) => {
                Some((reduction.effect, NodeName::of(parser.forest(), reduction.node)))
            }
            _ => None,
        };
        match self {
            Landmark::OwnStep => is_own_step(parser),
            Landmark::Breakpoint => {
                parser.steps() == 0
                    || parser.outcome().is_some()
                    || context.breakpoints.hit(parser).is_some()
            }
            Landmark::Ambiguity => context.trees.is_some_and(|trees| trees.is_completed_by(parser)),
            Landmark::TokenEnd => {
                parser.steps() == 0 || parser.outcome().is_some() || strides::ends_token(parser)
            }
            Landmark::ConstructAcross(offset) => {
                parser.outcome().is_some() || strides::ends_construct_across(parser, offset)
            }
            Landmark::AnyAmbiguity => matches!(reduction, Some((Effect::Ambiguity, _))),
            Landmark::Rejection => matches!(reduction, Some((Effect::Rejection, _))),
            Landmark::RejectionOf(node) => reduction == Some((Effect::Rejection, node)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// A step by its number, or the last one if there are fewer.
    Step(u64),
    /// The start of the work on a character, or the failure if that comes first.
    Position(usize),
    Next(Landmark, Direction),
    /// The step that gives this node its last reading, or its second if the last is not known.
    Ambiguity(NodeName),
    /// The step that builds this node.
    Built(NodeName),
}

impl Goal {
    pub const END: Self = Self::Step(u64::MAX);
}

impl From<&Moment> for Goal {
    fn from(moment: &Moment) -> Self {
        match moment {
            Moment::Step(step) => Goal::Step(*step),
            Moment::Position(position) => Goal::Position(*position),
            Moment::Ambiguity(symbol, span) => {
                Goal::Ambiguity(NodeName { symbol: *symbol, start: span.start, end: span.end })
            }
            Moment::End => Goal::END,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    OnTheWay,
    Arrived,
    /// There is no such step. The timeline is back where the move began.
    NotFound,
}

#[derive(Debug)]
pub struct Move {
    pub goal: Goal,
    origin: u64,
    /// A search backward has still to look at the steps up to this one.
    unsearched: u64,
}

impl Move {
    pub fn begin(goal: Goal, timeline: &mut Timeline) -> Self {
        let origin = timeline.parser().steps();
        match goal {
            Goal::Step(step) => timeline.seek(step.min(timeline.stretch_before(step).start)),
            Goal::Position(position) => timeline.approach(position),
            Goal::Ambiguity(name) | Goal::Built(name) => timeline.approach(name.end),
            Goal::Next(..) => {}
        }
        Self { goal, origin, unsearched: origin.saturating_sub(1) }
    }

    pub fn advance(
        &mut self,
        timeline: &mut Timeline,
        context: &mut SearchContext,
        deadline: Instant,
    ) -> Progress {
        loop {
            let progress = match self.goal {
                Goal::Next(landmark, Direction::Backward) => {
                    self.search_one_stretch(landmark, timeline, context)
                }
                _ => self.run_forward(timeline, context),
            };
            if progress == Progress::NotFound {
                timeline.seek(self.origin);
            }
            if progress != Progress::OnTheWay || Instant::now() >= deadline {
                return progress;
            }
        }
    }

    fn run_forward(&self, timeline: &mut Timeline, context: &mut SearchContext) -> Progress {
        for _ in 0..STEPS_BETWEEN_CLOCK_CHECKS {
            let parser = timeline.parser();
            let has_arrived = match self.goal {
                Goal::Step(step) => parser.steps() >= step,
                Goal::Position(position) => parser.position() >= position,
                Goal::Next(landmark, _) => {
                    parser.steps() > self.origin && landmark.is_at(parser, context)
                }
                Goal::Ambiguity(name) => match context.trees {
                    Some(trees) if trees.ambiguity_index(name).is_some() => {
                        has_reached(parser, name, |_| trees.is_completed_by(parser))
                    }
                    _ => has_reached(parser, name, |effect| effect == Effect::Ambiguity),
                },
                Goal::Built(name) => has_reached(parser, name, |effect| effect == Effect::NewNode),
            };
            if has_arrived {
                return Progress::Arrived;
            }
            if timeline.step().is_none() {
                return if matches!(self.goal, Goal::Next(..)) {
                    Progress::NotFound
                } else {
                    Progress::Arrived
                };
            }
        }
        Progress::OnTheWay
    }

    fn search_one_stretch(
        &mut self,
        landmark: Landmark,
        timeline: &mut Timeline,
        context: &mut SearchContext,
    ) -> Progress {
        let stretch = timeline.stretch_before(self.unsearched);
        timeline.seek(stretch.start - 1);
        let mut latest = None;
        while timeline.parser().steps() <= self.unsearched {
            let parser = timeline.parser();
            if landmark.is_at(parser, context) {
                latest = Some(parser.steps());
            }
            if timeline.step().is_none() {
                break;
            }
        }
        self.unsearched = stretch.start - 1;
        match latest {
            Some(step) => timeline.seek(step),
            None if self.unsearched == 0 => return Progress::NotFound,
            None => return Progress::OnTheWay,
        }
        Progress::Arrived
    }
}

/// Whether the last step had the wanted effect on the node, or the parser is past the node's end.
fn has_reached(parser: &Parser, name: NodeName, is_wanted: impl Fn(Effect) -> bool) -> bool {
    match parser.event() {
        Some(Event::Reduce(Reduction { effect, node, .. }))
            if NodeName::of(parser.forest(), node) == name && is_wanted(effect) =>
        {
            true
        }
        _ => parser.position() > name.end,
    }
}
