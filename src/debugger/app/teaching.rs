//! Lessons, autoplay and the presentation layout.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{App, Request};
use crate::debugger::lessons::{Lesson, Stop};
use crate::debugger::panes::PaneId;
use crate::debugger::session::travel::{Direction, Goal};

use crate::debugger::session::selection::Selection;
use crate::project::input::Subject;
use crate::project::reload::Reloader;
use crate::terminal::fullscreen::ScreenOptions;

/// Milliseconds between the steps of autoplay.
const PACES: [u64; 7] = [4_000, 2_000, 1_000, 500, 250, 100, 30];

pub struct Teaching {
    /// With the index of the current stop.
    pub lesson: Option<(Lesson, usize)>,
    /// The panes of the presentation layout, below the input.
    pub stage: Option<Vec<PaneId>>,
    pub predicts: bool,
    /// Whether the user has stepped by hand since the last stop.
    pub has_left_stop: bool,
    /// Whether the end of the lesson has been announced.
    is_over: bool,
    pace: usize,
    next_autoplay_step: Option<Instant>,
}

impl Default for Teaching {
    fn default() -> Self {
        Self {
            lesson: None,
            stage: None,
            predicts: false,
            has_left_stop: false,
            is_over: false,
            pace: 2,
            next_autoplay_step: None,
        }
    }
}

impl Teaching {
    /// A step by hand needs the stacks to be seen.
    pub(super) fn leave_stop(&mut self) {
        self.has_left_stop = true;
        if let Some(stage) = self.stage.as_mut().filter(|stage| stage[..] == [PaneId::Grammar]) {
            stage.insert(0, PaneId::Stacks);
        }
    }

    pub fn pause(&mut self) {
        self.next_autoplay_step = None;
    }

    pub fn is_playing(&self) -> bool {
        self.next_autoplay_step.is_some()
    }

    pub(super) fn until_autoplay_step(&self) -> Option<Duration> {
        Some(self.next_autoplay_step?.saturating_duration_since(Instant::now()))
    }
}

impl App {
    pub fn teach(lesson: Lesson, screen: ScreenOptions) -> Self {
        let table = &lesson.stops[0].table;
        let reloader = Reloader::new(
            Subject { grammar: lesson.grammar.clone(), ..Subject::default() },
            table.grammar(),
        );
        let mut app = Self::new(lesson.session_at(0), reloader, screen);
        app.teaching.lesson = Some((lesson, 0));
        app.return_to_stop();
        app
    }

    /// The stop, unless the user has stepped away from it.
    pub fn current_stop(&self) -> Option<&Stop> {
        let (lesson, index) = self.teaching.lesson.as_ref()?;
        let parser = self.session.parser();
        let stop = &lesson.stops[*index];
        (Arc::ptr_eq(&stop.table, parser.table())
            && Arc::ptr_eq(&stop.input, parser.input())
            && (stop.step, stop.removals) == (parser.steps(), self.session.removals_shown))
            .then_some(stop)
    }

    pub(super) fn turn_to_stop(&mut self, direction: Direction) {
        let is_at_stop = self.current_stop().is_some();
        let Some((lesson, index)) = &mut self.teaching.lesson else { return self.toggle_play() };
        match direction {
            Direction::Forward if *index + 1 == lesson.stops.len() && is_at_stop => {
                let next = lesson.next.map_or("o opens another".to_owned(), |name| {
                    format!("Space opens the next, {name}")
                });
                self.session.notice =
                    Some(format!("That is the end of this lesson. {next}, and q quits."));
                if self.teaching.is_over {
                    self.request = lesson.next.map(Request::Lesson);
                }
                self.teaching.is_over = true;
                return;
            }
            Direction::Forward => *index = (*index + 1).min(lesson.stops.len() - 1),
            Direction::Backward => *index = index.saturating_sub(usize::from(is_at_stop)),
        }
        let step = lesson.stops[*index].step;
        self.return_to_stop();
        if self.teaching.predicts && direction == Direction::Forward && step > 0 {
            self.session.go(Goal::Step(step - 1));
            self.session.finish_move();
            self.session.ask();
        }
    }

    pub(super) fn return_to_stop(&mut self) {
        let Some((lesson, index)) = &self.teaching.lesson else { return };
        let stop = &lesson.stops[*index];
        let session = &mut self.session;
        if !Arc::ptr_eq(&stop.table, session.parser().table())
            || !Arc::ptr_eq(&stop.input, session.parser().input())
        {
            session.replace(Arc::clone(&stop.table), Arc::clone(&stop.input));
            self.reloader.follow(stop.table.grammar());
        }
        session.go(Goal::Step(stop.step));
        session.removals_shown = stop.removals;
        let source = stop.marked.map(|id| session.grammar().declaration(id).span().clone());
        session.selection = stop.marked.map(|_| Selection {
            declaration: stop.marked,
            source,
            ..Selection::default()
        });
        self.panes.grammar = Default::default();
        self.panes.drop_cursors(None);
        self.focus = stop.panes.first().copied().unwrap_or(PaneId::Input);
        self.aside = None;
        self.zoomed = false;
        self.teaching.stage = Some(stop.panes.clone());
        self.teaching.has_left_stop = false;
        self.teaching.is_over = false;
    }

    pub(super) fn toggle_presentation(&mut self) {
        if self.teaching.stage.take().is_none() {
            let second = if matches!(self.focus, PaneId::Input | PaneId::Stacks) {
                PaneId::Forest
            } else {
                self.focus
            };
            self.teaching.stage = Some(vec![PaneId::Stacks, second]);
        } else if self.focus.is_aside() {
            self.focus = PaneId::Stacks;
        }
        self.aside = None;
    }

    pub(super) fn toggle_play(&mut self) {
        self.teaching.next_autoplay_step =
            self.teaching.next_autoplay_step.xor(Some(Instant::now()));
    }

    pub(super) fn change_pace(&mut self, direction: Direction) {
        let pace = &mut self.teaching.pace;
        *pace = if direction == Direction::Forward {
            (*pace + 1).min(PACES.len() - 1)
        } else {
            pace.saturating_sub(1)
        };
        self.session.notice = Some(format!("Autoplay takes a step every {} ms.", PACES[*pace]));
    }

    /// Takes a step if one is due, and tells whether it did.
    pub(super) fn play(&mut self) -> bool {
        if self.teaching.until_autoplay_step() != Some(Duration::ZERO)
            || self.session.is_travelling()
        {
            return false;
        }
        self.session.notice = None;
        self.session.step(Direction::Forward);
        self.session.finish_move();
        let parser = self.session.timeline.parser();
        let goes_on = (parser.outcome().is_none() || self.session.removals_shown.is_some())
            && self.session.breakpoints.hit(parser).is_none();
        self.teaching.next_autoplay_step =
            goes_on.then(|| Instant::now() + Duration::from_millis(PACES[self.teaching.pace]));
        true
    }
}
