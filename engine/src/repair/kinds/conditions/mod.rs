//! Edits for a grammar with conditions, whose priorities stand among its alternatives.

mod excepts;
mod levels;
mod loosening;
mod prefixes;
mod reserving;
mod spacing;
mod tokens;

use super::usage::Usage;
use crate::diagnose::classify::Comparison;
use crate::diagnose::{AmbiguityKind, Trials};
use crate::repair::candidate::Candidate;

pub(super) use loosening::loosening;
pub(super) use spacing::spacing;

pub(super) fn for_ambiguity(
    trials: &Trials,
    usage: &Usage,
    comparison: &Comparison,
    kind: AmbiguityKind,
) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let mut all = match kind {
        AmbiguityKind::TokenBoundaries => tokens::not_after_a_word(comparison),
        AmbiguityKind::Keyword | AmbiguityKind::TokenSorts => reserving::words(usage, comparison),
        AmbiguityKind::Priority => levels::ordering(grammar, comparison.rivals()),
        AmbiguityKind::DanglingSuffix => Vec::from_iter(excepts::nearest_suffix(comparison)),
        AmbiguityKind::DeepConflict => Vec::from_iter(prefixes::longest_operand(comparison)),
        _ => Vec::new(),
    };
    if matches!(kind, AmbiguityKind::Keyword | AmbiguityKind::MissedReject) {
        all.extend(reserving::at_one_place(comparison, kind));
    }
    all.extend(tokens::ignored_conditions(comparison));
    all.extend(tokens::without_layout(comparison));
    all.extend(excepts::against_each_reading(trials, comparison, kind));
    all
}
