//! `prefer` and `avoid` (van den Brand and others, 2002).

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Child, DerivationId, Forest, NodeId, Phrase};
use crate::grammar::Preference;
use crate::{Role, Rule};

impl Forest {
    /// The readings of a phrase that `prefer` and `avoid` leave, oldest first.
    pub fn surviving(&self, phrase: Phrase) -> impl ExactSizeIterator<Item = DerivationId> {
        self.preferred(phrase.node, self.readings(phrase))
    }

    /// Those among some readings of `node` that `prefer` and `avoid` leave, oldest first.
    pub fn preferred<R: Iterator<Item = DerivationId>>(
        &self,
        node: NodeId,
        readings: R,
    ) -> impl ExactSizeIterator<Item = DerivationId> + use<R> {
        let mut readings: SmallVec<[_; 2]> = readings.collect();
        if readings.len() > 1 {
            let preferences: Vec<_> = readings.iter().map(|&reading| self.preference(node, reading)).collect();
            let best = preferences.iter().max();
            let mut preferences = preferences.iter();
            readings.retain(|_| preferences.next() == best);
            readings.sort_unstable();
        }
        readings.into_iter()
    }

    /// The best preference among the top productions of a reading, looking through unmarked injections.
    fn preference(&self, node: NodeId, reading: DerivationId) -> Preference {
        let mut best = Preference::Avoid;
        let mut seen = FxHashSet::default();
        let mut pending: SmallVec<[_; 4]> = smallvec::smallvec![(node, reading)];
        while let Some((node, reading)) = pending.pop() {
            let own = self.grammar.preference(self.production(reading));
            match self.injected(node, reading) {
                Some(child) if own == Preference::Neutral => {
                    if seen.insert(child) {
                        pending.extend(self.readings(child).map(|reading| (child.node, reading)));
                    }
                }
                _ => best = best.max(own),
            }
        }
        best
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
