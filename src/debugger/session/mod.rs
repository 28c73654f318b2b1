//! A debugging session: the position in time, the selection, and the choices of what to show.

pub mod analyses;
pub mod breakpoints;
mod filtering;
pub mod opening;
pub mod travel;

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use sglr_engine::{
    DeclarationId, Event, Grammar, Input, LinkId, Outcome, Parser, Reason, Span, StackId, Table,
    Timeline, TreeCount,
};

use self::analyses::Analyses;
use self::breakpoints::{Breakpoint, Breakpoints};
use self::travel::{Direction, Goal, Journey, Landmark, Progress};
use crate::explain::{narration, syntax_error};
use crate::terminal::english::tree_count;
use crate::terminal::spelling::{Spelling, line_column};

const MOST_STEPS_AHEAD: usize = 5_000;

/// What the user has picked in a pane. The other panes follow it until the next move.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub stack: Option<StackId>,
    pub link: Option<LinkId>,
    pub span: Option<Range<usize>>,
    /// The line of the grammar that is responsible for it.
    pub source: Option<Span>,
    pub description: String,
    /// Its effects are marked in the input.
    pub declaration: Option<DeclarationId>,
}

/// What is known at the last step, and too dear to work out for every frame.
pub enum Ending {
    Trees(TreeCount),
    Error(sglr_engine::SyntaxError),
}

pub struct Session {
    pub timeline: Timeline,
    pub spelling: Spelling,
    pub all_steps: bool,
    pub shows_layout: bool,
    /// In predict mode: the next step has been asked for, and nothing may give it away.
    pub is_asking: bool,
    /// The stack that will take that step.
    asked_about: Option<StackId>,
    /// After the last step of the parser: how many removals by filters have been shown. `None` is all.
    pub removals_shown: Option<usize>,
    pub selection: Option<Selection>,
    /// An answer to the last command, shown in place of the step's sentence.
    pub notice: Option<String>,
    pub breakpoints: Breakpoints,
    pub analyses: Analyses,
    /// Counts the changes of grammar and input, after which no id means what it did.
    pub revision: u64,
    /// The index of the breakpoint at which the last move stopped.
    stopped_by: Option<usize>,
    /// The position to come back to, if a changed parse has failed before it.
    anchor: Option<usize>,
    journey: Option<Journey>,
    ending: Option<Ending>,
}

impl Session {
    pub fn new(table: Arc<Table>, input: Arc<Input>, spelling: Spelling, all_steps: bool) -> Self {
        Self {
            breakpoints: Breakpoints::new(Vec::new(), &table),
            analyses: Analyses::default(),
            revision: 0,
            stopped_by: None,
            anchor: None,
            timeline: Timeline::new(table, input),
            spelling,
            all_steps,
            shows_layout: false,
            is_asking: false,
            asked_about: None,
            removals_shown: None,
            selection: None,
            notice: None,
            journey: None,
            ending: None,
        }
    }

    /// Starts over with another table or input, and goes back to the same place in the input.
    pub fn replace(&mut self, table: Arc<Table>, input: Arc<Input>) {
        // Whoever looks at the end of a parse wants to see how it ends now.
        let anchor =
            self.anchor.or(self.parser().outcome().is_none().then(|| self.parser().position()));
        self.breakpoints = Breakpoints::new(self.breakpoints.list().to_vec(), &table);
        (self.timeline, self.ending, self.revision) =
            (Timeline::new(table, input), None, self.revision + 1);
        self.analyses.forget();
        self.go(anchor.map_or(Goal::Step(u64::MAX), Goal::Position));
        self.anchor = anchor;
    }

    /// Switches a declaration off or on again.
    pub fn switch(&mut self, declaration: DeclarationId) -> anyhow::Result<()> {
        let mut off = self.grammar().switched_off().to_vec();
        match off.iter().position(|&known| known == declaration) {
            Some(index) => drop(off.remove(index)),
            None => off.push(declaration),
        }
        let (table, selection) = (Table::new(self.grammar().without(&off))?, self.selection.take());
        self.replace(table, Arc::clone(self.parser().input()));
        self.selection = selection.map(|old| Selection {
            declaration: old.declaration,
            source: old.source,
            ..Selection::default()
        });
        Ok(())
    }

    /// Sets a breakpoint, or takes it away if it is there.
    pub fn toggle(&mut self, breakpoint: Breakpoint) {
        let mut list = self.breakpoints.list().to_vec();
        let description = breakpoint.describe(self.input(), self.spelling);
        self.notice = Some(match list.iter().position(|known| *known == breakpoint) {
            Some(index) => {
                list.remove(index);
                format!("The breakpoint {description} is gone.")
            }
            None => {
                list.push(breakpoint);
                format!("Breakpoint {} stops {description}. c and C run to it.", list.len())
            }
        });
        self.set_breakpoints(list);
    }

    pub fn set_breakpoints(&mut self, list: Vec<Breakpoint>) {
        (self.breakpoints, self.stopped_by) = (Breakpoints::new(list, self.parser().table()), None);
    }

    pub fn run_on(&mut self, direction: Direction) {
        self.go(match direction {
            _ if !self.breakpoints.list().is_empty() => Goal::Next(Landmark::Breakpoint, direction),
            Direction::Forward => Goal::Step(u64::MAX),
            Direction::Backward => Goal::Step(0),
        });
    }

    /// The place in the grammar that the selection or the last step is about.
    pub fn source(&self) -> Option<Span> {
        let (parser, grammar) = (self.parser(), self.grammar());
        let removed_by = self.current_removal().and_then(|(_, removal)| {
            if let Reason::Declaration(by) = removal.reason { Some(by) } else { None }
        });
        let of_step = || match parser.event() {
            _ if removed_by.is_some() => removed_by.map(|by| grammar.declaration(by).span()),
            Some(Event::Reduce(reduction)) => Some(grammar.production(reduction.production).span()),
            Some(Event::Withhold { by, .. } | Event::Refuse { by, .. }) => {
                Some(grammar.declaration(by).span())
            }
            _ => Some(
                grammar
                    .production(
                        parser
                            .table()
                            .kernel(parser.stack(self.subject()).state)
                            .first()?
                            .production,
                    )
                    .span(),
            ),
        };
        self.selection
            .as_ref()
            .and_then(|selection| selection.source.as_ref())
            .or_else(of_step)
            .cloned()
    }

    pub fn parser(&self) -> &Parser {
        self.timeline.parser()
    }

    pub fn grammar(&self) -> &Grammar {
        self.parser().grammar()
    }

    pub fn input(&self) -> &Input {
        self.parser().input()
    }

    pub fn ending(&self) -> Option<&Ending> {
        self.parser()
            .outcome()
            .and(self.ending.as_ref())
            .filter(|_| self.filter_progress().is_none())
    }

    pub fn is_travelling(&self) -> bool {
        self.journey.is_some()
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
        // Whoever steps into acceptance has the filters still to see.
        self.removals_shown = self.parser().outcome().is_none().then_some(0);
    }

    /// Asks for the next step, and looks ahead for the stack that will take it.
    pub fn ask(&mut self) {
        let now = self.parser().steps();
        for _ in 0..MOST_STEPS_AHEAD {
            if self.timeline.step().is_none()
                || self.all_steps
                || narration::is_own_step(self.parser())
            {
                break;
            }
        }
        let stack = self.parser().acting();
        self.timeline.seek(now);
        (self.is_asking, self.asked_about) =
            (true, stack.filter(|&stack| self.parser().status(stack).is_some()));
    }

    pub fn question(&self) -> String {
        let question =
            self.asked_about.map_or("What will the parser do next?".to_owned(), |stack| {
                let (state, next) = (
                    self.parser().stack(stack).state,
                    self.spelling.lookahead(self.parser().rest()),
                );
                format!("It is the turn of stack {state}, {next}. What will it do?")
            });
        question + " Press the key again to see."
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

    pub fn go(&mut self, goal: Goal) {
        (self.selection, self.stopped_by, self.anchor, self.removals_shown) =
            (None, None, None, None);
        self.asked_about = None;
        self.journey = Some(Journey::begin(goal, &mut self.timeline));
    }

    /// Goes on with the journey, if there is one.
    pub fn travel_for(&mut self, time: Duration) {
        let Some(journey) = &mut self.journey else { return };
        let goal = journey.goal;
        match journey.advance(&mut self.timeline, &mut self.breakpoints, Instant::now() + time) {
            Progress::OnTheWay => return,
            Progress::Arrived if matches!(goal, Goal::Next(Landmark::Breakpoint, _)) => {
                self.stopped_by = self.breakpoints.hit(self.timeline.parser())
            }
            Progress::Arrived => {}
            Progress::NotFound => self.notice = not_found(goal),
        }
        self.arrive();
    }

    /// Finishes the current move at once, for callers that have no screen to keep alive.
    pub fn finish_journey(&mut self) {
        while self.is_travelling() {
            self.travel_for(Duration::from_secs(1));
        }
    }

    pub fn stop(&mut self) {
        if self.journey.is_some() {
            self.notice = Some(format!(
                "Stopped at {}.",
                line_column(self.input(), self.parser().position())
            ));
            self.arrive();
        }
    }

    fn arrive(&mut self) {
        self.journey = None;
        self.removals_shown = self.filter_progress().map(|(shown, count)| shown.min(count));
        if self.ending.is_none() {
            self.ending = match self.parser().outcome() {
                Some(Outcome::Accepted(root)) => {
                    Some(Ending::Trees(self.parser().forest().count(root)))
                }
                _ => self.timeline.syntax_error().map(Ending::Error),
            };
        }
    }

    /// The sentence for the current step.
    pub fn sentence(&self) -> String {
        if let Some(removal) = self.current_removal() {
            return self.removal_sentence(removal);
        }
        let stop =
            self.stopped_by.map(|index| format!("Breakpoint {}. ", index + 1)).unwrap_or_default();
        let sentence = stop + &narration::sentence(self.parser(), self.spelling);
        let stem = sentence.trim_end_matches('.');
        match self.ending() {
            Some(Ending::Trees(count)) => {
                format!("{stem}, with {}.{}", tree_count(count), self.abandoned_filters())
            }
            Some(Ending::Error(error)) => {
                format!("{stem}: {}.", syntax_error::expectation(error, self.spelling, 6))
            }
            None if self.filter_progress().is_some() => {
                format!("{sentence} The filters come next.")
            }
            None => sentence,
        }
    }

    /// The link that the last step made, added to or released.
    pub fn changed_link(&self) -> Option<LinkId> {
        match self.parser().event()? {
            Event::Reduce(reduction) => Some(reduction.link),
            Event::Release { link, .. } => Some(link),
            _ => None,
        }
    }

    /// The stack whose items are shown: the selected one, else the one that the last step was about.
    pub fn subject(&self) -> StackId {
        let parser = self.parser();
        let selected = self
            .selection
            .as_ref()
            .and_then(|selection| selection.stack)
            .or(self.asked_about.filter(|_| self.is_asking));
        let of_step =
            || parser.acting().or(self.changed_link().map(|link| parser.link(link).above));
        let in_line =
            || parser.accepting().or(parser.for_actor().next()).or(parser.active().next_back());
        selected.or_else(of_step).or_else(in_line).expect("some stack is always active")
    }

    /// The stack whose pieces are shown, and the link by which to leave it if that matters.
    pub fn forest_stack(&self) -> (StackId, Option<LinkId>) {
        match (&self.selection, self.changed_link()) {
            (Some(Selection { stack: Some(stack), link, .. }), _) => (*stack, *link),
            (_, Some(link)) => (self.parser().link(link).above, Some(link)),
            _ => (self.subject(), None),
        }
    }

    /// The characters to mark in the input.
    pub fn marked_span(&self) -> Option<Range<usize>> {
        let selected = self.selection.as_ref().and_then(|selection| selection.span.clone());
        let refused = || {
            self.parser()
                .refusal()
                .map(|refusal| &refusal.span)
                .or(self.current_removal().map(|(_, removal)| &removal.span))
                .cloned()
        };
        selected
            .or_else(refused)
            .or_else(|| self.changed_link().map(|link| self.parser().link_span(link)))
    }

    /// `4..8` in an input of one line, `2:5..2:9` in a longer one.
    pub fn span_text(&self, span: Range<usize>) -> String {
        format!("{}..{}", self.offset_text(span.start), self.offset_text(span.end))
    }

    pub fn offset_text(&self, offset: usize) -> String {
        let input = self.input();
        if input.line_span(1).end == input.chars().len() {
            offset.to_string()
        } else {
            line_column(input, offset)
        }
    }
}

fn not_found(goal: Goal) -> Option<String> {
    let Goal::Next(landmark, direction) = goal else { return None };
    let noun = match landmark {
        Landmark::Ambiguity => "ambiguity",
        Landmark::Rejection => "rejection",
        _ => return None,
    };
    Some(format!(
        "There is no {noun} {} this step.",
        if direction == Direction::Forward { "after" } else { "before" }
    ))
}
