//! A queue that runs empty all the time.

/// It starts again at the front whenever it is empty. Unlike a `VecDeque`'s, its methods are small
/// enough to inline, which keeps an item in registers.
#[derive(Clone, Debug)]
pub(super) struct Queue<T> {
    items: Vec<T>,
    taken: usize,
}

impl<T: Copy> Queue<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), taken: 0 }
    }

    #[inline(always)]
    pub fn push_back(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline(always)]
    pub fn pop_front(&mut self) -> Option<T> {
        let item = *self.items.get(self.taken)?;
        self.taken += 1;
        if self.taken == self.items.len() {
            self.clear();
        }
        Some(item)
    }

    pub fn clear(&mut self) {
        self.items.clear();
        self.taken = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The waiting items, the oldest first.
    pub fn as_slice(&self) -> &[T] {
        &self.items[self.taken..]
    }
}

impl<T: Copy + PartialEq> PartialEq for Queue<T> {
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}
