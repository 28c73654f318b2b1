//! The terminals that have been scanned, and wait for the parse to get to their ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::automaton::State;
use super::graph::StackId;
use crate::grammar::SymbolId;

/// States are numbered as earlier inputs needed them. The state comes last, so that the order of a
/// forest's readings depends on its own input alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shift {
    pub end: Reverse<u32>,
    pub below: StackId,
    /// `None` for a single character.
    pub terminal: Option<SymbolId>,
    pub target: State,
}

/// Mostly all stacks take the same token, so a plain list stands in front of the heap.
#[derive(Clone, Default)]
pub(super) struct Shifts {
    /// They all have one end.
    alike: Vec<Shift>,
    others: BinaryHeap<Shift>,
}

impl Shifts {
    pub fn len(&self) -> usize {
        self.alike.len() + self.others.len()
    }

    pub fn is_empty(&self) -> bool {
        self.alike.is_empty() && self.others.is_empty()
    }

    #[inline(always)]
    pub fn push(&mut self, shift: Shift) {
        match self.alike.first() {
            Some(first) if first.end != shift.end => {
                self.push_other(shift.end, shift.below, shift.terminal, shift.target)
            }
            _ => self.alike.push(shift),
        }
    }

    /// It takes the fields one by one, so that the usual path can keep them in registers.
    #[inline(never)]
    fn push_other(
        &mut self,
        end: Reverse<u32>,
        below: StackId,
        terminal: Option<SymbolId>,
        target: State,
    ) {
        self.others.push(Shift { end, below, terminal, target });
    }

    /// Replaces `earliest` with the shifts that end first, in ascending order.
    #[inline(always)]
    pub fn take_earliest(&mut self, earliest: &mut Vec<Shift>) {
        earliest.clear();
        if self.others.is_empty() {
            std::mem::swap(earliest, &mut self.alike);
        } else {
            self.take_earliest_of_both(earliest);
        }
        // Mostly there is one, and `is_sorted` would be a call.
        if earliest.len() > 1 && !earliest.is_sorted() {
            earliest.sort_unstable();
        }
    }

    fn take_earliest_of_both(&mut self, earliest: &mut Vec<Shift>) {
        let end_of_alike = self.alike.first().map(|shift| shift.end);
        let end = end_of_alike.max(self.others.peek().map(|shift| shift.end));
        if end_of_alike == end {
            earliest.append(&mut self.alike);
        }
        while self.others.peek().is_some_and(|shift| Some(shift.end) == end) {
            earliest.extend(self.others.pop());
        }
    }

    /// Lets `change` rename the stacks or the states.
    pub fn update(&mut self, change: impl FnOnce(&mut [Shift])) {
        let mut all = std::mem::take(&mut self.others).into_vec();
        all.append(&mut self.alike);
        change(&mut all);
        self.others = all.into();
    }
}
