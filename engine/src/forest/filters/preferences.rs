//! `prefer` and `avoid` (van den Brand and others, 2002).

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::forest::{Child, DerivationId, Forest, NodeId, Phrase};
use crate::grammar::{Declaration, DeclarationId, Meaning, Preference, ProductionId, Role, Rule};

impl Forest {
    /// The readings of a phrase that `prefer` and `avoid` leave, oldest first.
    pub fn surviving(&self, phrase: Phrase) -> impl ExactSizeIterator<Item = DerivationId> {
        self.preferred(phrase.node, self.readings(phrase))
    }

    /// Those among some readings of `node` that `prefer` and `avoid` leave, oldest first.
    fn preferred<R: Iterator<Item = DerivationId>>(
        &self,
        node: NodeId,
        readings: R,
    ) -> impl ExactSizeIterator<Item = DerivationId> + use<R> {
        let mut readings: SmallVec<[_; 2]> = readings.collect();
        if readings.len() > 1 {
            // After the first they come newest first, and a sort sees that they are then in order.
            readings[1..].reverse();
            readings.sort_unstable();
        }
        if readings.len() > 1 && self.grammar.has_preferences() {
            let preferences: SmallVec<[_; 4]> =
                readings.iter().map(|&reading| self.preference(node, reading).0).collect();
            let best = preferences.iter().max();
            let mut preferences = preferences.iter();
            readings.retain(|_| preferences.next() == best);
        }
        readings.into_iter()
    }

    /// Whether a node has two readings, of which one is preferred. Then one is left, whichever a parent bans.
    pub(in crate::forest) fn is_decided_pair(&self, node: NodeId) -> bool {
        let first = self.first_derivation(node);
        let Some(second) = self.next_derivation(first) else { return false };
        let is_reject = |derivation| self.grammar.shape(self.production(derivation)).is_reject;
        self.next_derivation(second).is_none()
            && !is_reject(first)
            && !is_reject(second)
            && self.preference(node, first).0 != self.preference(node, second).0
    }

    /// The best preference among the top productions of a reading, looking through unmarked injections,
    /// and the production that has it.
    fn preference(&self, node: NodeId, reading: DerivationId) -> (Preference, ProductionId) {
        let own = self.grammar.preference(self.production(reading));
        let is_final =
            own != Preference::Neutral || !self.grammar.abilities().prefers_through_injections;
        if is_final || self.grammar.shape(self.production(reading)).length > 3 {
            return (own, self.production(reading));
        }
        let mut best = None;
        let mut seen = FxHashSet::default();
        let mut pending: SmallVec<[_; 4]> = smallvec::smallvec![(node, reading)];
        while let Some((node, reading)) = pending.pop() {
            let own = self.grammar.preference(self.production(reading));
            match self.injected(node, reading) {
                Some(child) if own == Preference::Neutral => {
                    // A cycle passes through a node with several derivations.
                    if self.is_single(child.node) || seen.insert(child) {
                        pending.extend(self.readings(child).map(|reading| (child.node, reading)));
                    }
                }
                _ => best = best.max(Some((own, self.production(reading)))),
            }
        }
        best.unwrap_or((Preference::Avoid, self.production(reading)))
    }

    /// The `prefer` or `avoid` that removes a reading of a phrase, if one does.
    pub(crate) fn removed_by(
        &self,
        phrase: Phrase,
        reading: DerivationId,
    ) -> Option<DeclarationId> {
        let (best, winner) = self.preference(phrase.node, self.surviving(phrase).next()?);
        let (own, loser) = self.preference(phrase.node, reading);
        let marked = if own == Preference::Avoid { loser } else { winner };
        let is_mark =
            |one: &Declaration| matches!(one.meaning, Meaning::Preference(id, _) if id == marked);
        self.grammar
            .declarations()
            .find(|(_, declaration)| own < best && is_mark(declaration))
            .map(|(id, _)| id)
    }

    /// The only child of an injection, or the start symbol between its layout.
    pub(crate) fn injected(&self, node: NodeId, reading: DerivationId) -> Option<Phrase> {
        let production = self.grammar.production(self.production(reading));
        let position = match (production.rule(), production.symbols()) {
            (Rule::Start, [_, _, _]) => 1,
            (_, [only]) if self.grammar.role(*only) != Role::Literal => 0,
            _ => return None,
        };
        match self.children(node, reading).nth(position)? {
            Child::Phrase(child) => Some(child),
            Child::Char(_) => None,
        }
    }
}
