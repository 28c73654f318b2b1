//! The languages that grammars are written in. Each reads, prints and edits its own notation
//! behind [`Language`]; nothing outside this folder asks which one it has.

mod join;
mod language;
mod library;
mod module;
mod patch;
mod sdf;
mod sdf2;
mod sdf3;

pub(crate) use join::{extend, load};
pub(crate) use language::{Language, PriorityScope};
pub use patch::{Change, Edit};
pub(crate) use patch::{Proposal, remove_attribute};
