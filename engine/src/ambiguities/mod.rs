//! Searches a grammar for ambiguous sentences, or proves that it has none.
//!
//! Whether a grammar is ambiguous is undecidable, so there are three answers: sentences that the
//! parser has confirmed, a proof, or an account of what was tried in vain.

mod aims;
mod conflicts;
mod forks;
mod jobs;
mod mutation;
mod overlaps;
mod paired;
mod probe;
mod proof;
mod search;
mod shrink;
mod token_grammar;
mod witness;

pub use search::{AmbiguitySearch, Coverage, SearchOutcome};
pub(crate) use shrink::shrink_input;
pub use witness::Witness;
