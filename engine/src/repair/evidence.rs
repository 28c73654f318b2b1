//! What a fix does beyond the input at hand: to the user's examples, and to generated sentences.

use std::sync::Arc;

use super::report::Evidence;
use super::score::{Feature, Features};
use crate::compare::{
    Comparison, Depth, Detail, Difference, DifferenceKind, Differences, Example, Fare, OriginKind,
    Parsers,
};
use crate::diagnose::Trials;
use crate::grammar::{DeclarationKind, Grammar, ProductionId};

/// An example that gets this many characters further has passed its error.
const WELL_PAST: usize = 30;
/// The same fix is always tried on the same sentences.
const SEED: u64 = 1;

/// How the examples fare under a fix that breaks none.
#[derive(Clone, Copy, Default)]
pub(super) struct ExampleCounts {
    pub failing: usize,
    pub repaired: usize,
    /// Of the failing ones: those that get well past their error, and fail at another.
    pub advanced: usize,
    /// Those that were fine and have the very same tree, and those that have another.
    pub kept: usize,
    pub changed: usize,
}

/// The examples as they fare without any fix, each with its number. The shortest come first.
pub(super) struct Baseline<'a> {
    examples: Vec<(usize, &'a Example, Fare)>,
}

fn is_met(example: &Example, fare: &Fare) -> bool {
    match fare {
        Fare::Fails(_) => example.should_fail,
        Fare::Parses(count, _) => count.is_one() && !example.should_fail,
        Fare::Unknown => false,
    }
}

impl<'a> Baseline<'a> {
    pub fn new(trials: &Trials, examples: &'a [Example]) -> Self {
        let mut known = Vec::new();
        if !examples.is_empty() {
            let mut parsers = Parsers::new(&trials.grammar);
            for (number, example) in examples.iter().enumerate() {
                if trials.budget.check().is_break() {
                    break;
                }
                known.push((number, example, parsers.fare(example, trials.budget)));
            }
        }
        known.sort_by_key(|(_, example, _)| example.input.char_count());
        Self { examples: known }
    }

    /// Tries an edited grammar on up to this many characters of the examples that are fine, and on as
    /// many of the others. `None` if it breaks one.
    pub fn sample(
        &self,
        trials: &Trials,
        edited: &Arc<Grammar>,
        characters: usize,
    ) -> Option<ExampleCounts> {
        let mut parsers = None;
        self.count(trials, characters, |_, example, _| {
            parsers.get_or_insert_with(|| Parsers::new(edited)).fare(example, trials.budget)
        })
    }

    /// Compares the grammars on all examples, and on sentences around the edit and `focus`.
    /// `None` if the edit breaks an example, or the time runs out.
    pub fn compare(
        &self,
        trials: &Trials,
        edited: &Arc<Grammar>,
        focus: &[ProductionId],
    ) -> Option<(ExampleCounts, Differences)> {
        let budget = trials.budget;
        let mut comparison = Comparison::new(&trials.grammar, edited).focusing_on(focus);
        let counts = self.count(trials, usize::MAX, |number, example, before| {
            comparison.add_known(number, example, before, budget)
        })?;
        comparison.add_sentences(Depth::Quick, SEED, budget);
        budget.check().continue_value()?;
        comparison.shrink(budget);
        Some((counts, comparison.finish()))
    }

    fn count(
        &self,
        trials: &Trials,
        characters: usize,
        mut fare_after: impl FnMut(usize, &Example, &Fare) -> Fare,
    ) -> Option<ExampleCounts> {
        let mut counts = ExampleCounts::default();
        let (mut for_fine, mut for_failing) = (characters, characters);
        for (number, example, before) in &self.examples {
            let was_fine = is_met(example, before);
            // The input at hand is no further evidence.
            if !was_fine && example.input == trials.input {
                continue;
            }
            trials.budget.check().continue_value()?;
            let allowance = if was_fine { &mut for_fine } else { &mut for_failing };
            let Some(left) = allowance.checked_sub(example.input.char_count()) else { continue };
            *allowance = left;
            let after = fare_after(*number, example, before);
            if !was_fine {
                counts.failing += 1;
                counts.repaired += usize::from(is_met(example, &after));
                if let (Fare::Fails(old), Fare::Fails(new)) = (before, &after) {
                    counts.advanced += usize::from(*new >= old + WELL_PAST);
                }
            } else if !is_met(example, &after) {
                return None;
            } else if after == *before || example.should_fail {
                counts.kept += 1;
            } else {
                counts.changed += 1;
            }
        }
        Some(counts)
    }
}

impl ExampleCounts {
    pub fn features(self, is_ambiguity: bool) -> Features {
        let helped = self.repaired as f32 + self.advanced as f32 / 2.0;
        let share_left = (self.failing as f32 - helped) / self.failing.max(1) as f32;
        let (for_helped, for_left) = match is_ambiguity {
            false => (Feature::DoublingsOfRepairedExamples, Feature::ShareOfExamplesLeftFailing),
            true => (Feature::DoublingsOfSettledExamples, Feature::ShareOfExamplesLeftAmbiguous),
        };
        Features::default()
            .times((1.0 + helped).log2(), for_helped)
            .times(share_left, for_left)
            .when(self.changed > 0, Feature::ChangesTreeOfExample)
    }
}

/// Whether a text is divided into other phrases than before.
pub(super) fn restructures(difference: &Difference) -> bool {
    difference.kind == DifferenceKind::Tree && !difference.detail.keeps_structure()
}

/// Whether it spoils a text that was fine. That a reserved word is no name any more is the point of a
/// reject, and that a production's old form goes is the point of changing it.
pub(super) fn is_harm(difference: &Difference) -> bool {
    match difference.kind {
        DifferenceKind::Lost => {
            !reserves_word(difference) && !is_of_replaced_production(difference)
        }
        DifferenceKind::Ambiguous => true,
        _ => restructures(difference) && !is_of_replaced_production(difference),
    }
}

/// A production that is added can lose a sentence only as a part of what is rejected.
fn reserves_word(loss: &Difference) -> bool {
    loss.origin.as_ref().is_some_and(|origin| match origin.declaration {
        Some(kind) => kind == DeclarationKind::Reject,
        None => origin.kind == OriginKind::Added,
    })
}

fn is_of_replaced_production(difference: &Difference) -> bool {
    difference.origin.as_ref().is_some_and(|origin| origin.replaces_production)
}

fn loses_old_form(difference: &Difference) -> bool {
    difference.kind == DifferenceKind::Lost && is_of_replaced_production(difference)
}

fn is_ambiguous_gain(difference: &Difference) -> bool {
    difference.detail == Detail::GainedAmbiguous
}

fn sentences(differences: &Differences, test: impl Fn(&Difference) -> bool) -> usize {
    differences.list.iter().filter(|one| test(one)).map(|one| one.sentences).sum()
}

/// What the generated sentences say about a fix.
pub(super) fn features(differences: &Differences, is_ambiguity: bool) -> Features {
    let of_kind = |kind| sentences(differences, |one| one.kind == kind);
    let has = |test: &dyn Fn(&Difference) -> bool| differences.list.iter().any(test);
    let share = |part: usize, whole: usize| part as f32 / whole.max(1) as f32;
    let is_reshaped = |one: &Difference| one.kind == DifferenceKind::Tree && !is_harm(one);
    // A production that is narrowed to settle an ambiguity should lose as little as it can.
    let is_narrowed = |one: &Difference| {
        is_ambiguity && one.origin.as_ref().is_some_and(|origin| origin.kind == OriginKind::Changed)
    };
    let is_loss = |one: &Difference| is_harm(one) || loses_old_form(one) && is_narrowed(one);
    let lost = sentences(differences, |one| one.kind == DifferenceKind::Lost && is_loss(one));
    let ambiguous_gains = sentences(differences, is_ambiguous_gain);
    let left = if is_ambiguity { differences.still_ambiguous.0 } else { 0 };
    Features::default()
        .when(has(&loses_old_form), Feature::LosesOldForm)
        .times(share(lost, differences.sentences), Feature::ShareOfSentencesLost)
        .when(of_kind(DifferenceKind::Ambiguous) > 0, Feature::MakesAmbiguous)
        .when(has(&|one| restructures(one) && is_harm(one)), Feature::Restructures)
        .when(has(&is_reshaped), Feature::Reshapes)
        .times(
            share(ambiguous_gains, of_kind(DifferenceKind::Gained)),
            Feature::ShareOfGainsAmbiguous,
        )
        .times(share(left, left + of_kind(DifferenceKind::Settled)), Feature::ShareLeftAmbiguous)
}

impl Evidence {
    /// `is_focused` says that the sentences were aimed at the operators of an ambiguity.
    pub(super) fn note(
        &mut self,
        counts: ExampleCounts,
        differences: Differences,
        is_focused: bool,
    ) {
        let shortest = |test: &dyn Fn(&Difference) -> bool| {
            let phrases = differences.list.iter().filter(|one| test(one));
            phrases.map(Difference::phrase_text).min_by_key(String::len)
        };
        self.failing_examples = counts.failing;
        self.repaired_examples = counts.repaired;
        self.kept_examples = counts.kept;
        self.changed_examples = counts.changed;
        self.also_parses =
            shortest(&|one| one.kind == DifferenceKind::Gained && !is_ambiguous_gain(one));
        self.no_longer_parses = shortest(&|one| one.kind == DifferenceKind::Lost);
        self.changes_tree = shortest(&|one| one.kind == DifferenceKind::Tree);
        self.makes_ambiguous =
            shortest(&|one| one.kind == DifferenceKind::Ambiguous || is_ambiguous_gain(one));
        self.settles = sentences(&differences, |one| one.kind == DifferenceKind::Settled);
        self.leaves_ambiguous = differences.still_ambiguous.1.filter(|_| is_focused);
        self.differences = differences.list;
    }
}
