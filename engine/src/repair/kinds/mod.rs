//! The candidate edits, one file for each kind.

mod classes;
mod conditions;
mod copies;
mod declarations;
mod delimiters;
mod draft;
mod emptiness;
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
use crate::diagnose::classify::Comparison;
use crate::diagnose::deviations::{DeviationKind, Findings};
use crate::diagnose::{AmbiguityKind, Cause, Trials};
use crate::generate::tokens;
use crate::grammar::layout;
use crate::repair::candidate::Candidate;
use crate::repair::score::{Feature, Features, sort_by_weight};

pub(super) use declarations::{explains_the_error_alone, features_of_cause, for_diagnosis};
pub(super) use priorities::for_new_operator;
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

/// The likeliest first.
pub(super) fn for_ambiguity(
    trials: &Trials,
    usage: &Usage,
    comparison: &Comparison,
    kind: AmbiguityKind,
) -> Vec<Candidate> {
    let grammar = &*trials.grammar;
    let mut all = match kind {
        AmbiguityKind::StartSymbols => return Vec::new(),
        AmbiguityKind::TokenBoundaries => restrictions::longest_match(usage, comparison),
        AmbiguityKind::Keyword => keywords::reserving(usage, comparison),
        AmbiguityKind::TokenSorts => keywords::separating(comparison),
        AmbiguityKind::Overrun => delimiters::confining(comparison),
        AmbiguityKind::LayoutInQuotes => Vec::from_iter(delimiters::to_kernel(comparison)),
        AmbiguityKind::Associativity => priorities::associating(grammar, comparison.rivals()[0]),
        AmbiguityKind::Priority => priorities::ordering(grammar, comparison.rivals()),
        AmbiguityKind::DanglingSuffix => priorities::nearest_suffix(grammar, comparison.tops()),
        AmbiguityKind::SeparatorOperator => {
            Vec::from_iter(priorities::out_of_list(trials, comparison))
        }
        AmbiguityKind::InjectionChains | AmbiguityKind::Cycle => {
            emptiness::without_injection(comparison)
        }
        _ => Vec::new(),
    };
    if matches!(
        kind,
        AmbiguityKind::LayoutPlacement | AmbiguityKind::TokenBoundaries | AmbiguityKind::Overrun
    ) {
        all.extend(
            Features::default()
                .when(kind == AmbiguityKind::LayoutPlacement, Feature::RestrictLayout)
                .propose(layout::restricting(grammar)),
        );
    }
    if grammar.abilities().conditions {
        all.extend(conditions::for_ambiguity(usage, comparison, kind));
    }
    all.extend(copies::reconciling(comparison));
    all.extend(literals::lost_keyword(usage, comparison));
    // That one reading has nothing left outside the comment is an accident of this input.
    if kind != AmbiguityKind::Overrun {
        all.extend(emptiness::never_empty(comparison, kind));
    }
    all.extend(preferences::choosing(comparison, kind));
    all.extend(imports::for_ambiguity(trials, usage, comparison));
    sort_by_weight(&mut all, |candidate| candidate.weight());
    let mut distinct: Vec<Candidate> = Vec::new();
    for candidate in all {
        if distinct.iter().all(|known| known.patch.edits != candidate.patch.edits) {
            distinct.push(candidate);
        }
    }
    distinct
}
