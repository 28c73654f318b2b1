//! Tries an edited grammar on the real inputs, of which an example shows only a part.

use std::sync::Arc;

use super::TroubleKind;
use super::census::Case;
use crate::batch::{Attempt, BatchParser};
use crate::diagnose::Trials;
use crate::grammar::Grammar;
use crate::input::Input;

/// A parser builds its tables as it goes, so each gets several inputs.
const CASES_OF_A_JOB: usize = 24;

/// What an edit does for a case. The best is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    Stays,
    /// This trouble is gone, and the input has another.
    GetsPast,
    OneTree,
}

impl Effect {
    pub fn helps(self) -> bool {
        self > Self::Stays
    }
}

pub(super) struct Recheck<'a> {
    trials: &'a Trials<'a>,
    parser: BatchParser,
}

impl<'a> Recheck<'a> {
    pub fn new(trials: &'a Trials<'a>, edited: impl Into<Arc<Grammar>>) -> Self {
        Self { trials, parser: BatchParser::new(edited) }
    }

    /// One for each case, unless the budget ends.
    pub fn effects(&self, cases: &[Case], kind: TroubleKind) -> Vec<Effect> {
        let jobs: Vec<_> = cases.chunks(CASES_OF_A_JOB).collect();
        let run = |cases: &&[Case]| {
            let mut parser = self.parser.clone();
            Some(cases.iter().map(|case| self.effect(&mut parser, case, kind)).collect::<Vec<_>>())
        };
        self.trials.budget.try_each(&jobs, run).concat()
    }

    fn effect(&self, parser: &mut BatchParser, case: &Case, kind: TroubleKind) -> Effect {
        if self.trials.budget.check().is_break() {
            return Effect::Stays;
        }
        let is_failure = kind == TroubleKind::Failure;
        let is_past = match self.trials.attempt_with(parser, &Arc::new(Input::clone(&case.input))) {
            Attempt::Accepted(forest, root) if forest.count(root).is_one() => {
                return Effect::OneTree;
            }
            Attempt::Accepted(forest, root) => {
                let mut ambiguous = forest.ambiguities(root).into_iter();
                is_failure || ambiguous.all(|phrase| forest.span(phrase.node) != case.span)
            }
            Attempt::Failed(reach) => {
                is_failure && reach > case.span.start && reach >= case.span.end
            }
            Attempt::Violated(_) | Attempt::Stopped => false,
        };
        if is_past { Effect::GetsPast } else { Effect::Stays }
    }
}
