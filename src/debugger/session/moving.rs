//! The moves through time that the user can ask for.

use std::time::{Duration, Instant};

use sglr_engine::{Event, Outcome};

use super::strides::Stride;
use super::survey::Survey;
use super::travel::{Direction, Goal, Landmark, Move, Progress, SearchContext};
use super::{Ending, Session};
use crate::terminal::spelling::line_column;

/// A move whose goal depends on how the whole parse ends.
#[derive(Clone, Copy)]
pub enum DeferredMove {
    Ambiguity(Direction),
    Stride(Stride, Direction),
    /// To the error, or else to the first token.
    Opening,
}

impl Session {
    pub fn is_travelling(&self) -> bool {
        self.current_move.is_some() || self.deferred_move.is_some()
    }

    pub fn is_waiting_for_survey(&self) -> bool {
        self.deferred_move.is_some()
    }

    pub fn step(&mut self, direction: Direction) {
        let now = self.parser().steps();
        match direction {
            _ if self.step_in_filters(direction) => return,
            Direction::Forward if self.parser().outcome().is_some() => {}
            _ if !self.all_steps => self.go(Goal::Next(Landmark::OwnStep, direction)),
            Direction::Forward => self.go(Goal::Step(now + 1)),
            Direction::Backward => self.go(Goal::Step(now.saturating_sub(1))),
        }
        // A step into acceptance stops before the filters, which are steps of their own.
        self.removals_shown = self.parser().outcome().is_none().then_some(0);
    }

    /// Backward from inside a character, it goes to that character's start.
    pub fn step_character(&mut self, direction: Direction) {
        let parser = self.parser();
        self.go(Goal::Position(match (direction, parser.event()) {
            (Direction::Forward, _) => parser.position() + 1,
            (Direction::Backward, Some(Event::Shift)) => parser.position() - 1,
            (Direction::Backward, _) => parser.position(),
        }));
    }

    pub fn stride(&mut self, stride: Stride, direction: Direction) {
        match stride {
            Stride::Token => self.take_stride(stride, direction),
            Stride::Line | Stride::Construct => {
                self.deferred_move = Some(DeferredMove::Stride(stride, direction))
            }
        }
    }

    pub fn find(&mut self, landmark: Landmark, direction: Direction) {
        match landmark {
            Landmark::Ambiguity => self.deferred_move = Some(DeferredMove::Ambiguity(direction)),
            _ => self.go(Goal::Next(landmark, direction)),
        }
    }

    pub fn run_on(&mut self, direction: Direction) {
        self.go(match direction {
            _ if !self.breakpoints.list().is_empty() => Goal::Next(Landmark::Breakpoint, direction),
            Direction::Forward => Goal::END,
            Direction::Backward => Goal::Step(0),
        });
    }

    pub fn go(&mut self, goal: Goal) {
        self.selection = None;
        self.looked_at = None;
        self.stopped_by = None;
        self.stride_from = None;
        self.anchor = None;
        self.removals_shown = None;
        self.asked_about = None;
        self.deferred_move = None;
        self.current_move = Some(Move::begin(goal, &mut self.timeline));
    }

    /// Goes on with the current move, if there is one.
    pub fn travel_for(&mut self, time: Duration) {
        if self.deferred_move.is_some() {
            self.poll();
            if self.analyses.survey.is_running() {
                return std::thread::sleep(Duration::from_millis(2));
            }
            self.run_deferred_move();
        }
        let Some(current_move) = &mut self.current_move else { return };
        let trees = match self.analyses.survey.get() {
            Some(Survey::Accepted(trees)) => Some(&**trees),
            _ => None,
        };
        let mut context = SearchContext { breakpoints: &mut self.breakpoints, trees };
        match (
            current_move.advance(&mut self.timeline, &mut context, Instant::now() + time),
            current_move.goal,
        ) {
            (Progress::OnTheWay, _) => return,
            (Progress::Arrived, Goal::Next(Landmark::Breakpoint, _)) => {
                self.stopped_by = self.breakpoints.hit(self.timeline.parser())
            }
            (Progress::NotFound, Goal::Next(landmark, direction)) => {
                self.notice = self.not_found(landmark, direction)
            }
            _ => {}
        }
        self.arrive();
    }

    fn run_deferred_move(&mut self) {
        match self.deferred_move.take() {
            Some(DeferredMove::Opening) if self.error_offset().is_some() => self.go(Goal::END),
            Some(DeferredMove::Opening) => self.go(Goal::Position(self.first_token_from(1))),
            Some(DeferredMove::Stride(stride, direction)) => self.take_stride(stride, direction),
            Some(DeferredMove::Ambiguity(direction)) if self.is_ambiguous() => {
                self.go(Goal::Next(Landmark::Ambiguity, direction))
            }
            // Nobody knows which ambiguities stay, so any of them may.
            Some(DeferredMove::Ambiguity(direction)) if !self.is_outcome_known() => {
                self.go(Goal::Next(Landmark::AnyAmbiguity, direction))
            }
            Some(DeferredMove::Ambiguity(direction)) => {
                self.notice = Some(self.no_ambiguity(direction))
            }
            None => {}
        }
    }

    fn not_found(&self, landmark: Landmark, direction: Direction) -> Option<String> {
        let noun = match landmark {
            Landmark::Ambiguity => return Some(self.no_ambiguity(direction)),
            Landmark::AnyAmbiguity => "second reading",
            Landmark::Rejection => "rejection",
            _ => return None,
        };
        Some(format!("There is no {noun} {} this step.", direction.preposition()))
    }

    /// Finishes the current move at once, for callers that have no screen to keep alive.
    pub fn finish_move(&mut self) {
        while self.is_travelling() {
            self.travel_for(Duration::from_secs(1));
        }
    }

    /// Waits until it is known how the whole parse ends.
    pub fn finish_survey(&mut self) {
        self.wait_for_survey(Duration::MAX);
    }

    pub(super) fn wait_for_survey(&mut self, patience: Duration) {
        let start = Instant::now();
        self.poll();
        while self.analyses.survey.is_running() && start.elapsed() < patience {
            std::thread::sleep(Duration::from_millis(1));
            self.poll();
        }
    }

    pub fn stop(&mut self) {
        if self.is_travelling() {
            let place = line_column(self.input(), self.parser().position());
            self.notice = Some(format!("Stopped at {place}."));
            self.deferred_move = None;
            self.arrive();
        }
    }

    fn arrive(&mut self) {
        self.current_move = None;
        if self.ending.is_none() {
            self.index_removals();
            self.ending = match self.parser().outcome() {
                Some(Outcome::Accepted(root)) => {
                    Some(Ending::Trees(self.parser().forest().count(root)))
                }
                _ => self.timeline.syntax_error().map(Ending::Error),
            };
        }
        self.removals_shown = self.filter_progress().map(|(shown, count)| shown.min(count));
    }
}
