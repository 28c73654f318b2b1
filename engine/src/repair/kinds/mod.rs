//! The candidate edits, one file for each kind.

mod classes;
mod conditions;
mod copies;
mod declarations;
mod delimiters;
mod emptiness;
mod for_ambiguity;
mod growth;
mod imports;
mod keywords;
mod literals;
mod preferences;
mod priorities;
mod restrictions;
mod rewrite;
mod symbols;
mod usage;

use self::growth::Gap;
use self::rewrite::{Idea, Reading};
use crate::diagnose::deviations::{Deviation, DeviationKind, Findings};
use crate::diagnose::{Cause, Trials};
use crate::repair::candidate::Candidate;
use crate::repair::given::NamedPhrase;
use crate::repair::score::{Feature, Features, sort_by_weight};

pub(super) use declarations::{explains_the_error_alone, features_of_cause, for_diagnosis};
pub(super) use for_ambiguity::for_ambiguity;
pub(super) use growth::finishing;
pub(super) use priorities::precedence_table;
pub(super) use usage::Usage;

/// How many edits of productions are tried: of those for the phrase that the author has named, of
/// those that the chart got to the end with, and of the others.
const NAMED_TRIALS: usize = 32;
const COMPLETE_TRIALS: usize = 64;
const PARTIAL_TRIALS: usize = 24;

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

/// Reads each deviation as a fault of the grammar. If the author has named a phrase, the fault lies in that.
pub(super) fn for_deviations(
    trials: &Trials,
    findings: &Findings,
    named: Option<&NamedPhrase>,
) -> Vec<Proposal> {
    let grammar = &*trials.grammar;
    let usage = Usage::new(grammar);
    let reading = Reading::new(trials, &usage, findings);
    let could_matter = |one: &&Deviation| named.is_none_or(|named| named.touches(&one.span));
    let (complete, partial): (Vec<_>, Vec<_>) =
        findings.deviations.iter().filter(could_matter).partition(|one| one.is_complete);
    let mut to_the_end = ideas(&reading, &complete, named);
    to_the_end.extend(literals::misspelled(&reading));

    let mut proposals = imports::for_failure(trials, &usage, findings.error);
    proposals.extend(conditions::spacing(trials, findings));
    let mut seen: Vec<Idea> = Vec::new();
    let further = ideas(&reading, &partial, None);
    let builds_named = |idea: &Idea| match (&idea.cause, named) {
        (Cause::NoProduction { span, .. }, Some(named)) => *span == named.span,
        _ => false,
    };
    let (for_named, to_the_end) = to_the_end.into_iter().partition(builds_named);
    let all = [(for_named, NAMED_TRIALS), (to_the_end, COMPLETE_TRIALS), (further, PARTIAL_TRIALS)];
    for (mut ideas, most) in all {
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

fn ideas<'a>(
    reading: &Reading<'a>,
    deviations: &[&Deviation],
    named: Option<&NamedPhrase>,
) -> Vec<Idea<'a>> {
    let mut all = Vec::new();
    let mut gaps = Vec::from_iter(named.and_then(|named| named_gap(reading, named)));
    for &deviation in deviations {
        if reading.budget.check().is_break() {
            return Vec::new();
        }
        if deviation.kind == DeviationKind::Unknown {
            gaps.extend(gap(reading, deviation));
            continue;
        }
        let is_in_token = reading.is_in_token(deviation);
        let ideas = match is_in_token {
            true => classes::ideas(reading, deviation),
            false => symbols::ideas(reading, deviation),
        };
        let of_place = Features::default()
            .when(!is_in_token && reading.cuts_a_token(&deviation.span), Feature::CutsToken)
            .times(reading.log_tokens_since(deviation.span.start), Feature::LogTokensSinceSymbol);
        for idea in ideas {
            all.push(Idea { features: idea.features.joined(&of_place), ..idea });
        }
    }
    all.extend(growth::ideas(reading, &gaps));
    all
}

fn gap(reading: &Reading, deviation: &Deviation) -> Option<Gap> {
    let sort = reading.grammar.next_symbol(deviation.item)?;
    let user = deviation.owners.first().map(|owner| owner.production);
    Some(Gap { sort, span: deviation.span.clone(), user, is_named: false })
}

fn named_gap(reading: &Reading, named: &NamedPhrase) -> Option<Gap> {
    let grammar = reading.grammar;
    // The context-free twin of a sort comes last.
    let symbols = grammar.symbols_named(&named.sort).into_iter();
    let sort = symbols.max_by_key(|&symbol| grammar.symbol(symbol).split().0)?;
    let mut users = grammar.productions().filter(|(_, one)| one.symbols().contains(&sort));
    let user = users.find(|&(id, _)| reading.written(id).is_some()).map(|(id, _)| id);
    Some(Gap { sort, span: named.span.clone(), user, is_named: true })
}
