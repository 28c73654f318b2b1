//! Where a parse does work that comes to nothing.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::budget::Budget;
use crate::forest::NodeId;
use crate::grammar::ProductionId;
use crate::input::Input;
use crate::parser::{Event, Outcome, Parser};
use crate::table::Table;

/// A number of reductions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// All of them.
    pub done: u64,
    /// Those whose result is in no tree, or after a failure, on no stack that got to the error.
    pub wasted: u64,
}

/// The cost of one parse by the stepping [`Parser`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// How the parse ended.
    pub outcome: Outcome,
    /// How many steps it took.
    pub steps: u64,
    /// For each position that it got to: how many stacks were active there.
    pub stacks: Vec<u32>,
    /// For each such position: the wasted reductions that end there.
    pub wasted: Vec<u32>,
    /// The productions that were reduced, the most wasteful first.
    pub productions: Vec<(ProductionId, Work)>,
}

impl Profile {
    /// Runs the parse. `None` if it is stopped. The budget's progress counts characters.
    pub fn of(table: Arc<Table>, input: Arc<Input>, budget: &Budget) -> Option<Self> {
        let mut parser = Parser::new(table, input);
        let (mut stacks, mut reductions) = (Vec::new(), Vec::new());
        let outcome = loop {
            if parser.is_character_done() {
                stacks.push(parser.active().len() as u32);
            }
            if let Some(Event::Reduce(reduction)) = parser.step() {
                reductions.push((reduction.node, reduction.production));
            }
            if let Some(outcome) = parser.outcome() {
                break outcome;
            }
            if parser.steps().is_multiple_of(1 << 14) {
                budget.set_progress(parser.position(), parser.input().char_count());
                budget.check().continue_value()?;
            }
        };
        let is_used = used_nodes(&parser, outcome);
        let mut productions: Vec<_> =
            parser.grammar().productions().map(|(id, _)| (id, Work::default())).collect();
        let mut wasted = vec![0; stacks.len()];
        for (node, production) in reductions {
            let is_wasted = !is_used.contains(node.index());
            let work = &mut productions[production.index()].1;
            (work.done, work.wasted) = (work.done + 1, work.wasted + u64::from(is_wasted));
            wasted[parser.forest().span(node).end] += u32::from(is_wasted);
        }
        productions.retain(|(_, work)| work.done > 0);
        productions.sort_by_key(|(_, work)| std::cmp::Reverse(work.wasted));
        Some(Self { outcome, steps: parser.steps(), stacks, wasted, productions })
    }
}

fn used_nodes(parser: &Parser, outcome: Outcome) -> FixedBitSet {
    let mut pending: Vec<NodeId> = Vec::new();
    match outcome {
        Outcome::Accepted(root) => pending.push(root),
        Outcome::Failed(_) | Outcome::TooLarge(_) => {
            let mut seen = rustc_hash::FxHashSet::default();
            let mut stacks: Vec<_> = parser.active().collect();
            while let Some(stack) = stacks.pop() {
                for link in parser.links(stack).map(|link| parser.link(link)) {
                    pending.extend(link.node);
                    stacks.extend(seen.insert(link.below).then_some(link.below));
                }
            }
        }
    }
    let (forest, mut used) = (parser.forest(), FixedBitSet::new());
    while let Some(node) = pending.pop() {
        if !used.contains(node.index()) {
            used.grow_and_insert(node.index());
            pending.extend(
                forest
                    .readings(node.into())
                    .flat_map(|reading| forest.child_nodes(reading))
                    .flatten(),
            );
        }
    }
    used
}
