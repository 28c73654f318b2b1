//! Append-only storage whose end can be moved back and forth.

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

impl<T> Arena<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) -> usize {
        match self.items.get_mut(self.len) {
            Some(slot) => *slot = item,
            None => self.items.push(item),
        }
        self.len += 1;
        self.len - 1
    }

    #[inline(always)]
    pub fn extend(&mut self, items: &[T])
    where
        T: Copy,
    {
        for &item in items {
            self.push(item);
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn bytes(&self) -> usize {
        self.len * size_of::<T>()
    }

    /// Moves the end to a length that the arena has had before.
    pub fn set_len(&mut self, len: usize) {
        assert!(len <= self.items.len());
        self.len = len;
    }

    #[inline]
    pub fn as_slice(&self) -> &[T] {
        &self.items[..self.len]
    }
}

impl<T> std::ops::Index<usize> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        debug_assert!(index < self.len);
        &self.items[index]
    }
}

impl<T> std::ops::IndexMut<usize> for Arena<T> {
    #[inline]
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
