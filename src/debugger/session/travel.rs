//! Journeys through the parse. A journey runs in slices, so a long one can show progress and be stopped.

use std::time::Instant;

use sglr_engine::{Effect, Event, NodeId, Parser, Reduction, SymbolId, Timeline};

use super::breakpoints::Breakpoints;
use crate::explain::findings::Moment;
use crate::explain::narration::is_own_step;

/// How many steps a journey takes between two looks at the clock.
const STRIDE: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// A kind of step to search for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Landmark {
    OwnStep,
    Ambiguity,
    Rejection,
    RejectionOf(NodeId),
    /// Or either end of the parse.
    Breakpoint,
}

impl Landmark {
    fn is_at(self, parser: &Parser, breakpoints: &mut Breakpoints) -> bool {
        let reduction = match parser.event() {
            Some(Event::Reduce(reduction)) => Some((reduction.effect, reduction.node)),
            _ => None,
        };
        match self {
            Landmark::OwnStep => is_own_step(parser),
            Landmark::Breakpoint => {
                parser.steps() == 0
                    || parser.outcome().is_some()
                    || breakpoints.hit(parser).is_some()
            }
            Landmark::Ambiguity => matches!(reduction, Some((Effect::Ambiguity, _))),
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
    /// The step that gives this symbol a second reading between two offsets.
    Ambiguity(SymbolId, usize, usize),
}

impl From<&Moment> for Goal {
    fn from(moment: &Moment) -> Self {
        match moment {
            Moment::Step(step) => Goal::Step(*step),
            Moment::Position(position) => Goal::Position(*position),
            Moment::Ambiguity(symbol, span) => Goal::Ambiguity(*symbol, span.start, span.end),
            Moment::End => Goal::Step(u64::MAX),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    OnTheWay,
    Arrived,
    /// There is no such step. The timeline is back where the journey began.
    NotFound,
}

#[derive(Debug)]
pub struct Journey {
    pub goal: Goal,
    origin: u64,
    /// A search backward has still to look at the steps up to this one.
    unsearched: u64,
}

impl Journey {
    pub fn begin(goal: Goal, timeline: &mut Timeline) -> Self {
        let origin = timeline.parser().steps();
        match goal {
            Goal::Step(step) => timeline.seek(step.min(timeline.stretch_before(step).start)),
            Goal::Position(position) | Goal::Ambiguity(_, _, position) => {
                timeline.approach(position)
            }
            Goal::Next(..) => {}
        }
        Self { goal, origin, unsearched: origin.saturating_sub(1) }
    }

    pub fn advance(
        &mut self,
        timeline: &mut Timeline,
        breakpoints: &mut Breakpoints,
        deadline: Instant,
    ) -> Progress {
        loop {
            let progress = match self.goal {
                Goal::Next(landmark, Direction::Backward) => {
                    self.search_one_stretch(landmark, timeline, breakpoints)
                }
                _ => self.stride(timeline, breakpoints),
            };
            if progress == Progress::NotFound {
                timeline.seek(self.origin);
            }
            if progress != Progress::OnTheWay || Instant::now() >= deadline {
                return progress;
            }
        }
    }

    fn stride(&self, timeline: &mut Timeline, breakpoints: &mut Breakpoints) -> Progress {
        for _ in 0..STRIDE {
            let parser = timeline.parser();
            let has_arrived = match self.goal {
                Goal::Step(step) => parser.steps() >= step,
                Goal::Position(position) => parser.position() >= position,
                Goal::Next(landmark, _) => {
                    parser.steps() > self.origin && landmark.is_at(parser, breakpoints)
                }
                Goal::Ambiguity(symbol, start, end) => {
                    let forest = parser.forest();
                    let is_it = |Reduction { effect, node, .. }| {
                        effect == Effect::Ambiguity
                            && (forest.symbol(node), forest.span(node)) == (symbol, start..end)
                    };
                    parser.position() > end
                        || matches!(parser.event(), Some(Event::Reduce(reduction)) if is_it(reduction))
                }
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
        breakpoints: &mut Breakpoints,
    ) -> Progress {
        let stretch = timeline.stretch_before(self.unsearched);
        timeline.seek(stretch.start - 1);
        let mut latest = None;
        while timeline.parser().steps() <= self.unsearched {
            let parser = timeline.parser();
            latest = landmark.is_at(parser, breakpoints).then_some(parser.steps()).or(latest);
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
