//! Empties a hash table that is filled anew at each position of the input.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;

pub(crate) trait Reusable {
    fn entries(&self) -> usize;

    fn clear_and_shrink_to(&mut self, capacity: usize);

    /// Clearing takes time in proportion to the capacity, so one crowded position must not leave
    /// a huge table behind. Growing takes time too, so some room is kept.
    fn clear_for_reuse(&mut self) {
        if self.entries() > 0 {
            self.clear_and_shrink_to(1_024.max(4 * self.entries()));
        }
    }
}

impl<K: Eq + Hash, V, S: BuildHasher> Reusable for HashMap<K, V, S> {
    fn entries(&self) -> usize {
        self.len()
    }

    #[inline(never)]
    fn clear_and_shrink_to(&mut self, capacity: usize) {
        self.clear();
        self.shrink_to(capacity);
    }
}

impl<T: Eq + Hash, S: BuildHasher> Reusable for HashSet<T, S> {
    fn entries(&self) -> usize {
        self.len()
    }

    #[inline(never)]
    fn clear_and_shrink_to(&mut self, capacity: usize) {
        self.clear();
        self.shrink_to(capacity);
    }
}

impl<T> Reusable for HashTable<T> {
    fn entries(&self) -> usize {
        self.len()
    }

    #[inline(never)]
    fn clear_and_shrink_to(&mut self, capacity: usize) {
        self.clear();
        self.shrink_to(capacity, |_| unreachable!("an empty table hashes nothing"));
    }
}
