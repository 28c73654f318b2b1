//! Chooses between readings with `prefer`, `avoid` or `longest-match`, where nothing stricter is customary.

use indexmap::IndexSet;

use super::{keywords, priorities, restrictions};
use crate::diagnose::AmbiguityKind;
use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, ProductionId, Role, Rule};
use crate::repair::candidate::Candidate;
use crate::repair::score::{Clue, Feature, Features};
use crate::syntax::Symbol;

const MOST_LISTS: usize = 4;

fn marking(grammar: &Grammar, id: ProductionId, name: &str) -> Option<Patch> {
    let production = grammar.written(id)?;
    let is_marked = production.has(name)
        || name != "longest-match" && (production.has("prefer") || production.has("avoid"));
    if is_marked || !grammar.language().has_attribute(name) {
        return None;
    }
    grammar.patch(GrammarEdit::AddAttribute { production, name })
}

pub(super) fn choosing(comparison: &Comparison, kind: AmbiguityKind) -> Vec<Candidate> {
    let is_sign = kind == AmbiguityKind::TokenBoundaries && restrictions::is_sign(comparison);
    let base = match kind {
        _ if kind.has_a_wrong_reading() => return Vec::new(),
        AmbiguityKind::TokenBoundaries if is_sign => Features::default(),
        // The cycle would stay, with a production that no tree can have.
        AmbiguityKind::Cycle => Features::of(Feature::PreferenceInCycle),
        AmbiguityKind::TokenBoundaries
        | AmbiguityKind::Associativity
        | AmbiguityKind::Priority
        | AmbiguityKind::NullableList
        | AmbiguityKind::EmptyAlternative
        | AmbiguityKind::SeparatorOperator => Features::of(Feature::MakeshiftPreference),
        _ => Features::default(),
    };
    let mut all = Vec::new();
    for side in 0..2 {
        all.extend(for_reading(
            comparison,
            side,
            features_of_reading(comparison, kind, side, is_sign).joined(&base),
        ));
    }
    all.extend(greedy_lists(comparison, kind, &base));
    if matches!(
        kind,
        AmbiguityKind::Unknown | AmbiguityKind::Neighbours | AmbiguityKind::InjectionChains
    ) {
        all.extend(over_children(comparison));
    }
    all
}

fn features_of_reading(
    comparison: &Comparison,
    kind: AmbiguityKind,
    side: usize,
    is_sign: bool,
) -> Features {
    let grammar = comparison.forest.grammar();
    let tops = comparison.tops();
    let literals = |side: usize| {
        comparison.outlines[side]
            .tokens
            .iter()
            .filter(|(symbol, _)| grammar.role(*symbol) == Role::Literal)
            .count()
    };
    let own_literals = |side: usize| {
        grammar
            .production(tops[side])
            .symbols()
            .iter()
            .filter(|&&symbol| grammar.role(symbol) == Role::Literal)
            .count()
    };
    let phrases = |side: usize| comparison.outlines[side].phrases.len();
    let is_operator = |side: usize| grammar.production(tops[side]).is_infix();
    let other = 1 - side;
    let [ours, theirs] = [side, other].map(|side| grammar.production(tops[side]).symbols());
    let has_one_more_part = theirs.len() > 1
        && ours.len() > theirs.len()
        && theirs.iter().all(|symbol| ours.contains(symbol));
    match kind {
        // The shorter construct on top gives the suffix to the nearest one.
        AmbiguityKind::DanglingSuffix => Features::default().clue_when(
            grammar.shape(tops[side]).length < grammar.shape(tops[other]).length,
            Clue::Customary,
        ),
        AmbiguityKind::TokenBoundaries => Features::default()
            .clue_when(is_sign && literals(side) > literals(other), Clue::Customary),
        AmbiguityKind::Keyword if keywords::is_contextual(comparison) => {
            Features::default().clue_when(literals(side) > literals(other), Clue::Customary)
        }
        _ => Features::default()
            .when(
                (literals(side), own_literals(side)) > (literals(other), own_literals(other)),
                Feature::MoreLiterals,
            )
            .when(phrases(side) < phrases(other), Feature::FewerPhrases)
            // The last of `int x;` is a declarator, rather than one more specifier.
            .when(has_one_more_part, Feature::OneMorePart)
            // What can be read as a declaration is one, as `a<b> c` is.
            .when(is_operator(side) && !is_operator(other), Feature::OperatorOverDeclaration),
    }
}

/// `prefer` on the top of this reading or on an injection above it, or `avoid` on those of the other.
fn for_reading(comparison: &Comparison, side: usize, features: Features) -> Vec<Candidate> {
    let forest = comparison.forest;
    let marked = |side: usize| {
        [comparison.tops()[side], forest.production(comparison.outlines[side].phrases[0].1)]
    };
    let mut all = Vec::new();
    for (owner, name, feature) in
        [(side, "prefer", Feature::Prefer), (1 - side, "avoid", Feature::Avoid)]
    {
        for (rank, id) in
            marked(owner).into_iter().enumerate().filter(|(_, id)| !marked(1 - owner).contains(id))
        {
            let is_deprecated =
                forest.grammar().written(id).is_some_and(|written| written.has("deprecated"));
            let features = if is_deprecated && name == "avoid" {
                Features::default().with_clues([Clue::Deprecated])
            } else {
                features.clone()
            };
            let candidate = features
                .and(feature)
                .when(rank > 0, Feature::PreferenceOnInjection)
                .propose(marking(forest.grammar(), id, name));
            all.extend(candidate.map(|candidate| candidate.with_focus([id])));
        }
    }
    all
}

/// `longest-match` on each production in the readings that ends in a list.
fn greedy_lists(comparison: &Comparison, kind: AmbiguityKind, base: &Features) -> Vec<Candidate> {
    let grammar = comparison.forest.grammar();
    let ends_in_list = |&id: &ProductionId| {
        let last = grammar
            .production(id)
            .symbols()
            .last()
            .map(|&last| grammar.symbol(last).without_level());
        matches!(last, Some(Symbol::List { .. })) && grammar.production(id).rule() == Rule::Written
    };
    let used =
        comparison.outlines.iter().flat_map(|outline| outline.productions(comparison.forest));
    let distinct: IndexSet<_> = used.filter(ends_in_list).collect();
    let is_usual = matches!(
        kind,
        AmbiguityKind::ListOfLists | AmbiguityKind::Neighbours | AmbiguityKind::DanglingSuffix
    );
    let features = base.clone().and(Feature::LongestList).clue_when(is_usual, Clue::Customary);
    let marks =
        distinct.into_iter().take(MOST_LISTS).map(|id| marking(grammar, id, "longest-match"));
    marks.filter_map(|patch| features.clone().propose(patch)).collect()
}

/// Bans a child of one reading's top under that top.
fn over_children(comparison: &Comparison) -> Vec<Candidate> {
    let forest = comparison.forest;
    let grammar = forest.grammar();
    let mut all = Vec::new();
    for outline in comparison.outlines {
        let (_, reading) = outline.top(forest);
        let parent = forest.production(reading);
        for child in
            forest.subphrases(reading, |_| true).filter_map(|child| forest.surviving(child).next())
        {
            let child = forest.production(child);
            let candidate = Features::of(Feature::OverChild)
                .when(grammar.shape(child).length <= 1, Feature::OverShortChild)
                .propose(priorities::above(grammar, parent, child));
            all.extend(candidate.map(|candidate| candidate.with_focus([parent, child])));
        }
    }
    all
}
