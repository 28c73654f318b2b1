//! Typed indexes.

/// Declares an index type that takes four bytes, also inside an `Option`.
macro_rules! id_type {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(std::num::NonZeroU32);

        impl $name {
            pub(crate) const fn new(index: usize) -> Self {
                match std::num::NonZeroU32::new((index as u32).wrapping_add(1)) {
                    Some(number) => Self(number),
                    None => panic!("more than 2^32 ids"),
                }
            }

            /// The number of this id. Ids of one kind count up from 0.
            $visibility const fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({})", stringify!($name), self.index())
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.index().fmt(f)
            }
        }
    };
}

pub(crate) use id_type;

/// A set that numbers its members in the order of their arrival.
pub(crate) type Interner<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
