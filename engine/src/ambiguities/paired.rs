//! Derives one text in two ways at once, for ambiguities whose readings must agree over too long a
//! stretch for chance to hit.
//!
//! Each side is a list of symbols still to be derived. Tokens that both have at an end cancel out.
//! The pair in which the sides owe each other the least goes first, until nothing is left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::forks::{Fork, Sides};
use super::token_grammar::{Slot, TokenGrammar};
use crate::budget::Budget;
use crate::grammar::{ProductionId, SymbolId};

const STEPS_BETWEEN_CHECKS: usize = 1 << 10;

#[derive(Clone, Copy)]
enum Move {
    /// Replaces the first symbol of a side by the symbols of a production.
    Expand { side: usize, production: ProductionId },
    /// Both sides begin with the same sort, and take the same phrase for it.
    Share,
}

/// What has cancelled out.
#[derive(Default)]
struct Agreed {
    front: Vec<Slot>,
    /// From the end of the text inwards.
    back: Vec<Slot>,
}

pub(super) enum Outcome {
    /// Both readings derive these symbols.
    Met(Vec<SymbolId>),
    /// Every pair has been tried.
    Exhausted,
    OutOfSteps,
}

pub(super) struct PairedSearch<'a> {
    tokens: &'a TokenGrammar<'a>,
    fork: &'a Fork,
    /// Each pair that has been reached, with the index of the one before it and the move between them.
    pairs: IndexMap<Sides, Option<(usize, Move)>, FxBuildHasher>,
    /// Indexes of pairs, by what they owe.
    pending: BinaryHeap<Reverse<(u32, usize)>>,
}

impl<'a> PairedSearch<'a> {
    pub fn new(tokens: &'a TokenGrammar<'a>, fork: &'a Fork) -> Self {
        let mut search =
            Self { tokens, fork, pairs: IndexMap::default(), pending: BinaryHeap::new() };
        search.offer(search.start(&mut Agreed::default()), None);
        search
    }

    fn start(&self, agreed: &mut Agreed) -> Sides {
        agreed.front.extend(&self.fork.front);
        cancel(self.fork.sides.clone(), agreed)
    }

    /// Goes on until the sides meet, or `most_pairs` have been reached since the start.
    pub fn run(&mut self, most_pairs: usize, budget: &Budget) -> Outcome {
        for step in 1.. {
            let is_late = step % STEPS_BETWEEN_CHECKS == 0 && budget.check().is_break();
            if is_late || self.pairs.len() > most_pairs {
                break;
            }
            let Some(Reverse((_, index))) = self.pending.pop() else { return Outcome::Exhausted };
            let sides = self.pairs.get_index(index).expect("pairs only grow").0.clone();
            if sides[0] == sides[1] {
                return Outcome::Met(self.replay(index));
            }
            let mut agreed = Agreed::default();
            for next in self.moves(&sides) {
                self.offer(self.apply(&sides, next, &mut agreed), Some((index, next)));
            }
        }
        Outcome::OutOfSteps
    }

    fn moves(&self, sides: &Sides) -> Vec<Move> {
        let heads = [0, 1].map(|side| sides[side].first().copied());
        let (side, sort) = match heads {
            [Some(Slot::Sort(sort)), _] => (0, sort),
            [_, Some(Slot::Sort(sort))] => (1, sort),
            _ => return Vec::new(),
        };
        let [one, other] = heads.map(|head| head.map(|slot| self.tokens.symbol(slot)));
        let choices = self.tokens.choices(sort).iter();
        let expansions = choices.map(|&production| Move::Expand { side, production });
        (one == other).then_some(Move::Share).into_iter().chain(expansions).collect()
    }

    fn apply(&self, sides: &Sides, next: Move, agreed: &mut Agreed) -> Sides {
        let moved = [0, 1].map(|own| match next {
            Move::Share => sides[own][1..].to_vec(),
            Move::Expand { side, production } if side == own => {
                [self.tokens.body(production), &sides[own][1..]].concat()
            }
            Move::Expand { .. } => sides[own].clone(),
        });
        if let Move::Share = next {
            agreed.front.push(sides[0][0]);
        }
        cancel(moved, agreed)
    }

    fn offer(&mut self, sides: Sides, origin: Option<(usize, Move)>) {
        let [one, other] = &sides;
        if !self.can_match(one, other) || !self.can_match(other, one) {
            return;
        }
        // Empty phrases count too, or there would be no end of pairs that owe the same.
        let size = |slot: &Slot| self.tokens.length(&[*slot]).max(1);
        let owed = sides.iter().flatten().map(size).fold(0, u32::saturating_add);
        if let indexmap::map::Entry::Vacant(entry) = self.pairs.entry(sides) {
            self.pending.push(Reverse((owed, entry.index())));
            entry.insert(origin);
        }
    }

    /// Whether `other` can have the tokens that `one` has at its ends, and be as short as it must.
    fn can_match(&self, one: &[Slot], other: &[Slot]) -> bool {
        if let Some(&Slot::Token(first)) = one.first()
            && !self.tokens.can_begin(other, first)
        {
            return false;
        }
        if let Some(&Slot::Token(last)) = one.last()
            && !self.tokens.can_end(other, last)
        {
            return false;
        }
        let can_grow = one.iter().any(|slot| matches!(slot, Slot::Sort(_)));
        can_grow || self.tokens.length(other) as usize <= one.len()
    }

    /// The symbols of the whole phrase, for a pair whose sides are the same.
    fn replay(&self, mut index: usize) -> Vec<SymbolId> {
        let mut moves = Vec::new();
        while let Some((before, step)) = self.pairs[index] {
            moves.push(step);
            index = before;
        }
        let mut agreed = Agreed::default();
        let mut sides = self.start(&mut agreed);
        for &step in moves.iter().rev() {
            sides = self.apply(&sides, step, &mut agreed);
        }
        let slots = agreed.front.iter().chain(&sides[0]).chain(agreed.back.iter().rev());
        slots.map(|&slot| self.tokens.symbol(slot)).collect()
    }
}

/// Removes the tokens that both sides have at their start, and at their end.
fn cancel([mut one, mut other]: Sides, agreed: &mut Agreed) -> Sides {
    let is_same_token =
        |(one, other): &(&Slot, &Slot)| one == other && matches!(one, Slot::Token(_));
    let front = one.iter().zip(&other).take_while(is_same_token).count();
    agreed.front.extend(one.drain(..front));
    other.drain(..front);
    let back = one.iter().rev().zip(other.iter().rev()).take_while(is_same_token).count();
    agreed.back.extend(one.drain(one.len() - back..).rev());
    other.truncate(other.len() - back);
    [one, other]
}
