//! Counts trees.

use std::fmt;

use num_bigint::BigUint;

use super::walk::PhraseMap;
use super::{Forest, NodeId};
use crate::id::id_type;

id_type! {
/// Names the count of a phrase that has more than one tree.
    pub(crate) SumId
}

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

#[derive(Clone, Copy)]
enum Operation {
    /// The product, by an earlier sum.
    Multiply(SumId),
    /// The product to the sum; the next product starts at 1.
    Add,
    /// The sum is complete.
    End,
}

/// Sums of products. Written out first, they tell when a number can be dropped: a long ambiguous list has a huge
/// count for each of its beginnings, and keeping them all would take quadratic memory.
#[derive(Default)]
struct Formula {
    operations: Vec<Operation>,
    /// By sum: how often it is a factor.
    uses: Vec<u32>,
    /// `None` is 1.
    result: Option<SumId>,
}

impl Formula {
    /// Makes a sum of the operations from `start` on, unless they come to 1 or to an earlier sum.
    fn end_sum(&mut self, start: usize) -> Option<SumId> {
        let known = match self.operations[start..] {
            [Operation::Add] => None,
            [Operation::Multiply(only), Operation::Add] => Some(only),
            ref operations => {
                for operation in operations {
                    if let Operation::Multiply(factor) = operation {
                        self.uses[factor.index()] += 1;
                    }
                }
                self.operations.push(Operation::End);
                self.uses.push(0);
                return Some(SumId::new(self.uses.len() - 1));
            }
        };
        self.operations.truncate(start);
        known
    }

    fn value(mut self) -> BigUint {
        let (mut sums, mut sum, mut factors) = (Vec::<BigUint>::new(), BigUint::ZERO, Vec::new());
        for operation in self.operations {
            match operation {
                Operation::Multiply(factor) => factors.push(factor.index()),
                Operation::End => sums.push(std::mem::take(&mut sum)),
                Operation::Add => {
                    match factors[..] {
                        [] => sum += 1u8,
                        [only] => sum += &sums[only],
                        [a, b, ref rest @ ..] => sum += rest.iter().fold(&sums[a] * &sums[b], |all, &c| all * &sums[c]),
                    }
                    for factor in factors.drain(..) {
                        self.uses[factor] -= 1;
                        if self.uses[factor] == 0 {
                            sums[factor] = BigUint::ZERO;
                        }
                    }
                }
            }
        }
        self.result.map_or(BigUint::from(1u8), |result| sums.swap_remove(result.index()))
    }
}

impl Forest {
    /// How many trees `root` stands for, after `prefer` and `avoid`.
    /// Ambiguity inside one token or one stretch of layout is not counted.
    pub fn count(&self, root: NodeId) -> TreeCount {
        TreeCount(self.formula(root).map_or(Amount::Infinite, |formula| Amount::Finite(formula.value())))
    }

    /// `None` if there is a cycle.
    fn formula(&self, root: NodeId) -> Option<Formula> {
        let has_choices = self.nodes_with_choices();
        let (mut formula, mut sums, mut sum) = (Formula::default(), PhraseMap::<Option<SumId>>::new(self), None);
        for phrase in self.bottom_up(root.into(), |node| has_choices[node.index()]) {
            let start = formula.operations.len();
            for reading in self.surviving(phrase) {
                for child in self.subphrases(reading, |node| has_choices[node.index()]) {
                    formula.operations.extend(sums.get(child)?.map(Operation::Multiply));
                }
                formula.operations.push(Operation::Add);
            }
            sum = formula.end_sum(start);
            sums.set(phrase, sum);
        }
        Some(Formula { result: sum, ..formula })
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
