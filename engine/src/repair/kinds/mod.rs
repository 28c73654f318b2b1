//! The candidate edits, one file for each kind.

mod classes;
mod conditions;
mod copies;
mod declarations;
mod delimiters;
mod draft;
mod emptiness;
mod for_ambiguity;
mod imports;
mod keywords;
mod literals;
mod preferences;
mod priorities;
mod productions;
mod restrictions;
mod rewrite;
mod symbols;
mod usage;

use self::rewrite::{Idea, Reading};
use crate::diagnose::deviations::{DeviationKind, Findings};
use crate::diagnose::{Cause, Trials};
use crate::generate::tokens;
use crate::repair::candidate::Candidate;
use crate::repair::score::{Feature, sort_by_weight};

pub(super) use declarations::{explains_the_error_alone, features_of_cause, for_diagnosis};
pub(super) use for_ambiguity::for_ambiguity;
pub(super) use priorities::{for_new_operator, precedence_table};
pub(super) use usage::Usage;

/// How many edits of productions are tried: of those that the chart got to the end with, and of the others.
const COMPLETE_TRIALS: usize = 40;
const PARTIAL_TRIALS: usize = 40;

/// A candidate for a failure.
#[derive(Clone)]
pub(super) struct Proposal {
    pub candidate: Candidate,
    pub cause: Reason,
}

#[derive(Clone)]
pub(super) enum Reason {
    /// The index of a cause that the diagnosis has confirmed.
    Diagnosed(usize),
    Own(Cause),
}

/// Reads each deviation as a fault of the grammar.
pub(super) fn for_deviations(trials: &Trials, findings: &Findings) -> Vec<Proposal> {
    let grammar = &*trials.grammar;
    let usage = Usage::new(grammar);
    let reading = Reading::new(grammar, &usage, trials.input.chars(), findings);
    let mut complete = literals::misspelled(&reading);
    let mut partial = Vec::new();
    let mut generalizer = productions::Generalizer::new(&reading);
    for deviation in &findings.deviations {
        if trials.budget.check().is_break() {
            return Vec::new();
        }
        let mut ideas = match deviation.kind {
            DeviationKind::Unknown => generalizer.ideas(deviation),
            _ if reading.is_in_token(deviation) => classes::ideas(&reading, deviation),
            _ => symbols::ideas(&reading, deviation),
        };
        if !reading.is_in_token(deviation) && reading.cuts_a_token(&deviation.span) {
            ideas.iter_mut().for_each(|idea| idea.features.add(Feature::CutsToken, 1.0));
        }
        if deviation.is_complete { &mut complete } else { &mut partial }.extend(ideas);
    }
    let mut proposals = imports::for_failure(trials, &usage, findings.error);
    proposals.extend(conditions::spacing(trials, findings));
    let mut seen: Vec<Idea> = Vec::new();
    for (mut ideas, most) in [(complete, COMPLETE_TRIALS), (partial, PARTIAL_TRIALS)] {
        for idea in &mut ideas {
            add_distance(&reading, idea);
        }
        sort_by_weight(&mut ideas, |idea: &Idea| idea.features.weight());
        let enough = proposals.len() + most;
        for idea in ideas {
            if proposals.len() == enough {
                break;
            }
            if !seen.iter().any(|known| known.has_effect_of(&idea)) {
                proposals.extend(idea.written(grammar));
                seen.push(idea);
            }
        }
    }
    proposals
}

/// A parse mostly fails where the fault is. The more tokens it has read since, the less likely is it.
fn add_distance(reading: &Reading, idea: &mut Idea) {
    let (start, feature) = match &idea.cause {
        Cause::Production { span, .. } => (span.start, Feature::LogTokensSinceSymbol),
        Cause::NoProduction { span, .. } => (span.start, Feature::LogTokensSincePhrase),
        _ => return,
    };
    let error = reading.findings.error;
    let read = tokens::from(reading.chars, start).take_while(|token| token.start < error).count();
    idea.features.add(feature, (read as f32).ln_1p());
}
