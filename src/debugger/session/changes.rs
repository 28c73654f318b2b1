//! What the last edit of the grammar has changed: a save, a fix, or a switch.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use sglr_engine::{
    Budget, Comparison, Depth, Difference, DifferenceKind, Differences, Example, Grammar, Input,
    Table,
};

use super::Session;
use super::analyses::Pending;
use super::opening::Opening;
use super::travel::Goal;
use crate::explain::background::Background;
use crate::explain::differences::{one_line, summary};
use crate::explain::question::SearchOptions;
use crate::project::compared::Inputs;
use crate::project::input::InputOptions;
use crate::terminal::diagnostics;
use crate::terminal::english::counted;
use crate::terminal::spelling::Spelling;

const TIME: Duration = Duration::from_secs(5);
/// The number of the user's input. The examples follow.
const OWN_INPUT: usize = 0;
const SEED: u64 = 1;

#[derive(Default)]
pub struct LastEdit {
    /// The sentences that tell of the edit itself.
    news: String,
    pub changes: Pending<Result<Changes>>,
}

pub struct Changes {
    /// The old and the new one.
    pub grammars: [Arc<Grammar>; 2],
    /// Of the inputs, by their numbers.
    pub names: Vec<String>,
    pub differences: Differences,
    pub is_cut_short: bool,
}

impl Changes {
    fn find(
        grammars: [Arc<Grammar>; 2],
        (name, input): (String, Arc<Input>),
        search: &SearchOptions,
        budget: &Budget,
    ) -> Result<Self> {
        let mut comparison = Comparison::new(&grammars[0], &grammars[1]);
        let mut names = vec![name];
        if !comparison.is_same_grammar() {
            let examples = match &search.grammar {
                Some(options) => Inputs::find(&search.examples, options)?,
                None => Inputs::default(),
            };
            names.extend_from_slice(&examples.names);
            let read = |number| match number {
                OWN_INPUT => Some(Example::new(Arc::clone(&input))),
                _ => examples.read(number - 1, &InputOptions::default()),
            };
            // One thread, so that the keys stay quick.
            comparison.add_inputs(names.len(), read, 1, budget);
            comparison.add_sentences(Depth::Quick, SEED, budget);
            comparison.shrink(budget);
        }
        Ok(Self {
            grammars,
            names,
            differences: comparison.finish(),
            is_cut_short: budget.has_cut_short(),
        })
    }

    /// "This input gets more trees. Makes `a+a+a` ambiguous (2 examples). :diff lists it."
    fn line(&self, spelling: Spelling) -> String {
        let Differences { list, undecided, .. } = &self.differences;
        let mut sentences = Vec::new();
        if list.is_empty() {
            sentences.push(summary(&self.differences, "input"));
        } else {
            let mut of_examples = list.clone();
            for difference in &mut of_examples {
                difference.inputs.retain(|place| place.input != OWN_INPUT);
            }
            sentences.push(format!("This input {}.", self.fate_of_own_input()));
            sentences.push(one_line(&of_examples, "example", spelling));
        }
        if !undecided.is_empty() {
            sentences.push(format!("{} could not be compared.", counted(undecided.len(), "input")));
        }
        sentences.extend((!list.is_empty()).then(|| ":diff lists it.".to_owned()));
        sentences.join(" ")
    }

    fn fate_of_own_input(&self) -> &'static str {
        let has_it = |one: &&Difference| one.inputs.iter().any(|place| place.input == OWN_INPUT);
        match self.differences.list.iter().find(has_it).map(|difference| difference.kind) {
            Some(DifferenceKind::Lost) => "no longer parses",
            Some(DifferenceKind::Ambiguous) => "gets more trees",
            Some(DifferenceKind::Tree) => "gets another tree",
            Some(DifferenceKind::Settled) => "gets fewer trees",
            Some(DifferenceKind::Gained) => "now parses",
            None if self.differences.undecided.contains(&OWN_INPUT) => "was not compared",
            None => "fares as before",
        }
    }
}

impl Session {
    /// The user's grammar, also while a sentence is parsed with another start symbol.
    pub fn own_grammar(&self) -> Arc<Grammar> {
        Arc::clone(self.own_table.as_ref().unwrap_or(self.parser().table()).grammar())
    }

    /// Shows the `news` of an edit, and adds what it has changed since `old` as soon as that is known.
    pub fn tell_changes(&mut self, old: Arc<Grammar>, news: String) {
        let grammars = [old, self.own_grammar()];
        let name = self.input_name.as_ref().map_or("this input", |name| &name.file).to_owned();
        let input = Arc::clone(self.own_input.as_ref().unwrap_or(self.parser().input()));
        let search = self.analyses.search.clone();
        let task = Background::start(TIME, move |budget| {
            Changes::find(grammars, (name, input), &search, budget)
        });
        self.notice = Some(format!("{news} Comparing…"));
        self.last_edit = LastEdit { news, changes: Pending::Running(task) };
    }

    pub(super) fn take_changes(&mut self) {
        let LastEdit { news, changes } = &mut self.last_edit;
        if !changes.is_running() {
            return;
        }
        let line = match (changes.poll(), changes.get()) {
            (Some(crash), _) => crash,
            (_, Some(Ok(changes))) => changes.line(self.spelling),
            (_, Some(Err(error))) => {
                format!("What it changes is not known: {}.", diagnostics::one_line(error))
            }
            (None, None) => return,
        };
        // The answer to a later command stays.
        if self.notice.as_ref().is_none_or(|notice| notice.starts_with(&*news)) {
            self.notice = Some(format!("{news} {line}"));
        }
    }

    /// Makes the sentence of a difference the input, and goes to its error or its ambiguity, if it
    /// has one. Otherwise the steps begin at its start.
    pub fn open_sentence(&mut self, difference: &Difference) -> Result<()> {
        let own = Arc::clone(self.own_table.as_ref().unwrap_or(self.parser().table()));
        let table = match &difference.start {
            Some(sort) => Table::new(own.grammar().starting_with(Some(sort))?)?,
            None => Arc::clone(&own),
        };
        self.own_input.get_or_insert(Arc::clone(self.timeline.parser().input()));
        self.own_table = difference.start.is_some().then_some(own);
        self.replace(table, Arc::new(Input::new(&difference.sentence)));
        self.finish_survey();
        if self.is_ambiguous() || self.error_offset().is_some() {
            self.open_at(Opening::Ambiguity)?;
        } else {
            self.go(Goal::Step(0));
        }
        self.notice = Some(
            "s and S step through this sentence, and :restore brings your input back.".to_owned(),
        );
        Ok(())
    }
}
