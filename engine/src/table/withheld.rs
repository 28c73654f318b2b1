//! What restrictions and priorities took out of the table. It is worked out on demand.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Column, StateId, Table};
use crate::grammar::{DeclarationId, Item, ProductionId, SymbolId};

/// Something that a state would do if it were not for a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Withheld {
    /// What it does not do.
    pub action: WithheldAction,
    /// The responsible declaration.
    pub by: DeclarationId,
}

/// The kinds of thing that can be withheld.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WithheldAction {
    /// The production is complete but is not reduced.
    Reduce(ProductionId),
    /// The production is not predicted.
    Predict(ProductionId),
    /// This item is missing from the state, because it may not have the production just completed as a child.
    Goto(Item),
}

impl Table {
    /// The reductions and predictions that `state` lacks before `rest`.
    pub fn withheld(&self, state: StateId, rest: &[char]) -> Vec<Withheld> {
        self.withheld_on(state, self.columns.of(rest.first().copied()), |symbol| {
            self.grammar.restriction_before(symbol, rest)
        })
    }

    /// The same without the restrictions of several characters, which depends on the column alone.
    pub(crate) fn withheld_by_table(&self, state: StateId, column: Column) -> Vec<Withheld> {
        self.withheld_on(state, column, |symbol| {
            self.columns.restriction(&self.grammar, symbol, column)
        })
    }

    fn withheld_on(
        &self,
        state: StateId,
        column: Column,
        restriction: impl Fn(SymbolId) -> Option<DeclarationId>,
    ) -> Vec<Withheld> {
        let grammar = &self.grammar;
        let items = self.items(state);
        let mut present: FxHashSet<_> =
            items.iter().filter(|item| item.dot() == 0).map(|item| item.production).collect();
        let mut withheld = Vec::new();
        for &item in items.iter().filter(|&&item| grammar.next_symbol(item).is_none()) {
            let by = if self.may_follow(item.production, column) {
                restriction(grammar.production(item.production).result())
            } else {
                self.priority_against_following(item.production, column)
            };
            withheld.extend(
                by.map(|by| Withheld { action: WithheldAction::Reduce(item.production), by }),
            );
        }
        for &item in &items {
            for &banned in grammar.bans.members(grammar.bans.at(item)) {
                if self.can_begin(grammar.production(banned).symbols(), column)
                    && present.insert(banned)
                {
                    let by = grammar.bans.reason(item, banned);
                    withheld.extend(
                        by.map(|by| Withheld { action: WithheldAction::Predict(banned), by }),
                    );
                }
            }
        }
        withheld
    }

    /// The items that the goto from `state` over `production` dropped, and that could go on with `rest`.
    pub fn withheld_by_goto(
        &self,
        state: StateId,
        production: ProductionId,
        rest: &[char],
    ) -> Vec<Withheld> {
        let column = self.columns.of(rest.first().copied());
        let dropped = |item: Item| {
            let by = self.grammar.bans.reason(item, production)?;
            let action = WithheldAction::Goto(item.advanced());
            self.can_continue(item.advanced(), column).then_some(Withheld { action, by })
        };
        self.items(state).into_iter().filter_map(dropped).collect()
    }

    fn may_follow(&self, production: ProductionId, column: Column) -> bool {
        self.lookaheads.follow[production.index()][column.index()]
    }

    fn can_continue(&self, item: Item, column: Column) -> bool {
        let rest = &self.grammar.production(item.production).symbols()[item.dot()..];
        let is_nullable = || rest.iter().all(|&symbol| self.grammar.is_nullable(symbol));
        self.can_begin(rest, column) || is_nullable() && self.may_follow(item.production, column)
    }

    /// The nearest ban that keeps `column` out of the follow set of `production`.
    fn priority_against_following(
        &self,
        production: ProductionId,
        column: Column,
    ) -> Option<DeclarationId> {
        let grammar = &self.grammar;
        let mut seen = FxHashSet::from_iter([production]);
        let mut pending = VecDeque::from([(production, None)]);
        while let Some((child, blamed)) = pending.pop_front() {
            for &parent in self.predictions.uses(grammar.production(child).result()) {
                let rest = &grammar.production(parent.production).symbols()[parent.dot() + 1..];
                let blamed = blamed.or(grammar.bans.reason(parent, child));
                if blamed.is_some() && self.can_begin(rest, column) {
                    return blamed;
                }
                if rest.iter().all(|&symbol| grammar.is_nullable(symbol))
                    && seen.insert(parent.production)
                {
                    pending.push_back((parent.production, blamed));
                }
            }
        }
        None
    }
}
