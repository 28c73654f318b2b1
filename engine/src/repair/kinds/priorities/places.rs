//! Finds the place for a production in a chain that exists.
//!
//! An even place is above the group with half that index, and an odd one is in that group.

use std::cmp::Ordering;

use super::chains::Chain;
use super::{customary_side, edge_positions};
use crate::dialect::{GrammarEdit, Patch};
use crate::grammar::{Grammar, ProductionId};
use crate::repair::candidate::Candidate;
use crate::repair::customs;
use crate::repair::score::{Clue, Feature, Features, sort_by_weight};

const PLACES_FOR_EACH_ORDER: usize = 3;

/// A name that stands twice in a chain was copied, and was meant to be changed.
pub(super) fn instead_of_repeated(
    grammar: &Grammar,
    chain: &Chain,
    new: ProductionId,
) -> Option<Candidate> {
    let mentions = |id: &ProductionId| {
        let written = grammar.written(*id)?;
        let all: Vec<_> =
            chain.groups.iter().flat_map(|group| group.written.mentions_of(written)).collect();
        all.get(1).copied()
    };
    let old = chain.groups.iter().flat_map(|group| &group.members).find_map(mentions)?;
    let patch = grammar.patch(GrammarEdit::ReplaceMember { old, member: grammar.written(new)? });
    Features::of(Feature::Order).with_clues([Clue::NamedTwice(old.compact_text())]).propose(patch)
}

/// The best few places for `new` in a chain: above `known`, beside it and below it.
pub(super) fn places(
    grammar: &Grammar,
    chain: &Chain,
    new: ProductionId,
    known: ProductionId,
    of_order: impl Fn(Ordering) -> Features,
) -> Vec<Candidate> {
    let Some(anchor) = chain.position(known) else { return Vec::new() };
    let mut all = Vec::new();
    for order in [Ordering::Greater, Ordering::Equal, Ordering::Less] {
        let own = (0..=2 * chain.groups.len()).filter(|place| (2 * anchor + 1).cmp(place) == order);
        let of_place = |place: usize| {
            let distance = place.abs_diff(2 * anchor + 1);
            fit(grammar, chain, new, place).times(distance as f32, Feature::PlacesFromRival)
        };
        let mut fits: Vec<_> = own.map(|place| (of_place(place), place)).collect();
        sort_by_weight(&mut fits, |(fit, _)| fit.weight());
        for (fit, place) in fits.into_iter().take(PLACES_FOR_EACH_ORDER) {
            all.extend(of_order(order).joined(&fit).propose(putting(grammar, chain, new, place)));
        }
    }
    all
}

/// Puts `new` where it fits best.
pub(super) fn best_place(grammar: &Grammar, chain: &Chain, new: ProductionId) -> Option<Patch> {
    let fits =
        (0..=2 * chain.groups.len()).map(|place| (fit(grammar, chain, new, place).weight(), place));
    let (_, place) = fits.max_by(|a, b| a.0.total_cmp(&b.0).then((a.1 % 2).cmp(&(b.1 % 2))))?;
    putting(grammar, chain, new, place)
}

fn putting(grammar: &Grammar, chain: &Chain, new: ProductionId, place: usize) -> Option<Patch> {
    let member = grammar.written(new)?;
    let index = place / 2;
    grammar.patch(match place % 2 {
        0 => GrammarEdit::InsertLevel {
            chain: chain.written,
            index,
            member,
            positions: edge_positions(grammar, new),
        },
        _ => GrammarEdit::JoinGroup {
            group: chain.groups[index].written,
            member,
            associativity: grammar.production(new).is_infix().then(|| customary_side(grammar, new)),
        },
    })
}

/// How well a place agrees with custom and with the order in which the productions are written.
fn fit(grammar: &Grammar, chain: &Chain, new: ProductionId, place: usize) -> Features {
    let shape = |id: ProductionId| {
        let edges = grammar.production(id).recursive_edges();
        (edges.len(), edges.first() == Some(&0))
    };
    let mut features = Features::default();
    for (index, group) in chain.groups.iter().enumerate() {
        let order = (2 * index + 1).cmp(&place);
        let usual: Vec<_> = group
            .members
            .iter()
            .filter_map(|&other| {
                Some(customs::rank(grammar, new)?.cmp(&customs::rank(grammar, other)?))
            })
            .collect();
        if !usual.is_empty() && !usual.contains(&order) {
            features.add(Feature::LevelsAgainstCustom, 1.0);
        }
        let is_written_beside =
            group.members.iter().any(|other| other.index().abs_diff(new.index()) == 1);
        if is_written_beside && (2 * index + 1).abs_diff(place) <= 1 {
            features.add(Feature::WrittenBeside, 1.0);
        }
        if order == Ordering::Equal && group.members.iter().all(|&other| shape(other) != shape(new))
        {
            features.add(Feature::GroupOfOtherShape, 1.0);
        }
    }
    features
}
