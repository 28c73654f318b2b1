//! Chooses the good inputs on which fixes are tried: few, short, and with as many productions as can be.

use std::collections::BTreeMap;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::forest::{Forest, NodeId};
use crate::input::Input;

/// All chosen inputs together have at most this many.
const MOST_CHARACTERS: usize = 400_000;

/// The length and the index of an input.
type Rank = (usize, usize);

#[derive(Default)]
pub(super) struct Sample {
    /// By production: the shortest input whose tree has it.
    users: FxHashMap<usize, (Rank, Arc<Input>)>,
    /// The shortest inputs, until they would fill the sample.
    shortest: BTreeMap<Rank, Arc<Input>>,
    shortest_length: usize,
}

impl Sample {
    /// Those of the only tree.
    pub fn productions_in(forest: &Forest, root: NodeId) -> FixedBitSet {
        let mut productions = FixedBitSet::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            let Some(reading) = forest.surviving(node.into()).next() else { continue };
            productions.grow_and_insert(forest.production(reading).index());
            // What is empty can be shared, and can even contain itself.
            let children = forest.child_nodes(reading).iter().flatten();
            pending.extend(children.filter(|&&child| !forest.span(child).is_empty()));
        }
        productions
    }

    pub fn offer(&mut self, index: usize, input: &Arc<Input>, productions: &FixedBitSet) {
        let rank = (input.char_count(), index);
        if input.char_count() > MOST_CHARACTERS {
            return;
        }
        for production in productions.ones() {
            if self.users.get(&production).is_none_or(|(known, _)| rank < *known) {
                self.users.insert(production, (rank, Arc::clone(input)));
            }
        }
        self.shortest.insert(rank, Arc::clone(input));
        self.shortest_length += input.char_count();
        while let Some(longest) = self.shortest.last_entry()
            && self.shortest_length - longest.key().0 >= MOST_CHARACTERS
        {
            self.shortest_length -= longest.remove().char_count();
        }
    }

    /// First the inputs that stand for a production, and then others while there is room.
    pub fn finish(self) -> Vec<Arc<Input>> {
        let users: BTreeMap<_, _> = self.users.into_values().collect();
        let mut chosen = BTreeMap::new();
        let mut room = MOST_CHARACTERS;
        for (rank, input) in users.into_iter().chain(self.shortest) {
            if input.char_count() <= room && !chosen.contains_key(&rank) {
                room -= input.char_count();
                chosen.insert(rank, input);
            }
        }
        chosen.into_values().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lengths of the chosen ones, among inputs with these lengths and productions.
    fn chosen(inputs: impl Iterator<Item = (usize, usize)>) -> Vec<usize> {
        let mut sample = Sample::default();
        for (index, (length, production)) in inputs.enumerate() {
            let input = Arc::new(Input::new(&"x".repeat(length)));
            sample.offer(index, &input, &FixedBitSet::from_iter([production]));
            assert!(sample.shortest_length < 2 * MOST_CHARACTERS);
        }
        sample.finish().iter().map(|input| input.char_count()).collect()
    }

    #[test]
    fn a_rare_production_comes_before_shorter_inputs_in_any_order() {
        let common = (0..50).map(|extra| (90_000 + extra, 1));
        let inputs = common.chain([(200_000, 2), (210_000, 2)]);
        assert_eq!(chosen(inputs.clone()), [90_000, 90_001, 200_000]);
        assert_eq!(chosen(inputs.rev()), [90_000, 90_001, 200_000]);
    }
}
