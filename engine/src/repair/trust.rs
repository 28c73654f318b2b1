//! Decides which fixes are offered, and how far to trust each.
//!
//! The weight of a hypothesis is the logarithm of its odds. Fixes that give the input the same tree
//! speak for each other, so the odds that count are those of a tree.

use indexmap::IndexMap;

use super::judge::Confirmed;
use super::report::Trust;
use super::score::{Clue, Feature, Weight, sort_by_weight};

/// A choice has at most this many fixes.
pub(super) const MOST_OFFERED: usize = 3;
/// The shares of the odds from which a tree is likely, is worth a guess, and is worth showing beside
/// a better one. The program that fits the weights reports how often each is right.
const LIKELY: f32 = 0.7;
const GUESS: f32 = 0.3;
const RIVAL: f32 = 0.03;
/// Below this, a fix is doubtful even if there is no other.
const LEAST_WEIGHT: Weight = -6.5;

/// What the fixes of the grammar stand against, beside each other and a fault that none of them mends.
#[derive(Clone, Copy)]
pub(super) enum Rival {
    /// The input may be at fault, and this is the weight of its best fix.
    Input(Weight),
    /// The same for a well-known slip. Nobody wants a grammar that accepts `retrun`.
    Slip(Weight),
    /// The input may be at fault, but no fix of it was found.
    Nothing,
    /// The author has said that the input is right.
    Excluded,
    /// The input is ambiguous, and each reading gets its fix, however unusual it is.
    OtherReadings,
}

/// For each tree, the index of its best fix and its share of the odds. The likeliest comes first.
/// `all` is sorted by weight.
pub(super) fn trees(all: &[Confirmed]) -> Vec<(usize, f32)> {
    let mut trees = IndexMap::new();
    for (index, one) in all.iter().enumerate() {
        trees.entry((one.tree, one.keeps)).or_insert((index, 0.0)).1 += one.weight().exp();
    }
    let total = total_odds(all);
    let mut shares: Vec<_> = trees.into_values().map(|(best, odds)| (best, odds / total)).collect();
    sort_by_weight(&mut shares, |&(_, share)| share);
    shares
}

fn total_odds(all: &[Confirmed]) -> f32 {
    Feature::UnknownFault.weight().exp() + all.iter().map(|one| one.weight().exp()).sum::<f32>()
}

/// The best fix of each of the likeliest trees, and behind those the doubtful ones. A fix that has
/// not been compared with the grammar as it is counts in the odds, and is left out.
pub(super) fn offered(all: Vec<Confirmed>, rival: Rival) -> Vec<(Confirmed, Trust)> {
    let odds = total_odds(&all);
    let share_of_grammar = match rival {
        Rival::Input(weight) => odds / (odds + weight.exp()),
        Rival::Slip(_) => 0.0,
        _ => 1.0,
    };
    let best_compared = |(best, share): (usize, f32)| {
        let is_alike = |one: &Confirmed| (one.tree, one.keeps) == (all[best].tree, all[best].keeps);
        Some((all.iter().position(|one| one.is_compared && is_alike(one))?, share))
    };
    let mut leaders: Vec<_> = trees(&all).into_iter().filter_map(best_compared).collect();
    leaders.retain(|&(best, _)| !all[best].trees.is_infinite());
    let least = if let Rival::Slip(weight) = rival { weight } else { LEAST_WEIGHT };
    leaders.retain(|&(best, _)| all[best].weight() >= least);
    let is_worth_a_guess = leaders.first().is_some_and(|&(_, share)| share >= GUESS);
    match rival {
        Rival::Excluded => {}
        Rival::OtherReadings => {
            if leaders.first().is_some_and(|&(best, _)| !all[best].does_harm) {
                leaders.retain(|&(best, _)| !all[best].does_harm);
            }
        }
        _ if is_worth_a_guess => leaders.retain(|&(_, share)| share >= RIVAL),
        _ => leaders.clear(),
    }
    leaders.truncate(MOST_OFFERED);

    let mut rest: Vec<_> = all.into_iter().map(Some).collect();
    let mut offered = Vec::new();
    for (best, share) in leaders {
        let Some(one) = rest[best].take() else { continue };
        let is_likely = share * share_of_grammar >= LIKELY && may_be_likely(&one);
        offered.push((one, if is_likely { Trust::Likely } else { Trust::Guess }));
    }
    let doubtful = rest.into_iter().flatten().filter(|one| one.is_compared);
    offered.extend(doubtful.map(|one| (one, Trust::Doubtful)));
    offered
}

fn may_be_likely(one: &Confirmed) -> bool {
    let is_only_customary =
        one.features.clues == [Clue::Customary] && one.evidence.repaired_examples == 0;
    let mends_no_example = one.evidence.failing_examples > 0 && one.evidence.repaired_examples == 0;
    let leaves_trouble =
        !one.trees.is_one() || mends_no_example || one.evidence.leaves_ambiguous.is_some();
    // Which reading is meant, the grammar does not say.
    let only_picks = [Feature::Prefer, Feature::Avoid, Feature::Except]
        .iter()
        .any(|&kind| one.features.has(kind));
    let changes_old_trees = one.evidence.changes_tree.is_some();
    !(is_only_customary || only_picks || one.does_harm || changes_old_trees || leaves_trouble)
}
