//! Chooses between readings with `prefer`, `avoid` or `longest-match`, where nothing stricter is customary.

use indexmap::IndexSet;

use super::{priorities, restrictions};
use crate::diagnose::AmbiguityKind;
use crate::diagnose::classify::Comparison;
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, ProductionId, Role, Rule};
use crate::repair::candidate::{Candidate, Clue, Prior, Weight};
use crate::syntax::Symbol;

const PREFER: Weight = -0.2;
const AVOID: Weight = -0.5;
/// For the reading that has more literals, and so says more about the text.
const MORE_SPECIFIC: Weight = 0.5;
/// Where a stricter kind of edit is the usual one, a preference only hides the fault.
const MAKESHIFT: Weight = -1.8;
const LONGEST_MATCH: Weight = 0.3;
const OVER_A_CHILD: Weight = -1.5;
const ONE_ELEMENT: Weight = -0.5;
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
        // A preference might keep the reading that takes a comment for code.
        AmbiguityKind::Overrun | AmbiguityKind::LayoutInQuotes | AmbiguityKind::LayoutPlacement => {
            return Vec::new();
        }
        AmbiguityKind::TokenBoundaries if is_sign => 0.0,
        // The cycle would stay, with a production that no tree can have.
        AmbiguityKind::Cycle => 2.0 * MAKESHIFT,
        AmbiguityKind::TokenBoundaries
        | AmbiguityKind::Associativity
        | AmbiguityKind::Priority
        | AmbiguityKind::NullableList
        | AmbiguityKind::SeparatorOperator => MAKESHIFT,
        _ => 0.0,
    };
    let mut all = Vec::new();
    for side in 0..2 {
        all.extend(for_reading(
            comparison,
            side,
            prior_of_reading(comparison, kind, side, is_sign).plus(base),
        ));
    }
    all.extend(greedy_lists(comparison, kind, base));
    if matches!(
        kind,
        AmbiguityKind::Unknown | AmbiguityKind::Neighbours | AmbiguityKind::InjectionChains
    ) {
        all.extend(over_children(comparison));
    }
    all
}

fn prior_of_reading(
    comparison: &Comparison,
    kind: AmbiguityKind,
    side: usize,
    is_sign: bool,
) -> Prior {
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
        AmbiguityKind::DanglingSuffix => Prior::default().with_if(
            grammar.shape(tops[side]).length < grammar.shape(tops[other]).length,
            Clue::Customary,
        ),
        AmbiguityKind::TokenBoundaries => {
            Prior::default().with_if(is_sign && literals(side) > literals(other), Clue::Customary)
        }
        _ => Prior::default()
            .plus_if(
                (literals(side), own_literals(side)) > (literals(other), own_literals(other)),
                MORE_SPECIFIC,
            )
            .plus_if(phrases(side) < phrases(other), MORE_SPECIFIC / 2.0)
            // The last of `int x;` is a declarator, rather than one more specifier.
            .plus_if(has_one_more_part, MORE_SPECIFIC)
            // What can be read as a declaration is one, as `a<b> c` is.
            .plus_if(is_operator(side) && !is_operator(other), -2.0 * MORE_SPECIFIC),
    }
}

/// `prefer` on the top of this reading or on an injection above it, or `avoid` on those of the other.
fn for_reading(comparison: &Comparison, side: usize, prior: Prior) -> Vec<Candidate> {
    let forest = comparison.forest;
    let marked = |side: usize| {
        [comparison.tops()[side], forest.production(comparison.outlines[side].phrases[0].1)]
    };
    let mut all = Vec::new();
    for (owner, name, weight) in [(side, "prefer", PREFER), (1 - side, "avoid", AVOID)] {
        for (rank, id) in
            marked(owner).into_iter().enumerate().filter(|(_, id)| !marked(1 - owner).contains(id))
        {
            let is_deprecated =
                forest.grammar().written(id).is_some_and(|written| written.has("deprecated"));
            let prior = if is_deprecated && name == "avoid" {
                Prior::default().with([Clue::Deprecated])
            } else {
                prior.clone()
            };
            let candidate =
                prior.plus(weight - 0.1 * rank as Weight).of(marking(forest.grammar(), id, name));
            all.extend(candidate.map(|candidate| candidate.about([id])));
        }
    }
    all
}

/// `longest-match` on each production in the readings that ends in a list, or one element for an inner list.
fn greedy_lists(comparison: &Comparison, kind: AmbiguityKind, base: Weight) -> Vec<Candidate> {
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
    let prior = Prior::new(LONGEST_MATCH + base).with_if(is_usual, Clue::Customary);
    let marks =
        distinct.into_iter().take(MOST_LISTS).map(|id| marking(grammar, id, "longest-match"));
    let mut all: Vec<_> = marks.filter_map(|patch| prior.clone().of(patch)).collect();
    if let Some(production) = comparison.inner_list().and_then(|id| grammar.written(id))
        && let Symbol::List { element, separator: None, .. } = &production.symbols[0].symbol
    {
        let patch = grammar.patch(GrammarEdit::ReplaceSymbol {
            production,
            index: 0,
            symbol: element.as_ref().clone(),
        });
        all.extend(Prior::new(ONE_ELEMENT).of(patch));
    }
    all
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
            let weight = OVER_A_CHILD - if grammar.shape(child).length > 1 { 0.0 } else { 0.5 };
            let candidate = Prior::new(weight).of(priorities::above(grammar, parent, child));
            all.extend(candidate.map(|candidate| candidate.about([parent, child])));
        }
    }
    all
}
