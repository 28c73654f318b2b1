//! What a fix does beyond the input at hand.

mod examples;
pub(super) mod fingerprint;
mod sentences;

use std::sync::Arc;

use crate::batch::{Attempt, BatchParser};
use crate::diagnose::Trials;
use crate::input::Input;

pub(super) use crate::compare::Example;
pub(super) use examples::{Baseline, ExampleCounts};
pub(super) use sentences::{SentenceCounts, compare_sentences, only_in};

/// How a text fares under a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fare {
    /// At this offset.
    Fails(usize),
    /// With the fingerprint of the tree.
    OneTree(u64),
    Ambiguous,
}

impl Fare {
    fn of(trials: &Trials, parser: &mut BatchParser, input: &Arc<Input>) -> Self {
        match trials.attempt_with(parser, input) {
            Attempt::Accepted(forest, root) if forest.count(root).is_one() => {
                Self::OneTree(fingerprint::loose(&forest, root))
            }
            // A parse takes too long where it has too many readings.
            Attempt::Accepted(..) | Attempt::Stopped => Self::Ambiguous,
            Attempt::Failed(reach) => Self::Fails(reach),
            Attempt::Violated(violation) => Self::Fails(violation.span.start),
        }
    }
}
