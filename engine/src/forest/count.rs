//! Counts trees.

use std::fmt;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::{Forest, NodeId, Phrase};
use crate::id::id_type;

id_type! {
    /// Names the count of a phrase that has more than one tree.
    pub(crate) SumId
}

/// A million digits. Each level of empty productions can square the count, so that no memory would hold it.
const MOST_BITS: u64 = 3_321_929;

/// An exact number of trees. It displays in decimal, or as `infinite`, or as `over 10^1000000`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TreeCount(Amount);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Amount {
    Finite(BigUint),
    Countless,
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
            Amount::Countless | Amount::Infinite => None,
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
            Amount::Countless => f.write_str("over 10^1000000"),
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

    fn value(mut self) -> Amount {
        let mut sums = Vec::<BigUint>::new();
        let mut sum = BigUint::ZERO;
        let mut factors = Vec::new();
        for operation in self.operations {
            match operation {
                Operation::Multiply(factor) => factors.push(factor.index()),
                Operation::End if sum.bits() > MOST_BITS => return Amount::Countless,
                Operation::End => sums.push(std::mem::take(&mut sum)),
                Operation::Add => {
                    match factors[..] {
                        [] => sum += 1u8,
                        [only] => sum += &sums[only],
                        [a, b, ref rest @ ..] => {
                            sum += rest.iter().fold(&sums[a] * &sums[b], |all, &c| all * &sums[c])
                        }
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
        Amount::Finite(
            self.result.map_or(BigUint::from(1u8), |result| sums.swap_remove(result.index())),
        )
    }
}

impl Forest {
    /// How many trees `root` stands for, after `prefer` and `avoid`.
    /// Ambiguity inside one token or one stretch of layout is counted only in a Rascal grammar.
    pub fn count(&self, root: NodeId) -> TreeCount {
        TreeCount(self.formula(root).map_or(Amount::Infinite, Formula::value))
    }

    /// `None` if there is a cycle. Derivations lie scattered in memory, so each is fetched only once.
    fn formula(&self, root: NodeId) -> Option<Formula> {
        let may_be_ambiguous = self.maybe_ambiguous_nodes();
        let enters_tokens = self.grammar.counts_inside_tokens();
        let mut formula = Formula::default();
        // A phrase that has been entered and not left is `None`.
        let mut sums = FxHashMap::<Phrase, Option<Option<SumId>>>::default();
        // The children of the phrases on the way down, with `None` at the end of each reading.
        let mut children = vec![Some(Phrase::from(root))];
        // For each of those phrases: where it stands in `children`, and where its own start.
        let mut way_down = Vec::new();
        let mut next = 0;
        loop {
            match children.get(next).copied() {
                Some(Some(phrase)) if !sums.contains_key(&phrase) => {
                    sums.insert(phrase, None);
                    way_down.push((next, children.len()));
                    next = children.len();
                    for reading in self.surviving(phrase) {
                        let is_wanted = |node: NodeId| may_be_ambiguous[node.index()];
                        for child in self.children_within(reading, enters_tokens, is_wanted) {
                            children.push(Some(child));
                        }
                        children.push(None);
                    }
                }
                Some(_) => next += 1,
                None => {
                    let (place, first) = way_down.pop()?;
                    let start = formula.operations.len();
                    for child in children.drain(first..) {
                        match child {
                            Some(child) => {
                                if let Some(sum) = sums[&child]? {
                                    formula.operations.push(Operation::Multiply(sum));
                                }
                            }
                            None => formula.operations.push(Operation::Add),
                        }
                    }
                    let result = formula.end_sum(start);
                    if way_down.is_empty() {
                        return Some(Formula { result, ..formula });
                    }
                    sums.insert(children[place]?, Some(result));
                    next = place + 1;
                }
            }
        }
    }

    /// The ambiguous phrases under `root` that survive the filter: the shortest first, then the leftmost.
    pub fn ambiguities(&self, root: NodeId) -> Vec<Phrase> {
        let may_be_ambiguous = self.maybe_ambiguous_nodes();
        let mut phrases =
            self.counted_bottom_up(root.into(), |node| may_be_ambiguous[node.index()]);
        phrases.retain(|&phrase| self.surviving(phrase).len() > 1);
        phrases.sort_by_key(|phrase| (self.span(phrase.node).len(), self.span(phrase.node).start));
        phrases
    }
}
