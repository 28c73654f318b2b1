//! A debugging session: the position in time, the selection, and the choices of what to show.

mod ambiguities;
pub mod analyses;
pub mod breakpoints;
pub mod changes;
pub mod colouring;
mod filtering;
mod grammar_search;
mod moving;
pub mod opening;
mod predicting;
mod replacing;
pub mod selection;
mod sources;
mod stand_in;
pub mod strides;
pub mod survey;
pub mod travel;
pub mod word;

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sglr_engine::{Grammar, Input, Parser, StackId, Table, Timeline, TreeCount};

use self::analyses::{Analyses, Analysis};
use self::breakpoints::{Breakpoint, Breakpoints};
use self::changes::LastEdit;
use self::colouring::Colouring;
use self::filtering::Removals;
use self::moving::DeferredMove;
use self::opening::InputName;
use self::selection::Selection;
use self::strides::{Counters, Stride};
use self::survey::{Surroundings, Survey, Trees};
use self::travel::Move;
use crate::explain::{narration, syntax_error};
use crate::terminal::diagnostics::one_line;
use crate::terminal::english::tree_count;
use crate::terminal::spelling::Spelling;

const LEFT_OUT_PARAMETERS: &str = "SGLR leaves out the conditions on parameters, so it may accept \
                                   too much. D shows the top-down parser, which checks them.";

/// An input with more lines is shown as a real file.
const SHORT_INPUT_LINES: usize = 8;

/// What is known at the last step, and too slow to work out for every frame.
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
    /// After the last step of the parser: how many removals by filters have been shown. `None` is
    /// all.
    pub removals_shown: Option<usize>,
    pub selection: Option<Selection>,
    /// An answer to the last command, shown in place of the step's sentence.
    pub notice: Option<String>,
    pub breakpoints: Breakpoints,
    pub analyses: Analyses,
    pub last_edit: LastEdit,
    /// The user's input, while another text stands in its place.
    pub own_input: Option<Arc<Input>>,
    /// The user's table, while that text is parsed with another start symbol.
    own_table: Option<Arc<Table>>,
    /// If that text is the input after a fix: what the fix has written.
    pub mended: Vec<Range<usize>>,
    /// `None` for a text that came from no file.
    pub input_name: Option<InputName>,
    /// The text that `w` last asked about.
    word: Option<Range<usize>>,
    /// Counts the changes of grammar and input, after which no id means what it did.
    pub revision: u64,
    /// The index of the breakpoint at which the last move stopped.
    stopped_by: Option<usize>,
    /// The position to come back to, if a changed parse has failed before it.
    anchor: Option<usize>,
    /// The offset of the text that the user selected last. It outlasts other selections, but no
    /// move.
    pub looked_at: Option<usize>,
    current_move: Option<Move>,
    /// A move that waits for the survey.
    deferred_move: Option<DeferredMove>,
    /// Where the last move began, if it was a stride.
    stride_from: Option<(Stride, Counters)>,
    surroundings: RefCell<FxHashMap<usize, Rc<Surroundings>>>,
    removals: Removals,
    ending: Option<Ending>,
}

impl Session {
    pub fn new(table: Arc<Table>, input: Arc<Input>, spelling: Spelling, all_steps: bool) -> Self {
        Self {
            breakpoints: Breakpoints::new(Vec::new(), &table),
            analyses: Analyses::default(),
            own_input: None,
            own_table: None,
            last_edit: LastEdit::default(),
            mended: Vec::new(),
            input_name: None,
            word: None,
            revision: 0,
            stopped_by: None,
            anchor: None,
            timeline: Timeline::new(table, input).forgetting_dead_stacks(),
            spelling,
            all_steps,
            shows_layout: false,
            is_asking: false,
            asked_about: None,
            removals_shown: None,
            selection: None,
            notice: None,
            current_move: None,
            looked_at: None,
            deferred_move: None,
            stride_from: None,
            surroundings: RefCell::default(),
            removals: Removals::default(),
            ending: None,
        }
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
        self.breakpoints = Breakpoints::new(list, self.parser().table());
        self.stopped_by = None;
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

    pub fn has_long_input(&self) -> bool {
        // A final line end begins no line that shows.
        let input = self.input();
        input.line_column(input.char_count().saturating_sub(1)).0 > SHORT_INPUT_LINES
    }

    /// How the parse has ended, once the user has stepped there and past the filters.
    pub fn ending(&self) -> Option<&Ending> {
        let has_ended = self.parser().outcome().is_some() && self.filter_progress().is_none();
        if has_ended { self.ending.as_ref() } else { None }
    }

    /// How the parse will end, once that is known.
    pub fn survey(&self) -> Option<&Survey> {
        self.analyses.survey.get()
    }

    /// Whether the survey has ended with trees or an error, and not at a limit or by a crash.
    pub fn is_outcome_known(&self) -> bool {
        matches!(self.survey(), Some(Survey::Accepted(_) | Survey::Failed(_)))
    }

    /// The trees of the whole input, if it is known to parse.
    pub fn trees(&self) -> Option<&Trees> {
        if let Survey::Accepted(trees) = self.survey()? { Some(trees) } else { None }
    }

    /// Where the parse will fail, if that is known.
    pub fn error_offset(&self) -> Option<usize> {
        if let Survey::Failed(failure) = self.survey()? { Some(failure.offset) } else { None }
    }

    pub fn is_ambiguous(&self) -> bool {
        self.trees().is_some_and(|trees| !trees.ambiguities.is_empty())
    }

    pub fn colouring(&self) -> Option<&Colouring> {
        self.survey()?.colouring()
    }

    pub fn prepare(&mut self, analysis: Analysis) {
        self.analyses.prepare(analysis, self.timeline.parser());
    }

    pub fn is_waiting_for_threads(&self) -> bool {
        self.analyses.is_running() || self.last_edit.changes.is_running()
    }

    /// Takes in what other threads have worked out, and starts what the current step needs.
    pub fn poll(&mut self) {
        if let Some(crash) = self.analyses.poll() {
            self.notice = Some(crash);
        }
        if let Err(error) = self.take_shrunk_input() {
            self.notice = Some(format!("The input stays: {}.", one_line(&error)));
        }
        self.prepare(Analysis::Survey);
        self.examine_word();
        self.take_changes();
        if !self.is_travelling() && self.is_at_passing_ambiguity() {
            self.prepare(Analysis::Ambiguities);
        }
    }

    /// The sentence for the current step.
    pub fn sentence(&self) -> String {
        if let Some(removal) = self.current_removal() {
            return self.removal_sentence(removal);
        }
        if let Some((stride, before)) = self.stride_from
            && self.parser().outcome().is_none()
            && let Some(summary) = self.stride_sentence(stride, before)
        {
            return summary;
        }
        let stop =
            self.stopped_by.map(|index| format!("Breakpoint {}. ", index + 1)).unwrap_or_default();
        let mut sentence = narration::sentence(self.parser(), self.spelling);
        if let Some(node) = self.new_ambiguity() {
            sentence = self.with_fate(sentence, node);
        }
        let sentence = stop + &sentence;
        let stem = sentence.trim_end_matches('.');
        match self.ending() {
            Some(_) if self.grammar().first_condition_on_parameter().is_some() => {
                LEFT_OUT_PARAMETERS.to_owned()
            }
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
}
