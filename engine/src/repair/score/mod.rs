//! Scores what the kinds of edit propose. They name features, and `weights.txt` has the numbers.

mod clue;
mod feature;

use std::sync::LazyLock;

use strum::EnumCount;

pub(super) use clue::Clue;
pub(super) use feature::Feature;

/// The logarithm of the odds that an edit is what the author meant, roughly. Weights add up.
pub(super) type Weight = f32;

/// One fault explains several clues of a kind, so the later ones count only this much.
const FURTHER_OF_A_KIND: f32 = 0.3;

const TABLE: &str = include_str!("weights.txt");

/// By feature.
static WEIGHTS: LazyLock<[Weight; Feature::COUNT]> = LazyLock::new(|| {
    let mut weights = [0.0; Feature::COUNT];
    for (feature, weight) in rows() {
        weights[feature as usize] = weight;
    }
    weights
});

fn rows() -> impl Iterator<Item = (Feature, Weight)> {
    let lines = TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| {
        let mut columns = line.split_whitespace();
        let feature = columns.next().and_then(|name| name.parse().ok());
        let weight = columns.next().and_then(|number| number.parse().ok());
        feature.zip(weight).expect("a row begins with a feature and its weight")
    })
}

impl Feature {
    pub fn weight(self) -> Weight {
        WEIGHTS[self as usize]
    }
}

/// What speaks for and against an edit: how much it has of each feature.
#[derive(Clone, Default)]
pub(super) struct Features {
    amounts: Vec<(Feature, f32)>,
    pub clues: Vec<Clue>,
}

impl Features {
    pub fn of(feature: Feature) -> Self {
        Self::default().and(feature)
    }

    pub fn add(&mut self, feature: Feature, amount: f32) {
        if amount != 0.0 {
            self.amounts.push((feature, amount));
        }
    }

    pub fn and(self, feature: Feature) -> Self {
        self.times(1.0, feature)
    }

    pub fn when(self, holds: bool, feature: Feature) -> Self {
        if holds { self.and(feature) } else { self }
    }

    pub fn times(mut self, amount: f32, feature: Feature) -> Self {
        self.add(feature, amount);
        self
    }

    /// With the amounts and clues of `other` too.
    pub fn joined(mut self, other: &Self) -> Self {
        self.amounts.extend(&other.amounts);
        for clue in &other.clues {
            if !self.clues.contains(clue) {
                self.clues.push(clue.clone());
            }
        }
        self
    }

    pub fn with_clues(mut self, clues: impl IntoIterator<Item = Clue>) -> Self {
        for clue in clues {
            if self.clues.contains(&clue) {
                continue;
            }
            let amount = if self.has(clue.feature()) { FURTHER_OF_A_KIND } else { 1.0 };
            self.add(clue.feature(), amount);
            if let Some((feature, commonness)) = clue.commonness() {
                self.add(feature, amount * commonness);
            }
            self.clues.push(clue);
        }
        self
    }

    pub fn clue_when(self, holds: bool, clue: Clue) -> Self {
        self.with_clues(holds.then_some(clue))
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.amounts.iter().any(|&(own, _)| own == feature)
    }

    /// The amounts of the one that weighs less, with the clues of this one.
    pub fn weaker(self, other: Self) -> Self {
        if other.weight() < self.weight() { Self { amounts: other.amounts, ..self } } else { self }
    }

    pub fn named(&self) -> Vec<(&'static str, f32)> {
        self.amounts.iter().map(|&(feature, amount)| (feature.into(), amount)).collect()
    }

    pub fn weight(&self) -> Weight {
        self.amounts.iter().fold(0.0, |sum, &(feature, amount)| sum + amount * feature.weight())
    }
}

/// Sorts by a weight, the greatest first. Equal ones keep their order.
pub(super) fn sort_by_weight<T>(all: &mut [T], weight: impl Fn(&T) -> Weight) {
    all.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_each_feature_once() {
        let mut listed: Vec<_> = rows().map(|(feature, _)| feature as usize).collect();
        listed.sort();
        assert_eq!(listed, Vec::from_iter(0..Feature::COUNT));
    }
}
