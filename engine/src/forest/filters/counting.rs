//! Two heuristics that old grammars depend on. Each can be led astray.

use super::{Candidate, Criterion, Reason};
use crate::grammar::Preference;

/// Counts `prefer` and `avoid` at any depth (van den Brand and others, 2002).
pub(super) struct Preferences;

/// Counts injections, as the C parser does.
pub(super) struct Injections;

impl Criterion for Preferences {
    /// The preferred and the avoided productions.
    type Summary = (u64, u64);

    fn summarize(
        &self,
        tree: Candidate,
        children: &[&Self::Summary],
    ) -> (Self::Summary, Option<Reason>) {
        let own = tree.forest.grammar.preference(tree.production);
        let own = (u64::from(own == Preference::Prefer), u64::from(own == Preference::Avoid));
        (
            children.iter().fold(own, |sum, child| {
                (sum.0.saturating_add(child.0), sum.1.saturating_add(child.1))
            }),
            None,
        )
    }

    fn beats(&self, winner: &Self::Summary, loser: &Self::Summary) -> Option<Reason> {
        let told = || {
            format!(
                "it has {} preferred and {} avoided, and another has {} and {}",
                loser.0, loser.1, winner.0, winner.1
            )
        };
        (winner.0 >= loser.0 && winner.1 <= loser.1).then(told).map(Reason::Comparison)
    }
}

impl Criterion for Injections {
    type Summary = u64;

    fn summarize(&self, tree: Candidate, children: &[&u64]) -> (u64, Option<Reason>) {
        (
            children
                .iter()
                .fold(u64::from(tree.is_injection()), |sum, child| sum.saturating_add(**child)),
            None,
        )
    }

    fn beats(&self, winner: &u64, loser: &u64) -> Option<Reason> {
        (winner < loser).then(|| {
            Reason::Comparison(format!("its injections are {loser}, and those of another {winner}"))
        })
    }
}
