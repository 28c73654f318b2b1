//! The user's examples and tests: the strongest evidence there is.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Fare;
use crate::batch::BatchParser;
use crate::compare::Example;
use crate::diagnose::Trials;
use crate::grammar::{Grammar, Starts};

/// An example that gets this many characters further has passed its error.
const WELL_PAST: usize = 30;

impl Example {
    fn is_met_by(&self, fare: Fare) -> bool {
        if self.should_fail {
            matches!(fare, Fare::Fails(_))
        } else {
            matches!(fare, Fare::OneTree(_))
        }
    }
}

/// How the examples fare under a fix that breaks none.
#[derive(Clone, Copy, Default)]
pub(crate) struct ExampleCounts {
    pub failing: usize,
    pub repaired: usize,
    /// Of the failing ones: those that get well past their error, and fail at another.
    pub advanced: usize,
    pub kept: usize,
}

/// The examples as they fare without any fix. The shortest come first.
#[derive(Default)]
pub(crate) struct Baseline<'a> {
    examples: Vec<(&'a Example, Fare)>,
}

/// A parser for each start symbol that examples have.
struct Parsers<'a> {
    grammar: &'a Arc<Grammar>,
    by_start: FxHashMap<Option<Starts>, Option<BatchParser>>,
}

impl Parsers<'_> {
    fn fare(&mut self, trials: &Trials, example: &Example) -> Fare {
        let parser =
            self.by_start.entry(example.start.clone()).or_insert_with(|| match &example.start {
                Some(starts) => self.grammar.with_starts(starts.clone()).ok().map(BatchParser::new),
                None => Some(BatchParser::new(Arc::clone(self.grammar))),
            });
        parser.as_mut().map_or(Fare::Fails(0), |parser| Fare::of(trials, parser, &example.input))
    }
}

impl<'a> Baseline<'a> {
    pub fn new(trials: &Trials, examples: &'a [Example]) -> Self {
        let mut parsers = Parsers { grammar: &trials.grammar, by_start: FxHashMap::default() };
        let in_time = examples.iter().take_while(|_| trials.budget.check().is_continue());
        let mut examples: Vec<_> =
            in_time.map(|example| (example, parsers.fare(trials, example))).collect();
        examples.sort_by_key(|(example, _)| example.input.char_count());
        Self { examples }
    }

    pub fn characters(&self) -> usize {
        self.examples.iter().map(|(example, _)| example.input.char_count()).sum()
    }

    /// Parses the shortest examples: up to this many characters of those that are fine, and as many of
    /// the others. `None` if the edit breaks one.
    pub fn compare(
        &self,
        trials: &Trials,
        edited: &Arc<Grammar>,
        characters: usize,
        may_change_trees: bool,
    ) -> Option<ExampleCounts> {
        let mut parsers = Parsers { grammar: edited, by_start: FxHashMap::default() };
        let mut counts = ExampleCounts::default();
        let (mut for_fine, mut for_failing) = (characters, characters);
        for &(example, before) in &self.examples {
            // The input at hand is no further evidence.
            if example.input == trials.input && !example.is_met_by(before) {
                continue;
            }
            trials.budget.check().continue_value()?;
            let was_fine = example.is_met_by(before);
            let allowance = if was_fine { &mut for_fine } else { &mut for_failing };
            let Some(left) = allowance.checked_sub(example.input.char_count()) else { continue };
            *allowance = left;
            let after = parsers.fare(trials, example);
            if !was_fine {
                counts.failing += 1;
                counts.repaired += usize::from(example.is_met_by(after));
                if let (Fare::Fails(old), Fare::Fails(new)) = (before, after) {
                    counts.advanced += usize::from(new >= old + WELL_PAST);
                }
            } else if after == before || example.should_fail && example.is_met_by(after) {
                counts.kept += 1;
            } else if !(may_change_trees && example.is_met_by(after)) {
                return None;
            }
        }
        Some(counts)
    }
}
