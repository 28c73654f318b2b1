//! Two heuristics that old grammars depend on. Each can choose a tree that nobody meant.

use super::{Candidate, Criterion, Reason};
use crate::grammar::Preference;

/// Counts `prefer` and `avoid` at any depth (van den Brand and others, 2002).
pub(super) struct Preferences;

/// Counts injections, as the C parser does.
pub(super) struct Injections;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct PreferenceCounts {
    preferred: u64,
    avoided: u64,
}

impl Criterion for Preferences {
    type Summary = PreferenceCounts;

    fn summarize(&self, tree: Candidate, children: &[&PreferenceCounts]) -> PreferenceCounts {
        let own = tree.forest.grammar.preference(tree.production);
        let mut preferred = u64::from(own == Preference::Prefer);
        let mut avoided = u64::from(own == Preference::Avoid);
        for child in children {
            preferred = preferred.saturating_add(child.preferred);
            avoided = avoided.saturating_add(child.avoided);
        }
        PreferenceCounts { preferred, avoided }
    }

    fn beats(&self, winner: &PreferenceCounts, loser: &PreferenceCounts) -> Option<Reason> {
        if winner.preferred < loser.preferred || winner.avoided > loser.avoided {
            return None;
        }
        Some(Reason::Comparison(format!(
            "it has {} preferred and {} avoided, and another has {} and {}",
            loser.preferred, loser.avoided, winner.preferred, winner.avoided
        )))
    }
}

impl Criterion for Injections {
    type Summary = u64;

    fn summarize(&self, tree: Candidate, children: &[&u64]) -> u64 {
        let own = u64::from(tree.is_injection());
        children.iter().fold(own, |sum, &&child| sum.saturating_add(child))
    }

    fn beats(&self, winner: &u64, loser: &u64) -> Option<Reason> {
        (winner < loser).then(|| {
            Reason::Comparison(format!("its injections are {loser}, and those of another {winner}"))
        })
    }
}
