//! The languages that grammars are written in.

mod join;
mod library;
mod patch;
mod sdf;
mod sdf3;

pub(crate) use join::{extend, load};
pub use patch::{Change, Edit};
pub(crate) use patch::{Proposal, remove_attribute};
