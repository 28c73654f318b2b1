//! Finds the author's productions behind a generated one, such as that of a literal.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::interventions::bottom_of;
use crate::grammar::{Item, ProductionId, Rule};
use crate::parser::{Parser, StackId};

/// Lists and layout nest, and each level takes the closure of a state.
const MOST_STACKS: usize = 8;

impl Parser {
    /// The written productions for whose sake `stack` has `item`, the nearest first.
    /// For an item of a written production, that is the production itself.
    pub fn written_users(&self, stack: StackId, item: Item) -> Vec<ProductionId> {
        self.written_users_from(bottom_of(self, stack, item), item.production)
    }

    /// The same for a production that began on `stack`.
    pub fn written_users_from(
        &self,
        stack: StackId,
        production: ProductionId,
    ) -> Vec<ProductionId> {
        let grammar = self.grammar();
        let is_written = |id| matches!(grammar.production(id).rule(), Rule::Written | Rule::Start);
        if is_written(production) {
            return vec![production];
        }
        let mut users = Vec::new();
        let mut closures: Vec<(StackId, Vec<Item>)> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([(stack, grammar.production(production).result())]);
        while let Some((stack, symbol)) = pending.pop_front() {
            let known = closures.iter().position(|(known, _)| *known == stack);
            if !seen.insert((stack, symbol)) || known.is_none() && closures.len() == MOST_STACKS {
                continue;
            }
            let index = known.unwrap_or_else(|| {
                closures.push((stack, self.table().items(self.stack(stack).state)));
                closures.len() - 1
            });
            for &item in &closures[index].1 {
                let parent = grammar.production(item.production);
                if grammar.next_symbol(item) != Some(symbol) {
                    continue;
                }
                if !is_written(item.production) {
                    pending.push_back((bottom_of(self, stack, item), parent.result()));
                } else if !users.contains(&item.production) {
                    users.push(item.production);
                }
            }
        }
        users.sort_by_key(|&user| grammar.production(user).is_reject());
        users
    }
}
