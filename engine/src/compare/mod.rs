//! What an edit of a grammar changes.
//!
//! A [`Comparison`] parses texts with both grammars: given inputs, and `sentences` that it derives
//! around the `facts` in which the normal forms differ. Only the two parsers decide that there is a
//! change. The rest is for people: `reshaping` names what became of a tree, `blame` finds the edit
//! behind it, `shrink` finds a short sentence, and `fold` writes its trees.

mod blame;
mod comparison;
mod delta;
mod difference;
mod example;
mod facts;
mod findings;
mod fold;
mod parses;
mod reshaping;
mod sentences;
mod shrink;
mod terms;
mod tree;

pub use comparison::Comparison;
pub use difference::{
    Detail, Difference, DifferenceKind, Differences, Occurrence, Origin, OriginKind,
};
pub use example::Example;
pub(crate) use parses::{Fare, Parsers};
pub use sentences::Depth;
