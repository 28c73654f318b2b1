//! Counts trees.

use std::fmt;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Forest, NodeId};

/// An exact number of trees. It displays in decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TreeCount(Amount);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Amount {
    Finite(BigUint),
    Infinite,
}

impl TreeCount {
    /// Whether there is exactly one tree.
    pub fn is_one(&self) -> bool {
        self.to_u64() == Some(1)
    }

    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        match &self.0 {
            Amount::Finite(count) => count.try_into().ok(),
            Amount::Infinite => None,
        }
    }

    /// Whether the forest has a cycle.
    pub fn is_infinite(&self) -> bool {
        self.0 == Amount::Infinite
    }
}

impl fmt::Display for TreeCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Amount::Finite(count) => count.fmt(f),
            Amount::Infinite => f.write_str("infinite"),
        }
    }
}

impl Forest {
    /// How many trees `root` stands for, after `prefer` and `avoid`.
    /// Ambiguity inside one token or one stretch of layout is not counted.
    pub fn count(&self, root: NodeId) -> TreeCount {
        // Nearly every phrase has one tree, so phrases hold indexes into `counts`, which starts with 1.
        const ONE: u32 = 0;
        let mut counts = vec![BigUint::from(1u8)];
        let mut places = FxHashMap::default();
        let has_choices = self.nodes_with_choices();
        let mut factors = Vec::new();
        let mut place = ONE;
        for phrase in self.bottom_up(root.into(), |node| has_choices[node.index()]) {
            let readings = self.surviving(phrase);
            let is_single = readings.len() == 1;
            let mut sum = BigUint::ZERO;
            for reading in readings {
                factors.clear();
                for child in self.subphrases(reading, |node| has_choices[node.index()]) {
                    match places.get(&child).copied() {
                        None => return TreeCount(Amount::Infinite),
                        Some(ONE) => {}
                        Some(place) => factors.push(place),
                    }
                }
                let factor = |place: u32| &counts[place as usize];
                match factors[..] {
                    [] | [_] if is_single => place = factors.first().copied().unwrap_or(ONE),
                    [] => sum += 1u8,
                    [only] => sum += factor(only),
                    [a, b, ref rest @ ..] => sum += rest.iter().fold(factor(a) * factor(b), |all, &c| all * factor(c)),
                }
            }
            if sum != BigUint::ZERO {
                place = counts.len() as u32;
                counts.push(sum);
            }
            places.insert(phrase, place);
        }
        TreeCount(Amount::Finite(counts.swap_remove(place as usize)))
    }

    /// The ambiguous phrases under `root` that survive the filter: the shortest first, then the leftmost.
    pub fn ambiguities(&self, root: NodeId) -> Vec<super::Phrase> {
        let has_choices = self.nodes_with_choices();
        let mut phrases = self.bottom_up(root.into(), |node| has_choices[node.index()]);
        phrases.retain(|&phrase| self.surviving(phrase).len() > 1);
        phrases.sort_by_key(|phrase| (self.span(phrase.node).len(), self.span(phrase.node).start));
        phrases
    }
}
