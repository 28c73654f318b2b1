//! Which kinds of edit are tried for which kind of ambiguity.

use super::{
    Usage, conditions, copies, delimiters, emptiness, imports, keywords, literals, preferences,
    priorities, restrictions,
};
use crate::diagnose::classify::Comparison;
use crate::diagnose::{AmbiguityKind, Trials};
use crate::grammar::layout;
use crate::repair::candidate::Candidate;
use crate::repair::score::{Feature, Features, sort_by_weight};

/// The likeliest first.
pub(in crate::repair) fn for_ambiguity(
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
        AmbiguityKind::MissedReject => Vec::from_iter(keywords::reaching_layout(comparison)),
        AmbiguityKind::Duplicate => emptiness::without_duplicate(comparison),
        AmbiguityKind::EmptyAlternative => Vec::from_iter(emptiness::without_stray(comparison)),
        AmbiguityKind::NullableList | AmbiguityKind::ListOfLists => {
            emptiness::unnesting(comparison, kind)
        }
        AmbiguityKind::LayoutOrToken => {
            let patch = comparison.space_as_token().and_then(|c| layout::uncovering(grammar, c));
            Vec::from_iter(Features::of(Feature::WhiteSpace).propose(patch))
        }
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
    if kind == AmbiguityKind::TokenBoundaries {
        all.extend(restrictions::mark_inside_token(comparison));
    }
    if matches!(kind, AmbiguityKind::TokenBoundaries | AmbiguityKind::TokenSorts) {
        all.extend(delimiters::reserving_opening(comparison));
    }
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
        all.extend(conditions::for_ambiguity(trials, usage, comparison, kind));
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
