//! Chooses the productions that a random sentence is built around.

use super::conflicts::Conflict;
use super::token_grammar::{Slot, TokenGrammar};
use crate::generate::Nest;
use crate::grammar::{Grammar, Item, ProductionId};

/// Injections are not counted as parents, and can form a cycle.
const MOST_LEVELS: usize = 60;

pub(super) struct Aims<'a> {
    grammar: &'a Grammar,
    /// By symbol: where the usable productions have it.
    uses: Vec<Vec<Item>>,
}

impl<'a> Aims<'a> {
    pub fn new(grammar: &'a Grammar, usable: &[ProductionId]) -> Self {
        let mut uses = vec![Vec::new(); grammar.symbol_count()];
        for &id in usable {
            for (dot, symbol) in grammar.production(id).symbols().iter().enumerate() {
                uses[symbol.index()].push(Item::new(id, dot));
            }
        }
        Self { grammar, uses }
    }

    /// Puts a nest under up to `parents` random productions.
    pub fn wrapped(&self, mut nest: Nest, mut parents: usize, random: &mut fastrand::Rng) -> Nest {
        let grammar = self.grammar;
        for _ in 0..MOST_LEVELS {
            let child = nest.outermost();
            let uses = &self.uses[grammar.shape(child).result.index()];
            let Some(&place) = random.choice(uses).filter(|_| parents > 0) else { break };
            if grammar.bans.allows(grammar.bans.at(place), child) {
                nest.places.insert(0, place);
                parents -= usize::from(grammar.shape(place.production).length > 1);
            }
        }
        nest
    }
}

/// Each production of a conflict on its own, and inside the other at each place where it can be.
pub(super) fn nests(tokens: &TokenGrammar, [one, other]: Conflict) -> Vec<Nest> {
    let mut nests = Vec::new();
    for [outer, inner] in [[one, other], [other, one]] {
        nests.push(Nest { places: Vec::new(), innermost: inner });
        let descents = tokens.descents_to(inner);
        for slot in 0..tokens.body(outer).len() {
            let mut places = Vec::new();
            let mut item = Item::new(outer, slot);
            while let Slot::Sort(sort) = tokens.body(item.production)[item.dot()]
                && let Some(descent) = descents[sort.index()]
            {
                places.push(tokens.places(item.production)[item.dot()]);
                item = descent.item;
                if descent.distance == 0 {
                    nests.push(Nest { places, innermost: inner });
                    break;
                }
            }
        }
        if one == other {
            break;
        }
    }
    nests
}
