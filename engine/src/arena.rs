//! Append-only storage whose end can be moved back and forth.

/// The most items that are filled in ahead of the end.
const MOST_ROOM: usize = 256;

/// A vector that keeps what lies beyond its end.
///
/// A parse is deterministic, so after a rewind it writes the same values again.
/// Keeping them makes a jump forward as cheap as a jump back.
#[derive(Clone, Debug)]
pub(crate) struct Arena<T> {
    items: Vec<T>,
    len: usize,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { items: Vec::new(), len: 0 }
    }
}

impl<T: Copy> Arena<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) -> usize {
        let index = self.len;
        match self.items.get_mut(index) {
            Some(slot) => *slot = item,
            None => self.grow_with(&[item]),
        }
        self.len = index + 1;
        index
    }

    #[inline(always)]
    pub fn extend(&mut self, items: &[T]) {
        let end = self.len + items.len();
        match self.items.get_mut(self.len..end) {
            Some(slots) => slots.copy_from_slice(items),
            None => self.grow_with(items),
        }
        self.len = end;
    }

    /// Writes `items` at the end, and fills some room behind them, so that most pushes only overwrite.
    #[cold]
    #[inline(never)]
    fn grow_with(&mut self, items: &[T]) {
        let room = self.len.min(MOST_ROOM);
        self.items.truncate(self.len);
        self.items.extend_from_slice(items);
        self.items.resize(self.items.len() + room, items[0]);
    }
}

impl<T> Arena<T> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Takes address space for `count` items if there is so much, to spare copies as it grows.
    pub fn reserve(&mut self, count: usize) {
        let _ = self.items.try_reserve(count);
    }

    pub fn bytes(&self) -> usize {
        self.len * size_of::<T>()
    }

    /// Moves the end to a length that the arena has had before. Beyond that lies only filling.
    pub fn set_len(&mut self, len: usize) {
        assert!(len <= self.items.len());
        self.len = len;
    }

    pub fn as_slice(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> std::ops::Index<usize> for Arena<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.len);
        &self.items[index]
    }
}

impl<T> std::ops::IndexMut<usize> for Arena<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        debug_assert!(index < self.len);
        &mut self.items[index]
    }
}

impl<T: PartialEq> PartialEq for Arena<T> {
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}
