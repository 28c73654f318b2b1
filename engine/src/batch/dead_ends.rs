//! Tells when a cascade of reductions cannot lead to a shift.
//!
//! In `a; b; c; …` with a right-associative `;`, the lookahead sets may allow the whole chain to be
//! reduced before each `;`, only for the stack at the bottom to refuse it. That is quadratic. But what
//! reductions lead to depends only on the stacks below and the lookahead, so it can be remembered.

use rustc_hash::FxHashSet;

use super::automaton::{Automaton, Lookahead, State};
use super::graph::{Graph, StackId};

/// A stack that need not exist: a state on top of a stack whose links are complete.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Top {
    pub state: State,
    pub below: StackId,
    pub lookahead: Lookahead,
}

#[derive(Default)]
pub(super) struct DeadEnds {
    known: FxHashSet<Top>,
}

impl DeadEnds {
    /// For when the stacks get new ids.
    pub fn forget(&mut self) {
        self.known = FxHashSet::default();
    }

    /// True only if neither `start` nor any stack that it reduces to can shift, accept or reject.
    pub fn is_dead_end(&mut self, start: Top, graph: &Graph, automaton: &mut Automaton) -> bool {
        let mut visited = FxHashSet::default();
        let mut pending = vec![start];
        while let Some(top) = pending.pop() {
            if self.known.contains(&top) || !visited.insert(top) {
                continue;
            }
            let plan = automaton.plan(top.state, top.lookahead);
            let plan = automaton.plans[plan.index()];
            if plan.goes_on() {
                return false;
            }
            for index in plan.reductions.0..plan.reductions.1 {
                let reduction = automaton.reductions[index as usize];
                if reduction.shape.length == 0 || reduction.shape.is_reject {
                    return false;
                }
                let Some(bottoms) = graph.stacks_below(top.below, reduction.shape.length - 1)
                else {
                    return false;
                };
                for below in bottoms {
                    let state =
                        automaton.after_reduction(graph.stacks[below.index()].state, &reduction);
                    pending.push(Top { state, below, ..top });
                }
            }
        }
        self.known.extend(visited);
        true
    }
}
